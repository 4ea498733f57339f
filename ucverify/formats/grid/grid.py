"""A sheet of cells, whatever file it came from, and views of parts of it."""

import re
from array import array
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import cached_property
from itertools import chain
from numbers import Real
from typing import Any, Literal, NoReturn, Self, TypedDict, Unpack

import numpy as np
from numpy.typing import NDArray

from ucverify.case import Bools, Floats
from ucverify.errors import InputError
from ucverify.formats.grid.addresses import address, parse_range
from ucverify.formats.grid.cells import DASH, EMPTY, GAP, INVALID, NUMBER, SWITCH, TEXT, Word, label, parse
from ucverify.formats.io.limits import MAX_CELLS, MAX_COLUMNS, MAX_ROWS, limit
from ucverify.formats.io.options import DecimalMark, ReadingOptions

Indices = NDArray[np.integer[Any]]
Holder = Literal["sheet", "variable", ""]
_AxisIndex = int | np.integer[Any] | slice | Sequence[int] | Indices | Bools | np.bool_

# Every grid's words begin with these two.
EMPTY_CODE = 0
_GAP_CODE = 1
_FIRST_WORD_CODE = 2

_MOST_REMEMBERED_WORDS = 500_000
_LARGEST_FLOAT = 1e300  # a larger whole number might overflow, and is kept as text


class Origin(TypedDict, total=False):
    """Where a grid comes from. `Grid` describes each key."""

    name: str
    holder: Holder
    separator: str
    marked_up: bool
    version: str
    notes: list[str]


@dataclass(eq=False, kw_only=True)
class Grid:
    """Rows and columns of cells. Each distinct word is stored and parsed once.

    Attributes:
        codes: For each cell, the index of its word.
        words: The words, as the file gives them.
        kinds: For each word, its kind.
        with_point: For each word, its value if the decimal mark is a point, or NaN.
        with_comma: The same if it is a comma.
        options: What the user said about the file.
        name: That of the sheet or variable.
        holder: Which of the two it is, if the file can have several grids.
        separator: What separated the cells, in a text file.
        marked_up: Whether markup was removed. If so, an empty row may have been a rule or a bracket.
        version: The format that the file states, if ucverify wrote it.
        notes: What the user should know about how it was read.
        caveat: Why the numbers of a script's variable may not be those that the script goes on to use.
    """

    codes: Indices
    words: Sequence[Word] | Floats
    kinds: NDArray[np.uint8]
    with_point: Floats
    with_comma: Floats
    options: ReadingOptions
    name: str = ""
    holder: Holder = ""
    separator: str = ""
    marked_up: bool = False
    version: str = ""
    notes: list[str] = field(default_factory=list)
    caveat: str = ""

    @classmethod
    def from_rows(cls, rows: Iterable[Sequence[Word]], options: ReadingOptions, **origin: Unpack[Origin]) -> Self:
        """Short rows are padded: with gaps if blanks separate the cells, since then none can be left empty."""
        vocabulary = _Vocabulary(options)
        padding = _GAP_CODE if origin.get("separator") == " " else EMPTY_CODE
        codes = _encode(rows, vocabulary, padding)
        words = vocabulary.words
        parsed = np.fromiter(chain.from_iterable(map(parse, words)), float, count=3 * len(words))
        kinds, with_point, with_comma = parsed.reshape(-1, 3).T
        kinds[_GAP_CODE] = GAP
        return cls(
            codes=codes,
            words=words,
            kinds=kinds.astype(np.uint8),
            with_point=with_point,
            with_comma=with_comma,
            options=options,
            **origin,
        )

    @classmethod
    def from_numbers(cls, matrix: NDArray[np.generic], options: ReadingOptions, **origin: Unpack[Origin]) -> Self:
        """Each number is a word of its own, and nothing needs parsing."""
        limit(matrix.size, MAX_CELLS, "cells")
        values = np.concatenate((np.full(_FIRST_WORD_CODE, np.nan), matrix.ravel()), dtype=float)
        kinds = np.where(np.isfinite(values), np.uint8(NUMBER), np.uint8(INVALID))
        kinds[EMPTY_CODE] = EMPTY
        kinds[_GAP_CODE] = GAP
        codes = np.arange(_FIRST_WORD_CODE, len(values), dtype=np.int32).reshape(matrix.shape)
        return cls(
            codes=codes, words=values, kinds=kinds, with_point=values, with_comma=values, options=options, **origin
        )

    @property
    def is_ours(self) -> bool:
        """Whether ucverify wrote the file. Then its labels mean just what they say, even a unit named `Total`."""
        return bool(self.version)

    @property
    def is_variable(self) -> bool:
        return self.holder == "variable"

    @property
    def title(self) -> str:
        """As in "sheet Results", or nothing if the file has just this grid."""
        return f"{self.holder} {self.name}" if self.holder else ""

    @property
    def struct(self) -> str:
        """What a variable is a field of: `best.` for `best.P`."""
        return self.name[: self.name.rfind(".") + 1] if self.is_variable else ""

    @property
    def own_name(self) -> str:
        """`P` for `best.P`."""
        return self.name.removeprefix(self.struct)

    @cached_property
    def decimal_mark(self) -> DecimalMark | Literal["mixed"] | None:
        """The decimal mark, if the user gave it or the cells show it: 0.5 can only have a point."""
        if self.options.decimal:
            return self.options.decimal
        if self.is_ours and self.separator == ",":
            return "point"
        by_point = np.isfinite(self.with_point)
        by_comma = np.isfinite(self.with_comma)
        needs_point = (by_point & ~by_comma).any()
        needs_comma = (by_comma & ~by_point).any()
        if needs_point:
            return "mixed" if needs_comma else "point"
        return "comma" if needs_comma else None

    def cells(self, cell_range: str | None = None) -> "Cells":
        """All the cells, or those of a range such as B2:K25."""
        whole = Cells(self, np.arange(self.codes.size, dtype=np.int32).reshape(self.codes.shape))
        return whole if cell_range is None else whole[parse_range(cell_range)]


class _Vocabulary(dict[Word, int]):
    """Gives each new word the next code."""

    def __init__(self, options: ReadingOptions) -> None:
        super().__init__({"": EMPTY_CODE})
        self.words: list[Word] = [""] * _FIRST_WORD_CODE
        self._may_be_python_floats = options.decimal != "comma"

    def __missing__(self, word: Word) -> int:
        code = len(self.words)
        if len(self) < _MOST_REMEMBERED_WORDS:
            self[word] = code
        elif self._may_be_python_floats and isinstance(word, str) and "_" not in word:
            with suppress(ValueError):  # by now the decimal mark has shown itself, and a float is far smaller
                word = float(word)
        self.words.append(word)
        return code


def _encode(rows: Iterable[Sequence[Word]], vocabulary: _Vocabulary, padding: int) -> Indices:
    """The code of each cell. The rows are refused as soon as they pass a limit."""
    all_codes = array("i")
    lengths = array("i")
    code_of = vocabulary.__getitem__
    width = 0
    most_rows = MAX_ROWS
    for height, row in enumerate(rows, 1):
        if len(row) > width or height > most_rows:
            width = max(width, len(row))
            limit(width, MAX_COLUMNS, "columns")
            limit(height, MAX_ROWS, "rows")
            limit(width * height, MAX_CELLS, "cells")
            most_rows = min(MAX_ROWS, MAX_CELLS // width)
        all_codes.extend(map(code_of, row))
        lengths.append(len(row))
    codes = np.full((len(lengths), width), padding, dtype=np.int32)
    codes[np.arange(width) < np.array(lengths)[:, None]] = all_codes
    return codes


def limit_cells(grids: Iterable[Grid]) -> None:
    """Refuse a file whose grids are too large together."""
    limit(sum(grid.codes.size for grid in grids), MAX_CELLS, "cells")


@dataclass(frozen=True, eq=False)
class Cells:
    """Some cells of a grid in any arrangement. They can be sliced like an array, and remember where they stood.

    `positions` count through the grid row by row. Each `is_...` property has an answer for each cell; it is shared,
    so copy it before changing it.
    """

    grid: Grid
    positions: Indices

    def __getitem__(self, index: _AxisIndex | tuple[_AxisIndex, ...]) -> "Cells":
        return Cells(self.grid, np.asarray(self.positions[index]))

    def __len__(self) -> int:
        return len(self.positions)

    @property
    def T(self) -> "Cells":
        return Cells(self.grid, self.positions.T)

    @property
    def shape(self) -> tuple[int, ...]:
        return self.positions.shape

    @property
    def width(self) -> int:
        return int(self.positions.shape[1])

    @property
    def size(self) -> int:
        return self.positions.size

    @cached_property
    def codes(self) -> Indices:
        return np.asarray(self.grid.codes.ravel()[self.positions])

    @cached_property
    def kinds(self) -> NDArray[np.uint8]:
        return np.asarray(self.grid.kinds[self.codes])

    @cached_property
    def is_filled(self) -> Bools:
        """Neither empty nor a gap."""
        return self.kinds > GAP

    @cached_property
    def is_value(self) -> Bools:
        """Filled, and not with text: it stands where a number could."""
        return self.kinds > TEXT

    @property
    def is_readable(self) -> Bools:
        """A value that gives a number: a number itself, a dash, or on or off."""
        return self.kinds > INVALID

    @cached_property
    def is_text(self) -> Bools:
        return self._is(TEXT)

    @property
    def is_number(self) -> Bools:
        return self._is(NUMBER)

    @property
    def is_switch(self) -> Bools:
        return self._is(SWITCH)

    @property
    def is_dash(self) -> Bools:
        return self._is(DASH)

    @property
    def is_invalid(self) -> Bools:
        return self._is(INVALID)

    @property
    def is_empty(self) -> Bools:
        return self._is(EMPTY)

    @property
    def is_gap(self) -> Bools:
        return self._is(GAP)

    def _is(self, kind: int) -> Bools:
        return np.asarray(self.kinds == kind)

    def texts(self) -> list[str]:
        """Each cell as a name."""
        words = self.grid.words
        return [label(words[code]) if code >= _FIRST_WORD_CODE else "" for code in self.codes.ravel().tolist()]

    def text(self) -> str:
        """The filled cells, as one line."""
        return " ".join(filter(None, self.texts()))

    def mentions(self, word: str) -> Bools:
        """For each cell, whether it is text that holds this lower-case word, in any capitals."""
        codes = np.unique(self.codes[self.is_text]).tolist()
        mentioning = [code for code in codes if word in str(self.grid.words[code]).lower()]
        if not mentioning:
            return np.zeros(self.shape, dtype=bool)
        return np.isin(self.codes, mentioning)

    def trimmed(self) -> "Cells":
        """Without empty rows and columns."""
        return self[self.is_filled.any(axis=1)][:, self.is_filled.any(axis=0)]

    def followed_by(self, other: "Cells") -> "Cells":
        return Cells(self.grid, np.concatenate((self.positions, other.positions)))

    def rough_numbers(self) -> Floats:
        """Values for telling labels from data: NaN for text, and no questions asked."""
        with_point = self.grid.with_point[self.codes]
        return np.where(np.isnan(with_point), self.grid.with_comma[self.codes], with_point)

    def numbers(self, wanted: str = "a number") -> Floats:
        """The values. A dash is 0, and on and off are 1 and 0. Anything else is refused as not what is `wanted`."""
        self.refuse(~self.is_readable, f"is not {wanted}")
        mark = self.grid.decimal_mark
        if mark not in ("point", "comma"):
            self._refuse_unclear_marks()
            return self.rough_numbers()
        by_word = self.grid.with_point if mark == "point" else self.grid.with_comma
        values = np.asarray(by_word[self.codes])
        self.refuse(~np.isfinite(values), f"is not a number with a decimal {mark}")
        return values

    def _refuse_unclear_marks(self) -> None:
        """Cells such as 1,100 or 1.100 are read with a decimal point only where that is clearly meant."""
        with_point = self.grid.with_point[self.codes]
        with_comma = self.grid.with_comma[self.codes]
        doubtful = np.isfinite(with_point) & np.isfinite(with_comma) & (with_point != with_comma)
        if not doubtful.any():
            return
        if self.grid.decimal_mark == "mixed" or self.grid.separator == ";":
            unclear = doubtful
        elif self.grid.separator == ",":
            return
        else:
            # Beside a plain 340, the final zero of 1,100 is no decimal place.
            as_thousands = np.maximum(abs(with_point), abs(with_comma))[doubtful]
            plain_hundreds = (with_point == with_comma) & (with_point >= 100) & (with_point < 1000)
            marks_group_thousands = (as_thousands % 10 == 0).any() and plain_hundreds.any()
            has_comma = np.abs(with_point) > np.abs(with_comma)
            unclear = doubtful & (has_comma != marks_group_thousands)
        advice = self.grid.options.keywords.advice("decimal", "point", "comma")
        self.refuse(unclear, f"could have a decimal mark or a thousands separator; say {advice}")

    def refuse(self, wrong: Bools, cause: str) -> None:
        """Refuse the first cell that is `wrong`, if there is one."""
        if np.any(wrong):
            self[wrong].fail(cause)

    def fail(self, cause: str) -> NoReturn:
        """Refuse the first of these cells, by its place and its content."""
        cell = Cells(self.grid, self.positions.ravel()[:1])
        place = self.first_place
        if cell.is_gap[0]:
            raise InputError(f"{place}: the row ends too early; is a value left out, or the file truncated?")
        content = repr(cell.text()[:60]) if cell.text() else "an empty cell"
        raise InputError(f"{place}: {content} {cause}")

    @property
    def first_place(self) -> str:
        """That of the first of these cells, as in "sheet Results, cell B2"."""
        row, column = divmod(int(self.positions.flat[0]), self.grid.codes.shape[1])
        place = f"cell {address(row, column)}" if self.grid.holder == "sheet" else f"row {row + 1}, column {column + 1}"
        return f"{self.grid.title}, {place}" if self.grid.title else place

    @property
    def cell_range(self) -> str:
        """The range that holds these cells, such as B2:K25."""
        rows, columns = np.divmod(self.positions, self.grid.codes.shape[1])
        return f"{address(int(rows.min()), int(columns.min()))}:{address(int(rows.max()), int(columns.max()))}"

    @property
    def place(self) -> str:
        """As in "sheet Results B2:K25" or "variable P"."""
        return self.grid.title if self.grid.is_variable else f"{self.grid.title} {self.cell_range}".strip()


def leading_count(flags: Bools) -> int:
    """How many are true before the first that is not."""
    return int(np.argmin(np.append(flags, False)))


def stated_version(text: str) -> str:
    """The format that ucverify names at the start of a file that it wrote, or nothing."""
    match = re.search(r"ucverify-(case|schedule)/[1-9][0-9]*", text[:200])
    return match[0] if match else ""


def word_of(value: object) -> Word:
    """A Python value from a workbook, a frame or a list, as a cell."""
    if value is None:
        return ""
    if isinstance(value, bool | np.bool_):
        return "TRUE" if value else "FALSE"
    if isinstance(value, Real):
        return float(value) if abs(value) < _LARGEST_FLOAT else str(value)  # type: ignore[operator]
    if isinstance(value, timedelta):
        hours, minutes = divmod(round(value.total_seconds() / 60), 60)
        return f"{hours}:{minutes:02}"
    if isinstance(value, datetime):  # spreadsheets add 1/24 of a day and arrive at 02:59:59.999
        nearest_minute = (value + timedelta(seconds=30)).replace(second=0, microsecond=0)
        return nearest_minute.isoformat(" ", "minutes")
    if isinstance(value, bytes):
        return value.decode(errors="replace")
    return str(value)
