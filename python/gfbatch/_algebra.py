"""Shapes round the library's sums, elimination and polynomials."""

import ctypes
import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from . import _library as lib
from . import _operations as operations
from ._elements import Plain, Shape
from ._memory import Host
from ._operations import axes_of, broadcast, vector
from ._plan import bounded


def total(host: Host, x: Plain, axis: int | Shape | None, keepdims: bool) -> Any:
    elements = host.elements
    shape = elements.shape_of(x)
    if axis is not None or keepdims or not x.flags.c_contiguous:
        xor: Any = np.bitwise_xor
        return xor.reduce(x, axis=axes_of(axis, shape), keepdims=keepdims)
    return operations.total(host, x)


def product(field: Any, x: Plain, axis: int | Shape | None, keepdims: bool) -> Any:
    """Each round multiplies one half by the other."""
    elements = field._elements
    shape = elements.shape_of(x)
    axes = axes_of(axis, shape)
    kept = tuple(1 if at in axes else n for at, n in enumerate(shape) if keepdims or at not in axes)
    count = math.prod(shape[at] for at in axes)
    rows = np.moveaxis(x, axes, range(len(axes))).reshape(count, *kept, *elements.axis)
    odd = np.broadcast_to(elements.accept("one", elements.one), rows.shape[1:]).copy()
    while len(rows):
        half = len(rows) // 2
        if len(rows) % 2:
            field.mul(odd, rows[-1], out=odd)
        rows = field.mul(rows[:half], rows[half : 2 * half])
    return odd[()]


def _matrix_shape(host: Host, name: str, array: Plain) -> Shape:
    shape = host.elements.shape_of(array)
    if len(shape) < 2:
        raise lib.FieldError(f"{name} must be a matrix or a stack of them, not of shape {shape}")
    return shape


def _each_matrix(host: Host, stack: Shape, *arrays: Plain) -> Iterator[tuple[Shape, list[Plain]]]:
    axes = 2 + len(host.elements.axis)
    spread = [np.broadcast_to(array, stack + array.shape[-axes:]) for array in arrays]
    for index in np.ndindex(stack):
        yield index, [array[index] for array in spread]


def row_reduce(host: Host, a: Plain, pivot_cols: int | None) -> tuple[Plain, Any]:
    """The reduced matrices, and their ranks."""
    *stack, rows, cols = _matrix_shape(host, "a", a)
    pivots = cols if pivot_cols is None else bounded("pivot_cols", pivot_cols, 31)
    z, ranks, rank = a.copy(), np.empty(stack, np.intp), ctypes.c_size_t()
    for index in np.ndindex(*stack):
        lib.check(
            lib.c.gfb_row_reduce(
                host.handle, ctypes.byref(rank), host.address(z[index]), cols, rows, cols, pivots
            )
        )
        ranks[index] = rank.value
    return z, ranks if stack else rank.value


def solve(host: Host, a: Plain, b: Plain | None) -> Plain:
    elements = host.elements
    left = _matrix_shape(host, "a", a)
    right = left if b is None else elements.shape_of(b)
    n = left[-1]
    if left[-2] != n:
        raise lib.FieldError(f"a has shape {left}, and only a square matrix has an inverse")
    if b is not None and right == (n,):
        return solve(host, a, b[:, None]).squeeze(-1 - len(elements.axis))
    if right[-2:-1] != (n,):
        raise lib.FieldError(f"a has shape {left}, so b needs {n} rows, not shape {right}")
    stack, cols = broadcast(left[:-2], right[:-2]), right[-1]
    x = elements.empty((*stack, n, cols))
    for index, pair in _each_matrix(host, stack, a, a if b is None else b):
        (matrix, lda), (given, ldb) = map(host.rows, pair)
        status = lib.c.gfb_solve(
            host.handle,
            host.address(x[index]),
            cols,
            host.address(matrix),
            lda,
            None if b is None else host.address(given),
            ldb,
            n,
            cols,
        )
        lib.check(status, f"a{list(index)}: " if index else "")
    return x


def poly_mul(host: Host, p: object, q: object) -> Plain:
    x, y = vector(host, "p", p), vector(host, "q", q)
    z = host.elements.empty((len(x) + len(y) - 1 if len(x) and len(y) else 0,))
    lib.check(
        lib.c.gfb_poly_mul(
            host.handle, host.address(z), host.address(x), len(x), host.address(y), len(y)
        )
    )
    return z


def poly_eval(host: Host, p: object, points: Plain) -> Any:
    coefficients, x = vector(host, "p", p), host.dense(points, points.shape)
    z = np.empty(x.shape, x.dtype)
    lib.check(
        lib.c.gfb_poly_eval(
            host.handle,
            host.address(z),
            host.address(coefficients),
            len(coefficients),
            host.address(x),
            x.nbytes // host.elements.size,
        )
    )
    return host.result(z, None)


def lagrange(host: Host, targets: Plain, points: object) -> Plain:
    known, x = vector(host, "points", points), host.dense(targets, targets.shape)
    shape, cols = host.elements.shape_of(x), len(known)
    a = host.elements.empty((*shape, cols))
    lib.check(
        lib.c.gfb_lagrange(
            host.handle,
            host.address(a),
            cols,
            host.address(x),
            math.prod(shape),
            host.address(known),
            cols,
        )
    )
    return a
