"""Sheets of rows as an XLSX workbook."""

import io
from collections.abc import Sequence

import openpyxl
from openpyxl.cell import Cell, WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter
from openpyxl.worksheet._write_only import WriteOnlyWorksheet

from ucverify.formats.grid.words import Word
from ucverify.formats.writers.rows import Sheets

_COLUMNS_SIZED = 100
_NARROWEST_COLUMN = 10  # characters
_HEADER_PADDING = 3


def to_workbook(sheets: Sheets, version: str) -> bytes:
    """Each sheet's first row is its header. The format's version goes into the document's properties."""
    book = openpyxl.Workbook(write_only=True)
    book.properties.creator = "ucverify"
    book.properties.keywords = version
    for name, rows in sheets.items():
        _fill(book.create_sheet(name), rows)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def _fill(sheet: WriteOnlyWorksheet, rows: Sequence[Sequence[Word]]) -> None:
    header, *body = rows
    extent = f"A1:{get_column_letter(max(map(len, rows)))}{len(rows)}"
    sheet.calculate_dimension = lambda: extent  # type: ignore[attr-defined]  # or readers scan the sheet twice
    sheet.freeze_panes = "B2"
    for column, text in enumerate(header[:_COLUMNS_SIZED], 1):
        width = max(_NARROWEST_COLUMN, len(str(text)) + _HEADER_PADDING)
        sheet.column_dimensions[get_column_letter(column)].width = width  # type: ignore[attr-defined]
    sheet.append([_exact_cell(sheet, word, bold=True) for word in header])
    for row in body:
        sheet.append([word if type(word) is int else _exact_cell(sheet, word) for word in row])


def _exact_cell(sheet: WriteOnlyWorksheet, word: Word, *, bold: bool = False) -> Cell | None:
    """Left to itself, openpyxl takes text such as =1+1 for a formula, and drops a number's 17th digit."""
    if word == "":
        return None
    cell = WriteOnlyCell(sheet, word if isinstance(word, str) else repr(word))
    cell.data_type = "s" if isinstance(word, str) else "n"
    if bold:
        cell.font = Font(bold=True)
    return cell
