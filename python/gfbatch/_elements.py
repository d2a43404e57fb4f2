"""How arrays hold a field's elements, and which values are let in."""

import ctypes
import functools
import math
import mmap
import operator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _library as lib

Array = NDArray[Any]
Shape = tuple[int, ...]


def aligned(shape: Shape, dtype: np.dtype[Any]) -> Array:
    """Like numpy.empty, but a long array starts on a cache line, where vectors are quicker."""
    size = math.prod(shape) * dtype.itemsize
    if size < 1 << 16:
        return np.empty(shape, dtype)
    room = np.empty(size + 64, np.uint8)
    return np.ndarray(shape, dtype, room, -room.ctypes.data % 64)


def is_galois(values: object) -> bool:
    return isinstance(values, np.ndarray) and hasattr(type(values), "irreducible_poly")


def galois_spec(field_class: Any) -> str:
    if getattr(field_class, "characteristic", None) is None:
        raise TypeError(f"a field from galois.GF() is needed, not {field_class!r}")
    if field_class.characteristic != 2:
        raise lib.FieldError(
            f"{field_class.name} has odd characteristic, so it is not a binary field"
        )
    return hex(int(field_class.irreducible_poly))


@functools.lru_cache(maxsize=64)
def _identity_of(spec: str) -> object:
    options = lib.Options(ctypes.sizeof(lib.Options), b"scalar", b"direct", 1)
    return Elements(
        lib.Handle(
            lib.c.gfb_field_open, lib.c.gfb_field_close, spec.encode(), ctypes.byref(options)
        )
    ).identity


class Elements:
    """Up to 64 bits, an element is an unsigned integer; above, a last axis of uint64 words."""

    def __init__(self, handle: lib.Handle) -> None:
        self.handle = handle
        self.info = lib.c.gfb_field_describe(handle).contents
        self.degree: int = self.info.degree
        self.size: int = self.info.element_size
        self.dtype = np.dtype(f"<u{min(self.size, 8)}")
        self.axis: Shape = (self.size // 8,) if self.size > 8 else ()
        # Equal for fields whose products agree.
        self.identity = (self.info.modulus, self.info.layout) if self.degree > 1 else "GF(2)"

    def shape_of(self, array: Any) -> Shape:
        """The shape in elements."""
        return tuple(array.shape[: len(array.shape) - len(self.axis)])

    def empty(self, shape: Shape) -> Array:
        return aligned(shape + self.axis, self.dtype)

    def check_type(self, name: str, dtype: np.dtype[Any], shape: Shape) -> None:
        """For arrays that are elements as they stand."""
        if dtype.kind not in "ui":
            raise TypeError(f"{name} has type {dtype}; elements are integers, and nothing is cast")
        if self.axis and not self._holds_words(dtype, shape):
            raise lib.FieldError(
                f"{name} is {dtype} of shape {shape}, but elements of GF(2^{self.degree}) need a "
                f"last axis of {self.axis[0]} uint64 words. Field.array() makes them from integers"
            )

    def _holds_words(self, dtype: np.dtype[Any], shape: Shape) -> bool:
        return dtype.kind == "u" and dtype.itemsize == 8 and shape[-1:] == self.axis

    def _has_axis(self, array: Array) -> bool:
        return not self.axis or array.shape[-1:] == self.axis

    def plain(self, name: str, array: Array) -> Array:
        """The same memory as a bare ndarray, unless its class says that it means something else."""
        if type(array) is np.ndarray:
            return array
        if np.ma.isMaskedArray(array):
            raise TypeError(f"{name} is a masked array, and its mask would be lost")
        if is_galois(array):
            theirs: Any = type(array)
            if _identity_of(galois_spec(theirs)) != self.identity:
                raise lib.FieldError(
                    f"{name} is a galois array of another field: {theirs.name} modulo "
                    f"{theirs.irreducible_poly}, not {self.info.name.decode()}"
                )
        return array.view(np.ndarray)

    def accept(self, name: str, values: object, *, as_integers: bool = False) -> Array:
        """Checked elements, in the memory that they came in if their type allows."""
        if type(values) is np.ndarray and values.dtype == self.dtype and self._has_axis(values):
            return self._in_range(name, values)
        if type(values) is int and not values >> self.degree:
            packed = bytearray(values.to_bytes(self.size, "little"))
            return np.ndarray(self.axis, self.dtype, packed)
        if isinstance(values, np.generic):
            values = values.item()
        if not isinstance(values, np.ndarray):
            if not hasattr(values, "__array__") and not isinstance(values, memoryview):
                return self._from_objects(name, values)
            values = np.asarray(values)
        array = self.plain(name, values)
        integers = is_galois(values) or (
            as_integers and not self._holds_words(array.dtype, array.shape)
        )
        if array.dtype == object or (self.axis and integers and array.dtype.kind in "ui"):
            return self._from_objects(name, array)
        self.check_type(name, array.dtype, array.shape)
        if array.dtype.kind == "i" and array.size and array.min() < 0:
            raise self._refusal(name, array < 0, "is negative")
        if array.dtype.itemsize > self.size and array.size and int(array.max()) >> self.degree:
            raise self._refusal(name, array >= 1 << self.degree, self._outside)
        if array.dtype.str[::2] == self.dtype.str[::2]:
            array = array.view(self.dtype)
        return self._in_range(name, array.astype(self.dtype, copy=False))

    def view_bytes(self, name: str, values: object) -> object:
        """A buffer of bytes as the elements that lie end to end in it. Anything else is kept."""
        if not isinstance(values, bytes | bytearray | mmap.mmap | memoryview):
            return values
        view = memoryview(values)
        if view.format not in "Bc" or view.ndim != 1:
            return values
        if len(view) % self.size:
            raise lib.FieldError(
                f"{name} has {len(view)} bytes, which are not whole elements of {self.size}"
            )
        return np.frombuffer(view if view.contiguous else bytes(view), self.dtype).reshape(
            -1, *self.axis
        )

    @property
    def _outside(self) -> str:
        return f"is outside GF(2^{self.degree})"

    def _refusal(self, name: str, wrong: Any, problem: str) -> lib.FieldError:
        return self.refusal_at(name, int(np.argmax(wrong)), np.shape(wrong), problem)

    def refusal_at(self, name: str, flat: int, shape: Shape, problem: str = "") -> lib.FieldError:
        index = [int(i) for i in np.unravel_index(flat, shape)] if shape else ""
        return lib.FieldError(f"{name}{index} {problem or self._outside}")

    def _in_range(self, name: str, array: Array) -> Array:
        if self.degree == 8 * self.size or not array.size:
            return array
        if array.flags.c_contiguous:
            self.check_range(name, self.handle, array.ctypes.data, self.shape_of(array))
            return array
        tops = array[..., -1] if self.axis else array
        if int(tops.max()) >> self.degree % 64:
            raise self._refusal(name, tops >= 1 << self.degree % 64, self._outside)
        return array

    def check_range(self, name: str, handle: lib.Handle, address: int, shape: Shape) -> None:
        first = ctypes.c_size_t()
        status = lib.c.gfb_check(
            handle, ctypes.byref(first), address, functools.reduce(operator.mul, shape, 1)
        )
        if status == lib.OUT_OF_RANGE:
            raise self.refusal_at(name, first.value, shape)
        lib.check(status)

    def _from_objects(self, name: str, values: object) -> Array:
        if isinstance(values, list | tuple) and any(
            isinstance(item, np.ndarray | list | tuple) for item in values
        ):
            rows = [self.accept(f"{name}[{i}]", item) for i, item in enumerate(values)]
            if len({row.shape for row in rows}) > 1:
                raise lib.FieldError(f"the rows of {name} differ in length")
            return np.stack(rows)
        objects = np.array(values, object)
        packed = bytearray()
        for flat, item in enumerate(objects.flat):
            if isinstance(item, bool) or not isinstance(item, int | np.integer):
                raise TypeError(
                    f"{name} holds a {type(item).__name__}; elements are integers, never cast"
                )
            if int(item) >> self.degree:
                raise self.refusal_at(name, flat, objects.shape, "is negative" if item < 0 else "")
            packed += int(item).to_bytes(self.size, "little")
        return np.frombuffer(packed, self.dtype).reshape(objects.shape + self.axis)

    def integers(self, array: Array) -> Any:
        if not self.axis:
            return array.tolist()
        packed = array.tobytes()
        flat = [
            int.from_bytes(packed[at : at + self.size], "little")
            for at in range(0, len(packed), self.size)
        ]
        return np.array(flat, object).reshape(self.shape_of(array)).tolist()
