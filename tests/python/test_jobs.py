"""Shapes and refusals of sums, elimination, transforms and polynomials."""

import numpy as np
import pytest

import gfbatch

FIELDS = pytest.mark.parametrize("spec", ["gf(2^12)", "leopard16", "xts"])


@FIELDS
def test_sums_count_axes_in_elements(spec):
    field = gfbatch.Field(spec)
    x = field.random((2, 3, 2), seed=1)
    assert np.array_equal(field.sum(x, axis=-1), field.add(x[:, :, 0], x[:, :, 1]))
    assert np.array_equal(field.sum(x), field.sum(field.sum(x, axis=(0, 2))[::-1]))
    assert field.sum(x, keepdims=True).shape == (1, 1, 1, *field.element_shape)
    assert field.ints(field.sum([])) == 0
    with pytest.raises(gfbatch.FieldError, match="no axis 3"):
        field.sum(x, axis=3)


@FIELDS
def test_stacks_of_systems(spec):
    field = gfbatch.Field(spec)
    a, b = field.random((3, 1, 4, 4), seed=1), field.random((2, 4, 5), seed=2)
    assert np.array_equal(field.matmul(a, field.solve(a, b)), np.stack([b] * 3))
    assert np.array_equal(field.solve(field.solve(a)), a)
    a[2, 0, 1] = a[2, 0, 3]
    assert field.rank(a).tolist() == [[4], [4], [3]]
    with pytest.raises(np.linalg.LinAlgError, match=r"a\[2, 0\]: .*singular"):
        field.solve(a)
    for arguments, cause in [
        ((b,), "square"),
        ((a[0], b[:, :3]), "4 rows"),
        ((b[0, 0],), "matrix"),
    ]:
        with pytest.raises(gfbatch.FieldError, match=cause):
            field.solve(*arguments)


@FIELDS
@pytest.mark.parametrize("basis", ["unit", "cantor", [3, 5, 9, 17, 33]])
def test_transforms(spec, basis):
    field = gfbatch.Field(spec)
    x = field.random((16, 3, 2), seed=1)
    values = field.fft(x, shift=77, basis=basis)
    assert np.array_equal(values[:, 1, 0], field.domain(basis, 4).fft(x[:, 1, 0], shift=77))
    assert field.ifft(values, shift=77, basis=basis, out=values) is values
    assert np.array_equal(values, x)

    x[8:] = 0
    whole = field.fft(x, basis=basis)
    for rows, lost in [(16, [0, 3, 9]), (11, {10, 2}), (16, np.arange(16) % 2 == 0), (9, [])]:
        damaged = whole[:rows].copy()
        damaged[sorted(lost) if isinstance(lost, set) else lost] = 1
        before = damaged.copy()
        assert np.array_equal(field.recover(damaged, lost, basis=basis), whole[:rows])
        assert np.array_equal(damaged, before)
        assert field.recover(damaged, lost, basis=basis, out=damaged) is damaged
        assert np.array_equal(damaged, whole[:rows])


def test_refusals_leave_the_output_alone():
    field = gfbatch.Field("aes")
    x, out = field.random((8, 2), seed=1), np.full((8, 2), 7, "u1")
    for call, cause in [
        (lambda: field.fft(x[:6], out=out[:6]), "power of two"),
        (lambda: field.fft(x, basis=[1, 2, 3], out=out), "independent"),
        (lambda: field.fft(x, basis=[1, 2], out=out), "basis of 3"),
        (lambda: field.fft(x, basis="even", out=out), "cantor"),
        (lambda: field.domain("unit", 2).fft(x, out=out), "longer than its domain"),
        (lambda: field.fft(field.random(512)), "only 2.8 points"),
        (lambda: field.recover(x, range(8), out=out), "Every row"),
        (lambda: field.recover(x, [0, 1, 1, 0, 0, 0, 0, 0], out=out), "booleans"),
        (lambda: field.recover(x, [8], out=out), "outside"),
        (lambda: field.lagrange([1], [2, 3, 2]), "distinct"),
        (lambda: field.poly_mul(x, [1]), "one axis"),
    ]:
        with pytest.raises(gfbatch.FieldError, match=cause):
            call()
    assert (out == 7).all()
    assert field.poly_mul([], [1, 2]).shape == (0,)
