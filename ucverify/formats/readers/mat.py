"""MAT files to grids. SciPy's reader is compiled code that can crash on a damaged file, so a child process runs it."""

import struct
import zlib
from functools import partial

from ucverify.errors import InputError
from ucverify.formats.grid.grid import Grid, limit_cells
from ucverify.formats.io.archive import damage_reported
from ucverify.formats.io.limits import MAX_BYTES, MAX_CELLS, MAX_TABLES, limit
from ucverify.formats.io.options import ReadingOptions
from ucverify.formats.readers.arrays import limit_shape, variable_grid
from ucverify.formats.readers.mat_worker import Matrices, Refusal, send_matrices
from ucverify.process import Child

# The layout of version 5: a header, then for each variable a tag with its type and size, and its data.
_HEADER_BYTES = 128
_BYTE_ORDER_MARK = slice(126, 128)
_TAG_BYTES = 8
_COMPRESSED_TYPE = 15

_CHUNK_BYTES = 4096
_WAIT_SECONDS = 1.0


def mat_grids(data: bytes, options: ReadingOptions) -> list[Grid]:
    """A grid for each matrix, also inside structs and cell arrays."""
    if data.startswith(b"MATLAB 7.3"):
        raise InputError("is a MAT file of version 7.3 (HDF5); save it again in MATLAB with save(..., '-v7')")
    if data.startswith(b"MATLAB"):
        _check_sizes(data)
    grids = []
    for name, matrix in _read_in_a_child(data).by_name.items():
        limit_shape(matrix.shape)
        grids.append(variable_grid(name, matrix, options))
        limit_cells(grids)
    return grids


def _read_in_a_child(data: bytes) -> Matrices:
    one_thread = {"OPENBLAS_NUM_THREADS": "1"}  # each thread's buffer counts against the child's memory cap
    with Child(partial(send_matrices, data), environment=one_thread) as child:
        reply = None
        while reply is None:
            reply = child.receive(_WAIT_SECONDS)
    if isinstance(reply, Matrices):
        return reply
    if reply is Refusal.TOO_LARGE:
        raise InputError(f"too large, or damaged: it claims over {MAX_CELLS:,} cells or {MAX_TABLES:,} variables")
    if reply is Refusal.REPEATED_NAME:
        raise InputError("the MAT file holds two variables of the same name")
    raise InputError("the MAT file is truncated or damaged")


def _check_sizes(data: bytes) -> None:
    """Walk the variables of a version 5 file, to refuse one that is cut short or unpacks beyond the limit."""
    tag_format = "<II" if data[_BYTE_ORDER_MARK] == b"IM" else ">II"
    end = _HEADER_BYTES
    variables = 0
    unpacked_bytes = 0
    with damage_reported("MAT"):
        while end != len(data):
            data_type, size = struct.unpack_from(tag_format, data, end)
            start = end + _TAG_BYTES
            end = start + size
            variables += 1
            limit(variables, MAX_TABLES, "variables")
            if end > len(data):
                raise InputError("the MAT file is truncated")
            if data_type != _COMPRESSED_TYPE:
                continue
            stream = zlib.decompressobj()
            for chunk in range(start, end, _CHUNK_BYTES):
                unpacked_bytes += len(stream.decompress(data[chunk : min(chunk + _CHUNK_BYTES, end)]))
                limit(unpacked_bytes, MAX_BYTES, "bytes, unpacked")
