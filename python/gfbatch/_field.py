"""The Field class."""

import ctypes
import functools
import math
import operator
import os
import secrets
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from . import _library as lib
from . import _operations as operations
from ._device import Device, DeviceArray, is_on_device
from ._elements import Array, Elements, Shape, galois_spec
from ._memory import Host
from ._plan import Plan, bounded, open_plan
from ._prepared import Hasher, Prepared


@dataclass(frozen=True)
class Place:
    """Its values are the `size` rows of bytes from row `offset`, read as one row of integers."""

    name: str
    residue_field: str
    offset: int
    size: int
    degree: int
    bilinear: int


def _is_lazy(*arrays: object) -> bool:
    return any(hasattr(type(array), "__dask_graph__") for array in arrays)


@functools.lru_cache(maxsize=32)
def _reopen(
    spec: str | Plan, backend: str | None, method: str | None, threads: int | None
) -> "Field":
    return Field(spec, backend=backend, method=method, threads=threads)


class Field:
    """GF(2^m), by a name, "gf(2^m)", a modulus, a tower, or a plan from `construct`.

    Operands are NumPy, galois, Dask or GPU arrays, or Python integers in lists. They broadcast, and
    each is checked to be in the field. Options left as None come from GFB_BACKEND, GFB_METHOD and
    GFB_THREADS, and are otherwise "auto", "auto" and all CPUs. Threads may share a field.
    """

    def __init__(
        self,
        spec: str | Plan,
        *,
        backend: str | None = None,
        method: str | None = None,
        threads: int | None = None,
    ) -> None:
        self._asked = (spec, backend, method, threads)
        if threads is not None and not bounded("threads", threads, 31):
            raise lib.FieldError("threads must be at least 1")
        default = 0 if os.environ.get("GFB_THREADS") else lib.ALL_THREADS
        choices = lib.encoded("backend", backend), lib.encoded("method", method)
        options = ctypes.byref(
            lib.Options(ctypes.sizeof(lib.Options), *choices, threads or default)
        )
        if isinstance(spec, Plan):
            handle = open_plan(spec, options)
        else:
            handle = lib.Handle(
                lib.c.gfb_field_open, lib.c.gfb_field_close, lib.encoded("spec", spec), options
            )
        self._elements = elements = Elements(handle)
        self._host = Host(elements)
        self._converters: dict[object, lib.Handle] = {}
        info = elements.info
        self.name: str = info.name.decode()
        self.modulus: str = info.modulus.decode()
        self.backend: str = info.backend.decode()
        self.method: str = info.method.decode()
        self.threads: int = info.threads
        self.degree = elements.degree
        self.element_size = elements.size
        self.dtype = elements.dtype
        self.element_shape = elements.axis
        self.one = int.from_bytes(ctypes.string_at(info.one, elements.size), "little")

    @classmethod
    def from_galois(
        cls,
        field: Any,
        *,
        backend: str | None = None,
        method: str | None = None,
        threads: int | None = None,
    ) -> "Field":
        """The field of a class from galois.GF(2**m), with the same modulus."""
        return cls(galois_spec(field), backend=backend, method=method, threads=threads)

    def __repr__(self) -> str:
        return f"Field({self.name!r})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Field) and self._elements.identity == other._elements.identity

    def __hash__(self) -> int:
        return hash(self._elements.identity)

    def __reduce__(self) -> tuple[object, tuple[object, ...]]:
        return _reopen, self._asked

    def array(self, values: Any) -> Array:
        """Elements from integers of any size. An array of elements is checked, and not copied."""
        if is_on_device(values):
            values = self._device.borrow("values", values).get()
        return self._elements.accept("values", values, as_integers=True)

    def ints(self, elements: Any) -> Any:
        """Python integers, in lists as deep as the array."""
        return self._elements.integers(self.array(elements))

    def random(self, shape: int | Sequence[int] = (), seed: int | None = None) -> Array:
        """Operands for tests, never for keys. A seed gives what `gfbatch random` does."""
        lengths: Shape = tuple(shape) if isinstance(shape, Sequence) else (shape,)
        z = self._elements.empty(lengths)
        seed = secrets.randbits(64) if seed is None else bounded("seed", seed, 64)
        lib.check(lib.c.gfb_random(self._host.handle, z.ctypes.data, seed, 0, math.prod(lengths)))
        return z

    def to_device(self, elements: Any) -> DeviceArray:
        """A copy on the GPU."""
        return self._device.upload(self._elements.accept("elements", elements))

    @functools.cached_property
    def _device(self) -> Device:
        spec, backend, method, _ = self._asked
        if self.backend == "cuda":
            return Device(self._elements)
        forced = backend or os.environ.get("GFB_BACKEND")
        if forced and forced.strip().lower() != "auto":
            raise lib.UnsupportedError(
                f"an array is on the GPU, but this field was opened on {self.backend}"
            )
        return Field(spec, backend="cuda", method=method)._device

    def _memory(self, *arrays: object) -> Host:
        if _is_lazy(*arrays):
            raise TypeError("this operation takes no Dask arrays; compute() them first")
        return self._device if any(map(is_on_device, arrays)) else self._host

    def _lazily(
        self, kind: str, name: str, operands: dict[str, Any], out: object, **options: object
    ) -> Any:
        from . import _lazy

        if out is not None:
            raise TypeError("a lazy result cannot take out=")
        spec, backend, method, threads = self._asked
        in_tasks = _reopen(spec, backend, method, threads or 1)  # Dask has threads of its own
        arrays = [_lazy.operand(self._elements, *named) for named in operands.items()]
        return getattr(_lazy, kind)(
            self._elements, functools.partial(getattr(in_tasks, name), **options), arrays
        )

    def _map(self, name: str, out: Any, before: tuple[object, ...] = (), **operands: Any) -> Any:
        function = getattr(lib.c, f"gfb_{name}")
        done = operations.as_they_stand(
            self._elements, function, (*operands.values(),), out, before
        )
        if done is not None:
            return done
        if _is_lazy(*operands.values()):
            return self._lazily("elementwise", name, operands, out)
        memory = self._memory(out, *operands.values())
        arrays = [memory.operand(*named) for named in operands.items()]
        return operations.elementwise(memory, function, arrays, out, before=before)

    def mul(self, x: Any, y: Any, *, out: Any = None) -> Any:
        """x·y, element by element."""
        return self._map("mul", out, x=x, y=y)

    def add(self, x: Any, y: Any, *, out: Any = None) -> Any:
        """x + y, which is also x - y."""
        return self._map("add", out, x=x, y=y)

    def square(self, x: Any, *, out: Any = None) -> Any:
        """x·x."""
        return self._map("square", out, x=x)

    def inv(self, x: Any, *, out: Any = None) -> Any:
        """The inverses, where 0 gives 0."""
        return self._map("inv", out, x=x)

    def pow(self, x: Any, exponent: int, *, out: Any = None) -> Any:
        """x to one integer power, which may be negative. The time reveals its sign and length."""
        if np.ndim(exponent):
            raise TypeError(f"exponent must be one integer, not of shape {np.shape(exponent)}")
        exponent = operator.index(exponent)
        if _is_lazy(x):
            return self._lazily("elementwise", "pow", {"x": x}, out, exponent=exponent)
        if exponent < 0:
            x = self.inv(x)
        packed = abs(exponent).to_bytes((exponent.bit_length() + 7) // 8, "little")
        return self._map("pow", out, (packed, len(packed)), x=x)

    def axpy(self, z: Any, x: Any, s: Any) -> Any:
        """z += s·x in place, for one element s. Returns z."""
        memory = self._memory(z, x, s)
        return operations.axpy(
            memory, z, memory.operand("x", x), operations.one_element(memory, "s", s)
        )

    def dot(self, x: Any, y: Any, *, out: Any = None) -> Any:
        """The sum of x·y along the last axis, as numpy.vecdot."""
        if _is_lazy(x, y):
            return self._lazily("dot", "dot", {"x": x, "y": y}, out)
        memory = self._memory(out, x, y)
        return operations.dot(memory, memory.operand("x", x), memory.operand("y", y), out)

    def matmul(self, a: Any, b: Any, *, out: Any = None, accumulate: bool = False) -> Any:
        """The matrix product, as numpy.matmul. With `accumulate`, it is added to `out`."""
        if accumulate and out is None:
            raise TypeError("accumulate needs out=")
        if _is_lazy(a, b):
            return self._lazily("matmul", "matmul", {"a": a, "b": b}, out)
        memory = self._memory(out, a, b)
        return operations.matmul(
            memory, memory.operand("a", a), memory.operand("b", b), out, accumulate
        )

    def horner(self, x: Any, key: Any, state: Any = 0) -> Any:
        """The state after state = (state + x[i])·key for each i: GHASH, in "ghash"."""
        host = self._on_host("horner", x, key, state)
        blocks = host.operand("x", x)
        shape = self._elements.shape_of(blocks)
        if len(shape) != 1:
            raise lib.FieldError(f"x must have one axis of elements, not shape {shape}")
        total = operations.one_element(host, "state", state).reshape(self.element_shape).copy()
        arrays = total, host.dense(blocks, blocks.shape), operations.one_element(host, "key", key)
        lib.check(lib.c.gfb_horner(host.handle, *map(host.address, arrays), shape[0]))
        return host.result(total, None)

    def hasher(self, key: Any) -> Hasher:
        """`horner` for a key that is used many times, with its powers kept."""
        return Hasher(self._on_host("hasher", key), key)

    def prepare(self, a: Any) -> Prepared:
        """A copy of a left matrix, made ready for many products."""
        return Prepared(self._on_host("prepare", a), a)

    def matmul_rows(
        self, a: Any, b: Any, *, out: Sequence[Any] | None = None, accumulate: bool = False
    ) -> Any:
        """a·b, where each row of b and of `out` is an array or a buffer of its own."""
        return self.prepare(a).matmul_rows(b, out=out, accumulate=accumulate)

    def _on_host(self, name: str, *arrays: object) -> Host:
        if self._memory(*arrays) is not self._host:
            raise lib.UnsupportedError(f"{name}() does not run on the GPU")
        return self._host

    def convert(self, x: Any, to: "Field") -> Any:
        """The same elements in another representation of this field."""
        if _is_lazy(x):
            return self._lazily("elementwise", "convert", {"x": x}, None, to=to)
        if is_on_device(x):
            raise lib.UnsupportedError("convert() does not run on the GPU")
        key = to._elements.identity
        if key not in self._converters:
            self._converters[key] = lib.Handle(
                lib.c.gfb_converter_open,
                lib.c.gfb_converter_close,
                to._host.handle,
                self._host.handle,
            )
        return operations.elementwise(
            self._host,
            lib.c.gfb_convert,
            [self._host.operand("x", x)],
            None,
            handle=self._converters[key],
        )

    @functools.cached_property
    def places(self) -> tuple[Place, ...]:
        """The places of the field's plan, which the three stages run."""
        plan, place = ctypes.POINTER(lib.PlanInfo)(), ctypes.POINTER(lib.PlaceInfo)()
        lib.check(lib.c.gfb_plan_describe(self._host.handle, ctypes.byref(plan)))
        found = []
        for index in range(plan.contents.place_count):
            lib.check(lib.c.gfb_place_describe(self._host.handle, ctypes.byref(place), index))
            p = place.contents
            found.append(
                Place(
                    p.name.decode(),
                    p.residue_field.decode(),
                    p.offset,
                    p.size,
                    p.degree,
                    p.bilinear,
                )
            )
        return tuple(found)

    @property
    def _value_size(self) -> int:
        return self.places[-1].offset + self.places[-1].size

    def _values(self, memory: Host, name: str, values: Any) -> Any:
        array = memory.values(name, values)
        if array.shape[:1] != (self._value_size,):
            raise lib.FieldError(
                f"{name} has shape {array.shape}, but values here have {self._value_size} rows"
            )
        return array

    def evaluate(self, x: Any, side: Literal["left", "right"], *, out: Any = None) -> Any:
        """Stage 1: the values at all places, as bytes with a new first axis. The sides differ."""
        if side not in ("left", "right"):
            raise lib.FieldError(f'side is {side!r}; it must be "left" or "right"')
        memory = self._memory(out, x)
        x = memory.operand("x", x)
        x, shape = memory.dense(x, x.shape), self._elements.shape_of(x)
        z, count = (
            memory.target(out, (self._value_size, *shape), np.dtype("u1"), apart=(x,)),
            math.prod(shape),
        )
        lib.check(
            lib.c.gfb_evaluate(
                memory.handle, memory.address(z), count, memory.address(x), count, side == "right"
            )
        )
        return memory.result(z, out)

    def bilinear(
        self,
        left: Any,
        right: Any,
        *,
        out: Any = None,
        accumulate: bool = False,
        places: range | None = None,
    ) -> Any:
        """Stage 2: multiply place by place. `accumulate` and a range of `places` update `out`."""
        if out is None and (accumulate or places is not None):
            raise TypeError("accumulate and places need out=")
        places = range(len(self.places)) if places is None else places
        if places.step != 1 or not 0 <= places.start <= places.stop <= len(self.places):
            raise lib.FieldError(f"places must be a run within range({len(self.places)})")
        memory = self._memory(out, left, right)
        left, right = self._values(memory, "left", left), self._values(memory, "right", right)
        if left.shape != right.shape:
            raise lib.FieldError(f"the values have shapes {left.shape} and {right.shape}")
        z, count = (
            memory.target(out, left.shape, np.dtype("u1"), same=(left, right), keep=True),
            math.prod(left.shape[1:]),
        )
        addresses = map(memory.address, (z, left, right))
        lib.check(
            lib.c.gfb_bilinear(
                memory.handle,
                *addresses,
                count,
                places.start,
                len(places),
                0,
                count,
                bool(accumulate),
            )
        )
        return memory.result(z, out)

    def interpolate(self, products: Any, *, out: Any = None) -> Any:
        """Stage 3: the elements that products, or sums of them, stand for."""
        memory = self._memory(out, products)
        products = self._values(memory, "products", products)
        shape = products.shape[1:]
        z, count = (
            memory.target(out, shape + self.element_shape, self.dtype, apart=(products,)),
            math.prod(shape),
        )
        lib.check(
            lib.c.gfb_interpolate(
                memory.handle, memory.address(z), memory.address(products), count, count
            )
        )
        return memory.result(z, out)
