"""An operand that is made ready once, and used many times: a matrix, or a hash key."""

import ctypes
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from . import _library as lib
from ._array import Array, keeps_arrays
from ._device import Device
from ._elements import Plain, Shape
from ._memory import Host, check_out
from ._operations import one_element, vector


def _pointers(addresses: Sequence[int]) -> Any:
    return (ctypes.c_void_p * len(addresses))(*addresses)


class Prepared:
    """A left matrix, from `Field.prepare`. It never changes, so threads may share it."""

    def __init__(self, host: Host, matrix: object) -> None:
        entries = host.operand("a", matrix)
        self._host, self._elements = host, host.elements
        self.shape: Shape = host.elements.shape_of(entries)
        if len(self.shape) != 2:
            raise lib.FieldError(f"a must be a matrix, not of shape {self.shape}")
        entries, stride = host.rows(entries)
        self._handle = lib.Handle(
            lambda made: lib.c.gfb_prepare(
                host.handle, made, host.address(entries), stride, *self.shape
            ),
            lib.c.gfb_prepared_free,
            needs=host.handle,
        )
        host.wait()

    def _target(self, name: str, out: object, like: Plain, accumulate: bool) -> Any:
        elements = self._host.elements
        if isinstance(self._host, Device):
            if accumulate:
                self._host.operand(name, out)
            return self._host.target(out, like.shape, like.dtype)
        row = (
            out._plain_in(name, elements)
            if isinstance(out, Array)
            else elements.view_bytes(name, out)
        )
        if not isinstance(row, np.ndarray):
            raise TypeError(f"{name} must be an array or a buffer, not {type(out).__name__}")
        row = elements.plain(name, row)
        check_out(row.shape, row.dtype, row.flags.writeable, like.shape, like.dtype)
        if not row.flags.c_contiguous:
            raise lib.FieldError(f"{name} must be contiguous")
        if accumulate:
            self._host.operand(name, row)
        return row

    @keeps_arrays
    def matmul_rows(
        self, b: Iterable[Any], *, out: Sequence[Any] | None = None, accumulate: bool = False
    ) -> Any:
        """The product with a matrix whose rows lie apart, as the shards of an erasure code do.

        A row is an array, or a buffer of bytes. The result is `out`, or else a new matrix.
        """
        if accumulate and out is None:
            raise TypeError("accumulate needs out=")
        elements, (rows, inner) = self._host.elements, self.shape
        inputs = [vector(self._host, f"b[{k}]", row) for k, row in enumerate(b)]
        if len(inputs) != inner or not inner:
            raise lib.FieldError(
                f"b has {len(inputs)} rows, and the matrix needs {inner or 'a column'}"
            )
        cols = inputs[0].shape[0]
        for k, row in enumerate(inputs):
            if row.shape[0] != cols:
                raise lib.FieldError(f"b[{k}] has {row.shape[0]} elements, and b[0] has {cols}")
        memory, result = self._host, out
        if out is None:
            result = memory.target(None, (rows, cols, *elements.axis), elements.dtype)
            starts = [memory.address(result) + i * cols * elements.size for i in range(rows)]
        elif len(out) != rows:
            raise lib.FieldError(f"out has {len(out)} rows, and the result has {rows}")
        else:
            targets = [
                self._target(f"out[{i}]", row, inputs[0], accumulate) for i, row in enumerate(out)
            ]
            starts = list(map(memory.address, targets))
        lists = _pointers(starts), _pointers(list(map(memory.address, inputs)))
        lib.check(lib.c.gfb_matmul_rows(self._handle, *lists, cols, bool(accumulate)))
        memory.wait()
        return result


class Hasher:
    """Horner's rule under one key, from `Field.hasher`. Threads may share it."""

    def __init__(self, host: Host, key: object) -> None:
        self._host, self._elements = host, host.elements
        element = one_element(host, "key", key)
        self._handle = lib.Handle(
            lib.c.gfb_hasher_open,
            lib.c.gfb_hasher_close,
            host.handle,
            host.address(element),
            needs=host.handle,
        )

    @keeps_arrays
    def hash(self, x: Any, state: Any = 0) -> Any:
        """The state after state = (state + x[i])·key for each i. Each may be a buffer of bytes."""
        host, blocks = self._host, vector(self._host, "x", x)
        total = one_element(host, "state", state).reshape(host.elements.axis).copy()
        lib.check(
            lib.c.gfb_hash(self._handle, host.address(total), host.address(blocks), len(blocks))
        )
        return host.result(total, None)
