"""Arithmetic on large NumPy arrays of binary-field elements.

>>> import gfbatch
>>> aes = gfbatch.Field("aes")
>>> aes.ints(aes.mul([0x57, 0x02], 0x83))
[193, 29]
"""

from ._device import DeviceArray
from ._field import Field, Place
from ._library import Error, FieldError, UnsupportedError, backends, named_fields
from ._library import version as _version
from ._plan import Plan, Tensor, construct
from ._prepared import Hasher, Prepared

__all__ = [
    "DeviceArray",
    "Error",
    "Field",
    "FieldError",
    "Hasher",
    "Place",
    "Plan",
    "Prepared",
    "Tensor",
    "UnsupportedError",
    "backends",
    "construct",
    "named_fields",
]
__version__ = _version()
