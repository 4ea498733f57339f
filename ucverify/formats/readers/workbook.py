"""XLSX workbooks to grids, and rows to workbooks."""

import io
import warnings
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from itertools import repeat
from typing import Any
from zipfile import ZipFile

import openpyxl
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from ucverify.errors import InputError
from ucverify.formats.grid.grid import Grid, Word, stated_version, word_of
from ucverify.formats.io.archive import damage_reported
from ucverify.formats.io.limits import MAX_CELLS, MAX_TABLES, limit
from ucverify.formats.io.options import Options
from ucverify.formats.readers.plain_sheet import NO_RESULT, NotPlainError, plain_rows

_MAX_TAGS = 20_000_000  # about four to a cell
_MAX_ROW_BYTES = 8_000_000  # openpyxl holds one row, or all of a part that has no rows, in memory


def workbook_grids(archive: ZipFile, data: bytes, options: Options) -> list[Grid]:
    with damage_reported("XLSX"), warnings.catch_warnings(action="ignore"):
        _inspect(archive)
        sheets, keywords = _open(data, data_only=True)
        limit(len(sheets), MAX_TABLES, "sheets")
        formulas = cache(lambda: _open(data, data_only=False)[0])
        grids: list[Grid] = []
        for index, sheet in enumerate(sheets):
            about = {"name": sheet.title, "holder": "sheet", "version": stated_version(keywords)}
            try:
                grids.append(Grid.from_rows(plain_rows(sheet), options, **about))
            except NotPlainError:
                grids.append(Grid.from_rows(_rows(sheet, formulas()[index]), options, **about))
            limit(sum(grid.codes.size for grid in grids), MAX_CELLS, "cells")
    return grids


def _inspect(archive: ZipFile) -> None:
    """Refuse XML that would unfold beyond the limits."""
    tags = 0
    for member in archive.infolist():
        part = archive.read(member)
        if not part.lstrip(b"\xef\xbb\xbf\xff\xfe\x00 \t\r\n").startswith(b"<"):
            continue
        part = part.replace(b"\x00", b"")
        if b"<!ENTITY" in part:
            raise InputError("the workbook defines XML entities, which no spreadsheet program does")
        tags += part.count(b"<") + part.count(b"/>")
        limit(tags, _MAX_TAGS, "XML tags (about 5,000,000 cells)")
        for start in range(0, len(part) - _MAX_ROW_BYTES, _MAX_ROW_BYTES):
            if all(part.find(end, start, start + _MAX_ROW_BYTES) < 0 for end in (b"row>", b"si>")):
                limit(len(part), _MAX_ROW_BYTES, "bytes in one row or style sheet")


def _open(data: bytes, *, data_only: bool) -> tuple[list[Any], str]:
    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=data_only, keep_links=False)
    sheets: list[Any] = list(book.worksheets)
    for sheet in sheets:
        sheet.reset_dimensions()  # some programs state them wrongly
    return sheets, book.properties.keywords or ""


def _rows(sheet: Any, formulas: Any) -> Iterator[list[Word]]:
    """A formula that gave "" is typed as text; one that was never calculated is not."""
    seen = 0
    for results, written in zip(sheet.iter_rows(), formulas.iter_rows(values_only=True), strict=True):
        seen += len(results)
        limit(seen, MAX_CELLS, "cells")
        row = [
            NO_RESULT if cell.value is None and formula is not None and cell.data_type == "n" else word_of(cell.value)
            for cell, formula in zip(results, written, strict=True)
        ]
        while row and row[-1] == "":
            row.pop()
        yield row


def write_workbook(sheets: Mapping[str, Sequence[Sequence[Word]]], version: str) -> bytes:
    """Each sheet's first row is its header. The format's version goes into the document's properties."""
    book = openpyxl.Workbook(write_only=True)
    book.properties.creator, book.properties.keywords = "ucverify", version
    for name, rows in sheets.items():
        sheet: Any = book.create_sheet(name)
        sheet.freeze_panes = "B2"
        last = get_column_letter(max(map(len, rows)))
        sheet.calculate_dimension = repeat(f"A1:{last}{len(rows)}").__next__  # without it, readers scan the sheet twice
        for column, header in enumerate(rows[0][:100], 1):
            sheet.column_dimensions[get_column_letter(column)].width = max(10, len(str(header)) + 3)
        sheet.append([_exact(sheet, word, bold=True) for word in rows[0]])
        for row in rows[1:]:
            sheet.append([word if type(word) is int else _exact(sheet, word) for word in row])
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def _exact(sheet: Any, word: Word, *, bold: bool = False) -> Any:
    """Left to itself, openpyxl takes text such as =1+1 for a formula, and drops a number's 17th digit."""
    if word == "":
        return None
    cell = WriteOnlyCell(sheet, word if isinstance(word, str) else repr(word))
    cell.data_type = "s" if isinstance(word, str) else "n"
    if bold:
        cell.font = Font(bold=True)
    return cell
