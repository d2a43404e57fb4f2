"""The C library, as gfbatch.h declares it. ctypes releases the GIL for each call."""

import ctypes
import itertools
import sys
import warnings
import weakref
from ctypes import POINTER, c_char_p, c_int, c_size_t, c_uint, c_uint64, c_void_p
from pathlib import Path
from typing import Any

import numpy as np


class Error(Exception):
    """The library failed. Its subclasses tell why."""


class FieldError(Error, ValueError):
    """A spec, plan, argument or value that the library refuses."""


class OutsideError(FieldError):
    """A value that is no element. Its arguments are the operand's name, the index and the fault."""

    def __str__(self) -> str:
        name, index, problem = self.args
        return f"{name}{list(index) or ''} {problem}"


class MixedFieldsError(FieldError, TypeError):
    """An array of another field."""


class ReadingWarning(UserWarning):
    """Input that may have been meant in another way than it is read."""


class UnsupportedError(Error, RuntimeError):
    """A back end or method that cannot serve this machine, field or operation."""


class SingularError(FieldError, np.linalg.LinAlgError):
    """A matrix that has no inverse."""


BAD_ARGUMENT = 1
OUT_OF_RANGE = 6
ALL_THREADS = 2**32 - 1
_EXCEPTIONS: dict[int, type[Exception]] = {
    3: UnsupportedError,
    5: MemoryError,
    8: Error,
    9: SingularError,
}


def _struct(name: str, *groups: tuple[str, Any]) -> Any:
    members = [(member, kind) for names, kind in groups for member in names.split()]
    return type(name, (ctypes.Structure,), {"_fields_": members})


Options = _struct("Options", ("size", c_size_t), ("backend method", c_char_p), ("threads", c_uint))
FieldInfo = _struct(
    "FieldInfo",
    ("name modulus layout backend method", c_char_p),
    ("one", c_void_p),
    ("element_size", c_size_t),
    ("degree base_degree threads", c_uint),
)
NameInfo = _struct("NameInfo", ("name summary", c_char_p), ("degree", c_uint))
PlanInfo = _struct(
    "PlanInfo", ("curve", c_char_p), ("place_count value_size", c_size_t), ("q bilinear", c_uint)
)
PlaceInfo = _struct(
    "PlaceInfo",
    ("name residue_field", c_char_p),
    ("offset size", c_size_t),
    ("degree bilinear", c_uint),
)
Polynomial = _struct("Polynomial", ("length", c_size_t), ("coefficients", c_void_p))
Matrix = _struct("Matrix", ("rows cols", c_size_t), ("entries", c_void_p))
PlanData = _struct(
    "PlanData",
    ("base_modulus", c_uint),
    ("modulus", Polynomial),
    ("place_count", c_size_t),
    ("place_moduli", POINTER(Polynomial)),
    ("encode_x encode_y decode", Matrix),
)
_Basis = _struct("Basis", ("den", Polynomial), ("a b", Matrix))
Construction = _struct(
    "Construction",
    ("q n genus", c_uint),
    ("equation", c_char_p),
    ("num den", Polynomial),
    ("place_q place_d1 place_d2 places", c_void_p),
    ("basis_d1 basis_d2 basis_m", _Basis),
    ("t t_inverse lambda_", Matrix),
    ("plan tensor", PlanData),
    ("subfield", c_uint),
    ("recipe", c_char_p),
)
Request = _struct(
    "Request",
    ("size", c_size_t),
    ("q n", c_uint),
    ("curve modulus", c_char_p),
    ("seed fewest", c_uint64),
)

# Each letter is an argument: a pointer, a size, a 64-bit number or an int.
_ARGUMENTS = {"p": c_void_p, "n": c_size_t, "q": c_uint64, "e": c_int}
_SIGNATURES: list[tuple[str, str, Any]] = [
    ("field_open field_open_plan converter_open device_view hasher_open", "ppp", c_int),
    ("mul add div scale axpy dot horner", "ppppn", c_int),
    ("square inv sqrt trace sum convert hash check device_upload device_download", "pppn", c_int),
    ("pow", "ppppnn", c_int),
    ("random", "ppqqn", c_int),
    ("matmul matmul_add", "ppnpnpnnnn", c_int),
    ("matmul_batch", "ppnpnpnnnnne", c_int),
    ("prepare", "pppnnn", c_int),
    ("matmul_rows", "pppne", c_int),
    ("row_reduce", "pppnnnn", c_int),
    ("solve", "ppnpnpnnn", c_int),
    ("cantor_basis", "ppe", c_int),
    ("domain_open", "pppe", c_int),
    ("fft ifft", "ppnpnenp", c_int),
    ("recover", "ppnenp", c_int),
    ("poly_mul poly_eval", "pppnpn", c_int),
    ("lagrange", "ppnpnpn", c_int),
    ("evaluate", "ppnpne", c_int),
    ("bilinear", "ppppnnnnne", c_int),
    ("interpolate", "pppnn", c_int),
    ("plan_describe construct device_free", "pp", c_int),
    ("place_describe device_alloc", "ppn", c_int),
    ("device_wait device_test_kernels", "p", c_int),
    ("device_describe", "p", POINTER(_struct("DeviceInfo", ("name", c_char_p), ("index", c_uint)))),
    ("field_close converter_close construction_free", "p", None),
    ("hasher_close prepared_free domain_close", "p", None),
    ("field_describe", "p", POINTER(FieldInfo)),
    ("named_field", "n", POINTER(NameInfo)),
    ("available_backend", "n", c_char_p),
    ("last_error version", "", c_char_p),
]


def _load() -> ctypes.CDLL:
    library = ctypes.CDLL(str(Path(__file__).with_name("libgfbatch.so")))
    for names, arguments, result in _SIGNATURES:
        for name in names.split():
            function = getattr(library, f"gfb_{name}")
            function.argtypes = [_ARGUMENTS[letter] for letter in arguments]
            function.restype = result
    return library


c = _load()


def check(status: int, where: str = "") -> None:
    if status:
        cause = c.gfb_last_error().decode(errors="replace")
        raise _EXCEPTIONS.get(status, FieldError)(where + cause)


def warn(message: str) -> None:
    """On behalf of the nearest caller outside this package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, ReadingWarning, stacklevel=level)


def encoded(name: str, text: str | None) -> bytes | None:
    if text is None:
        return None
    if not isinstance(text, str):
        raise TypeError(f"{name} must be a string, not {type(text).__name__}")
    if "\0" in text:
        raise FieldError(f"{name} has a NUL character in it")
    return text.encode()


class Handle:
    """An object of the library's, closed once nothing refers to it and before what it `needs`."""

    def __init__(self, opener: Any, closer: Any, *arguments: object, needs: object = None) -> None:
        self._as_parameter_ = c_void_p()
        check(opener(ctypes.byref(self._as_parameter_), *arguments))
        when_unused(self, _close, closer, self._as_parameter_, needs)


def when_unused(owner: object, release: Any, *arguments: object) -> None:
    """Never at exit, when other threads may still be in a call."""
    finalizer: Any = weakref.finalize(owner, release, *arguments)
    finalizer.atexit = False


def _close(closer: Any, pointer: c_void_p, _needed: object) -> None:
    closer(pointer)


def version() -> str:
    return str(c.gfb_version().decode())


def backends() -> list[str]:
    """The CPU back ends that this machine can run, slowest first."""
    return [
        name.decode()
        for name in itertools.takewhile(bool, map(c.gfb_available_backend, itertools.count()))
    ]


def named_fields() -> dict[str, str]:
    """Each name that `Field` knows, with who uses that field."""
    entries = itertools.takewhile(bool, map(c.gfb_named_field, itertools.count()))
    return {entry.contents.name.decode(): entry.contents.summary.decode() for entry in entries}
