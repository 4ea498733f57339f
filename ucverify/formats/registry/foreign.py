"""The formats that ucverify does not read, and recognises only to name them."""

import re
from collections.abc import Callable

from ucverify.formats.registry.entry import (
    BinaryContainer,
    ForeignFormat,
    JsonContainer,
    TextContainer,
    ZipContainer,
)

SAVE_AS_A_TABLE = "save the table as XLSX or CSV"

_NOT_READ = "which ucverify does not read"
_NO_CASE = f"{_NOT_READ}; save its units and its demand as tables"
_HDF5_SIGNATURE = b"\x89HDF"
_START_EXAMINED = 200_000  # characters


def _by_signature(description: str, *signatures: bytes) -> ForeignFormat[BinaryContainer]:
    return ForeignFormat(description, BinaryContainer, lambda file: file.data.startswith(signatures))


def _by_keys(description: str, *keys: str) -> ForeignFormat[JsonContainer]:
    return ForeignFormat(description, JsonContainer, lambda file: all(key in file.data for key in keys))


def _by_member(description: str, member: str) -> ForeignFormat[ZipContainer]:
    return ForeignFormat(description, ZipContainer, lambda file: member in file.archive.namelist())


def _by_lines(description: str, *beginnings: str) -> ForeignFormat[TextContainer]:
    """A text that has a line for each of these patterns."""
    return ForeignFormat(description, TextContainer, _has_lines(beginnings))


def _has_lines(beginnings: tuple[str, ...]) -> Callable[[TextContainer], bool]:
    def recognises(file: TextContainer) -> bool:
        start = file.text[:_START_EXAMINED]
        return all(re.search(rf"(?im)^[ \t]{{0,20}}(?:{beginning})", start) for beginning in beginnings)

    return recognises


def _is_markup(file: TextContainer) -> bool:
    return bool(re.match(r"\s*<(!doctype|\?xml|html|table)", file.text, re.IGNORECASE))


def _is_pypsa(file: BinaryContainer) -> bool:
    return file.data.startswith(_HDF5_SIGNATURE) and b"pypsa_version" in file.data


FOREIGN = (
    _by_signature(f"an old XLS workbook or an encrypted one; {SAVE_AS_A_TABLE}", b"\xd0\xcf\x11\xe0"),
    _by_signature("a PDF file; paste the table into a text file", b"%PDF"),
    _by_signature("a picture", b"\x89PNG", b"\xff\xd8\xff"),
    _by_signature(f"an HDF5 file; {SAVE_AS_A_TABLE}", _HDF5_SIGNATURE),
    _by_signature(f"a netCDF file; {SAVE_AS_A_TABLE}", b"CDF\x01", b"CDF\x02"),
    _by_signature(f"a Parquet file; {SAVE_AS_A_TABLE}", b"PAR1"),
    _by_signature(f"an SQLite database; {SAVE_AS_A_TABLE}", b"SQLite format 3"),
    _by_signature("a Git LFS pointer; fetch the file itself with git lfs pull", b"version https://git-lfs"),
    _by_signature(
        "a Python pickle, which could run code when read", b"\x80\x02", b"\x80\x03", b"\x80\x04", b"\x80\x05"
    ),
    ForeignFormat("a PyPSA network in HDF5; save it with n.export_to_netcdf", BinaryContainer, _is_pypsa),
    _by_member(f"an OpenDocument file, such as ODS; {SAVE_AS_A_TABLE}", "META-INF/manifest.xml"),
    _by_member(f"a binary XLSB workbook; {SAVE_AS_A_TABLE}", "xl/workbook.bin"),
    _by_member("a Word document; paste the table into a text file", "word/document.xml"),
    _by_keys(f"a PowerModels case, {_NO_CASE}", "baseMVA", "bus", "gen"),
    _by_keys(f"a pandapower network, {_NO_CASE}", "_module", "_class", "_object"),
    _by_keys(f"a Jupyter notebook; {SAVE_AS_A_TABLE}", "cells", "nbformat"),
    ForeignFormat(f"HTML or XML; {SAVE_AS_A_TABLE}", TextContainer, _is_markup),
    _by_lines(f"an OR-Library unit-commitment case, {_NO_CASE}", r"HorizonLen\s", r"NumThermal\s"),
    _by_lines(f"a MATPOWER case, {_NO_CASE}", r"mpc\.baseMVA *=", r"mpc\.bus *= *\["),
    _by_lines(f"AMPL or Pyomo data, {_NO_CASE}", r"param[ :][^;=]{0,500}:="),
    _by_lines(f"a GAMS model, {_NO_CASE}", r"equations?\b", r"solve .{1,200}\b(?:us|min|max)"),
    _by_lines(f"an optimisation model in MPS format, {_NOT_READ}", r"ROWS\s*$", r"COLUMNS\s*$"),
    _by_lines(
        f"an optimisation model in LP format, {_NOT_READ}", r"min(?:imi[sz]e)?\s*$", r"(?:subject to|s\.t\.)\s*$"
    ),
)
