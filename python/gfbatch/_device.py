"""Arrays on a GPU, by DLPack or __cuda_array_interface__. Each call waits for its result."""

import ctypes
import math
import threading
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from . import _dlpack as dlpack
from . import _library as lib
from ._elements import Elements, Plain, Shape, Typed
from ._memory import Host, check_out


def is_on_device(array: object) -> bool:
    if isinstance(array, np.ndarray | int):
        return False
    return hasattr(array, "__cuda_array_interface__") or dlpack.offers_gpu_memory(array)


@dataclass(frozen=True, eq=False)
class DeviceArray:
    """A contiguous array on the GPU, which from_dlpack() shares with CuPy, PyTorch or JAX."""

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

    def __dlpack_device__(self) -> tuple[int, int]:
        return dlpack.CUDA, lib.c.gfb_device_describe(self._view).contents.index

    def __dlpack__(
        self,
        *,
        stream: int | None = None,
        max_version: Any = None,
        dl_device: Any = None,
        copy: bool | None = None,
    ) -> Any:
        """Every call has waited for its result, so the consumer's stream need not wait."""
        device = self.__dlpack_device__()
        if stream == 0:
            raise ValueError("stream 0 is ambiguous in DLPack; the default stream is 1")
        if copy or not self._writeable or tuple(dl_device or device) != device:
            raise BufferError("only writeable memory is shared, as it lies. get() makes a copy")
        return dlpack.capsule_of(
            self, self._address, self.shape, self.dtype, device[1], max_version
        )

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
        self._scalars = threading.local()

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

    def _scalar(self, name: str, element: Plain) -> DeviceArray:
        """Each thread keeps a place for each name, so that a call allocates nothing."""
        kept = vars(self._scalars)
        if name not in kept:
            kept[name] = self._allocate(element.shape, element.dtype)
        place: DeviceArray = kept[name]
        lib.check(
            lib.c.gfb_device_upload(self.handle, place._address, element.tobytes(), element.nbytes)
        )
        return place

    def _when_ready(self, array: Any) -> tuple[dict[str, Any], object]:
        """With no stream named, any of them may still be writing."""
        if dlpack.offers_gpu_memory(array):
            return dlpack.describe(array)
        described = array.__cuda_array_interface__
        stream = described.get("stream")
        lib.check(
            lib.c.gfb_device_wait(self.elements.handle if stream is None else self._view_on(stream))
        )
        return described, array

    def borrow(self, name: str, array: Any) -> DeviceArray:
        """The caller's array, once its producer's stream has finished with it."""
        if not is_on_device(array):
            raise TypeError(
                f"{name} is in host memory, and other arrays are on the GPU. Use Field.to_device()"
            )
        if isinstance(array, Typed):
            array = array._plain_in(name, self.elements)
        if isinstance(array, DeviceArray):
            return array
        described, owner = self._when_ready(array)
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
        return DeviceArray(shape, dtype, address or 0, self.handle, owner, not read_only)

    def _as_bits(self, array: DeviceArray) -> DeviceArray:
        """PyTorch has few unsigned types. A sign bit outside the field fails the range check."""
        unsigned = np.dtype(array.dtype.str.replace("i", "u"))
        return array if unsigned == array.dtype else replace(array, dtype=unsigned, _owner=array)

    def operand(self, name: str, values: object) -> DeviceArray:
        elements = self.elements
        if not is_on_device(values) and np.ndim(values) <= len(elements.axis):  # type: ignore[arg-type]
            scalar = elements.accept(name, values)
            if scalar.shape == elements.axis:
                return self._scalar(name, scalar)
        array = self._as_bits(self.borrow(name, values))
        elements.check_type(name, array.dtype, array.shape)
        if array.dtype != elements.dtype:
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
        count = math.prod(self.elements.shape_of(array))
        if count == 1 and math.prod(array.shape) < math.prod(shape):
            return self.upload(np.broadcast_to(array.get().reshape(self.elements.axis), shape))
        if math.prod(array.shape) != math.prod(shape):
            raise lib.FieldError(
                f"on the GPU only a single element broadcasts, and {array.shape} is not {shape}"
            )
        return array

    def rows(self, matrix: Any) -> tuple[Any, int]:
        return matrix, matrix.shape[1]

    def address(self, array: Any) -> int:
        return int(array._address)

    def target(self, out: Any, shape: Shape, dtype: np.dtype[Any], **_: Any) -> DeviceArray:
        if out is None:
            return self._allocate(shape, dtype)
        array = self._as_bits(self.borrow("out", out))
        check_out(array.shape, array.dtype, array._writeable, shape, dtype)
        return array

    def wait(self) -> None:
        lib.check(lib.c.gfb_device_wait(self.handle))

    def result(self, target: Any, out: Any) -> Any:
        self.wait()
        return target if out is None else out
