"""Arithmetic on large NumPy arrays of binary-field elements.

>>> import gfbatch
>>> aes = gfbatch.Field("aes")
>>> aes([0x57, 0x02]) * aes(0x83)
Field('aes')([0xc1, 0x1d])
"""

from ._array import Array
from ._device import DeviceArray
from ._domain import Domain
from ._field import Field
from ._library import (
    Error,
    FieldError,
    ReadingWarning,
    SingularError,
    UnsupportedError,
    backends,
    named_fields,
)
from ._library import version as _version
from ._plan import Plan, Tensor, construct
from ._prepared import Hasher, Prepared
from ._stages import Place

__all__ = [
    "Array",
    "DeviceArray",
    "Domain",
    "Error",
    "Field",
    "FieldError",
    "Hasher",
    "Place",
    "Plan",
    "Prepared",
    "ReadingWarning",
    "SingularError",
    "Tensor",
    "UnsupportedError",
    "backends",
    "construct",
    "named_fields",
]
__version__ = _version()
