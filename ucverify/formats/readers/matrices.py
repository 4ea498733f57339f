"""MAT, NPY and NPZ files, and arrays and frames in memory, to grids."""

import io
import os
import struct
import subprocess
import sys
import warnings
import zlib
from itertools import chain
from math import prod
from pathlib import Path
from typing import Any
from zipfile import ZipFile

from numpy.lib import format as npy
from numpy.typing import NDArray

from ucverify.errors import InputError
from ucverify.formats.grid.grid import Grid, Word, word_of
from ucverify.formats.io.archive import damage_reported
from ucverify.formats.io.limits import MAX_BYTES, MAX_CELLS, MAX_TABLES, limit
from ucverify.formats.io.options import Options

_COMPRESSED = 15  # the type of a MAT file's zlib elements


def array_grid(array: NDArray[Any], options: Options, **about: Any) -> Grid:
    limit(array.size, MAX_CELLS, "cells")
    if array.dtype.names and array.ndim == 1:
        records = ([word_of(value) for value in record] for record in array.tolist())
        return Grid.from_rows(chain([array.dtype.names], records), options, **about)
    matrix = array.squeeze() if array.ndim > 2 else array
    if matrix.ndim > 2:
        raise InputError(f"has shape {array.shape}, but a table has two dimensions; save one slice of it")
    matrix = matrix.reshape(-1, 1) if matrix.ndim < 2 else matrix
    if matrix.size == 1 and matrix.dtype == "float32":  # it may be a claim, which widening would give false digits
        matrix = matrix.astype(str).astype(float)
    if matrix.dtype.kind in "biuf":
        return Grid.from_numbers(matrix, options, **about)
    if matrix.dtype.kind not in "OSU":
        raise InputError(f"holds values of type {matrix.dtype.name}, not real numbers")
    return Grid.from_rows(([word_of(value) for value in row] for row in matrix), options, **about)


def frame_grid(frame: Any, options: Options) -> Grid:
    """A frame as it prints. An index or columns that only count from 0 and have no name are left out."""

    def levels(index: Any) -> list[list[Word]]:
        if index.name is None and index.nlevels == 1 and list(index) == list(range(len(index))):
            return []
        return [[word_of(value) for value in index.get_level_values(level)] for level in range(index.nlevels)]

    limit(frame.size, MAX_CELLS, "cells")
    labels, headers = levels(frame.index), levels(frame.columns)
    corner = [word_of(name) for name in frame.index.names][: len(labels)]
    above = [[*(corner if header is headers[-1] else [""] * len(corner)), *header] for header in headers]
    values = frame.to_numpy(dtype=object).tolist()
    rows = ([*(level[at] for level in labels), *map(word_of, row)] for at, row in enumerate(values))
    return Grid.from_rows(chain(above, rows), options)


def read_npy(data: bytes) -> NDArray[Any]:
    file = io.BytesIO(data)
    with damage_reported("NPY"), warnings.catch_warnings(action="ignore"):
        read_header = npy.read_array_header_1_0 if npy.read_magic(file) == (1, 0) else npy.read_array_header_2_0
        shape, _, dtype = read_header(file)
        if dtype.hasobject:
            raise InputError("holds pickled Python objects, which could run code when read; save a numeric array")
        limit(prod(max(size, 1) for size in shape), MAX_CELLS, "cells")
        if prod(shape) * dtype.itemsize > len(data) - file.tell():
            raise InputError(f"the NPY file is truncated: it is too short for its shape, {shape}")
        file.seek(0)
        return npy.read_array(file, allow_pickle=False)


def npz_grids(archive: ZipFile, options: Options) -> list[Grid]:
    """A variable that is no table, such as a stack of matrices, becomes an empty grid with a note."""
    limit(len(archive.namelist()), MAX_TABLES, "variables")
    grids: list[Grid] = []
    for member in archive.infolist():
        about = {"name": member.filename.removesuffix(".npy").lstrip("/"), "holder": "variable"}
        with damage_reported("NPZ"):
            data = archive.read(member)
        array = read_npy(data)
        try:
            grids.append(array_grid(array, options, **about))
        except InputError as error:
            grids.append(Grid.from_rows([], options, notes=[str(error)], **about))
        limit(sum(grid.codes.size for grid in grids), MAX_CELLS, "cells")
    return grids


def mat_grids(data: bytes, options: Options) -> list[Grid]:
    if data.startswith(b"MATLAB 7.3"):
        raise InputError("is a MAT file of version 7.3 (HDF5); save it again in MATLAB with save(..., '-v7')")
    if data.startswith(b"MATLAB"):
        _measure(data)
    worker = [sys.executable, "-P", str(Path(__file__).with_name("mat_worker.py")), str(MAX_CELLS), str(MAX_TABLES)]
    environment = {**os.environ, "OPENBLAS_NUM_THREADS": "1"}  # each thread's buffer counts against its memory cap
    done = subprocess.run(worker, input=data, capture_output=True, check=False, env=environment)
    if done.returncode == 3:
        raise InputError(f"too large, or damaged: it claims over {MAX_CELLS:,} cells or {MAX_TABLES:,} variables")
    if done.returncode:
        raise InputError("the MAT file is truncated or damaged")
    if b"Duplicate variable name" in done.stderr:
        raise InputError("the MAT file holds two variables of the same name")
    return npz_grids(ZipFile(io.BytesIO(done.stdout)), options)


def _measure(data: bytes) -> None:
    """Walk the variables of a version 5 file, to refuse one that is cut short or unpacks beyond the limit."""
    at, unpacked, variables = 128, 0, 0
    with damage_reported("MAT"):
        while at != len(data):
            kind, size = struct.unpack_from("<II" if data[126:128] == b"IM" else ">II", data, at)
            at, variables = at + 8 + size, variables + 1
            limit(variables, MAX_TABLES, "variables")
            if at > len(data):
                raise InputError("the MAT file is truncated")
            stream = zlib.decompressobj()
            for start in range(at - size, at, 4096) if kind == _COMPRESSED else ():
                unpacked += len(stream.decompress(data[start : min(start + 4096, at)]))
                limit(unpacked, MAX_BYTES, "bytes, unpacked")
