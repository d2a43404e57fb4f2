"""The Field class."""

import ctypes
import functools
import math
import operator
import os
import secrets
from collections.abc import Sequence
from typing import Any, Literal

import numpy as np

from . import _algebra as algebra
from . import _library as lib
from . import _operations as operations
from . import _stages as stages
from ._array import Array, first_array, keeps_arrays, wrap
from ._device import Device, is_on_device
from ._domain import Domain, cantor_basis, rows_of
from ._elements import ByteOrder, Elements, Plain, Shape, galois_spec
from ._memory import Host
from ._plan import Plan, bounded, open_plan
from ._prepared import Hasher, Prepared
from ._stages import Place


def _is_lazy(*arrays: object) -> bool:
    return any(hasattr(type(array), "__dask_graph__") for array in arrays)


@functools.lru_cache(maxsize=32)
def _reopen(
    spec: str | Plan, backend: str | None, method: str | None, threads: int | None
) -> "Field":
    return Field(spec, backend=backend, method=method, threads=threads)


def _spelt(spec: Any) -> str | Plan:
    """An integer is a modulus, as is a galois.Poly."""
    if isinstance(spec, type) and hasattr(spec, "irreducible_poly"):
        return galois_spec(spec)
    if hasattr(spec, "nonzero_degrees") and spec.field.order == 2:
        return hex(int(spec))
    if isinstance(spec, int | np.integer):
        return hex(spec) if spec % 2 and spec > 255 else str(spec)
    return spec  # type: ignore[no-any-return]


def _lengths(shape: int | Sequence[int]) -> Shape:
    return tuple(shape) if isinstance(shape, Sequence) else (shape,)


class Field:
    """GF(2^m), by a name, "gf(2^m)", a modulus, a tower, a galois field, or a plan.

    Calling it on integers makes an `Array`. Its methods also take NumPy, galois, Dask or GPU
    arrays, bytes, or Python integers in lists, and return an `Array` only if given one. Operands
    broadcast, and each is checked to be in the field.

    Options left as None come from GFB_BACKEND, GFB_METHOD and
    GFB_THREADS, and are otherwise "auto", "auto" and all CPUs. Threads may share a field.
    """

    def __init__(
        self,
        spec: str | int | type | Plan,
        *,
        backend: str | None = None,
        method: str | None = None,
        threads: int | None = None,
    ) -> None:
        spec = _spelt(spec)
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
        self._domains: dict[tuple[str, int], Domain] = {}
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
        self.one = elements.one
        if isinstance(spec, str) and spec.strip().isdigit():
            self._asked = (self.modulus, *self._asked[1:])
            if int(spec) < 256 or int(spec) == 283:  # small moduli are also common degrees
                lib.warn(
                    f'{spec} is read as the modulus {self.modulus}. Write "{int(spec):#x}" to say '
                    f'so, or "gf(2^{spec})" for that degree'
                )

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
        by_size = self.name.startswith(("gf(", "conway("))  # for which libraries differ
        return f"Field({self.modulus if by_size else self.name!r})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Field) and self._elements.identity == other._elements.identity

    def __hash__(self) -> int:
        return hash(self._elements.identity)

    def __reduce__(self) -> tuple[object, tuple[object, ...]]:
        return _reopen, self._asked

    def __call__(self, integers: Any, *, byteorder: ByteOrder | None = None) -> Array:
        """An element for each integer. An array of `dtype` is not copied, up to 64 bits.

        With byteorder="big", an integer's hex digits are the element's bytes in memory order, as
        specifications print GHASH's blocks.
        """
        integers = self._fetched(integers)
        return wrap(self, self._elements.accept_integers("values", integers, byteorder))

    def wrap(self, plain: Any) -> Array:
        """The same memory as an `Array`. Above 64 bits, the last axis of `plain` is words."""
        memory = self._device if is_on_device(plain) else self._host
        return wrap(self, memory.operand("plain", plain))

    def frombytes(self, data: Any) -> Array:
        """Elements that lie end to end, as in a raw file. Only a read-only buffer is copied."""
        view = memoryview(data)
        shared = view.nbytes and view.c_contiguous and not view.readonly
        return self.wrap(view.cast("B") if shared else bytearray(view))

    def zeros(self, shape: int | Sequence[int]) -> Array:
        return wrap(self, np.zeros(_lengths(shape) + self.element_shape, self.dtype))

    def ones(self, shape: int | Sequence[int]) -> Array:
        """The identity of the field's product, in each place."""
        array = self.zeros(shape)
        array[...] = self.one
        return array

    def eye(self, n: int) -> Array:
        """The identity matrix."""
        array = self.zeros((n, n))
        array[np.diag_indices(n)] = self.one
        return array

    def _fetched(self, values: Any) -> Any:
        return self._device.borrow("values", values).get() if is_on_device(values) else values

    @keeps_arrays
    def array(self, values: Any) -> Any:
        """A plain array from integers of any size. One of elements is checked, and not copied."""
        return self._elements.accept_either("values", self._fetched(values), doubting=True)

    def ints(self, elements: Any) -> Any:
        """Python integers, in lists as deep as the array."""
        return self._elements.integers(
            self._elements.accept_either("values", self._fetched(elements))
        )

    def random(self, shape: int | Sequence[int] = (), seed: int | None = None) -> Plain:
        """Operands for tests, never for keys. A seed gives what `gfbatch random` does."""
        lengths = _lengths(shape)
        z = self._elements.empty(lengths)
        seed = secrets.randbits(64) if seed is None else bounded("seed", seed, 64)
        lib.check(lib.c.gfb_random(self._host.handle, z.ctypes.data, seed, 0, math.prod(lengths)))
        return z

    @keeps_arrays
    def to_device(self, elements: Any) -> Any:
        """A copy on the GPU: a `DeviceArray`, or an `Array` if given one."""
        return self._device.upload(self._elements.accept("elements", self._fetched(elements)))

    def test_kernels(self) -> str | None:
        """Compile and test all the GPU's kernels now. Says why, if a tuned one is set aside."""
        handle = self._device.elements.handle
        try:
            lib.check(lib.c.gfb_device_test_kernels(handle))
        except lib.UnsupportedError as reason:
            return str(reason)
        return None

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
        arrays = [_lazy.operand(in_tasks, *named) for named in operands.items()]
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

    @keeps_arrays
    def mul(self, x: Any, y: Any, *, out: Any = None) -> Any:
        """x·y, element by element."""
        return self._map("mul", out, x=x, y=y)

    @keeps_arrays
    def add(self, x: Any, y: Any, *, out: Any = None) -> Any:
        """x + y, which is also x - y."""
        return self._map("add", out, x=x, y=y)

    @keeps_arrays
    def square(self, x: Any, *, out: Any = None) -> Any:
        """x·x."""
        return self._map("square", out, x=x)

    @keeps_arrays
    def inv(self, x: Any, *, out: Any = None) -> Any:
        """The inverses, where 0 gives 0."""
        return self._map("inv", out, x=x)

    @keeps_arrays
    def div(self, x: Any, y: Any, *, out: Any = None) -> Any:
        """x/y, where a divisor of 0 gives 0."""
        return self._map("div", out, x=x, y=y)

    @keeps_arrays
    def sqrt(self, x: Any, *, out: Any = None) -> Any:
        """The square roots. Every element has just one."""
        return self._map("sqrt", out, x=x)

    @keeps_arrays
    def trace(self, x: Any, *, out: Any = None) -> Any:
        """x + x² + x⁴ + ... for each element, which is 0 or `one`."""
        return self._map("trace", out, x=x)

    @keeps_arrays
    def pow(self, x: Any, exponent: Any, *, out: Any = None) -> Any:
        """x to an integer power, which may be negative. The time reveals its sign and length.

        An array of exponents broadcasts with x, and the time may reveal their values.
        """
        if isinstance(exponent, list | tuple) or np.ndim(exponent):
            host = self._on_host("pow", x, out)
            given = np.array(exponent, object) if isinstance(exponent, list | tuple) else exponent
            power = operations.power_of_each(self, host.operand("x", x), np.asarray(given))
            return power if out is None else self.add(power, 0, out=out)
        exponent = operator.index(exponent)
        if _is_lazy(x):
            return self._lazily("elementwise", "pow", {"x": x}, out, exponent=exponent)
        if exponent < 0:
            x = self._map("inv", out if is_on_device(x) else None, x=x)
        packed = abs(exponent).to_bytes((exponent.bit_length() + 7) // 8, "little")
        return self._map("pow", out, (packed, len(packed)), x=x)

    def axpy(self, z: Any, x: Any, s: Any) -> Any:
        """z += s·x in place, for one element s. Returns z."""
        if isinstance(z, Array):
            self.axpy(z._plain_in("z", self._elements), x, s)
            return z
        memory = self._memory(z, x, s)
        return operations.axpy(
            memory, z, memory.operand("x", x), operations.one_element(memory, "s", s)
        )

    @keeps_arrays
    def sum(self, x: Any, axis: int | Shape | None = None, *, keepdims: bool = False) -> Any:
        """The sum of all elements, or along axes, as numpy.sum."""
        if is_on_device(x) and axis is None and not keepdims:
            return operations.total(self._device, self._device.operand("x", x))
        host = self._on_host("sum", x)
        return algebra.total(host, host.operand("x", x), axis, keepdims)

    @keeps_arrays
    def prod(self, x: Any, axis: int | Shape | None = None, *, keepdims: bool = False) -> Any:
        """The product of all elements, or along axes, as numpy.prod."""
        return algebra.product(self, self._on_host("prod", x).operand("x", x), axis, keepdims)

    @keeps_arrays
    def dot(self, x: Any, y: Any, *, out: Any = None) -> Any:
        """The sum of x·y along the last axis, as numpy.vecdot."""
        if _is_lazy(x, y):
            return self._lazily("dot", "dot", {"x": x, "y": y}, out)
        memory = self._memory(out, x, y)
        return operations.dot(memory, memory.operand("x", x), memory.operand("y", y), out)

    @keeps_arrays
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

    @keeps_arrays
    def horner(self, x: Any, key: Any, state: Any = 0) -> Any:
        """The state after state = (state + x[i])·key for each i: GHASH, in "ghash"."""
        return operations.horner(self._memory(x, key, state), x, key, state)

    def hasher(self, key: Any) -> Hasher:
        """`horner` for a key that is used many times, with its powers kept."""
        return Hasher(self._on_host("hasher", key), key)

    def prepare(self, a: Any) -> Prepared:
        """A copy of a left matrix, made ready for many products."""
        return Prepared(self._memory(a), a)

    @keeps_arrays
    def matmul_rows(
        self, a: Any, b: Any, *, out: Sequence[Any] | None = None, accumulate: bool = False
    ) -> Any:
        """a·b, where each row of b and of `out` is an array or a buffer of its own."""
        b = list(b)
        if any(map(is_on_device, b)) and not is_on_device(a):
            a = self.to_device(a)
        return self.prepare(a).matmul_rows(b, out=out, accumulate=accumulate)

    @keeps_arrays
    def row_reduce(self, a: Any, pivot_cols: int | None = None) -> Any:
        """The reduced row echelon form, with pivots in the first `pivot_cols` columns or in any."""
        host = self._on_host("row_reduce", a)
        return algebra.row_reduce(host, host.operand("a", a), pivot_cols)[0]

    def rank(self, a: Any) -> Any:
        """The rank of a matrix, or of each in a stack."""
        host = self._on_host("rank", a)
        return algebra.row_reduce(host, host.operand("a", a), None)[1]

    @keeps_arrays
    def solve(self, a: Any, b: Any = None) -> Any:
        """The x for which a·x = b, as numpy.linalg.solve; with no b, the inverse of a."""
        host = self._on_host("solve", a, b)
        return algebra.solve(
            host, host.operand("a", a), None if b is None else host.operand("b", b)
        )

    @keeps_arrays
    def poly_mul(self, p: Any, q: Any) -> Any:
        """The product of two polynomials. Coefficients run from degree 0 upward."""
        return algebra.poly_mul(self._on_host("poly_mul", p, q), p, q)

    @keeps_arrays
    def poly_eval(self, p: Any, points: Any) -> Any:
        """A polynomial's value at each point."""
        host = self._on_host("poly_eval", p, points)
        return algebra.poly_eval(host, p, host.operand("points", points))

    @keeps_arrays
    def lagrange(self, targets: Any, points: Any) -> Any:
        """The matrix that takes a polynomial's values at distinct points to those at `targets`."""
        host = self._on_host("lagrange", targets, points)
        return algebra.lagrange(host, host.operand("targets", targets), points)

    def cantor_basis(self, dimension: int) -> Any:
        """The basis on which transforms are quickest: `one`, and then b[j]² + b[j] = b[j-1]."""
        return cantor_basis(self._host, dimension)

    def domain(self, basis: Any = "unit", dimension: int | None = None) -> Domain:
        """Points for many transforms. `basis` is "unit" (1, 2, 4, ...), "cantor", or elements."""
        return Domain(self._on_host("domain", basis), basis, dimension, self._memory)

    def _domain_for(self, name: str, x: Any, basis: Any) -> tuple[Domain, Plain]:
        x = (self._on_host(name, x) if name == "recover" else self._memory(x)).operand("x", x)
        dimension = (rows_of(self._host, x) - 1).bit_length()
        if not isinstance(basis, str):
            return self.domain(basis, dimension), x
        if (basis, dimension) not in self._domains:
            self._domains[basis, dimension] = self.domain(basis, dimension)
        return self._domains[basis, dimension], x

    @keeps_arrays
    def fft(self, x: Any, *, shift: Any = 0, basis: Any = "unit", out: Any = None) -> Any:
        """The additive FFT along the first axis: see `Domain.fft`."""
        domain, x = self._domain_for("fft", x, basis)
        return domain.fft(x, shift=shift, out=out)

    @keeps_arrays
    def ifft(self, x: Any, *, shift: Any = 0, basis: Any = "unit", out: Any = None) -> Any:
        """The way back, from values to coefficients."""
        domain, x = self._domain_for("ifft", x, basis)
        return domain.ifft(x, shift=shift, out=out)

    @keeps_arrays
    def recover(self, x: Any, lost: Any, *, basis: Any = "unit", out: Any = None) -> Any:
        """x, with its lost rows filled in: see `Domain.recover`."""
        domain, x = self._domain_for("recover", x, basis)
        return domain.recover(x, lost, out=out)

    def _on_host(self, name: str, *arrays: object) -> Host:
        if self._memory(*arrays) is not self._host:
            raise lib.UnsupportedError(f"{name}() does not run on the GPU")
        return self._host

    def convert(self, x: Any, to: "Field | str | int | type") -> Any:
        """The same elements in another representation of this field, which may be a spec."""
        if not isinstance(to, Field):
            to = _reopen(_spelt(to), *self._asked[1:])
        if first_array([x]) is not None:
            return wrap(to, self.convert(self._memory(x).operand("x", x), to))
        if _is_lazy(x):
            return self._lazily("elementwise", "convert", {"x": x}, None, to=to)
        source, target = self._memory(x), to._memory(x)
        key = to._elements.identity, is_on_device(x)
        if key not in self._converters:
            self._converters[key] = lib.Handle(
                lib.c.gfb_converter_open,
                lib.c.gfb_converter_close,
                target.handle,
                self._host.handle,
            )
        return operations.elementwise(
            source, lib.c.gfb_convert, [source.operand("x", x)], None, handle=self._converters[key]
        )

    @functools.cached_property
    def places(self) -> tuple[Place, ...]:
        """The places of the field's plan, which the three stages run."""
        return stages.places(self._host.handle)

    def evaluate(self, x: Any, side: Literal["left", "right"], *, out: Any = None) -> Any:
        """Stage 1: the values at all places, as bytes with a new first axis. The sides differ."""
        return stages.evaluate(self._memory(out, x), x, side, out)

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
        return stages.bilinear(self._memory(out, left, right), left, right, out, accumulate, places)

    @keeps_arrays
    def interpolate(self, products: Any, *, out: Any = None) -> Any:
        """Stage 3: the elements that products, or sums of them, stand for."""
        return stages.interpolate(self._memory(out, products), products, out)
