"""How arrays hold a field's elements, and which values are let in."""

import ctypes
import functools
import math
import mmap
import operator
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from . import _library as lib

Plain = NDArray[Any]
Shape = tuple[int, ...]
ByteOrder = Literal["little", "big"]
Buffer = bytes | bytearray | mmap.mmap | memoryview


class Typed:
    """An array that knows its field: the base of gfbatch.Array."""

    __slots__ = ()

    def _plain_in(self, name: str, elements: "Elements") -> Plain:
        raise NotImplementedError


_NESTED = (np.ndarray, list, tuple, Typed, bytes, bytearray, memoryview)


def aligned(shape: Shape, dtype: np.dtype[Any]) -> Plain:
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
        self.name: str = self.info.name.decode()
        self.one = int.from_bytes(ctypes.string_at(self.info.one, self.size), "little")
        # Specifications print these fields' blocks as bytes, and a number is those in reverse.
        self.has_blocks = self.name in ("ghash", "polyval", "cmac", "ocb", "cmac64")

    def shape_of(self, array: Any) -> Shape:
        """The shape in elements."""
        return tuple(array.shape[: len(array.shape) - len(self.axis)])

    def empty(self, shape: Shape) -> Plain:
        return aligned(shape + self.axis, self.dtype)

    def check_type(self, name: str, dtype: np.dtype[Any], shape: Shape) -> None:
        """For arrays that are elements as they stand."""
        if dtype.kind not in "ui":
            raise TypeError(f"{name} has type {dtype}; elements are integers, and nothing is cast")
        if self.axis and not self._holds_words(dtype, shape):
            raise lib.FieldError(
                f"{name} is {dtype} of shape {shape}, but elements of GF(2^{self.degree}) need a "
                f"last axis of {self.axis[0]} uint64 words. F(...) makes them from integers"
            )

    def _holds_words(self, dtype: np.dtype[Any], shape: Shape) -> bool:
        return dtype.kind == "u" and dtype.itemsize == 8 and shape[-1:] == self.axis

    def _has_axis(self, array: Plain) -> bool:
        return not self.axis or array.shape[-1:] == self.axis

    def plain(self, name: str, array: Plain) -> Plain:
        """The same memory as a bare ndarray, unless its class says that it means something else."""
        if type(array) is np.ndarray:
            return array
        if np.ma.isMaskedArray(array):
            raise TypeError(f"{name} is a masked array, and its mask would be lost")
        if is_galois(array):
            theirs: Any = type(array)
            if _identity_of(galois_spec(theirs)) != self.identity:
                raise lib.MixedFieldsError(
                    f"{name} is a galois array of another field: {theirs.name} modulo "
                    f"{theirs.irreducible_poly}, not {self.name}"
                )
        return array.view(np.ndarray)

    def accept(self, name: str, values: object) -> Plain:
        """Checked elements, in the memory that they came in if their type allows."""
        if type(values) is np.ndarray and values.dtype == self.dtype and self._has_axis(values):
            return self._in_range(name, values)
        if type(values) is int and not values >> self.degree and not self.has_blocks:
            packed = bytearray(values.to_bytes(self.size, "little"))
            return np.ndarray(self.axis, self.dtype, packed)
        doubts: list[str] = []
        array = self._read(name, values, doubts, "words")
        return self._warned(array, doubts)

    def accept_either(self, name: str, values: object, *, doubting: bool = False) -> Plain:
        """Likewise, but an array that cannot be words may hold an integer for each element."""
        doubts: list[str] = []
        array = self._read(name, values, doubts, "either")
        if doubting and type(values) is np.ndarray and self.axis and array.shape == values.shape:
            small = array.size and int(array.max()) < 2**32 and array[..., 1:].any()
            if array.ndim == 1 or small:
                doubts.append(
                    f"the last axis of {name} has the length of one element's words, and is read "
                    "so. Say which is meant: F(...) reads integers, and F.wrap(...) words"
                )
        return self._warned(array, doubts if doubting else [])

    def accept_integers(self, name: str, values: object, byteorder: ByteOrder | None) -> Plain:
        """An element for each integer. A big-endian one is the element's bytes in memory order."""
        if byteorder not in (None, "little", "big"):
            raise lib.FieldError(f'byteorder is {byteorder!r}; it must be "little" or "big"')
        if byteorder == "big" and not isinstance(values, Typed):
            return self._in_range(name, self._from_objects(name, values, [], "big"))
        doubts: list[str] = []
        array = self._read(name, values, doubts, "integers")
        wordlike = type(values) is np.ndarray and self.axis and values.ndim > 1
        if wordlike and self._holds_words(array.dtype, array.shape[:-1]) and (array >> 63).any():
            doubts.append(f"each integer of {name} is one element. For words, use F.wrap(...)")
        return self._warned(array, [] if byteorder else doubts)

    def _warned(self, array: Plain, doubts: list[str]) -> Plain:
        if doubts:
            lib.warn(doubts[0])
        return array

    def _read(self, name: str, values: object, doubts: list[str], holding: str) -> Plain:
        """`holding` says what an array's integers are: "words", "integers" or "either"."""
        if isinstance(values, Typed):
            return self._in_range(name, values._plain_in(name, self))
        if holding == "integers" and isinstance(values, Buffer):
            raise TypeError(f"{name} is a buffer, where integers are needed. Use frombytes()")
        values = self.view_bytes(name, values)
        if isinstance(values, list | tuple) and any(isinstance(item, _NESTED) for item in values):
            inner = "integers" if holding == "integers" else "words"
            rows = [self._read(f"{name}[{i}]", row, doubts, inner) for i, row in enumerate(values)]
            if len({row.shape for row in rows}) > 1:
                raise lib.FieldError(f"the rows of {name} differ in length")
            return np.stack(rows)
        if isinstance(values, np.generic):  # a scalar result, whose reading is in no doubt
            return self._from_objects(name, values.item(), [])
        if not isinstance(values, np.ndarray):
            if hasattr(values, "__array__") or isinstance(values, memoryview):
                values = np.asarray(values)
            elif hasattr(values, "__dlpack__"):
                values = np.from_dlpack(values)
            else:
                return self._from_objects(name, values, doubts)
        array = self.plain(name, values)
        if array.dtype == object:
            return self._from_objects(name, array, doubts)
        if array.dtype == np.uint8 and self.size > 1 and isinstance(values.base, Buffer):
            doubts.append(
                f"each byte of {name} is read as an element. To pack them, use frombytes()"
            )
        words = holding == "words" or (
            holding == "either" and self._holds_words(array.dtype, array.shape)
        )
        if self.axis and array.dtype.kind in "ui" and (is_galois(values) or not words):
            return self._widen(name, array, doubts)
        return self._cast(name, array)

    def _widen(self, name: str, array: Plain, doubts: list[str]) -> Plain:
        if array.size and array.min() < 0:
            raise self._refusal(name, array < 0, "is negative")
        words = np.zeros(array.shape + self.axis, self.dtype)
        words[..., 0] = array
        if array.any():
            self._doubt_blocks(name, doubts)
        return words

    def _doubt_blocks(self, name: str, doubts: list[str]) -> None:
        if self.has_blocks:
            doubts.append(
                f"in {self.name}, {name} is read as little-endian numbers, whose last digits are a "
                "block's first byte. For blocks as specifications print them, pass bytes or "
                'F(..., byteorder="big"); to keep this reading, F(..., byteorder="little")'
            )

    def _cast(self, name: str, array: Plain) -> Plain:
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
        if not isinstance(values, Buffer):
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
        index = tuple(map(int, np.unravel_index(flat, shape))) if shape else ()
        return lib.OutsideError(name, index, problem or self._outside)

    def _in_range(self, name: str, array: Plain) -> Plain:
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

    def _from_objects(
        self, name: str, values: object, doubts: list[str], byteorder: ByteOrder = "little"
    ) -> Plain:
        objects, packed = np.array(values, object), bytearray()
        bits = self.degree if byteorder == "little" else 8 * self.size
        for flat, item in enumerate(objects.flat):
            if isinstance(item, bool) or not isinstance(item, int | np.integer):
                raise TypeError(
                    f"{name} holds a {type(item).__name__}; elements are integers, never cast"
                )
            if int(item) >> bits:
                raise self.refusal_at(name, flat, objects.shape, "is negative" if item < 0 else "")
            packed += int(item).to_bytes(self.size, byteorder)
        if self.has_blocks and any(item not in (0, self.one) for item in objects.flat):
            self._doubt_blocks(name, doubts)
        return np.frombuffer(packed, self.dtype).reshape(objects.shape + self.axis)

    def integers(self, array: Plain, byteorder: ByteOrder = "little") -> Any:
        if not self.axis and byteorder == "little":
            return array.tolist()
        packed = array.tobytes()
        flat = [
            int.from_bytes(packed[at : at + self.size], byteorder)
            for at in range(0, len(packed), self.size)
        ]
        return np.array(flat, object).reshape(self.shape_of(array)).tolist()
