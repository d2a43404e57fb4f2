"""An Array that lives on the GPU."""

import dataclasses
import math
import operator
from typing import Any

import numpy as np

from ._array import Array, is_operand, wrap
from ._device import DeviceArray, is_on_device
from ._elements import Plain, Shape


def _arithmetic(name: str, *, reflected: bool = False, in_place: bool = False) -> Any:
    def method(self: "ResidentArray", other: Any) -> Any:
        if not is_operand(other) and not is_on_device(other):
            return NotImplemented
        x, y = (other, self) if reflected else (self, other)
        if name == "div" or (name == "pow" and other < 0):
            divisor = y if name == "div" else x
            held = divisor.get() if isinstance(divisor, ResidentArray) else divisor
            if not self.field.wrap(self.field._fetched(held)).all():
                raise ZeroDivisionError("a divisor is 0. Field.div() and Field.inv() give 0 for it")
        return getattr(self.field, name)(x, y, out=self if in_place else None)

    return method


class ResidentArray(Array):
    """It has the operators, sums, reshaping and runs of rows. For the rest, `get()` it."""

    __slots__ = ("_held",)

    def __init__(self, field: Any, held: DeviceArray) -> None:
        self.field, self._held = field, held

    @property
    def _items(self) -> Plain:  # type: ignore[override]
        raise TypeError("this Array is on the GPU, where that is not possible. get() copies it")

    @property
    def _plain(self) -> Any:
        return self._held

    def get(self) -> Array:
        return wrap(self.field, self._held.get())

    @property
    def shape(self) -> Shape:
        return self._held.shape[: self.ndim]

    @property
    def ndim(self) -> int:
        return len(self._held.shape) - len(self.field.element_shape)

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    @property
    def nbytes(self) -> int:
        return self.size * int(self.field.element_size)

    def __len__(self) -> int:
        return len(np.broadcast_to(0, self.shape))

    def _view(self, shape: Shape, first: int = 0) -> "ResidentArray":
        address = self._held._address + first * self.field.element_size
        held = dataclasses.replace(
            self._held, shape=shape + self.field.element_shape, _address=address, _owner=self._held
        )
        return ResidentArray(self.field, held)

    def reshape(self, *shape: Any) -> "ResidentArray":
        return self._view(np.broadcast_to(0, self.shape).reshape(*shape).shape)

    def __getitem__(self, index: Any) -> "ResidentArray":
        if isinstance(index, tuple) or (isinstance(index, slice) and index.step not in (None, 1)):
            raise TypeError("on the GPU, an index is one row or a run of rows")
        rows, rest = range(len(self)), self.shape[1:]
        if isinstance(index, slice):
            return self._view((len(rows[index]), *rest), rows[index].start * math.prod(rest))
        return self._view(rest, rows[operator.index(index)] * math.prod(rest))

    def sum(self, *arguments: Any, **options: Any) -> Any:
        return self.field.sum(self, *arguments, **options)

    def copy(self) -> Any:
        return self.field.mul(self, self.field.ones(()))

    __add__ = __sub__ = __xor__ = __radd__ = __rsub__ = __rxor__ = _arithmetic("add")
    __iadd__ = __isub__ = __ixor__ = _arithmetic("add", in_place=True)
    __mul__ = __rmul__ = _arithmetic("mul")
    __imul__ = _arithmetic("mul", in_place=True)
    __truediv__ = __floordiv__ = _arithmetic("div")
    __rtruediv__ = __rfloordiv__ = _arithmetic("div", reflected=True)
    __itruediv__ = __ifloordiv__ = _arithmetic("div", in_place=True)
    __matmul__ = _arithmetic("matmul")
    __pow__ = _arithmetic("pow")
    __ipow__ = _arithmetic("pow", in_place=True)
    __neg__ = __pos__ = __copy__ = copy

    @property
    def __cuda_array_interface__(self) -> dict[str, object]:
        return self._held.__cuda_array_interface__

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Plain:
        return self._items

    def tolist(self, byteorder: Any = "little") -> Any:
        return self.get().tolist(byteorder)

    def item(self, *index: Any) -> int:
        return self.get().item(*index)

    def __repr__(self) -> str:
        return f"<Array of shape {self.shape} in {self.field.name}, on the GPU>"

    __str__ = __repr__
