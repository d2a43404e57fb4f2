"""Where a call's arrays lie. `Host` is NumPy's memory, and the GPU's follows the same steps."""

import math
from typing import Any

import numpy as np

from . import _library as lib
from ._elements import Elements, Plain, Shape, aligned


class Host:
    def __init__(self, elements: Elements) -> None:
        self.elements = elements
        self.handle = elements.handle

    def operand(self, name: str, values: object) -> Any:
        return self.elements.accept(name, values)

    def values(self, name: str, values: Any) -> Any:
        """Bytes from `evaluate` or `bilinear`."""
        if not isinstance(values, np.ndarray) or values.dtype != np.uint8:
            raise TypeError(f"{name} must be a uint8 array of values, as evaluate() returns")
        return self.dense(values, values.shape)

    def dense(self, array: Any, shape: Shape) -> Any:
        """Broadcast to a shape, and contiguous."""
        if array.shape != shape:
            array = np.broadcast_to(array, shape)
        return array if array.flags.c_contiguous else array.copy()

    def rows(self, matrix: Any) -> tuple[Any, int]:
        """A matrix whose rows are contiguous, and the elements from one row to the next."""
        size, (step, *_) = self.elements.size, matrix.strides
        if (
            len(matrix) > 1
            and matrix[0].flags.c_contiguous
            and step % size == 0
            and step >= matrix[0].nbytes
        ):
            return matrix, step // size
        return self.dense(matrix, matrix.shape), matrix.shape[1]

    def items(self, array: Any, axes: int, stack: Shape) -> tuple[Any, Shape]:
        """An array whose last `axes` are contiguous, and its steps along a stack, in elements."""
        own = self.elements.shape_of(array)[:-axes]
        if isinstance(array, np.ndarray) and 0 in array.strides[: len(own)]:
            array = array[tuple(slice(None if step else 1) for step in array.strides[: len(own)])]
        array = self.dense(array, array.shape)
        shape = self.elements.shape_of(array)
        steps = [math.prod(shape[axis + 1 :]) * (shape[axis] > 1) for axis in range(len(own))]
        return array, (0,) * (len(stack) - len(own)) + tuple(steps)

    def address(self, array: Any) -> int:
        return int(array.ctypes.data)

    def target(
        self,
        out: Any,
        shape: Shape,
        dtype: np.dtype[Any],
        *,
        apart: tuple[Any, ...] = (),
        same: tuple[Any, ...] = (),
        keep: bool = False,
    ) -> Any:
        """Where to write results: `out` if the library may, and otherwise a new array.

        It may be one of `same`, and no part of any other. With `keep` it starts as `out` is.
        """
        if out is None:
            return aligned(shape, dtype)
        if not isinstance(out, np.ndarray):
            raise TypeError(f"out must be an array, not {type(out).__name__}")
        bare: Plain = self.elements.plain("out", out)
        check_out(bare.shape, bare.dtype, bare.flags.writeable, shape, dtype)
        shared = any(np.may_share_memory(bare, x) for x in apart) or any(
            x is not out and np.may_share_memory(bare, x) and self.address(x) != self.address(bare)
            for x in same
        )
        if bare.flags.c_contiguous and not shared:
            return bare
        return bare.copy() if keep else aligned(shape, dtype)

    def wait(self) -> None:
        """For the calls that have been made."""

    def result(self, target: Any, out: Any) -> Any:
        if out is None:
            return target[()] if target.ndim == 0 else target
        if target is not out and not np.may_share_memory(target, out):
            np.copyto(out.view(np.ndarray), target)
        return out


def check_out(
    shape: Shape, dtype: np.dtype[Any], writeable: bool, needed_shape: Shape, needed: np.dtype[Any]
) -> None:
    if dtype != needed:
        raise TypeError(f"out has type {dtype}, and the result has {needed}")
    if shape != needed_shape:
        raise lib.FieldError(f"out has shape {shape}, and the result has {needed_shape}")
    if not writeable:
        raise lib.FieldError("out is read-only")
