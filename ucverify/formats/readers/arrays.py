"""NPY and NPZ files, and arrays, frames and lists in memory, to grids."""

import io
import warnings
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain
from math import prod
from typing import TYPE_CHECKING, Unpack
from zipfile import ZipFile

import numpy as np
from numpy.lib import format as npy
from numpy.typing import NDArray

from ucverify.errors import InputError
from ucverify.formats.grid.grid import Grid, GridSource, limit_cells
from ucverify.formats.grid.words import Word, word_of
from ucverify.formats.io.archive import damage_reported
from ucverify.formats.io.limits import MAX_CELLS, MAX_TABLES, limit
from ucverify.formats.io.options import ReadingOptions

if TYPE_CHECKING:
    import pandas as pd

AnyArray = NDArray[np.generic]

# NumPy's letters for the kinds of element.
REAL_KINDS = "biuf"
_TEXT_OR_OBJECT_KINDS = "OSU"


def array_grid(array: AnyArray, options: ReadingOptions, **origin: Unpack[GridSource]) -> Grid:
    """A vector becomes a column, and an array of records a table under its fields' names."""
    limit(array.size, MAX_CELLS, "cells")
    if array.dtype.names and array.ndim == 1:
        return Grid.from_rows(chain([array.dtype.names], map(_words, array.tolist())), options, **origin)
    matrix = array.squeeze() if array.ndim > 2 else array
    if matrix.ndim > 2:
        raise InputError(f"has shape {array.shape}, but a table has two dimensions; save one slice of it")
    if matrix.ndim < 2:
        matrix = matrix.reshape(-1, 1)
    if matrix.size == 1 and matrix.dtype == "float32":  # it may be a claim, which widening would give false digits
        matrix = matrix.astype(str).astype(float)
    if matrix.dtype.kind in REAL_KINDS:
        return Grid.from_numbers(matrix, options, **origin)
    if matrix.dtype.kind not in _TEXT_OR_OBJECT_KINDS:
        raise InputError(f"holds values of type {matrix.dtype.name}, not real numbers")
    return Grid.from_rows(map(_words, matrix), options, **origin)


def named_rows_grid(rows: Mapping[str, Sequence[object]], options: ReadingOptions) -> Grid:
    """Each row after its name. As between blanks, a short row ends too early, and has no empty cells."""
    return Grid.from_rows((_words([name, *row]) for name, row in rows.items()), options, separator=" ")


def frame_grid(frame: "pd.DataFrame", options: ReadingOptions) -> Grid:
    """A frame as it prints."""
    limit(frame.size, MAX_CELLS, "cells")
    row_labels = _levels(frame.index)
    corner = _words(frame.index.names) if row_labels else []
    headers = _levels(frame.columns)
    above = [[""] * len(corner) + header for header in headers[:-1]] + [corner + header for header in headers[-1:]]
    values = frame.to_numpy(dtype=object).tolist()
    body = ([level[index] for level in row_labels] + _words(row) for index, row in enumerate(values))
    return Grid.from_rows(chain(above, body), options)


def _levels(index: "pd.Index") -> list[list[Word]]:
    """The lines of labels. An index that only counts from 0 and has no name gives none."""
    if index.name is None and index.nlevels == 1 and list(index) == list(range(len(index))):
        return []
    return [_words(index.get_level_values(level)) for level in range(index.nlevels)]


def _words(values: Iterable[object]) -> list[Word]:
    return list(map(word_of, values))


def read_npy(data: bytes) -> AnyArray:
    """The header is checked before any memory is spent."""
    file = io.BytesIO(data)
    with damage_reported("NPY"), warnings.catch_warnings(action="ignore"):
        read_header = npy.read_array_header_1_0 if npy.read_magic(file) == (1, 0) else npy.read_array_header_2_0
        shape, _, dtype = read_header(file)
        if dtype.hasobject:
            raise InputError("holds pickled Python objects, which could run code when read; save a numeric array")
        limit_shape(shape)
        if prod(shape) * dtype.itemsize > len(data) - file.tell():
            raise InputError(f"the NPY file is truncated: it is too short for its shape, {shape}")
        file.seek(0)
        return npy.read_array(file, allow_pickle=False)


def limit_shape(shape: tuple[int, ...]) -> None:
    """Even a matrix without rows costs memory for each of its columns."""
    limit(prod(max(size, 1) for size in shape), MAX_CELLS, "cells")


def npz_grids(archive: ZipFile, options: ReadingOptions) -> list[Grid]:
    limit(len(archive.namelist()), MAX_TABLES, "variables")
    grids = []
    for member in archive.infolist():
        with damage_reported("NPZ"):
            data = archive.read(member)
        grids.append(variable_grid(member.filename.removesuffix(".npy").lstrip("/"), read_npy(data), options))
        limit_cells(grids)
    return grids


def variable_grid(name: str, array: AnyArray, options: ReadingOptions) -> Grid:
    """A variable that is no table, such as a stack of matrices, becomes an empty grid with a note."""
    try:
        return array_grid(array, options, name=name, holder="variable")
    except InputError as error:
        return Grid.from_rows([], options, name=name, holder="variable", notes=[str(error)])
