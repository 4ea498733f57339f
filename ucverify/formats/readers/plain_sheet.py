"""A quick way through worksheets in the plain form that spreadsheet programs write. openpyxl reads any other."""

import re
from collections.abc import Callable, Iterator
from functools import cache, partial
from html import unescape
from typing import Any

from openpyxl.utils import column_index_from_string
from openpyxl.utils.datetime import from_excel
from openpyxl.worksheet._read_only import ReadOnlyWorksheet

from ucverify.formats.grid.words import Word, word_of
from ucverify.formats.io.limits import MAX_ROWS, limit

NO_RESULT = "#UNCALCULATED!"  # a formula that was never calculated must not pass for an empty cell

_CELL = re.compile(
    r'<c r="(?P<column>[A-Z]{1,3})(?P<row>[0-9]{1,7})"'
    r'(?P<attributes>(?: [a-z]{1,2}="\w*")*) ?'  # its style and type
    r"(?:/>|>"  # an empty cell ends here
    r"(?P<formula><f[^<>]*/>|<f[^<>]*>[^<]*</f>)?"
    r'(?:(?:<v>|<is><t(?: xml:space="preserve")?>)(?P<text>[^<]*)(?:</v>|</t></is>)|<v ?/>)?'  # a value or a string
    r"</c>)"
)
_ATTRIBUTE = re.compile(r'(\w+)="(\w*)"')
_CellGroups = tuple[str, str, str, str, str]  # those of the pattern


class NotPlainError(Exception):
    """The sheet uses more of XML than this module knows."""


def plain_rows(sheet: ReadOnlyWorksheet) -> Iterator[list[Word]]:
    """The sheet's rows, several times faster than openpyxl gives them."""
    try:
        source = _SheetSource(sheet)
    except (AttributeError, UnicodeError):  # another version of openpyxl, or another encoding
        raise NotPlainError from None
    converter_for = cache(source.converter_for)
    previous_row = 0
    for cells in _cells_by_row(source.xml):
        letters, row_numbers, attributes, formulas, texts = zip(*cells, strict=True)
        row = int(row_numbers[0])
        columns = list(map(column_index_from_string, letters))
        if row <= previous_row or row_numbers[-1] != row_numbers[0] or columns != sorted(set(columns)):
            raise NotPlainError
        limit(row, MAX_ROWS, "rows")
        words = [
            converter_for(own_attributes)(text) if text else _without_value(own_attributes, formula)
            for own_attributes, formula, text in zip(attributes, formulas, texts, strict=True)
        ]
        for _ in range(previous_row + 1, row):
            yield []
        yield _in_their_columns(words, columns)
        previous_row = row


class _SheetSource:
    """All that we take from openpyxl's private attributes: the XML, and what is needed to read its values."""

    def __init__(self, sheet: Any) -> None:
        with sheet._get_source() as source:
            self.xml: str = source.read().decode()
        self._shared_strings = sheet._shared_strings
        self._date_styles = sheet.parent._date_formats
        self._duration_styles = sheet.parent._timedelta_formats
        self._epoch = sheet.parent.epoch

    def converter_for(self, attributes: str) -> Callable[[str], Word]:
        """What turns a cell's text into its value, given its type and style."""
        given = dict(_ATTRIBUTE.findall(attributes))
        style = int(given.get("s", 0))
        match given.get("t", "n"):
            case "n" if style in self._date_styles:
                return partial(self._time, is_duration=style in self._duration_styles)
            case "n":
                return float
            case "s":
                return lambda text: str(self._shared_strings[int(text)])
            case "b":
                return lambda text: word_of(text in ("1", "true"))
            case _:
                return unescape

    def _time(self, text: str, *, is_duration: bool) -> Word:
        days = float(text)
        try:
            return word_of(from_excel(days, self._epoch, timedelta=is_duration))
        except (OverflowError, ValueError):
            return "#VALUE!"


def _cells_by_row(xml: str) -> Iterator[list[_CellGroups]]:
    """The cells of each row that has any. Every cell must match the pattern."""
    start = xml.find("<sheetData>")
    end = xml.find("</sheetData>")
    if not 0 <= start < end or "<!" in xml or not xml.rstrip().endswith("</worksheet>"):
        raise NotPlainError
    while start < end:
        row_end = xml.find("</row>", start, end)
        stop = end if row_end < 0 else row_end + len("</row>")
        cells = _CELL.findall(xml, start, stop)
        has_namespace_prefix = xml.count(":c", start, stop) > 0
        if len(cells) != xml.count("<c", start, stop) or has_namespace_prefix:
            raise NotPlainError
        if cells:
            yield cells
        start = stop


def _without_value(attributes: str, formula: str) -> str:
    gave_empty_text = 't="str"' in attributes
    return NO_RESULT if formula and not gave_empty_text else ""


def _in_their_columns(words: list[Word], columns: list[int]) -> list[Word]:
    """The row, up to its last filled cell. `columns` count from 1."""
    if columns[-1] == len(words) and words[-1] != "":
        return words
    filled = {column: word for column, word in zip(columns, words, strict=True) if word != ""}
    row: list[Word] = [""] * max(filled, default=0)
    for column, word in filled.items():
        row[column - 1] = word
    return row
