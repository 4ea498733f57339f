"""Run as a program: a MAT file on standard input, its matrices as an NPZ archive on standard output.

SciPy's reader is compiled code that can crash on a damaged file, so it gets a process of its own.
"""

import io
import sys
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np
from scipy import io as matlab

_MEMORY = 2_000_000_000


def _matrices(name: str, value: Any, most: int) -> Iterator[tuple[str, Any]]:
    if hasattr(value, "toarray"):  # a sparse matrix
        if value.shape[0] * value.shape[1] > most:
            raise MemoryError
        value.tocsc().check_format(full_check=True)
        value = value.toarray()
    if isinstance(value, matlab.matlab.MatlabOpaque):
        yield f"{name} (a MATLAB object)", np.empty((0, 0))
    elif not isinstance(value, np.ndarray):
        return
    elif value.dtype.names:
        for index, record in enumerate(value.ravel(), 1):
            for key in value.dtype.names:
                yield from _matrices(f"{name}({index}).{key}" if value.size > 1 else f"{name}.{key}", record[key], most)
    elif value.dtype != object:
        yield name, value
    elif all(isinstance(cell, np.ndarray) and cell.size <= 1 and cell.dtype.kind in "biufU" for cell in value.flat):
        yield name, np.array([str(cell.item()) if cell.size else "" for cell in value.flat]).reshape(value.shape)
    else:
        for index, cell in enumerate(value.ravel(order="F"), 1):
            yield from _matrices(f"{name}{{{index}}}", cell, most)


def main() -> None:
    with suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_DATA, (_MEMORY, _MEMORY))
    most_cells, most_variables = map(int, sys.argv[1:])
    found: dict[str, Any] = {}
    file: Any = io.BytesIO(sys.stdin.buffer.read())
    try:
        for name, value in matlab.loadmat(file).items():
            for key, matrix in () if name.startswith("__") else _matrices(name, value, most_cells):
                found[f"/{key}"] = matrix  # the slash keeps a variable named `file` from clashing with savez's own
                if len(found) > most_variables or sum(held.size for held in found.values()) > most_cells:
                    raise MemoryError
    except MemoryError:
        sys.exit(3)
    packed = io.BytesIO()
    np.savez(packed, **found)
    sys.stdout.buffer.write(packed.getvalue())


if __name__ == "__main__":
    main()
