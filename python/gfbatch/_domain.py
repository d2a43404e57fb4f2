"""The additive FFT."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from . import _library as lib
from ._array import keeps_arrays
from ._elements import Plain, Shape
from ._memory import Host
from ._operations import one_element, vector
from ._plan import bounded


def cantor_basis(host: Host, dimension: int) -> Plain:
    room = host.elements.empty((host.elements.degree,))
    lib.check(
        lib.c.gfb_cantor_basis(host.handle, host.address(room), bounded("dimension", dimension, 31))
    )
    return room[:dimension]


def rows_of(host: Host, x: Plain) -> int:
    shape = host.elements.shape_of(x)
    if not shape or not shape[0]:
        raise lib.FieldError(f"x must have at least one row, not shape {shape}")
    return shape[0]


def _flags(lost: Any, rows: int, room: int) -> Plain:
    """A byte for each row. Those that only fill the room count as lost."""
    given = np.asarray(sorted(lost) if isinstance(lost, set | frozenset) else lost)
    flags = np.ones(room, np.uint8)
    if given.dtype == bool:
        if given.shape != (rows,):
            raise lib.FieldError(f"lost is a mask of shape {given.shape}, and x has {rows} rows")
        flags[:rows] = given
        return flags
    if given.ndim > 1 or (given.size and given.dtype.kind not in "ui"):
        raise TypeError("lost must be a list of row numbers, or a mask of booleans")
    if given.size and not 0 <= given.min() <= given.max() < rows:
        raise lib.FieldError(f"lost names a row outside 0 to {rows - 1}")
    flags[:rows] = 0
    flags[given.astype(np.intp)] = 1
    if np.count_nonzero(flags[:rows]) != given.size:
        raise lib.FieldError("lost names a row twice. If it is a mask, it must be of booleans")
    return flags


class Domain:
    """The points of an additive FFT, from `Field.domain`. Threads may share it.

    The first axis of an array runs over points or coefficients, and each column is one polynomial.
    """

    def __init__(
        self, host: Host, basis: object, dimension: int | None, memory_of: Callable[..., Host]
    ) -> None:
        self._host, self._elements, self._memory_of = host, host.elements, memory_of
        name = basis.lower() if isinstance(basis, str) else None
        if name not in (None, "unit", "cantor"):
            raise lib.FieldError(f'basis is {basis!r}; it must be "unit", "cantor" or elements')
        elements = None if name else vector(host, "basis", basis)
        if dimension is None:
            if elements is None:
                raise TypeError("a named basis needs dimension=")
            dimension = len(elements)
        self.dimension = bounded("dimension", dimension, 31)
        if name == "cantor":
            elements = cantor_basis(host, dimension)
        if elements is not None and len(elements) < dimension:
            raise lib.FieldError(
                f"2^{dimension} points need a basis of {dimension} elements, not {len(elements)}"
            )
        self._basis = None if elements is None else elements.tobytes()
        self._handles: dict[Host, lib.Handle] = {}
        self._handle = self._handle_in(host)

    def _handle_in(self, memory: Host) -> lib.Handle:
        if memory not in self._handles:
            self._handles[memory] = lib.Handle(
                lib.c.gfb_domain_open,
                lib.c.gfb_domain_close,
                memory.handle,
                self._basis,
                self.dimension,
                needs=memory.handle,
            )
        return self._handles[memory]

    def _transform(self, function: Any, x: Any, shift: Any, out: Any) -> Any:
        host = self._host if type(x) is np.ndarray and out is None else self._memory_of(x, out)
        x = host.operand("x", x)
        rows = rows_of(host, x)
        cols = math.prod(self._elements.shape_of(x)[1:])
        if rows & (rows - 1):
            raise lib.FieldError(f"x has {rows} rows, and a transform needs a power of two")
        x = host.dense(x, x.shape)
        zero = type(shift) is int and not shift
        offset = None if zero else one_element(self._host, "shift", shift).tobytes()
        z = host.target(out, x.shape, x.dtype, same=(x,))
        source = host.address(x)
        target = source if z is x else host.address(z)
        lib.check(
            function(
                self._handle_in(host),
                target,
                cols,
                source,
                cols,
                rows.bit_length() - 1,
                cols,
                offset,
            )
        )
        return host.result(z, out)

    @keeps_arrays
    def fft(self, x: Any, *, shift: Any = 0, out: Any = None) -> Any:
        """From coefficients, in Lin, Chung and Han's basis, to values at shift + each point."""
        return self._transform(lib.c.gfb_fft, x, shift, out)

    @keeps_arrays
    def ifft(self, x: Any, *, shift: Any = 0, out: Any = None) -> Any:
        """The way back, from values to coefficients."""
        return self._transform(lib.c.gfb_ifft, x, shift, out)

    @keeps_arrays
    def recover(self, x: Any, lost: Any, *, out: Any = None) -> Any:
        """x, with the lost rows filled from the polynomial of least degree through the others.

        `lost` is a list of row numbers, or a mask of booleans. x may have any number of rows.
        """
        host = self._host
        x = host.operand("x", x)
        rows = rows_of(host, x)
        log_rows, cols = (rows - 1).bit_length(), math.prod(host.elements.shape_of(x)[1:])
        flags = _flags(lost, rows, 1 << log_rows)
        room: Shape = (len(flags), *x.shape[1:])
        z = host.target(out, x.shape, x.dtype, same=(x,))
        # Only x itself may be written before the library has accepted the call.
        in_place = out is not None and room == x.shape and host.address(z) == host.address(x)
        held = z if in_place and x.flags.c_contiguous else np.zeros(room, x.dtype)
        if held is not z:
            held[:rows] = x
        lib.check(
            lib.c.gfb_recover(
                self._handle, host.address(held), cols, log_rows, cols, host.address(flags)
            )
        )
        return host.result(held[:rows], out)
