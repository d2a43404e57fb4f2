"""DLPack for GPU memory. NumPy makes the capsules that we give out, and so frees them too."""

import ctypes
from ctypes import POINTER, c_int32, c_int64, c_uint8, c_uint16, c_uint64, c_void_p
from dataclasses import dataclass
from typing import Any

import numpy as np

from ._elements import Shape

CUDA, CUDA_MANAGED = 2, 13
_DEFAULT_STREAM = 1
_READ_ONLY = 1


class _Tensor(ctypes.Structure):
    _fields_ = (
        ("data", c_void_p),
        ("device_type", c_int32),
        ("device_id", c_int32),
        ("ndim", c_int32),
        ("code", c_uint8),
        ("bits", c_uint8),
        ("lanes", c_uint16),
        ("shape", POINTER(c_int64)),
        ("strides", POINTER(c_int64)),
        ("byte_offset", c_uint64),
    )


class _Versioned(ctypes.Structure):
    _fields_ = (
        ("version", c_int32 * 2),
        ("owner_and_deleter", c_void_p * 2),
        ("flags", c_uint64),
        ("tensor", _Tensor),
    )


_name_of = ctypes.PYFUNCTYPE(ctypes.c_char_p, ctypes.py_object)(
    ("PyCapsule_GetName", ctypes.pythonapi)
)
_pointer_of = ctypes.PYFUNCTYPE(c_void_p, ctypes.py_object, ctypes.c_char_p)(
    ("PyCapsule_GetPointer", ctypes.pythonapi)
)


def _contents(capsule: object) -> tuple[Any, int]:
    """The tensor, and its flags."""
    name = _name_of(capsule)
    if name == b"dltensor":
        return _Tensor.from_address(_pointer_of(capsule, name)), 0
    if name != b"dltensor_versioned":
        raise TypeError("__dlpack__ gave something other than an unused tensor")
    managed = _Versioned.from_address(_pointer_of(capsule, name))
    return managed.tensor, managed.flags


def offers_gpu_memory(array: Any) -> bool:
    return hasattr(array, "__dlpack_device__") and array.__dlpack_device__()[0] in (
        CUDA,
        CUDA_MANAGED,
    )


def describe(array: Any) -> tuple[dict[str, Any], object]:
    """As __cuda_array_interface__, and what keeps the memory alive.

    The producer makes the default stream, which is ours, wait for its own.
    """
    try:
        capsule = array.__dlpack__(stream=_DEFAULT_STREAM, max_version=(1, 0))
    except TypeError:
        capsule = array.__dlpack__(stream=_DEFAULT_STREAM)
    tensor, flags = _contents(capsule)
    if tensor.code > 2 or tensor.lanes != 1 or tensor.bits % 8:
        raise TypeError("a tensor's type is not an integer; nothing is cast")
    size, axes = tensor.bits // 8, range(tensor.ndim)
    described = {
        "shape": tuple(tensor.shape[axis] for axis in axes),
        "typestr": f"<{'iuf'[tensor.code]}{size}",
        "data": ((tensor.data or 0) + tensor.byte_offset, bool(flags & _READ_ONLY)),
        "strides": tuple(size * tensor.strides[axis] for axis in axes) if tensor.strides else None,
    }
    return described, capsule


@dataclass
class _Disguise:
    """Device memory as a host array, which is never read."""

    __array_interface__: dict[str, object]
    owner: object


def capsule_of(
    owner: object, address: int, shape: Shape, dtype: np.dtype[Any], device: int, max_version: Any
) -> Any:
    described = {"version": 3, "shape": shape, "typestr": dtype.str, "data": (address, False)}
    array = np.asarray(_Disguise(described, owner)) if address else np.empty(shape, dtype)
    try:
        capsule = array.__dlpack__(max_version=max_version)
    except TypeError:  # NumPy before 2.1
        capsule = array.__dlpack__()
    tensor, _ = _contents(capsule)
    tensor.data, tensor.device_type, tensor.device_id = address, CUDA, device
    return capsule
