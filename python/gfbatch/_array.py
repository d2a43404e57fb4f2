"""The Array class, whose shapes count elements and whose operators are its field's."""

import functools
import math
from collections.abc import Callable, Iterator
from typing import Any, TypeVar, cast

import numpy as np

from . import _library as lib
from ._device import DeviceArray
from ._elements import Buffer, ByteOrder, Elements, Plain, Shape, Typed

Method = TypeVar("Method", bound=Callable[..., Any])


def _operator(name: str, *, reflected: bool = False, in_place: bool = False) -> Any:
    def method(self: "Array", other: Any) -> Any:
        if not is_operand(other) or hasattr(other, "__cuda_array_interface__"):
            return NotImplemented
        if name != "power":  # NumPy would take bytes for a string, and galois refuse the call
            other = other if is_integers(other) else Array(self.field, self._like(other))
        pair = (other, self) if reflected else (self, other)
        return getattr(np, name)(*pair, out=self) if in_place else getattr(np, name)(*pair)

    return method


def _rearranging(name: str) -> Any:
    def method(self: "Array", *arguments: Any, **options: Any) -> "Array":
        return Array(self.field, getattr(self._items, name)(*arguments, **options))

    method.__doc__ = f"As numpy.ndarray.{name}."
    return method


def _as_function(function: Any) -> Any:
    def method(self: "Array", *arguments: Any, **options: Any) -> Any:
        return function(self, *arguments, **options)

    method.__doc__ = f"As numpy.{function.__name__}, in the field."
    return method


def is_integers(value: object) -> bool:
    """Whether it is a number, or a signed array, which cannot be words or one of our results."""
    signed = type(value) is np.ndarray and value.dtype.kind == "i"
    return signed or isinstance(value, int | np.integer)


def is_operand(value: object) -> bool:
    return isinstance(value, Array | int | float | list | tuple | np.ndarray | np.generic | Buffer)


class Array(Typed):
    """Elements of one field. `F(integers)`, `F.wrap(plain)` and `F.frombytes(data)` make one.

    `numpy.asarray` gives the same memory as a plain array, with a last axis of words above 64 bits.
    """

    # An item is a whole element: an integer, or above 64 bits an opaque run of bytes. So NumPy's
    # own indexing and reshaping serve every field.
    __slots__ = ("__weakref__", "_items", "field")

    def __init__(self, field: Any, items: Any) -> None:
        if not isinstance(items, np.ndarray | np.generic) or items.dtype != _item_type(field):
            raise TypeError("an Array is made by its field: F(integers), or F.wrap(plain)")
        self.field = field
        self._items: Plain = np.asarray(items)

    def _plain_in(self, name: str, elements: Elements) -> Plain:
        if elements.identity != self.field._elements.identity:
            raise lib.MixedFieldsError(
                f"{name} is in {self.field.name}, not {elements.name}. Field.convert() maps "
                "between two representations of one field"
            )
        return self._plain

    @property
    def _plain(self) -> Plain:
        return self._items[..., None].view("<u8") if self.field.element_shape else self._items

    def _like(self, other: object) -> Plain:
        """The items of an operand."""
        elements = self.field._elements
        if isinstance(other, np.ndarray) and is_integers(other):
            return wrap(self.field, elements.accept_integers("the operand", other, None))._items
        return wrap(self.field, elements.accept("the operand", other))._items

    @property
    def shape(self) -> Shape:
        return tuple(self._items.shape)

    @property
    def ndim(self) -> int:
        return self._items.ndim

    @property
    def size(self) -> int:
        return self._items.size

    @property
    def nbytes(self) -> int:
        return self._items.nbytes

    @property
    def T(self) -> "Array":
        return Array(self.field, self._items.T)

    @property
    def mT(self) -> "Array":
        return Array(self.field, self._items.swapaxes(-1, -2))

    reshape, transpose, swapaxes, squeeze = map(
        _rearranging, ("reshape", "transpose", "swapaxes", "squeeze")
    )
    ravel, flatten, copy, diagonal, repeat, take = map(
        _rearranging, ("ravel", "flatten", "copy", "diagonal", "repeat", "take")
    )
    sum, prod, dot, trace = map(_as_function, (np.sum, np.prod, np.dot, np.trace))
    any, all, nonzero = map(_as_function, (np.any, np.all, np.nonzero))

    def get(self) -> "Array":
        """The array in host memory: itself, unless it is on the GPU."""
        return self

    def row_reduce(self, ncols: int | None = None) -> "Array":
        """The reduced row echelon form, with pivots in the first `ncols` columns."""
        return cast(Array, self.field.row_reduce(self, ncols))

    def __len__(self) -> int:
        return len(self._items)

    def __iter__(self) -> Iterator["Array"]:
        return (self[index] for index in range(len(self)))

    def __getitem__(self, index: Any) -> "Array":
        return Array(self.field, self._items[_checked_index(index)])

    def __setitem__(self, index: Any, values: Any) -> None:
        self._items[_checked_index(index)] = self._like(values)

    def __contains__(self, value: object) -> bool:
        return bool(np.any(self == value))

    __add__ = __sub__ = __xor__ = _operator("add")
    __radd__ = __rsub__ = __rxor__ = _operator("add", reflected=True)
    __iadd__ = __isub__ = __ixor__ = _operator("add", in_place=True)
    __mul__ = _operator("multiply")
    __rmul__ = _operator("multiply", reflected=True)
    __imul__ = _operator("multiply", in_place=True)
    __truediv__ = __floordiv__ = _operator("divide")
    __rtruediv__ = __rfloordiv__ = _operator("divide", reflected=True)
    __itruediv__ = __ifloordiv__ = _operator("divide", in_place=True)
    __matmul__ = _operator("matmul")
    __rmatmul__ = _operator("matmul", reflected=True)
    __imatmul__ = _operator("matmul", in_place=True)
    __pow__ = _operator("power")
    __ipow__ = _operator("power", in_place=True)
    __eq__ = _operator("equal")
    __ne__ = _operator("not_equal")
    __neg__ = __pos__ = __copy__ = copy

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **options: Any) -> Any:
        from . import _dispatch

        return _dispatch.call_ufunc(self, ufunc, method, inputs, options)

    def __array_function__(self, function: Any, _types: Any, arguments: Any, options: Any) -> Any:
        from . import _dispatch

        return _dispatch.call_function(self, function, arguments, options)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Plain:
        if dtype is None or dtype == self.field.dtype:
            return self._plain.copy() if copy else self._plain.view()
        if np.dtype(dtype) == object:
            return np.array(self.tolist(), object)
        if self.field.element_shape or not np.can_cast(self.field.dtype, dtype):
            raise TypeError(f"elements of {self.field.name} cannot be held as {np.dtype(dtype)}")
        return self._plain.astype(dtype)

    def __dlpack__(self, **options: Any) -> Any:
        return self._plain.__dlpack__(**options)

    def __dlpack_device__(self) -> Any:
        return self._plain.__dlpack_device__()

    def tolist(self, byteorder: ByteOrder = "little") -> Any:
        """Python integers, in lists as deep as the array."""
        return self.field._elements.integers(self._plain, byteorder)

    def item(self, *index: Any) -> int:
        """One element, as a Python integer."""
        value = self._items.item(*index)
        return int.from_bytes(value, "little") if isinstance(value, bytes) else int(value)

    def tobytes(self) -> bytes:
        """The elements end to end, as in a raw file."""
        return self._items.tobytes()

    __bytes__ = tobytes

    def __int__(self) -> int:
        if self.ndim:
            raise TypeError(f"an array of shape {self.shape} is not one integer")
        return self.item()

    def __bool__(self) -> bool:
        if self.size != 1:
            raise ValueError("the truth of several elements is ambiguous; use any() or all()")
        return bool(self.item())

    def __reduce__(self) -> tuple[object, tuple[object, ...]]:
        return wrap, (self.field, self._plain)

    def _text(self, separator: str, prefix: str = "") -> str:
        """Blocks are spelt as their specifications print them."""
        elements = self.field._elements
        order: ByteOrder = "big" if elements.has_blocks else "little"
        digits = math.ceil(elements.degree / 4)

        def spell(item: Any) -> str:
            return f"0x{int.from_bytes(item.tobytes(), order):0{digits}x}"

        return np.array2string(
            self._items, separator=separator, prefix=prefix, formatter={"all": spell}
        )

    def __repr__(self) -> str:
        prefix = f"Field({self.field.name!r})("
        order = ", byteorder='big'" if self.field._elements.has_blocks else ""
        shape = f".reshape{self.shape}" if not self.size and self.ndim > 1 else ""
        return f"{prefix}{self._text(', ', prefix)}{order}){shape}"

    def __str__(self) -> str:
        return self._text(" ")

    def __format__(self, spec: str) -> str:
        return format(int(self), spec) if spec else str(self)


def _checked_index(index: Any) -> Any:
    """NumPy would take each word of a long element as an index of its own."""
    given = first_array(index if isinstance(index, tuple) else (index,))
    if given is not None and given.field.element_shape:
        raise TypeError(f"elements of {given.field.name} are too long to be indices; use tolist()")
    return index


def _item_type(field: Any) -> np.dtype[Any]:
    return np.dtype(f"V{field.element_size}" if field.element_shape else field.dtype)


def wrap(field: Any, plain: Any) -> Array:
    """Around checked elements. They are copied only if the words of one do not lie together."""
    if isinstance(plain, DeviceArray):
        from ._resident import ResidentArray

        return ResidentArray(field, plain)
    if not field.element_shape:
        return Array(field, plain)
    words = plain if plain.strides[-1] == 8 else np.ascontiguousarray(plain)
    return Array(field, words.view(_item_type(field))[..., 0])


def first_array(values: Any) -> Array | None:
    """Among these, or at the start of a list among them."""
    for value in values:
        while isinstance(value, list | tuple) and value:
            value = value[0]
        if isinstance(value, Array):
            return value
    return None


def keeps_arrays(method: Method) -> Method:
    """Makes a method that returns plain elements return an Array, if it is given one."""

    @functools.wraps(method)
    def keeping(self: Any, *arguments: Any, **options: Any) -> Any:
        given = first_array((*arguments, *options.values()))
        if given is None:
            return method(self, *arguments, **options)
        out = options.get("out")
        if isinstance(out, Array):
            options["out"] = out._plain_in("out", self._elements)
        result = method(self, *arguments, **options)
        if out is not None:
            return out
        return (
            wrap(given.field, result)
            if isinstance(result, np.ndarray | np.generic | DeviceArray)
            else result
        )

    return cast(Method, keeping)
