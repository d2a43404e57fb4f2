"""Dask arrays in and out. This is imported only once one is seen."""

import functools
import operator
from collections.abc import Callable
from typing import Any

import dask.array as da
import numpy as np

from ._elements import Elements
from ._library import FieldError, OutsideError
from ._operations import broadcast, dot_shape, matmul_shapes

Method = Callable[..., Any]


def _checked(block: Any, field: Any, operand_name: str, block_info: Any = None) -> Any:
    """A refusal gives the index in the whole array."""
    try:
        return field._elements.accept(operand_name, block)
    except OutsideError as refusal:
        name, index, problem = refusal.args
        starts = (start for start, _ in block_info[0]["array-location"])
        raise OutsideError(name, tuple(map(operator.add, index, starts)), problem) from None


def operand(field: Any, name: str, values: Any) -> Any:
    """Types are checked now, and values when they are computed. No element spans two chunks."""
    elements = field._elements
    if not isinstance(values, da.Array):
        values = da.from_array(elements.accept(name, values))
    elements.check_type(name, values.dtype, values.shape)
    if any(np.isnan(values.shape)):
        raise FieldError(f"the chunk sizes of {name} are unknown; call compute_chunk_sizes() on it")
    values = values.rechunk({values.ndim - 1: -1}) if elements.axis else values
    if values.dtype == elements.dtype and elements.degree == 8 * elements.size:
        return values
    return values.map_blocks(
        _checked, field, name, meta=np.empty((0,) * values.ndim, elements.dtype)
    )


def _blockwise(
    elements: Elements, method: Method, out: str, *pairs: tuple[Any, str], **options: Any
) -> Any:
    words = "w" * len(elements.axis)
    arguments = [item for array, axes in pairs for item in (array, axes + words)]
    meta = np.empty((0,) * len(out + words), elements.dtype)
    return da.blockwise(method, out + words, *arguments, meta=meta, dtype=elements.dtype, **options)


def _axes(count: int) -> str:
    return "".join(chr(ord("A") + axis) for axis in range(count))


def _keeping_axis(method: Method, axis: int, *blocks: Any) -> Any:
    return np.expand_dims(method(*blocks), axis)


def _xor(partial_sums: Any, axis: int) -> Any:
    reduce = np.bitwise_xor.reduce
    return da.reduction(
        partial_sums,
        _reduce_block,
        _reduce_block,
        axis=axis,
        dtype=partial_sums.dtype,
        split_every=4,
        meta=reduce(partial_sums._meta, axis=axis),
    )


def _reduce_block(block: Any, axis: Any, keepdims: Any) -> Any:
    return np.bitwise_xor.reduce(block, axis=axis, keepdims=keepdims)


def _aligned(elements: Elements, arrays: list[Any]) -> tuple[str, list[tuple[Any, str]]]:
    axes = _axes(len(broadcast(*map(elements.shape_of, arrays))))
    return axes, [(array, axes[len(axes) - len(elements.shape_of(array)) :]) for array in arrays]


def elementwise(elements: Elements, method: Method, arrays: list[Any]) -> Any:
    axes, pairs = _aligned(elements, arrays)
    return _blockwise(elements, method, axes, *pairs)


def dot(elements: Elements, method: Method, arrays: list[Any]) -> Any:
    last = len(dot_shape(*map(elements.shape_of, arrays))) - 1
    axes, pairs = _aligned(elements, arrays)
    each = functools.partial(_keeping_axis, method, last)
    return _xor(_blockwise(elements, each, axes, *pairs, adjust_chunks={axes[last]: 1}), last)


def matmul(elements: Elements, method: Method, arrays: list[Any]) -> Any:
    left, right = map(elements.shape_of, arrays)
    stack = _axes(len(matmul_shapes(left, right)[0]) - 2)
    a = (stack + "ik")[-len(left) :]
    b = (stack + "kj")[-len(right) :] if len(right) > 1 else "k"
    out = "k" + stack + "i" * (len(left) > 1) + "j" * (len(right) > 1)
    each = functools.partial(_keeping_axis, method, 0)
    return _xor(
        _blockwise(elements, each, out, (arrays[0], a), (arrays[1], b), adjust_chunks={"k": 1}), 0
    )
