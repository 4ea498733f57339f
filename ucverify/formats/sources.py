"""A file to what it holds, recognised by content: a JSON object, or grids."""

import re
from collections import Counter
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from ucverify.errors import InputError
from ucverify.formats.documents.jsonio import parse_json
from ucverify.formats.io.decoding import decode
from ucverify.formats.io.files import StrPath, read_bytes, suffix_of
from ucverify.formats.io.options import Options

if TYPE_CHECKING:
    from ucverify.formats.grid.grid import Grid

_SAVE_AS = "save the table as XLSX or CSV"
_FOREIGN = {
    b"\xd0\xcf\x11\xe0": f"an old XLS workbook or an encrypted one; {_SAVE_AS}",
    b"%PDF": "a PDF file; paste the table into a text file",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"\x89HDF": f"an HDF5 file; {_SAVE_AS}",
    b"PAR1": f"a Parquet file; {_SAVE_AS}",
    b"version https://git-lfs": "a Git LFS pointer; fetch the file itself with git lfs pull",
    **{bytes((0x80, protocol)): "a Python pickle, which could run code when read" for protocol in range(2, 6)},
}
_SIGNATURES = {b"PK": "a zip archive", b"\x93NUMPY": "NPY", b"MATLAB 5.0 MAT": "MAT", b"MATLAB 7.3 MAT": "MAT"}
_PROMISED = {
    ".json": "JSON", ".csv": "text", ".tsv": "text", ".xlsx": "XLSX", ".xlsm": "XLSX", ".mat": "MAT", ".npy": "NPY",
    ".npz": "NPZ",
}  # fmt: skip


def read_source(
    path: StrPath, options: Options, names: Iterable[str] = (), *, series: bool = False
) -> dict[str, Any] | list["Grid"]:
    """`names` help to guess a code page. A `series` may be a single column."""
    data, suffix = read_bytes(path), suffix_of(path)
    for signature, what in _FOREIGN.items():
        if data.startswith(signature):
            raise InputError(f"is {what}")
    kind = next((kind for signature, kind in _SIGNATURES.items() if data.startswith(signature)), None)
    if kind == "a zip archive" and data[2:3] < b" ":
        return _archive_grids(data, suffix, options)
    if kind in ("NPY", "MAT") or (suffix == ".mat" and 0 in data[:4]):  # version 4 of MAT has no signature
        from ucverify.formats.readers import matrices

        _check_suffix(suffix, kind or "MAT")
        if kind == "NPY":
            return [matrices.array_grid(matrices.read_npy(data), options)]
        return matrices.mat_grids(data, options)
    text, code_page = decode(data, options.encoding, names)
    del data
    if re.match(r"\s*\{", text):
        _check_suffix(suffix, "JSON")
        options.refuse("the file is JSON", "sheet", "cell_range", "variable", "hours", "values")
        return dict(parse_json(text))
    if re.match(r"\s*<(!doctype|\?xml|html|table)", text, re.IGNORECASE):
        raise InputError(f"is HTML or XML; {_SAVE_AS}")
    _check_suffix(suffix, "JSON" if suffix == ".json" and re.match(r"\s*\[", text) else "text")
    from ucverify.formats.readers.text import text_grids

    grids = text_grids(text, options, series=series)
    for grid in grids if code_page else ():
        grid.notes.append(f"text taken as {code_page}")
    return grids


def _archive_grids(data: bytes, suffix: str, options: Options) -> list["Grid"]:
    from ucverify.formats.io.archive import open_archive

    archive = open_archive(data)
    names = archive.namelist()
    if len(set(names)) < len(names):
        raise InputError(f"the archive holds {Counter(names).most_common(1)[0][0]!r} twice")
    if names and all(name.endswith(".npy") for name in names):
        from ucverify.formats.readers.matrices import npz_grids

        _check_suffix(suffix, "NPZ")
        return npz_grids(archive, options)
    if not any(name.startswith("xl/") and name.endswith(".xml") for name in names) or "xl/workbook.bin" in names:
        raise InputError(f"is a zip archive, but neither XLSX nor NPZ; {_SAVE_AS}")
    from ucverify.formats.readers.workbook import workbook_grids

    _check_suffix(suffix, "XLSX")
    return workbook_grids(archive, data, options)


def _check_suffix(suffix: str, kind: str) -> None:
    if suffix == ".json" and kind == "text":
        raise InputError("line 1: not valid JSON: it must begin with {; if it holds a table, rename it to end in .txt")
    if _PROMISED.get(suffix, kind) != kind:
        found = "plain text" if kind == "text" else kind
        right = ".txt" if kind == "text" else f".{kind.lower()}"
        raise InputError(f"is named {suffix}, but holds {found}; if it is the right file, rename it to end in {right}")
