"""What NumPy's functions mean for an Array. Any that is not listed here is refused."""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np

from . import _library as lib
from ._array import Array, first_array, is_integers
from ._elements import Plain

_FUNCTIONS: dict[Any, Callable[..., Any]] = {}


def _refusal(name: str) -> TypeError:
    return TypeError(
        f"numpy.{name} is not available for elements of a field. To treat them as integers, "
        "take numpy.asarray() or tolist() first"
    )


def _nonzero(a: Array) -> Plain:
    return np.asarray(a._plain.any(axis=-1) if a.field.element_shape else a._plain != 0)


def _check_divisor(divisor: Array, needed: Any = True) -> None:
    if np.any(~_nonzero(divisor) & needed):
        raise ZeroDivisionError("an element is divided by 0. Field.div() and inv() give 0 for that")


def _divide(x: Array, y: Array, out: Any) -> Any:
    _check_divisor(y)
    return x.field.div(x, y, out=out)


def _reciprocal(x: Array, out: Any) -> Any:
    _check_divisor(x)
    return x.field.inv(x, out=out)


def _power(x: Any, exponent: Any, *, out: Any) -> Any:
    if not isinstance(x, Array) or first_array([exponent]) is not None:
        raise TypeError("an exponent is an integer, not an element")
    negative = np.asarray(exponent) < 0
    if np.any(negative):
        _check_divisor(x, negative)
    return x.field.pow(x, exponent, out=out)


def _equal(x: Array, y: Array, out: Any) -> Any:
    same = np.equal(x._plain, y._plain)
    return np.all(same[..., None] if not x.field.element_shape else same, axis=-1, out=out)


def _method(name: str) -> Callable[..., Any]:
    return lambda *operands, out: getattr(operands[0].field, name)(*operands, out=out)


_UFUNCS: dict[str, Callable[..., Any]] = {
    **dict.fromkeys(("add", "subtract", "bitwise_xor"), _method("add")),
    **dict.fromkeys(("divide", "true_divide", "floor_divide"), _divide),
    **dict.fromkeys(("negative", "positive"), lambda x, out: x.field.add(x, 0, out=out)),
    "multiply": _method("mul"),
    "square": _method("square"),
    "sqrt": _method("sqrt"),
    "matmul": _method("matmul"),
    "vecdot": _method("dot"),
    "power": _power,
    "reciprocal": _reciprocal,
    "equal": _equal,
    "not_equal": lambda x, y, out: np.logical_not(_equal(x, y, None), out=out),
}


def _operands(like: Array, values: Any) -> list[Array]:
    return [Array(like.field, like._like(value)) for value in values]


def call_ufunc(like: Array, ufunc: Any, method: str, inputs: Any, options: dict[str, Any]) -> Any:
    name, (out,) = ufunc.__name__, options.pop("out", (None,))
    if method == "reduce" and name in ("add", "bitwise_xor", "multiply") and out is None:
        reduce = like.field.prod if name == "multiply" else like.field.sum
        return reduce(inputs[0], **({"axis": 0} | options))
    if method not in ("__call__", "outer") or name not in _UFUNCS or options:
        raise _refusal(name + (f".{method}" if method != "__call__" else ""))
    if name == "multiply" and any(is_integers(x) and np.any(x > 1) for x in inputs):
        lib.warn("an integer factor is read as an element, not as a repeated sum. Write F(n)")
    x, *rest = inputs if name == "power" else _operands(like, inputs)
    if method == "outer" and isinstance(x, Array):
        x = x.reshape(x.shape + (1,) * np.ndim(rest[0]))
    return _UFUNCS[name](x, *rest, out=out)


def call_function(like: Array, function: Any, arguments: Any, options: dict[str, Any]) -> Any:
    if function not in _FUNCTIONS:
        raise _refusal(function.__name__)
    return _FUNCTIONS[function](like, *arguments, **options)


def _serves(*functions: Any) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    def register(meaning: Callable[..., Any]) -> Callable[..., Any]:
        _FUNCTIONS.update(dict.fromkeys(functions, meaning))
        return meaning

    return register


def _moving(function: Any, holders: tuple[int | str, ...], listed: bool = False) -> None:
    """For a function that only moves items about. `holders` are the arguments that hold them."""

    def items(like: Array, value: Any, listed: bool) -> Any:
        if not listed or not isinstance(value, list | tuple):
            return like._like(value)
        return [items(like, each, function is np.block) for each in value]

    def meaning(like: Array, *arguments: Any, **options: Any) -> Any:
        if {"out", "dtype"} & options.keys():
            raise _refusal(f"{function.__name__} with out= or dtype=")

        def argument(key: int | str, value: Any) -> Any:
            if key in holders:
                return items(like, value, listed)
            if first_array([value]) is not None:
                raise TypeError(f"numpy.{function.__name__} needs integers there, not elements")
            return value

        moved = function(
            *(argument(i, x) for i, x in enumerate(arguments)),
            **{key: argument(key, x) for key, x in options.items()},
        )
        if isinstance(moved, list | tuple):
            return type(moved)(Array(like.field, each) for each in moved)
        return Array(like.field, moved)

    _FUNCTIONS[function] = meaning


for _name in (
    *("reshape", "transpose", "swapaxes", "moveaxis", "squeeze", "expand_dims", "ravel", "copy"),
    *("broadcast_to", "split", "array_split", "hsplit", "vsplit", "tile", "repeat", "roll"),
    *("flip", "fliplr", "flipud", "take", "take_along_axis", "delete", "diag", "diagonal"),
    *("triu", "tril", "matrix_transpose", "unstack", "resize", "rot90"),
):
    if hasattr(np, _name):
        _moving(getattr(np, _name), (0, "a", "m", "v", "A", "ary", "arr", "array"))
for _name in ("concatenate", "stack", "vstack", "hstack", "dstack", "column_stack", "block"):
    _moving(getattr(np, _name), (0, "tup", "arrays"), listed=True)
for _name in ("broadcast_arrays", "atleast_1d", "atleast_2d"):
    _moving(getattr(np, _name), tuple(range(64)))
_moving(np.append, (0, 1, "arr", "values"))
_moving(np.insert, (0, 2, "arr", "values"))


def _asking(function: Any, of: Callable[[Array], Plain]) -> None:
    """For a function whose answer is no element."""
    _FUNCTIONS[function] = lambda _, a, *rest, **options: function(of(a), *rest, **options)


_function: Any
for _function in (np.shape, np.ndim, np.size):
    _asking(_function, lambda a: a._items)
for _function in (np.any, np.all, np.nonzero, np.flatnonzero, np.argwhere, np.count_nonzero):
    _asking(_function, _nonzero)


def _on_plain(function: Any) -> None:
    def plain(value: Any) -> Any:
        return value._plain if isinstance(value, Array) else value

    _FUNCTIONS[function] = lambda _, *arguments, **options: function(
        *map(plain, arguments), **{key: plain(value) for key, value in options.items()}
    )


for _function in (np.save, np.savez, np.savez_compressed, np.shares_memory, np.may_share_memory):
    _on_plain(_function)

_FUNCTIONS |= {
    np.sum: lambda like, *given, **options: like.field.sum(*given, **options),
    np.prod: lambda like, *given, **options: like.field.prod(*given, **options),
    np.trace: lambda like, a, *given, **options: a.diagonal(*given, **options).sum(axis=-1),
    np.outer: lambda like, a, b: np.multiply.outer(*map(np.ravel, _operands(like, (a, b)))),
    np.vdot: lambda like, a, b: like.field.dot(*map(np.ravel, _operands(like, (a, b)))),
    np.convolve: lambda like, a, v: like.field.poly_mul(*_operands(like, (a, v))),
    np.full_like: lambda like, a, fill_value: like.field.zeros(a.shape) + fill_value,
    np.ones_like: lambda like, a: like.field.ones(a.shape),
    np.linalg.inv: lambda like, a: like.field.solve(a),
    np.linalg.solve: lambda like, a, b: like.field.solve(*_operands(like, (a, b))),
    np.linalg.matrix_rank: lambda like, a: like.field.rank(np.atleast_2d(a)),
}


@_serves(np.zeros_like, np.empty_like)
def _zeros_like(like: Array, a: Array, shape: Any = None) -> Any:
    return like.field.zeros(a.shape if shape is None else shape)


@_serves(np.where)
def _where(_: Array, condition: Any, *choices: Any) -> Any:
    holds = _nonzero(condition) if isinstance(condition, Array) else condition
    given = first_array(choices)
    if given is None:
        return np.where(holds, *choices)
    return Array(given.field, np.where(holds, *map(given._like, choices)))


@_serves(np.array_equal)
def _array_equal(like: Array, a: Any, b: Any) -> bool:
    x, y = _operands(like, (a, b))
    return np.array_equal(x._plain, y._plain)


@_serves(np.dot)
def _dot(like: Array, a: Any, b: Any) -> Any:
    x, y = _operands(like, (a, b))
    if not x.ndim or not y.ndim:
        return x * y
    if y.ndim <= 2:
        return x @ y
    columns = Array(y.field, np.moveaxis(y._items, -2, 0))
    return (x @ columns.reshape(len(columns), -1)).reshape(x.shape[:-1] + columns.shape[1:])


@_serves(np.linalg.matrix_power)
def _matrix_power(like: Array, a: Array, n: int) -> Any:
    if a.ndim < 2 or a.shape[-1] != a.shape[-2]:
        raise lib.FieldError(f"a has shape {a.shape}, and only a square matrix has powers")
    base = like.field.solve(a) if n < 0 else a
    power = like.field.zeros(a.shape) + like.field.eye(a.shape[-1])
    for bit in bin(abs(operator.index(n)))[2:]:
        power = power @ power @ base if bit == "1" else power @ power
    return power
