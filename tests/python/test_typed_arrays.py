"""gfbatch.Array: NumPy's shapes, and the field's arithmetic."""

import copy
import pickle
import subprocess
import sys
import tracemalloc

import galois
import numpy as np
import pytest

import gfbatch
from gfbatch import Field, ReadingWarning

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture(params=["aes", "gf(2^13)", "gf(2^128)", "b163", "ghash"])
def F(request):
    return Field(request.param)


def drawn(F, *shape, seed=1):
    return F.wrap(F.random(shape, seed))


@pytest.mark.parametrize(
    "move",
    [
        lambda a: a.T,
        lambda a: a[1],
        lambda a: a[1, 2, 3],
        lambda a: a[..., ::-2, None],
        lambda a: a[[1, 0], :, [2, 3]],
        lambda a: a[np.arange(24).reshape(2, 3, 4) % 5 == 0],
        lambda a: a.reshape(-1, 6).transpose(1, 0),
        lambda a: np.stack([a, a[::-1]], axis=-1),
        lambda a: np.concatenate((a, a[..., :1]), -1),
        lambda a: np.block([[a[0], a[1]], [a[1], a[0]]]),
        lambda a: np.hstack(np.split(a[0], 2, axis=1)[::-1]),
        lambda a: np.where(np.arange(4) < 2, a, a[0]),
        lambda a: np.roll(np.tile(a[0, 0], 2), 3),
        lambda a: np.triu(a[0]),
        lambda a: np.diag(a[0, 0]),
        lambda a: np.broadcast_to(a[:, :1], (2, 5, 4)),
        lambda a: np.append(a[0, 0], a[1, 1]),
        lambda a: np.where(a[1], a[0], a[1]),
        lambda a: np.rot90(m=np.resize(a, (5, 6))),
    ],
)
def test_shapes_count_elements(F, move):
    a = drawn(F, 2, 3, 4)
    moved, expected = move(a), np.array(move(np.array(a.tolist(), object)), object)
    assert (moved.field, moved.shape, moved.tolist()) == (F, expected.shape, expected.tolist())
    assert np.array_equal(moved * moved, move(a * a))


@pytest.mark.parametrize("degree", [8, 100])
@pytest.mark.parametrize(
    "compute",
    [
        lambda a, b: a * a + a / b - (-b),
        lambda a, b: a @ b @ a[0],
        lambda a, b: (a ^ b) * np.full_like(a, 3),
        lambda a, b: a**-3 * b[0] ** np.array([0, 5, -2]),
        lambda a, b: a.sum(axis=0) + np.prod(b, axis=1) + np.sum(a) + np.multiply.reduce(b),
        lambda a, b: np.linalg.inv(a) + np.linalg.solve(a, b) + np.linalg.matrix_power(b, -3),
        lambda a, b: np.outer(a[0], b[1]) + np.dot(a, b) + np.trace(a),
        lambda a, b: np.convolve(a[0], b[0]) + np.sqrt(a[0, 0]),
        lambda a, b: np.hstack([a, b]).row_reduce(),
        lambda a, b: np.linalg.matrix_rank(np.vstack([a[:2], a[0] + a[1]])),
        lambda a, b: (a == a.T) & (a != b),
    ],
)
def test_what_a_galois_user_expects(degree, compute):
    theirs = galois.GF(2**degree, compile="python-calculate")
    F = Field(theirs)
    a, b = drawn(F, 3, 3), drawn(F, 3, 3, seed=2)
    ours, expected = compute(a, b), compute(theirs(a.tolist()), theirs(b.tolist()))
    assert (ours if isinstance(ours, int) else ours.tolist()) == np.asarray(expected).tolist()


def test_the_same_memory(F):
    plain = F.random((4, 3), 1)
    a = F.wrap(plain)
    assert np.shares_memory(np.asarray(a.T), plain)
    assert np.array_equal(np.asarray(a), plain)
    before = a.copy()
    a[1:] *= a[0]
    a[0, [0, 2]] = [0, F.one]
    a += before
    assert np.array_equal(F.wrap(plain)[1:], before[1:] * (before[0] + F.ones(3)))
    assert a[0, 0] == before[0, 0]
    data = bytearray(a.tobytes())
    F.frombytes(data)[:] = 0
    assert not any(data)
    assert np.array_equal(F.frombytes(a.T.tobytes()), a.T.ravel())


def test_methods_return_what_they_are_given(F):
    a, plain = drawn(F, 4, 4), F.random((4, 4), 1)
    for call in [
        lambda x: F.mul(plain, x),
        lambda x: F.pow(x, -2),
        lambda x: F.dot(x[0], x[1]),
        lambda x: F.horner(x[0], x[1, 1]),
        lambda x: F.hasher(x[1, 1]).hash(x[0]),
        lambda x: F.matmul_rows(plain, list(x)),
        lambda x: F.ifft(x),
        lambda x: F.domain("unit", 2).recover(x, [1]),
        lambda x: F.solve(x),
        lambda x: F.prod(x, axis=(0, 1), keepdims=True),
        lambda x: F.axpy(x.copy(), x, x[0, 0]),
        lambda x: F.convert(x, F.name),
    ]:
        typed, bare = call(a), call(plain)
        assert isinstance(typed, gfbatch.Array)
        assert isinstance(bare, np.ndarray | np.generic)
        assert np.array_equal(np.asarray(typed), bare)
    out = F.zeros((4, 4))
    assert F.matmul(a, F.eye(4), out=out.T).tolist() == out.T.tolist() == a.tolist()


def test_pickles_and_text(F):
    for a in (drawn(F, 2, 3).T, drawn(F), F.zeros((0, 2))):
        for again in (pickle.loads(pickle.dumps(a)), copy.deepcopy(a), eval(repr(a))):
            assert (again.field, again.shape, again.tolist()) == (F, a.shape, a.tolist())
    assert len(repr(drawn(F, 10**5))) < 600
    assert repr(Field("aes")([[0x57], [1]])) == "Field('aes')([[0x57],\n              [0x01]])"
    assert "x^8+x^4+x^3+x+1" in repr(Field("gf(2^8)"))


def test_mistakes_raise(F):
    a, other = drawn(F, 3), Field("rs")([1, 2, 3])
    for kind, call in [
        (gfbatch.FieldError, lambda: a + other),
        (TypeError, lambda: a == other),
        (gfbatch.FieldError, lambda: np.stack([a, other])),
        (gfbatch.FieldError, lambda: F.mul(a, a, out=other)),
        (gfbatch.FieldError, lambda: a.__setitem__(0, other[0])),
        (gfbatch.FieldError, lambda: a.__setitem__(0, 1 << F.degree)),
        (ZeroDivisionError, lambda: a / F.zeros(3)),
        (ZeroDivisionError, lambda: F.zeros(3) ** [1, -1, 1]),
        (np.linalg.LinAlgError, lambda: np.linalg.inv(F.ones((2, 2)))),
        (TypeError, lambda: a**a),
        (TypeError, lambda: a * 1.5),
        (TypeError, lambda: a < a),
        (TypeError, lambda: np.cumsum(a)),
        (TypeError, lambda: np.mean(a)),
        (TypeError, lambda: np.einsum("i,i", a, a)),
        (TypeError, lambda: np.add.accumulate(a)),
        (TypeError, lambda: np.asarray(a, float) if F.degree > 32 else np.exp(a)),
        (TypeError, lambda: F(b"12")),
        (ValueError, lambda: bool(a)),
    ]:
        with pytest.raises(kind):
            call()


def test_integers_whatever_their_number():
    F = Field("b163")
    for n in (2, 3, 4):
        assert F(np.arange(1, n + 1, dtype="u8")).tolist() == list(range(1, n + 1))
    with pytest.warns(ReadingWarning, match="F.wrap"):
        assert F.array(np.arange(1, 4, dtype="u8")).shape == (3,)
    with pytest.warns(ReadingWarning, match="F.wrap"):
        assert Field("xts")(Field("xts").random(9, 1)).shape == (9, 2)
    assert F.array(F.random(9, 1)).shape == (9, 3)


def test_blocks_and_bytes():
    ghash, par2 = Field("ghash"), Field("par2")
    x, y = 0x0388DACE60B6A392F328C2B971B2FE78, 0x66E94BD4EF8A2C3B884CFA59CA342B2E
    with pytest.warns(ReadingWarning, match="byteorder") as caught:
        reversed_blocks = ghash.mul(x, y)
    assert {warning.filename for warning in caught} == {__file__}
    assert np.array_equal(
        ghash(x, byteorder="little") * ghash(y, byteorder="little"), reversed_blocks
    )
    product = ghash(x, byteorder="big") * ghash(y, byteorder="big")
    assert product.tolist("big") == 0x5E2EC746917062882C85B0685353DEB7
    assert ghash.mul(x.to_bytes(16, "big"), y.to_bytes(16, "big")).tobytes() == product.tobytes()
    for kind in (bytes, bytearray, memoryview):
        assert par2.mul(kind(b"\x34\x12\x00\x80"), 2).tolist() == [0x2468, 0x100B]
    with pytest.warns(ReadingWarning, match="frombytes"):
        par2.square(np.frombuffer(b"\x34\x12", "u1"))
    with pytest.warns(ReadingWarning, match="repeated sum"):
        assert par2(3) * 3 == 5


def test_the_habits_of_python():
    class Capsule:
        def __init__(self, array):
            self.__dlpack__, self.__dlpack_device__ = array.__dlpack__, array.__dlpack_device__

    assert Field(0x11D) == Field("285") == Field(galois.GF(256)) == Field("conway(2^8)")
    assert Field(0x11B).square(Capsule(np.array([2, 3], "u1"))).tolist() == [4, 5]
    assert Field("rs").convert([1], "aes").tolist() == [1]
    assert Field("aes").pow([2, 0, 3], [2**70 * 255 + 1, 0, -1]).tolist() == [2, 1, 246]
    assert Field("normal(polyval)") != Field("normal(x^128+x^127+x^126+x^121+1)")
    with pytest.warns(ReadingWarning, match="for that degree"):
        assert Field(61).degree == 5
    words = ["-m", "gfbatch", "mul", "--field", "aes", "0x57", "0x83"]
    assert subprocess.check_output([sys.executable, *words]) == b"0xc1\n"


@pytest.mark.parametrize("spec", ["rs", "xts"])
def test_batches_need_no_large_temporary(spec):
    F = Field(spec)
    x, y = drawn(F, 300, 1, 64), drawn(F, 1, 200, 64, seed=2)
    tracemalloc.start()
    dots = F.dot(np.broadcast_to(x, (300, 200, 64)), y)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2 * dots.nbytes + x.nbytes
    assert np.array_equal(dots, x[:, 0] @ y[0].T)


def test_elements_where_numpy_wants_integers():
    F = Field("b163")
    a = F([0, 1, 2])
    assert np.where(a)[0].tolist() == [1, 2]
    for call in (lambda: a[a], lambda: np.take(a, a), lambda: np.split(a, F(3))):
        with pytest.raises(TypeError, match="integers there|too long"):
            call()


@pytest.mark.parametrize("spec", ["aes", "b163"])
def test_signed_arrays_hold_an_element_for_each_integer(spec):
    F = Field(spec)
    a = F([1, 2, 4])
    assert (a + np.arange(3)).tolist() == [1, 3, 6]
    assert (np.identity(3, int) @ a).tolist() == [1, 2, 4]
    with pytest.warns(ReadingWarning, match="repeated sum"):
        assert (np.arange(3) * a).tolist() == [0, 2, 8]
