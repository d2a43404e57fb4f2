"""Chudnovsky algorithms as matrices."""

import ctypes
import operator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _library as lib

Values = NDArray[np.uint8]


@dataclass(frozen=True, eq=False)
class Tensor:
    """The product of u and v is z·(x·u ⊙ y·v), entry by entry in GF(q)."""

    x: Values
    y: Values
    z: Values


@dataclass(frozen=True, eq=False)
class Plan:
    """A proved algorithm for GF(q^n). The attributes are the keys of a plan file."""

    q: int
    n: int
    genus: int
    curve: str | None
    base_modulus: int
    modulus: Values
    place_moduli: tuple[Values, ...]
    T: Values
    T_inv: Values
    Lambda: Values
    encode_x: Values
    encode_y: Values
    decode: Values
    tensor: Tensor
    subfield: int | None = None
    recipe: str | None = None

    @property
    def bilinear(self) -> int:
        """The number of products in GF(q)."""
        return len(self.tensor.x)


def _copy(address: int, *shape: int) -> Values:
    return np.frombuffer(ctypes.string_at(address, int(np.prod(shape))), np.uint8).reshape(shape)


def _polynomial(polynomial: Any) -> Values:
    return _copy(polynomial.coefficients, polynomial.length)


def _matrices(*matrices: Any) -> list[Values]:
    return [_copy(matrix.entries, matrix.rows, matrix.cols) for matrix in matrices]


def bounded(name: str, value: int, bits: int) -> int:
    if not 0 <= operator.index(value) < 1 << bits:
        raise lib.FieldError(f"{name} is {value}; it must be from 0 to 2^{bits} - 1")
    return operator.index(value)


def construct(
    q: int,
    n: int,
    *,
    curve: str | None = None,
    modulus: str | None = None,
    seed: int = 0,
    fewest: bool = False,
) -> Plan:
    """Build and prove a plan for GF(q^n). The default curve is the cheapest built-in one.

    `fewest` goes beyond the paper's method. The plan is then its tensor, and T is empty.
    """
    texts = lib.encoded("curve", curve), lib.encoded("modulus", modulus)
    request = lib.Request(
        ctypes.sizeof(lib.Request),
        bounded("q", q, 32),
        bounded("n", n, 32),
        *texts,
        bounded("seed", seed, 64),
        bool(fewest),
    )
    handle = lib.Handle(lib.c.gfb_construct, lib.c.gfb_construction_free, ctypes.byref(request))
    built = ctypes.cast(handle._as_parameter_, ctypes.POINTER(lib.Construction)).contents
    plan, tensor = built.plan, built.tensor
    t, t_inverse, lambda_ = _matrices(built.t, built.t_inverse, built.lambda_)
    encode_x, encode_y, decode = _matrices(plan.encode_x, plan.encode_y, plan.decode)
    if fewest:
        places = (np.array([0, 1], np.uint8),) * plan.place_count
    else:
        places = tuple(map(_polynomial, plan.place_moduli[: plan.place_count]))
    return Plan(
        q=built.q,
        n=built.n,
        genus=built.genus,
        curve=built.equation and built.equation.decode(),
        base_modulus=plan.base_modulus,
        modulus=_polynomial(plan.modulus),
        place_moduli=places,
        T=t,
        T_inv=t_inverse,
        Lambda=lambda_,
        encode_x=encode_x,
        encode_y=encode_y,
        decode=decode,
        tensor=Tensor(*_matrices(tensor.encode_x, tensor.encode_y, tensor.decode)),
        subfield=built.subfield if fewest else None,
        recipe=built.recipe and built.recipe.decode(),
    )


def open_plan(plan: Plan, options: object) -> lib.Handle:
    polynomials = [_as_values(p, 1) for p in (plan.modulus, *plan.place_moduli)]
    matrices = [_as_values(m, 2) for m in (plan.encode_x, plan.encode_y, plan.decode)]
    modulus, *places = (lib.Polynomial(len(p), p.ctypes.data) for p in polynomials)
    data = lib.PlanData(
        bounded("base_modulus", plan.base_modulus, 32),
        modulus,
        len(places),
        (lib.Polynomial * len(places))(*places),
        *(lib.Matrix(*m.shape, m.ctypes.data) for m in matrices),
    )
    return lib.Handle(lib.c.gfb_field_open_plan, lib.c.gfb_field_close, ctypes.byref(data), options)


def _as_values(values: Values, axes: int) -> Values:
    if not isinstance(values, np.ndarray) or values.dtype != np.uint8 or values.ndim != axes:
        raise TypeError(
            "a plan's polynomials and matrices must be uint8 arrays of one and two axes"
        )
    return np.ascontiguousarray(values)
