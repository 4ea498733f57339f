"""The kinds of array that compiled code takes, and the two thresholds that all of it shares."""

from functools import cache
from math import prod
from typing import Any, get_type_hints

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Records = NDArray[Any]
"""A structured array. Compiled code reads `records[i].field`, and NumPy reads `records["field"]`."""

NO_LIMIT = 1e15
"""MW that stand for a limit that is absent."""
SLACK = 1e-7
"""MW by which a sum may miss its target through rounding; a tenth of what the checker allows our schedules."""

_CACHE_LINE = 64  # bytes
_FIELD_TYPES = {float: np.float64, int: np.int64, bool: np.bool_}


@cache
def record_dtype(layout: type) -> np.dtype[np.void]:
    """The dtype with one field for each annotated attribute of the class `layout`."""
    fields = [(name, _FIELD_TYPES[kind]) for name, kind in get_type_hints(layout).items()]
    return np.dtype(fields, align=True)


def aligned_zeros(kind: type, *shape: int) -> NDArray[Any]:
    """Zeros that begin on a line of the processor's cache, so that no vector of them lies across two."""
    size = prod(shape) * np.dtype(kind).itemsize
    space = np.zeros(size + _CACHE_LINE, np.uint8)
    first = -space.ctypes.data % _CACHE_LINE
    return space[first : first + size].view(kind).reshape(shape)


def commitment_key(on: NDArray[np.bool_]) -> bytes:
    """By which a commitment is remembered."""
    return np.packbits(on).tobytes()


def new_records(layout: type, *shape: int) -> Records:
    """Records with the attributes of the class `layout`, all zero."""
    return np.zeros(shape, record_dtype(layout))
