"""Cells by their addresses in a spreadsheet, such as B2 and B2:K25. In code, rows and columns count from 0."""

import re
from string import ascii_uppercase

from ucverify.errors import InputError

_ADDRESS = r"([A-Z]{1,4})([1-9]\d{0,8})"
_RANGE = re.compile(f"{_ADDRESS}:{_ADDRESS}")
_LETTERS = len(ascii_uppercase)


def address(row: int, column: int) -> str:
    return f"{_column_letters(column)}{row + 1}"


def parse_range(cell_range: str) -> tuple[slice, slice]:
    """The rows and the columns of a range, whose corners may come in any order."""
    match = _RANGE.fullmatch(cell_range.upper().replace("$", ""))
    if not match:
        raise InputError(f"{cell_range!r} is not a range of cells such as B2:K25")
    first_column, first_row, last_column, last_row = match.groups()
    top, bottom = sorted((int(first_row), int(last_row)))
    left, right = sorted((_column_number(first_column), _column_number(last_column)))
    return slice(top - 1, bottom), slice(left - 1, right)


def _column_letters(column: int) -> str:
    earlier, last = divmod(column, _LETTERS)
    if not earlier:
        return ascii_uppercase[last]
    return _column_letters(earlier - 1) + ascii_uppercase[last]


def _column_number(letters: str) -> int:
    """1 for A, and 27 for AA."""
    number = 0
    for letter in letters:
        number = number * _LETTERS + ascii_uppercase.index(letter) + 1
    return number
