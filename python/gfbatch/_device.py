"""Arrays in a GPU's memory, through __cuda_array_interface__. Each call waits for its result."""

import ctypes
import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from . import _library as lib
from ._elements import Elements, Plain, Shape
from ._memory import Host, check_out


def is_on_device(array: object) -> bool:
    return not isinstance(array, np.ndarray) and hasattr(array, "__cuda_array_interface__")


@dataclass(frozen=True, eq=False)
class DeviceArray:
    """A contiguous array on the GPU, which CuPy's asarray() and PyTorch's as_tensor() share."""

    shape: Shape
    dtype: np.dtype[Any]
    _address: int
    _view: lib.Handle
    _owner: object = None
    _writeable: bool = True

    @property
    def __cuda_array_interface__(self) -> dict[str, object]:
        return {
            "version": 3,
            "shape": self.shape,
            "typestr": self.dtype.str,
            "data": (self._address, not self._writeable),
            "strides": None,
            "stream": None,
        }

    def get(self) -> Plain:
        """A copy in host memory."""
        array = np.empty(self.shape, self.dtype)
        lib.check(
            lib.c.gfb_device_download(self._view, array.ctypes.data, self._address, array.nbytes)
        )
        return array

    def __reduce__(self) -> str:
        raise TypeError("an array on the GPU cannot be pickled or copied; use get()")

    def __repr__(self) -> str:
        return f"DeviceArray(shape={self.shape}, dtype={self.dtype})"


def _is_contiguous(shape: Shape, strides: Shape | None, itemsize: int) -> bool:
    steps = [itemsize * math.prod(shape[axis + 1 :]) for axis in range(len(shape))]
    return (
        strides is None
        or 0 in shape
        or all(n == 1 or a == b for n, a, b in zip(shape, strides, steps, strict=True))
    )


class Device(Host):
    def __init__(self, elements: Elements) -> None:
        super().__init__(elements)
        self.handle = self._view_on(None)

    def _view_on(self, stream: int | None) -> lib.Handle:
        field = self.elements.handle
        return lib.Handle(lib.c.gfb_device_view, lib.c.gfb_field_close, field, stream, needs=field)

    def _allocate(self, shape: Shape, dtype: np.dtype[Any]) -> DeviceArray:
        memory = ctypes.c_void_p()
        lib.check(
            lib.c.gfb_device_alloc(
                self.handle, ctypes.byref(memory), math.prod(shape) * dtype.itemsize
            )
        )
        array = DeviceArray(shape, dtype, memory.value or 0, self.handle)
        lib.when_unused(array, lib.c.gfb_device_free, self.handle, memory)
        return array

    def upload(self, array: Plain) -> DeviceArray:
        array = super().dense(array, array.shape)
        copy = self._allocate(array.shape, array.dtype)
        lib.check(
            lib.c.gfb_device_upload(self.handle, copy._address, array.ctypes.data, array.nbytes)
        )
        return copy

    def borrow(self, name: str, array: Any) -> DeviceArray:
        """The caller's array, once its producer's stream has finished with it."""
        if not is_on_device(array):
            raise TypeError(
                f"{name} is in host memory, and other arrays are on the GPU. Use Field.to_device()"
            )
        described = array.__cuda_array_interface__
        shape, dtype, (address, read_only) = (
            tuple(described["shape"]),
            np.dtype(described["typestr"]),
            described["data"],
        )
        if described.get("mask") is not None or not _is_contiguous(
            shape, described.get("strides"), dtype.itemsize
        ):
            raise lib.FieldError(
                f"{name} is strided or masked; on the GPU, arrays must be contiguous"
            )
        if described.get("stream") is not None:
            lib.check(lib.c.gfb_device_wait(self._view_on(described["stream"])))
        return DeviceArray(shape, dtype, address or 0, self.handle, array, not read_only)

    def operand(self, name: str, values: object) -> DeviceArray:
        elements = self.elements
        if not is_on_device(values) and np.ndim(values) <= len(elements.axis):  # type: ignore[arg-type]
            scalar = elements.accept(name, values)
            if scalar.shape == elements.axis:
                return self.upload(scalar)
        array = self.borrow(name, values)
        elements.check_type(name, array.dtype, array.shape)
        # A sign bit that is outside the field is found by the range check.
        signed = array.dtype.kind == "i" and elements.degree < 8 * elements.size
        if array.dtype.str.replace("i", "u" if signed else "i") != elements.dtype.str:
            raise TypeError(
                f"{name} has type {array.dtype}; on the GPU it must be {elements.dtype}"
            )
        elements.check_range(name, self.handle, array._address, elements.shape_of(array))
        return array

    def values(self, name: str, values: Any) -> DeviceArray:
        array = self.borrow(name, values)
        if array.dtype != np.uint8:
            raise TypeError(f"{name} must be a uint8 array of values, as evaluate() returns")
        return array

    def dense(self, array: Any, shape: Shape) -> Any:
        if math.prod(array.shape) != math.prod(shape):
            raise lib.FieldError(
                f"on the GPU only a single factor broadcasts, and {array.shape} is not {shape}"
            )
        return array

    def address(self, array: Any) -> int:
        return int(array._address)

    def target(self, out: Any, shape: Shape, dtype: np.dtype[Any], **_: Any) -> DeviceArray:
        if out is None:
            return self._allocate(shape, dtype)
        array = self.borrow("out", out)
        check_out(array.shape, array.dtype, array._writeable, shape, dtype)
        return array

    def result(self, target: Any, out: Any) -> Any:
        lib.check(lib.c.gfb_device_wait(self.handle))
        return target if out is None else out
