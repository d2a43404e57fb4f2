"""Arithmetic on large NumPy arrays of binary-field elements.

>>> import gfbatch
>>> aes = gfbatch.Field("aes")
>>> aes.ints(aes.mul([0x57, 0x02], 0x83))
[193, 29]
"""

from ._device import DeviceArray
from ._domain import Domain
from ._field import Field
from ._library import Error, FieldError, SingularError, UnsupportedError, backends, named_fields
from ._library import version as _version
from ._plan import Plan, Tensor, construct
from ._prepared import Hasher, Prepared
from ._stages import Place

__all__ = [
    "DeviceArray",
    "Domain",
    "Error",
    "Field",
    "FieldError",
    "Hasher",
    "Place",
    "Plan",
    "Prepared",
    "SingularError",
    "Tensor",
    "UnsupportedError",
    "backends",
    "construct",
    "named_fields",
]
__version__ = _version()
