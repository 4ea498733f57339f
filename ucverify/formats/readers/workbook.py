"""XLSX workbooks to grids."""

import io
import warnings
from collections.abc import Iterator
from functools import cache
from typing import cast
from zipfile import ZipFile

import openpyxl
from openpyxl.worksheet._read_only import ReadOnlyWorksheet

from ucverify.errors import InputError
from ucverify.formats.grid.grid import Grid, GridSource, limit_cells, stated_version
from ucverify.formats.grid.words import Word, word_of
from ucverify.formats.io.archive import damage_reported
from ucverify.formats.io.limits import MAX_CELLS, MAX_TABLES, limit
from ucverify.formats.io.options import ReadingOptions
from ucverify.formats.readers.plain_sheet import NO_RESULT, NotPlainError, plain_rows

_MAX_TAGS = 20_000_000  # about four to a cell
_MAX_ROW_BYTES = 8_000_000  # openpyxl holds one row, or all of a part that has no rows, in memory
_BEFORE_XML = b"\xef\xbb\xbf\xff\xfe\x00 \t\r\n"  # byte-order marks and blanks, also in UTF-16
_ROW_OR_STRING_TAGS = (b"row>", b"si>")


def workbook_grids(archive: ZipFile, data: bytes, options: ReadingOptions) -> list[Grid]:
    """A grid for each sheet. `data` are the archive's bytes."""
    with damage_reported("XLSX"), warnings.catch_warnings(action="ignore"):
        _check_xml(archive)
        book = _open(data, formulas=False)
        sheets = _sheets(book)
        limit(len(sheets), MAX_TABLES, "sheets")
        version = stated_version(book.properties.keywords or "")
        formula_sheets = cache(lambda: _sheets(_open(data, formulas=True)))
        grids = []
        for index, sheet in enumerate(sheets):
            origin = GridSource(name=sheet.title, holder="sheet", version=version)
            try:
                grids.append(Grid.from_rows(plain_rows(sheet), options, **origin))
            except NotPlainError:
                grids.append(Grid.from_rows(_rows(sheet, formula_sheets()[index]), options, **origin))
            limit_cells(grids)
    return grids


def _check_xml(archive: ZipFile) -> None:
    """Refuse XML that would unfold beyond the limits."""
    tags = 0
    for member in archive.infolist():
        part = archive.read(member)
        if not part.lstrip(_BEFORE_XML).startswith(b"<"):
            continue
        part = part.replace(b"\x00", b"")
        if b"<!ENTITY" in part:
            raise InputError("the workbook defines XML entities, which no spreadsheet program does")
        tags += part.count(b"<") + part.count(b"/>")
        limit(tags, _MAX_TAGS, "XML tags (about 5,000,000 cells)")
        for start in range(0, len(part) - _MAX_ROW_BYTES, _MAX_ROW_BYTES):
            if all(part.find(tag, start, start + _MAX_ROW_BYTES) < 0 for tag in _ROW_OR_STRING_TAGS):
                limit(len(part), _MAX_ROW_BYTES, "bytes in one row or style sheet")


def _open(data: bytes, *, formulas: bool) -> openpyxl.Workbook:
    """With `formulas` its cells hold those, and otherwise their stored results."""
    return openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=not formulas, keep_links=False)


def _sheets(book: openpyxl.Workbook) -> list[ReadOnlyWorksheet]:
    sheets = cast(list[ReadOnlyWorksheet], list(book.worksheets))
    for sheet in sheets:
        sheet.reset_dimensions()  # some programs state them wrongly
    return sheets


def _rows(results: ReadOnlyWorksheet, formulas: ReadOnlyWorksheet) -> Iterator[list[Word]]:
    """The rows as openpyxl reads them, from two views of one sheet."""
    cell_count = 0
    for cells, written in zip(results.rows, formulas.values, strict=True):
        cell_count += len(cells)
        limit(cell_count, MAX_CELLS, "cells")
        row = []
        for cell, formula in zip(cells, written, strict=True):
            # A formula that gave "" is typed as text; one that was never calculated is not.
            is_uncalculated = cell.value is None and formula is not None and cell.data_type == "n"
            row.append(NO_RESULT if is_uncalculated else word_of(cell.value))
        while row and row[-1] == "":
            row.pop()
        yield row
