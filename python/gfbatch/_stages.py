"""Shapes round the three stages of a product, in either kind of memory."""

import ctypes
import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from . import _library as lib
from ._memory import Host

_BYTES = np.dtype("u1")


@dataclass(frozen=True)
class Place:
    """Its values are the `size` rows of bytes from row `offset`, read as one row of integers."""

    name: str
    residue_field: str
    offset: int
    size: int
    degree: int
    bilinear: int


def _plan(handle: lib.Handle) -> Any:
    plan = ctypes.POINTER(lib.PlanInfo)()
    lib.check(lib.c.gfb_plan_describe(handle, ctypes.byref(plan)))
    return plan.contents


def _place(handle: lib.Handle, index: int) -> Place:
    place = ctypes.POINTER(lib.PlaceInfo)()
    lib.check(lib.c.gfb_place_describe(handle, ctypes.byref(place), index))
    p = place.contents
    return Place(p.name.decode(), p.residue_field.decode(), p.offset, p.size, p.degree, p.bilinear)


def places(handle: lib.Handle) -> tuple[Place, ...]:
    return tuple(_place(handle, index) for index in range(_plan(handle).place_count))


def _values(memory: Host, name: str, values: Any) -> Any:
    array, rows = memory.values(name, values), _plan(memory.handle).value_size
    if array.shape[:1] != (rows,):
        raise lib.FieldError(f"{name} has shape {array.shape}, but values here have {rows} rows")
    return array


def evaluate(memory: Host, x: Any, side: str, out: Any) -> Any:
    if side not in ("left", "right"):
        raise lib.FieldError(f'side is {side!r}; it must be "left" or "right"')
    x = memory.operand("x", x)
    x, shape = memory.dense(x, x.shape), memory.elements.shape_of(x)
    z = memory.target(out, (_plan(memory.handle).value_size, *shape), _BYTES, apart=(x,))
    count = math.prod(shape)
    lib.check(
        lib.c.gfb_evaluate(
            memory.handle, memory.address(z), count, memory.address(x), count, side == "right"
        )
    )
    return memory.result(z, out)


def bilinear(
    memory: Host, left: Any, right: Any, out: Any, accumulate: bool, chosen: range | None
) -> Any:
    if out is None and (accumulate or chosen is not None):
        raise TypeError("accumulate and places need out=")
    every = range(_plan(memory.handle).place_count)
    chosen = every if chosen is None else chosen
    if chosen.step != 1 or not 0 <= chosen.start <= chosen.stop <= len(every):
        raise lib.FieldError(f"places must be a run within range({len(every)})")
    left, right = _values(memory, "left", left), _values(memory, "right", right)
    if left.shape != right.shape:
        raise lib.FieldError(f"the values have shapes {left.shape} and {right.shape}")
    z = memory.target(out, left.shape, _BYTES, same=(left, right), keep=True)
    addresses, count = map(memory.address, (z, left, right)), math.prod(left.shape[1:])
    lib.check(
        lib.c.gfb_bilinear(
            memory.handle, *addresses, count, chosen.start, len(chosen), 0, count, bool(accumulate)
        )
    )
    return memory.result(z, out)


def interpolate(memory: Host, products: Any, out: Any) -> Any:
    elements, products = memory.elements, _values(memory, "products", products)
    shape = products.shape[1:]
    z = memory.target(out, shape + elements.axis, elements.dtype, apart=(products,))
    addresses, count = map(memory.address, (z, products)), math.prod(shape)
    lib.check(lib.c.gfb_interpolate(memory.handle, *addresses, count, count))
    return memory.result(z, out)
