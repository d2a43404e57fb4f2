"""NumPy's habits, refusals, the stages and plans."""

import copy
import dataclasses
import os
import pickle
import subprocess
import sys
import threading
import tracemalloc
from pathlib import Path

import numpy as np
import pytest

import gfbatch


@pytest.fixture(params=["gf(2^13)", "paper-16-13", "gf(2^100)"])
def field(request):
    return gfbatch.Field(request.param)


def test_known_answers_and_integers_of_any_size():
    aes, wide = gfbatch.Field("aes"), gfbatch.Field("b571")
    assert aes.mul(0x57, 0x83) == 0xC1
    assert aes.mul([0x57], 0x83).dtype == np.uint8
    values = [[1, 2**570], [2**64, 0]]
    assert wide.array(values).shape == (2, 2, 9)
    assert wide.ints(wide.array(values)) == values
    assert wide.ints(wide.array(np.arange(3))) == [0, 1, 2]
    assert wide.ints(wide.mul(2**570, 2)) == 0b10000100101
    assert gfbatch.Field("gf(2^64)").ints([2**64 - 1, 1]) == [2**64 - 1, 1]
    assert gfbatch.Field("polyval").one == 1 | 0xC2 << 120
    assert "aes" in gfbatch.named_fields()
    assert aes.backend == gfbatch.backends()[-1]


def test_views_and_overlaps(field):
    x, y = field.random((6, 8), 1), field.random((6, 8), 2)
    expected = field.mul(x, y)
    y.flags.writeable = False
    assert np.array_equal(field.mul(x[::-1, ::2], y[::-1, ::2]), expected[::-1, ::2])
    assert np.array_equal(field.mul(x.astype(x.dtype.newbyteorder()), y), expected)
    wide = field.random((6, 16), 3)
    assert field.mul(x, y, out=wide[:, ::2]).base is wide
    assert np.array_equal(wide[:, ::2], expected)
    shifted, scaled = x.copy(), x.copy()
    field.mul(shifted[:-1], y[:-1], out=shifted[1:])
    assert np.array_equal(shifted[1:], expected[:-1])
    field.mul(scaled, scaled[2, 3:4], out=scaled)
    assert np.array_equal(scaled, field.mul(x, np.broadcast_to(x[2, 3], x.shape)))
    assert np.array_equal(field.axpy(wide[:, ::2], x, 3), field.add(expected, field.mul(x, 3)))
    assert field.mul(x, y, out=x) is x
    assert np.array_equal(x, expected)


def test_matrix_shapes_follow_numpy(field):
    a, b = field.random((2, 1, 3, 4), 1), field.random((5, 4, 6), 2)
    expected = np.bitwise_xor.reduce(field.mul(a[:, :, :, :, None], b[:, None]), axis=3)
    assert np.array_equal(field.matmul(a, b), expected)
    assert np.array_equal(field.matmul(a[0, 0, 1], b), expected[0, :, 1])
    assert np.array_equal(field.matmul(a, b[0, :, 2]), expected[:, :1, :, 2])
    assert np.array_equal(field.matmul(a[0, 0, 1], b[0, :, 2]), expected[0, 0, 1, 2])
    assert np.array_equal(field.matmul(a[1, 0, ::2], b[3, :, 1:5]), expected[1, 3, ::2, 1:5])
    assert np.array_equal(
        field.matmul(b[0].swapaxes(0, 1), a[0, 0].swapaxes(0, 1)), expected[0, 0].swapaxes(0, 1)
    )
    assert not field.matmul(a, b, out=expected, accumulate=True).any()
    square = field.random((4, 4), 3)
    assert np.array_equal(field.matmul(square, square), field.matmul(square, square, out=square))


def test_empty_arrays(field):
    assert field.ints(field.mul([], [])) == []
    assert field.ints(field.dot([], [])) == 0
    assert field.ints(field.matmul(field.random((2, 0)), field.random((0, 3)))) == [[0] * 3] * 2
    assert field.ints(field.horner([], 1, state=5)) == 5


def test_memory_maps_are_not_copied(field, tmp_path):
    np.save(tmp_path / "x.npy", field.random(1 << 18, 1))
    x = np.load(tmp_path / "x.npy", mmap_mode="r")
    z = np.lib.format.open_memmap(tmp_path / "z.npy", "w+", x.dtype, x.shape)
    tracemalloc.start()
    field.mul(x, x, out=z)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < x.nbytes / 10
    assert np.array_equal(z, field.square(x))


def test_the_gil_is_released():
    field = gfbatch.Field("b571", backend="scalar", threads=1)
    x = field.random(256, 1)
    z, seen = np.zeros_like(x), []
    worker = threading.Thread(target=field.pow, args=(x, 2**300 - 1), kwargs={"out": z})
    worker.start()
    while worker.is_alive():
        seen.append(bool(z[0].any() and not z[-1].any()))
    assert any(seen)


@pytest.mark.parametrize(
    ("values", "kind", "words"),
    [
        (1.0, TypeError, "float"),
        ([1, 2.0], TypeError, "float"),
        (np.ones(2), TypeError, "float64"),
        (np.ones(2, bool), TypeError, "bool"),
        ("1", TypeError, "str"),
        (None, TypeError, "NoneType"),
        (np.ma.array([1]), TypeError, "masked"),
        ([[1], [1, 2]], ValueError, "differ in length"),
        ([1, -1], ValueError, r"x\[1\] is negative"),
        (np.array([[1, -1]], "i2"), ValueError, r"x\[0, 1\] is negative"),
        (1 << 13, ValueError, r"x is outside GF\(2\^13\)"),
        (np.array([1, 1 << 13], "u2"), ValueError, r"x\[1\] is outside"),
        (np.array([1, 0, 1 << 13], "u2")[::2], ValueError, r"x\[1\] is outside"),
        (np.array([1 << 16, 1]), ValueError, r"x\[0\] is outside"),
        ([1, 2, 3], ValueError, "do not broadcast"),
    ],
)
def test_nothing_is_silently_cast(values, kind, words):
    out = np.array([7, 7], "u2")
    with pytest.raises(kind, match=words):
        gfbatch.Field("gf(2^13)").mul(values, [1, 2], out=out)
    assert out.tolist() == [7, 7]


def test_other_refusals():
    aes, ghash = gfbatch.Field("aes"), gfbatch.Field("ghash")
    for kind, words, call in [
        (ValueError, "last axis of 2 uint64", lambda: ghash.square(np.array([1, 2]))),
        (TypeError, "out has type int64", lambda: aes.square([1], out=np.array([1]))),
        (ValueError, "read-only", lambda: aes.square([1], out=np.frombuffer(b"\1", "u1"))),
        (ValueError, "cannot be multiplied", lambda: aes.matmul([[1, 2]], [[1, 2]])),
        (ValueError, "one length", lambda: aes.dot([1, 2], [1])),
        (ValueError, "one element", lambda: aes.horner([1], [1, 2])),
        (TypeError, "float", lambda: aes.pow(1, 0.5)),
        (TypeError, "must be integers", lambda: aes.pow([1, 2], np.array([3.0, 4]))),
        (ValueError, "reducible", lambda: gfbatch.Field("x^2+1")),
        (ValueError, "NUL", lambda: gfbatch.Field("aes\0")),
        (ValueError, "threads", lambda: gfbatch.Field("aes", threads=-1)),
        (gfbatch.UnsupportedError, "no plan", lambda: gfbatch.Field("b163").evaluate(1, "left")),
    ]:
        with pytest.raises(kind, match=words):
            call()


def test_the_three_stages(field):
    x, y = field.random((3, 50), 1), field.random((3, 50), 2)
    left, right = field.evaluate(x, "left"), field.evaluate(y, "right")
    products = field.bilinear(left, right)
    assert np.array_equal(field.interpolate(products), field.mul(x, y))
    for places in (range(2), range(2, len(field.places))):
        field.bilinear(left, right, out=products, accumulate=True, places=places)
    assert not products.any()
    place = field.places[0]
    residue = gfbatch.Field(place.residue_field)
    assert np.array_equal(field.bilinear(left, right)[0], residue.mul(left[0], right[0]))


def test_conversion():
    tower, ghash = gfbatch.Field("tower128"), gfbatch.Field("ghash")
    x = tower.random(9, 1)
    assert np.array_equal(
        tower.convert(tower.square(x), ghash), ghash.square(tower.convert(x, ghash))
    )
    assert ghash.ints(tower.convert(1, ghash)) == ghash.one


def test_a_plan_is_its_matrices():
    plan = gfbatch.construct(16, 13, curve="y^2+y=x^5", seed=3)
    base, field = gfbatch.Field(hex(plan.base_modulus)), gfbatch.Field(plan)
    assert (plan.bilinear, plan.genus, plan.tensor.z.shape) == (27, 2, (13, 27))
    assert np.array_equal(base.matmul(plan.T, plan.T_inv), np.eye(27))
    u, v = base.random(13, 1), base.random(13, 2)
    w = base.matmul(
        plan.tensor.z, base.mul(base.matmul(plan.tensor.x, u), base.matmul(plan.tensor.y, v))
    )
    packed = [sum(int(c) << 4 * j for j, c in enumerate(coordinates)) for coordinates in (u, v, w)]
    assert pickle.loads(pickle.dumps(field)).mul(*packed[:2]) == packed[2]
    with pytest.raises(ValueError, match="basis pair"):
        gfbatch.Field(dataclasses.replace(plan, decode=plan.decode[::-1]))


def test_a_pickled_field_opens_in_another_process():
    field = gfbatch.Field("aes", backend="scalar", method="direct", threads=3)
    assert copy.deepcopy(field) == field
    script = "import pickle, sys; f = pickle.load(sys.stdin.buffer)\n"
    script += "print(f.backend, f.method, f.threads, f.inv(3))"
    printed = subprocess.check_output([sys.executable, "-c", script], input=pickle.dumps(field))
    assert printed.split() == [b"scalar", b"direct", b"3", b"246"]


def test_seeds_match_the_command():
    words = ["random", "--field", "b163", "--count", "5", "--seed", "9"]
    assert (
        subprocess.check_output([os.environ["GFBATCH_COMMAND"], *words])
        == gfbatch.Field("b163").random(5, 9).tobytes()
    )


def test_a_plan_with_the_fewest_products_runs():
    plan = gfbatch.construct(2, 8, modulus="aes", fewest=True)
    assert (plan.bilinear, plan.subfield, plan.recipe) == (24, 2, "5x1, 1x2")
    assert gfbatch.Field(plan).mul(0x57, 0x83) == 0xC1


def test_the_table_of_counts_is_fresh():
    root = Path(__file__).parents[2]
    printed = subprocess.check_output([sys.executable, root / "tools/count_table.py"], text=True)
    assert printed == (root / "docs/counts.md").read_text()
