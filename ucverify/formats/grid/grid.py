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
from typing import Any, NoReturn, Self

import numpy as np
from numpy.typing import NDArray

from ucverify.case import Floats
from ucverify.errors import InputError
from ucverify.formats.grid.cells import DASH, EMPTY, GAP, INVALID, NUMBER, label, parse
from ucverify.formats.io.limits import MAX_CELLS, MAX_COLUMNS, MAX_ROWS, limit
from ucverify.formats.io.options import Options

Word = str | float
Indices = NDArray[np.integer[Any]]
_REMEMBERED = 500_000


@dataclass(eq=False, kw_only=True)
class Grid:
    """Each distinct word is parsed once; `codes` gives each cell's word. Word 0 is empty, and word 1 a gap."""

    codes: Indices
    words: Sequence[Word] | Floats
    kinds: NDArray[np.uint8]
    with_point: Floats
    with_comma: Floats
    options: Options
    name: str = ""
    holder: str = ""  # "sheet" or "variable", if the file has several grids
    separator: str = ""
    marked_up: bool = False  # then an empty row may be a rule or a bracket of the text
    version: str = ""  # the format that the file states, if we wrote it
    notes: list[str] = field(default_factory=list)

    @classmethod
    def from_rows(cls, rows: Iterable[Sequence[Word]], options: Options, **about: Any) -> Self:
        """Short rows are padded: with gaps if blanks separate the cells, since then none can be left empty."""
        book, flat, lengths, width = _Vocabulary(options), array("i"), array("i"), 0
        code, room = book.__getitem__, MAX_ROWS
        for height, row in enumerate(rows, 1):
            if len(row) > width or height > room:
                width = max(width, len(row))
                limit(width, MAX_COLUMNS, "columns")
                limit(height, MAX_ROWS, "rows")
                limit(width * height, MAX_CELLS, "cells")
                room = min(MAX_ROWS, MAX_CELLS // width)
            flat.extend(map(code, row))
            lengths.append(len(row))
        codes = np.full((len(lengths), width), GAP if about.get("separator") == " " else EMPTY, dtype=np.int32)
        codes[np.arange(width) < np.array(lengths)[:, None]] = flat
        parsed = np.fromiter(chain.from_iterable(map(parse, book.words)), float, 3 * len(book.words)).reshape(-1, 3)
        kinds = parsed[:, 0].astype(np.uint8)
        kinds[1] = GAP
        point, comma = parsed[:, 1], parsed[:, 2]
        return cls(
            codes=codes, words=book.words, kinds=kinds, with_point=point, with_comma=comma, options=options, **about
        )

    @classmethod
    def from_numbers(cls, matrix: NDArray[Any], options: Options, **about: Any) -> Self:
        limit(matrix.size, MAX_CELLS, "cells")
        values = np.concatenate(([np.nan, np.nan], matrix.ravel()), dtype=float)
        kinds = np.where(np.isfinite(values), np.uint8(NUMBER), np.uint8(INVALID))
        kinds[:2] = EMPTY, GAP
        codes = np.arange(2, matrix.size + 2, dtype=np.int32).reshape(matrix.shape)
        return cls(
            codes=codes, words=values, kinds=kinds, with_point=values, with_comma=values, options=options, **about
        )

    @property
    def title(self) -> str:
        return f"{self.holder} {self.name}" if self.holder else ""

    @property
    def struct(self) -> str:
        """What a variable is a field of: `best.` for `best.P`."""
        return self.name[: self.name.rfind(".") + 1] if self.holder == "variable" else ""

    @property
    def own_name(self) -> str:
        return self.name.removeprefix(self.struct)

    @cached_property
    def mark(self) -> str | None:
        """The decimal mark, if the user gave it or the cells show it: 0.5 can only have a point. May be "mixed"."""
        if self.version and self.separator == ",":
            return self.options.decimal or "point"
        point, comma = np.isfinite(self.with_point), np.isfinite(self.with_comma)
        seen = [mark for mark, only in (("point", point & ~comma), ("comma", comma & ~point)) if only.any()]
        return self.options.decimal or ("mixed" if len(seen) == 2 else seen[0] if seen else None)

    def cells(self, cell_range: str | None = None) -> "Cells":
        """All the cells, or those of a range such as B2:K25."""
        whole = Cells(self, np.arange(self.codes.size, dtype=np.int32).reshape(self.codes.shape))
        if cell_range is None:
            return whole
        match = re.fullmatch(
            r"([A-Z]{1,4})([1-9]\d{0,8}):([A-Z]{1,4})([1-9]\d{0,8})", cell_range.upper().replace("$", "")
        )
        if not match:
            raise InputError(f"{cell_range!r} is not a range of cells such as B2:K25")
        top, bottom = sorted((int(match[2]), int(match[4])))
        left, right = sorted((_column_number(match[1]), _column_number(match[3])))
        return whole[top - 1 : bottom, left - 1 : right]


class _Vocabulary(dict[Word, int]):
    def __init__(self, options: Options) -> None:
        super().__init__({"": 0})
        self.words: list[Word] = ["", ""]
        self.plain = options.decimal != "comma"

    def __missing__(self, word: Word) -> int:
        if len(self) < _REMEMBERED:
            self[word] = len(self.words)
        elif self.plain and isinstance(word, str) and "_" not in word:
            with suppress(ValueError):  # by now the decimal mark has shown itself, and a float is far smaller
                word = float(word)
        self.words.append(word)
        return len(self.words) - 1


@dataclass(frozen=True, eq=False)
class Cells:
    """Some cells of a grid in any arrangement. They can be sliced like an array, and remember where they stood."""

    grid: Grid
    at: Indices

    def __getitem__(self, index: Any) -> "Cells":
        return Cells(self.grid, np.asarray(self.at[index]))

    def __len__(self) -> int:
        return len(self.at)

    @property
    def T(self) -> "Cells":
        return Cells(self.grid, self.at.T)

    @property
    def shape(self) -> tuple[int, ...]:
        return self.at.shape

    @cached_property
    def codes(self) -> Indices:
        return np.asarray(self.grid.codes.ravel()[self.at])

    @cached_property
    def kinds(self) -> NDArray[np.uint8]:
        return np.asarray(self.grid.kinds[self.codes])

    def texts(self) -> list[str]:
        return [label(self.grid.words[code]) if code > GAP else "" for code in self.codes.ravel().tolist()]

    def text(self) -> str:
        """The filled cells, as one line."""
        return " ".join(filter(None, self.texts()))

    def trimmed(self) -> "Cells":
        """Without empty rows and columns."""
        filled = self.kinds > GAP
        return self[filled.any(axis=1)][:, filled.any(axis=0)]

    def rough(self) -> Floats:
        """Values for telling labels from data: NaN for text, and no questions asked."""
        point = self.grid.with_point[self.codes]
        return np.where(np.isnan(point), self.grid.with_comma[self.codes], point)

    def numbers(self, wanted: str = "a number") -> Floats:
        """The values. A dash is 0, and on and off are 1 and 0. Anything else is refused, by its place."""
        self.refuse(self.kinds < DASH, f"is not {wanted}")
        point, comma = self.grid.with_point[self.codes], self.grid.with_comma[self.codes]
        mark = self.grid.mark
        if mark in ("point", "comma"):
            values = point if mark == "point" else comma
            self.refuse(~np.isfinite(values), f"is not a number with a decimal {mark}")
            return np.asarray(values)
        doubtful = np.isfinite(point) & np.isfinite(comma) & (point != comma)
        if doubtful.any():
            self._settle(doubtful, point, comma)
        return self.rough()

    def _settle(self, doubtful: NDArray[np.bool_], point: Floats, comma: Floats) -> None:
        """Cells such as 1,100 or 1.100 are read with a decimal point only where that is clearly meant."""
        commas = doubtful & (np.abs(point) > np.abs(comma))
        # Beside a plain 340, the final zero of 1,100 is no decimal place.
        grouped = (np.maximum(abs(point), abs(comma))[doubtful] % 10 == 0).any() and (
            (point == comma) & (point >= 100) & (point < 1000)
        ).any()
        if self.grid.mark == "mixed" or self.grid.separator == ";":
            unclear = doubtful
        else:
            unclear = doubtful & (self.grid.separator != ",") & (commas != grouped)
        flag = f"{self.grid.options.prefix}decimal"
        self.refuse(unclear, f"could have a decimal mark or a thousands separator; say {flag} point or {flag} comma")

    def refuse(self, wrong: NDArray[np.bool_], cause: str) -> None:
        if np.any(wrong):
            self[wrong][:1].fail(cause)

    def fail(self, cause: str) -> NoReturn:
        """Refuse the first of these cells."""
        cell = Cells(self.grid, self.at.ravel()[:1])
        row, column = divmod(int(cell.at[0]), self.grid.codes.shape[1])
        sheet = self.grid.holder == "sheet"
        place = f"cell {_letters(column)}{row + 1}" if sheet else f"row {row + 1}, column {column + 1}"
        if cell.kinds[0] == GAP:
            what = "the row ends too early; is a value left out, or the file truncated?"
        else:
            what = f"{cell.text()[:60]!r} {cause}" if cell.text() else f"an empty cell {cause}"
        raise InputError(f"{self.grid.title + ', ' if self.grid.title else ''}{place}: {what}")

    @property
    def span(self) -> str:
        """The range that holds these cells, such as B2:K25."""
        rows, columns = np.divmod(self.at, self.grid.codes.shape[1])
        return f"{_letters(int(columns.min()))}{rows.min() + 1}:{_letters(int(columns.max()))}{rows.max() + 1}"

    @property
    def place(self) -> str:
        return self.grid.title if self.grid.holder == "variable" else f"{self.grid.title} {self.span}".strip()


def _letters(column: int) -> str:
    return (_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def _column_number(letters: str) -> int:
    return sum((ord(letter) - ord("A") + 1) * 26**power for power, letter in enumerate(reversed(letters)))


def stated_version(text: str) -> str:
    match = re.search(r"ucverify-(case|schedule)/[1-9][0-9]*", text[:200])
    return match[0] if match else ""


def word_of(value: object) -> Word:
    """A Python value from a workbook, a frame or a list, as a cell."""
    if value is None:
        return ""
    if isinstance(value, bool | np.bool_):
        return "TRUE" if value else "FALSE"
    if isinstance(value, Real):
        return float(value) if abs(value) < 1e300 else str(value)  # type: ignore[operator]
    if isinstance(value, timedelta):
        return "{}:{:02}".format(*divmod(round(value.total_seconds() / 60), 60))
    if isinstance(value, datetime):  # spreadsheets add 1/24 of a day and arrive at 02:59:59.999
        return (value + timedelta(seconds=30)).replace(second=0, microsecond=0).isoformat(" ", "minutes")
    return value.decode(errors="replace") if isinstance(value, bytes) else str(value)
