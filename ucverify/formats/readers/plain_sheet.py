"""A quick way through worksheets in the plain form that spreadsheet programs write. openpyxl reads any other."""

import re
from collections.abc import Callable, Iterator
from functools import cache
from html import unescape
from typing import Any

from openpyxl.utils import column_index_from_string
from openpyxl.utils.datetime import from_excel

from ucverify.formats.grid.grid import Word, word_of
from ucverify.formats.io.limits import MAX_ROWS, limit

NO_RESULT = "#UNCALCULATED!"  # a formula that was never calculated must not pass for an empty cell

_CELL = re.compile(
    r'<c r="([A-Z]{1,3})([0-9]{1,7})"((?: [a-z]{1,2}="\w*")*) ?(?:/>|>'
    r"(<f[^<>]*/>|<f[^<>]*>[^<]*</f>)?"
    r'(?:(?:<v>|<is><t(?: xml:space="preserve")?>)([^<]*)(?:</v>|</t></is>)|<v ?/>)?</c>)'
)


class NotPlainError(Exception):
    """The sheet uses more of XML than this module knows."""


def plain_rows(sheet: Any) -> Iterator[list[Word]]:
    """The rows of one of openpyxl's read-only sheets, several times faster than it gives them."""
    try:
        with sheet._get_source() as source:
            xml = source.read().decode()
        reader = cache(lambda attributes: _reader(attributes, sheet._shared_strings, sheet.parent))
        reader("")
    except (AttributeError, UnicodeError):  # another version of openpyxl, or another encoding
        raise NotPlainError from None
    start, end, last = xml.find("<sheetData>"), xml.find("</sheetData>"), 0
    if not 0 <= start < end or "<!" in xml or not xml.rstrip().endswith("</worksheet>"):
        raise NotPlainError
    while start < end:
        stop = xml.find("</row>", start, end) + 1 or end
        cells = _CELL.findall(xml, start, stop)
        if len(cells) != xml.count("<c", start, stop) or xml.count(":c", start, stop):
            raise NotPlainError
        start = stop
        if not cells:
            continue
        number, columns = int(cells[0][1]), [column_index_from_string(cell[0]) for cell in cells]
        if number <= last or cells[-1][1] != cells[0][1] or columns != sorted(set(columns)):
            raise NotPlainError
        limit(number, MAX_ROWS, "rows")
        words = [reader(kind)(text) if text else _empty(kind, formula) for _, _, kind, formula, text in cells]
        yield from ([] for _ in range(number - last - 1))
        yield words if columns[-1] == len(words) and words[-1] != "" else _placed(words, columns)
        last = number


def _reader(attributes: str, strings: list[str], book: Any) -> Callable[[str], Word]:
    """What turns a cell's text into its value, given its type and style."""
    given = dict(re.findall(r'(\w+)="(\w*)"', attributes))
    kind, style = given.get("t", "n"), int(given.get("s", 0))
    if style in book._date_formats and kind == "n":
        span = style in book._timedelta_formats
        return lambda text: _time(float(text), book.epoch, span)
    readers: dict[str, Callable[[str], Word]] = {
        "n": float,
        "s": lambda text: str(strings[int(text)]),
        "b": lambda text: word_of(text in ("1", "true")),
    }
    return readers.get(kind, unescape)


def _time(days: float, epoch: Any, span: bool) -> Word:
    try:
        return word_of(from_excel(days, epoch, timedelta=span))
    except (OverflowError, ValueError):
        return "#VALUE!"


def _empty(attributes: str, formula: str) -> str:
    return NO_RESULT if formula and 't="str"' not in attributes else ""


def _placed(words: list[Word], columns: list[int]) -> list[Word]:
    filled = {column: word for column, word in zip(columns, words, strict=True) if word != ""}
    row: list[Word] = [""] * max(filled, default=0)
    for column, word in filled.items():
        row[column - 1] = word
    return row
