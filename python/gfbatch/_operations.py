"""Shapes and broadcasting round the library's calls, in either kind of memory."""

import itertools
import math
import operator
from typing import Any

import numpy as np

from . import _library as lib
from ._elements import Elements, Plain, Shape, aligned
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
) -> Plain | None:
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
    z: Plain = aligned(first.shape, first.dtype) if out is None else out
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


def vector(host: Host, name: str, values: object) -> Plain:
    """Contiguous elements along one axis."""
    row = host.operand(name, values)
    shape = host.elements.shape_of(row)
    if len(shape) != 1:
        raise lib.FieldError(f"{name} must have one axis of elements, not shape {shape}")
    dense: Plain = host.dense(row, row.shape)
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


def total(memory: Host, x: Any) -> Any:
    elements = memory.elements
    z, count = memory.target(None, elements.axis, elements.dtype), math.prod(elements.shape_of(x))
    lib.check(lib.c.gfb_sum(memory.handle, memory.address(z), memory.address(x), count))
    return memory.result(z, None)


def horner(memory: Host, x: Any, key: Any, state: Any) -> Any:
    elements, blocks = memory.elements, vector(memory, "x", x)
    z = memory.target(None, elements.axis, elements.dtype)
    start, factor = one_element(memory, "state", state), one_element(memory, "key", key)
    # A sum of one element is a copy, in either kind of memory.
    lib.check(lib.c.gfb_sum(memory.handle, memory.address(z), memory.address(start), 1))
    lib.check(
        lib.c.gfb_horner(memory.handle, *map(memory.address, (z, blocks, factor)), blocks.shape[0])
    )
    return memory.result(z, None)


def dot_shape(left: Shape, right: Shape) -> Shape:
    if not left or not right or left[-1] != right[-1]:
        raise lib.FieldError(f"a dot product needs last axes of one length, not {left} and {right}")
    return broadcast(left, right)


def dot(memory: Host, x: Any, y: Any, out: Any) -> Any:
    elements = memory.elements
    *stack, count = dot_shape(elements.shape_of(x), elements.shape_of(y))
    if stack:
        return _stacked(memory, (x, y), (1, 1), tuple(stack), (1, count, 1), tuple(stack), out)
    x, y = (memory.dense(array, array.shape) for array in (x, y))
    z = memory.target(out, elements.axis, elements.dtype, apart=(x, y))
    lib.check(lib.c.gfb_dot(memory.handle, *map(memory.address, (z, x, y)), count))
    return memory.result(z, out)


def matmul_shapes(left: Shape, right: Shape) -> tuple[Shape, Shape, Shape]:
    """The operands as stacks of matrices, where a vector is a row or a column, and the result."""
    a, b = (1,) * (len(left) == 1) + left, right + (1,) * (len(right) == 1)
    if not left or not right or a[-1] != b[-2]:
        raise lib.FieldError(f"matrices of shapes {left} and {right} cannot be multiplied")
    stack = broadcast(a[:-2], b[:-2])
    return stack + a[-2:], stack + b[-2:], stack + left[-2:-1] + right[1:][-1:]


def _runs(stack: Shape, *steps: Shape) -> list[Shape]:
    """Each axis as its length and its step in each array. Axes that follow on become one."""
    runs: list[Shape] = []
    for length, *own in zip(stack, *steps, strict=True):
        if runs and runs[-1][1:] == tuple(step * length for step in own):
            runs[-1] = (runs[-1][0] * length, *own)
        elif length != 1:
            runs.append((length, *own))
    return sorted(runs) or [(1, *(0 for _ in steps))]


def _stacked(
    memory: Host,
    operands: tuple[Any, Any],
    item_axes: tuple[int, int],
    stack: Shape,
    sides: Shape,
    shape: Shape,
    out: Any,
    accumulate: bool = False,
) -> Any:
    """The library takes the longest run of products that are evenly spaced in all three arrays."""
    elements = memory.elements
    (a, a_steps), (b, b_steps) = (
        memory.items(array, axes, stack) for array, axes in zip(operands, item_axes, strict=True)
    )
    c = memory.target(out, shape + elements.axis, elements.dtype, apart=(a, b), keep=accumulate)
    each = sides[0] * sides[2]
    c_steps = tuple(each * math.prod(stack[axis + 1 :]) for axis in range(len(stack)))
    *outer, (count, *steps) = _runs(stack, c_steps, a_steps, b_steps)
    starts = [memory.address(array) for array in (c, a, b)]
    for index in itertools.product(*(range(run[0]) for run in outer)):
        arrays = []
        for k, (start, step) in enumerate(zip(starts, steps, strict=True)):
            offset = sum(i * run[1 + k] for i, run in zip(index, outer, strict=True))
            arrays += [start + offset * elements.size, step]
        lib.check(lib.c.gfb_matmul_batch(memory.handle, *arrays, *sides, count, bool(accumulate)))
    return memory.result(c, out)


def matmul(memory: Host, a: Any, b: Any, out: Any, accumulate: bool) -> Any:
    elements = memory.elements
    shapes = elements.shape_of(a), elements.shape_of(b)
    left, right, shape = matmul_shapes(*shapes)
    rows, inner, cols = sides = left[-2], left[-1], right[-1]
    if accumulate:
        memory.operand("out", out)
    axes = min(len(shapes[0]), 2), min(len(shapes[1]), 2)
    if len(left) > 2 or axes != (2, 2) or not isinstance(a, np.ndarray):
        return _stacked(memory, (a, b), axes, left[:-2], sides, shape, out, accumulate)
    (a, lda), (b, ldb) = memory.rows(a), memory.rows(b)
    c = memory.target(out, shape + elements.axis, elements.dtype, apart=(a, b), keep=accumulate)
    function = lib.c.gfb_matmul_add if accumulate else lib.c.gfb_matmul
    z, x, y = map(memory.address, (c, a, b))
    lib.check(function(memory.handle, z, cols, x, lda, y, ldb, rows, inner, cols))
    return memory.result(c, out)


def power_of_each(field: Any, x: Plain, exponents: Plain) -> Plain:
    """By squaring and multiplying, with an exponent for each element."""
    elements = field._elements
    if exponents.dtype.kind not in "uiO" and exponents.size:
        raise TypeError(f"exponent has type {exponents.dtype}, and must be integers")
    exponents = exponents.reshape(exponents.shape + (1,) * len(elements.axis))
    shape = broadcast(x.shape, exponents.shape)
    if (exponents < 0).any():
        x = np.where(exponents < 0, field.inv(x), x)
    wide = exponents.dtype.kind == "i"  # whose least value has no absolute one
    left: Any = abs(exponents.astype(np.int64)).astype(np.uint64) if wide else abs(exponents)
    one = elements.accept("one", elements.one)
    power: Plain = np.broadcast_to(one, shape).copy()
    while left.any():
        field.mul(power, np.where((left & 1).astype(bool), x, one), out=power)
        x, left = field.square(x), left >> 1
    return power
