"""The child's side of reading a MAT file. Only the child imports SciPy."""

import io
import sys
import warnings
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from enum import Enum, auto
from math import prod
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ucverify.formats.io.limits import MAX_CELLS, MAX_TABLES
from ucverify.process import Link

_MEMORY_CAP = 2_000_000_000  # bytes
_NUMBER_OR_TEXT_KINDS = "biufU"


@dataclass(frozen=True)
class Matrices:
    """By names as MATLAB would write them, such as `best.P` and `runs{2}`."""

    by_name: dict[str, NDArray[np.generic]]


class Refusal(Enum):
    TOO_LARGE = auto()
    REPEATED_NAME = auto()


def send_matrices(data: bytes, link: Link[None, Matrices | Refusal]) -> None:
    """The task of the child. Any other end than one of these replies means that the file is damaged."""
    try:
        link.send(_read(data))
    except MemoryError:
        link.send(Refusal.TOO_LARGE)


def _read(data: bytes) -> Matrices | Refusal:
    from scipy.io import loadmat

    _cap_memory()
    with warnings.catch_warnings(record=True, action="always") as warned:
        variables = loadmat(io.BytesIO(data))  # type: ignore[arg-type]  # it takes an open file too
    found = {}
    for variable, value in variables.items():
        if variable.startswith("__"):  # the file's own header
            continue
        for name, matrix in _matrices_in(variable, value):
            found[name] = matrix
            if len(found) > MAX_TABLES or sum(held.size for held in found.values()) > MAX_CELLS:
                return Refusal.TOO_LARGE
    if any("Duplicate variable name" in str(warning.message) for warning in warned or ()):
        return Refusal.REPEATED_NAME
    return Matrices(found)


def _cap_memory() -> None:
    """A damaged file may claim any size. Windows has no such limits, and macOS may refuse or ignore them."""
    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_DATA, (_MEMORY_CAP, _MEMORY_CAP))


def _matrices_in(name: str, value: object) -> Iterator[tuple[str, NDArray[np.generic]]]:
    from scipy.io.matlab import MatlabOpaque
    from scipy.sparse import issparse

    if issparse(value):
        value = _dense(value)
    if isinstance(value, MatlabOpaque):
        yield f"{name} (a MATLAB object)", np.empty((0, 0))
    elif not isinstance(value, np.ndarray):
        return
    elif value.dtype.names:  # a struct, or an array of them
        for number, struct in enumerate(value.ravel(), 1):
            prefix = f"{name}({number})" if value.size > 1 else name
            for field in value.dtype.names:
                yield from _matrices_in(f"{prefix}.{field}", struct[field])
    elif value.dtype != object:
        yield name, np.asarray(value)
    elif all(map(_is_single_cell, value.flat)):  # a cell array that is a table
        texts = [str(cell.item()) if cell.size else "" for cell in value.flat]
        yield name, np.array(texts).reshape(value.shape)
    else:
        for number, cell in enumerate(value.ravel(order="F"), 1):
            yield from _matrices_in(f"{name}{{{number}}}", cell)


def _dense(matrix: Any) -> object:
    """Any of SciPy's sparse matrices in full."""
    if prod(matrix.shape) > MAX_CELLS:
        raise MemoryError
    matrix.tocsc().check_format(full_check=True)
    return matrix.toarray()


def _is_single_cell(cell: object) -> bool:
    return isinstance(cell, np.ndarray) and cell.size <= 1 and cell.dtype.kind in _NUMBER_OR_TEXT_KINDS
