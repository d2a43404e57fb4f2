"""Shapes and broadcasting round the library's calls, in either kind of memory."""

import math
import operator
from typing import Any

import numpy as np

from . import _library as lib
from ._elements import Array, Elements, Shape, aligned
from ._memory import Host


def broadcast(*shapes: Shape) -> Shape:
    if all(shape == shapes[0] for shape in shapes):
        return shapes[0]
    try:
        return np.broadcast_shapes(*shapes)
    except ValueError:
        raise lib.FieldError(
            f"the shapes {' and '.join(map(str, shapes))} do not broadcast"
        ) from None


def as_they_stand(
    elements: Elements,
    function: Any,
    operands: tuple[Any, ...],
    out: Any,
    before: tuple[object, ...],
) -> Array | None:
    """A short cut for bare, contiguous arrays of one shape. None leaves the call to `elementwise`.

    So does a refusal, of a value or of an overlap, which comes before anything is written.
    """
    first = operands[0]
    for array in operands if out is None else (*operands, out):
        if type(array) is not np.ndarray or array.dtype != elements.dtype:
            return None
        if array.shape != first.shape or not array.flags.c_contiguous:
            return None
    if not first.ndim or (elements.axis and first.shape[-1:] != elements.axis):
        return None
    count, addresses = first.nbytes // elements.size, [array.ctypes.data for array in operands]
    if elements.degree < 8 * elements.size:
        for address in addresses:
            if lib.c.gfb_check(elements.handle, None, address, count):
                return None
    z: Array = aligned(first.shape, first.dtype) if out is None else out
    if not z.flags.writeable:
        return None
    status = function(elements.handle, z.ctypes.data, *addresses, *before, count)
    if status == lib.BAD_ARGUMENT:
        return None
    lib.check(status)
    return z


def elementwise(
    memory: Host,
    function: Any,
    operands: list[Any],
    out: Any,
    *,
    before: tuple[object, ...] = (),
    handle: object = None,
) -> Any:
    """`before` are the function's arguments between its arrays and its count."""
    elements = memory.elements
    shapes = [elements.shape_of(array) for array in operands]
    shape = broadcast(*shapes)
    if isinstance(out, np.ndarray) and out.ndim >= len(shape + elements.axis):
        shape = broadcast(shape, elements.shape_of(out))
    counts = [math.prod(own) for own in shapes]
    factors: tuple[Any, ...] = ()
    if function is lib.c.gfb_mul and 1 in counts and math.prod(shape) > 1:
        factor = operands.pop(counts.index(1))
        function, factors = lib.c.gfb_scale, (memory.dense(factor, factor.shape),)
    arrays = tuple(memory.dense(array, shape + elements.axis) for array in operands)
    z = memory.target(out, shape + elements.axis, elements.dtype, same=arrays, apart=factors)
    addresses = map(memory.address, (z, *arrays, *factors))
    lib.check(function(handle or memory.handle, *addresses, *before, math.prod(shape)))
    return memory.result(z, out)


def one_element(memory: Host, name: str, value: object) -> Any:
    element = memory.operand(name, value)
    if math.prod(memory.elements.shape_of(element)) != 1:
        raise lib.FieldError(f"{name} must be one element, not {memory.elements.shape_of(element)}")
    return memory.dense(element, element.shape)


def vector(host: Host, name: str, values: object) -> Array:
    """Contiguous elements along one axis."""
    row = host.operand(name, host.elements.view_bytes(name, values))
    shape = host.elements.shape_of(row)
    if len(shape) != 1:
        raise lib.FieldError(f"{name} must have one axis of elements, not shape {shape}")
    dense: Array = host.dense(row, row.shape)
    return dense


def axes_of(axis: int | Shape | None, shape: Shape) -> Shape:
    """Axes of elements, counted from the first, so that none is the axis of words."""
    if axis is None:
        return tuple(range(len(shape)))
    axes = tuple(map(operator.index, axis if isinstance(axis, tuple | list) else (axis,)))
    if any(not -len(shape) <= each < len(shape) for each in axes):
        raise lib.FieldError(f"an array of shape {shape} has no axis {axis}")
    return tuple(each % len(shape) for each in axes)


def axpy(memory: Host, z: Any, x: Any, s: Any) -> Any:
    elements, shape = memory.elements, memory.operand("z", z).shape
    if broadcast(shape, x.shape) != shape:
        raise lib.FieldError(f"x has shape {x.shape}, and z has only {shape}")
    x = memory.dense(x, shape)
    target = memory.target(z, shape, elements.dtype, same=(x,), apart=(s,), keep=True)
    lib.check(
        lib.c.gfb_axpy(
            memory.handle,
            *map(memory.address, (target, x, s)),
            math.prod(elements.shape_of(target)),
        )
    )
    return memory.result(target, z)


def dot_shape(left: Shape, right: Shape) -> Shape:
    if not left or not right or left[-1] != right[-1]:
        raise lib.FieldError(f"a dot product needs last axes of one length, not {left} and {right}")
    return broadcast(left, right)


def dot(memory: Host, x: Any, y: Any, out: Any) -> Any:
    elements = memory.elements
    *lead, count = shape = dot_shape(elements.shape_of(x), elements.shape_of(y))
    x, y = (memory.dense(array, shape + elements.axis) for array in (x, y))
    z = memory.target(out, (*lead, *elements.axis), elements.dtype, apart=(x, y))
    sums, left, right = map(memory.address, (z, x, y))
    for at in range(0, math.prod(lead) * elements.size, elements.size):
        lib.check(
            lib.c.gfb_dot(memory.handle, sums + at, left + at * count, right + at * count, count)
        )
    return memory.result(z, out)


def matmul_shapes(left: Shape, right: Shape) -> tuple[Shape, Shape, Shape]:
    """The operands as stacks of matrices, where a vector is a row or a column, and the result."""
    a, b = (1,) * (len(left) == 1) + left, right + (1,) * (len(right) == 1)
    if not left or not right or a[-1] != b[-2]:
        raise lib.FieldError(f"matrices of shapes {left} and {right} cannot be multiplied")
    stack = broadcast(a[:-2], b[:-2])
    return stack + a[-2:], stack + b[-2:], stack + left[-2:-1] + right[1:][-1:]


def _matrices(memory: Host, array: Any, shape: Shape) -> tuple[Any, int, list[int]]:
    """An array that the library can read, its stride, and the address of each of its matrices."""
    elements = memory.elements
    if isinstance(array, np.ndarray) and len(shape) == 2 and array.shape == shape + elements.axis:
        array, stride = memory.rows(array)
        return array, stride, [memory.address(array)]
    array = memory.dense(array, array.shape)
    own = elements.shape_of(array)[:-2]
    indices = np.broadcast_to(np.arange(math.prod(own)).reshape(own), shape[:-2])
    start, step = memory.address(array), shape[-2] * shape[-1] * elements.size
    return array, shape[-1], [start + step * int(index) for index in indices.flat]


def matmul(memory: Host, a: Any, b: Any, out: Any, accumulate: bool) -> Any:
    elements = memory.elements
    left, right, shape = matmul_shapes(elements.shape_of(a), elements.shape_of(b))
    rows, inner, cols = left[-2], left[-1], right[-1]
    if accumulate:
        memory.operand("out", out)
    a, lda, lefts = _matrices(memory, a, left)
    b, ldb, rights = _matrices(memory, b, right)
    c = memory.target(out, shape + elements.axis, elements.dtype, apart=(a, b), keep=accumulate)
    function = lib.c.gfb_matmul_add if accumulate else lib.c.gfb_matmul
    for index, (x, y) in enumerate(zip(lefts, rights, strict=True)):
        z = memory.address(c) + index * rows * cols * elements.size
        lib.check(function(memory.handle, z, cols, x, lda, y, ldb, rows, inner, cols))
    return memory.result(c, out)
