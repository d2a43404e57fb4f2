"""Seeded cases against the galois package."""

import functools

import galois
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import mutually_broadcastable_shapes

import gfbatch

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=40)
DEGREES = [1, 3, 8, 16, 32, 63, 64, 100]


@functools.cache
def fields(degree):
    theirs = galois.GF(2**degree, compile="python-calculate")
    return theirs, gfbatch.Field.from_galois(theirs)


def draw(data, theirs, shape):
    edges = st.sampled_from([0, 1, theirs.order - 1, theirs.order // 2])
    count = int(np.prod(shape))
    values = data.draw(
        st.lists(edges | st.integers(0, theirs.order - 1), min_size=count, max_size=count)
    )
    return theirs(np.array(values, theirs.dtypes[-1]).reshape(shape))


@pytest.mark.parametrize("degree", DEGREES)
@seeded
@given(
    data=st.data(),
    shapes=mutually_broadcastable_shapes(num_shapes=2, max_dims=3, max_side=3),
    exponent=st.integers(-5, 2**70),
)
def test_element_wise_operations(degree, data, shapes, exponent):
    theirs, ours = fields(degree)
    x, y = (draw(data, theirs, shape) for shape in shapes.input_shapes)
    assert ours.ints(ours.mul(x, y)) == (x * y).tolist()
    assert ours.ints(ours.add(x, y)) == (x + y).tolist()
    assert ours.ints(ours.square(x)) == (x * x).tolist()
    nonzero = x[x != 0][:2]
    assert ours.ints(ours.inv(nonzero)) == (nonzero**-1).tolist()
    assert ours.ints(ours.div(x[..., None], nonzero)) == (x[..., None] / nonzero).tolist()
    assert ours.ints(ours.sqrt(x * x)) == x.tolist()
    assert ours.ints(ours.sum(x)) == int(np.add.reduce(x.reshape(-1)))
    assert ours.ints(ours.trace(nonzero)) == [int(u.field_trace()) for u in nonzero]
    assert ours.ints(ours.pow(nonzero, exponent)) == [
        int(u ** (exponent % (theirs.order - 1))) for u in nonzero
    ]


@pytest.mark.parametrize("degree", DEGREES)
@seeded
@given(data=st.data(), sides=st.tuples(*[st.integers(1, 4)] * 3))
def test_sums_of_products(degree, data, sides):
    theirs, ours = fields(degree)
    a, b = draw(data, theirs, sides[:2]), draw(data, theirs, sides[1:])
    expected = np.add.reduce(a[:, :, None] * b, axis=1)
    assert ours.ints(ours.matmul(a, b)) == expected.tolist()
    assert ours.ints(ours.dot(a, b[:, 0])) == expected[:, 0].tolist()
    key, state = b[0, 0], theirs(0)
    for element in a[0]:
        state = (state + element) * key
    assert ours.ints(ours.horner(a[0], key)) == int(state)


@pytest.mark.parametrize("degree", DEGREES)
@seeded
@given(data=st.data(), sides=st.tuples(*[st.integers(1, 5)] * 2))
def test_elimination(degree, data, sides):
    theirs, ours = fields(degree)
    a, square = draw(data, theirs, sides), draw(data, theirs, sides[:1] * 2)
    pivot_cols = data.draw(st.integers(1, sides[1]))
    assert ours.ints(ours.row_reduce(a)) == a.row_reduce().tolist()
    if ours.rank(a[:, :pivot_cols]) == sides[0]:  # otherwise the other columns are not unique
        assert ours.ints(ours.row_reduce(a, pivot_cols)) == a.row_reduce(pivot_cols).tolist()
    assert ours.rank(a) == np.linalg.matrix_rank(a)
    if np.linalg.matrix_rank(square) < len(square):
        with pytest.raises(gfbatch.SingularError):
            ours.solve(square, a)
    else:
        inverse = np.linalg.inv(square)
        assert ours.ints(ours.solve(square)) == inverse.tolist()
        assert ours.ints(ours.solve(square, a)) == (inverse @ a).tolist()
        assert ours.ints(ours.solve(square, a[:, 0])) == (inverse @ a)[:, 0].tolist()


@pytest.mark.parametrize("degree", DEGREES)
@seeded
@given(data=st.data(), lengths=st.tuples(*[st.integers(1, 6)] * 2))
def test_polynomials(degree, data, lengths):
    theirs, ours = fields(degree)
    p, q = (draw(data, theirs, (length,)) for length in lengths)
    assert ours.ints(ours.poly_mul(p, q)) == np.convolve(p, q).tolist()
    values = galois.Poly(p, order="asc")(q)
    assert ours.ints(ours.poly_eval(p, q)) == values.tolist()
    if len(p) <= theirs.order:
        points = theirs.Range(0, len(p))
        weights = ours.lagrange(q, points)
        assert ours.ints(ours.matmul(weights, ours.poly_eval(p, points))) == values.tolist()


def test_arrays_of_another_field_are_refused():
    theirs, ours = fields(8)
    assert ours == gfbatch.Field("rs") != gfbatch.Field("aes")
    for spec in ("aes", "par2", "tower8", "normal(rs)"):
        with pytest.raises(ValueError, match="galois array of another field"):
            gfbatch.Field(spec).mul([theirs(1)], 1)
    with pytest.raises(ValueError, match="another field"):
        gfbatch.Field("aes").add(1, 1, out=theirs([0]))
    with pytest.raises(ValueError, match="odd characteristic"):
        ours.mul(galois.GF(3, compile="python-calculate")([1]), 1)
    with pytest.raises(TypeError, match="galois.GF"):
        gfbatch.Field.from_galois("aes")
