"""A sheet of cells, whatever file it came from."""

import re
from array import array
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain
from typing import Literal, Self, TypedDict, Unpack

import numpy as np
from numpy.typing import NDArray

from ucverify.case import Floats
from ucverify.formats.grid.addresses import parse_range
from ucverify.formats.grid.cells import Cells, Indices
from ucverify.formats.grid.words import (
    EMPTY,
    EMPTY_CODE,
    FIRST_WORD_CODE,
    GAP,
    GAP_CODE,
    INVALID,
    NUMBER,
    Word,
    parse,
)
from ucverify.formats.io.limits import MAX_CELLS, MAX_COLUMNS, MAX_ROWS, limit
from ucverify.formats.io.options import DecimalMark, ReadingOptions

Holder = Literal["sheet", "variable", ""]

_MOST_REMEMBERED_WORDS = 500_000


class GridSource(TypedDict, total=False):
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
    def from_rows(cls, rows: Iterable[Sequence[Word]], options: ReadingOptions, **origin: Unpack[GridSource]) -> Self:
        """Short rows are padded: with gaps if blanks separate the cells, since then none can be left empty."""
        vocabulary = _Vocabulary(options)
        padding = GAP_CODE if origin.get("separator") == " " else EMPTY_CODE
        codes = _encode(rows, vocabulary, padding)
        words = vocabulary.words
        parsed = np.fromiter(chain.from_iterable(map(parse, words)), float, count=3 * len(words))
        kinds, with_point, with_comma = parsed.reshape(-1, 3).T
        kinds[GAP_CODE] = GAP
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
    def from_numbers(cls, matrix: NDArray[np.generic], options: ReadingOptions, **origin: Unpack[GridSource]) -> Self:
        """Each number is a word of its own, and nothing needs parsing."""
        limit(matrix.size, MAX_CELLS, "cells")
        values = np.concatenate((np.full(FIRST_WORD_CODE, np.nan), matrix.ravel()), dtype=float)
        kinds = np.where(np.isfinite(values), np.uint8(NUMBER), np.uint8(INVALID))
        kinds[EMPTY_CODE] = EMPTY
        kinds[GAP_CODE] = GAP
        codes = np.arange(FIRST_WORD_CODE, len(values), dtype=np.int32).reshape(matrix.shape)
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

    def cells(self, cell_range: str | None = None) -> Cells:
        """All the cells, or those of a range such as B2:K25."""
        whole = Cells(self, np.arange(self.codes.size, dtype=np.int32).reshape(self.codes.shape))
        return whole if cell_range is None else whole[parse_range(cell_range)]


class _Vocabulary(dict[Word, int]):
    """Gives each new word the next code."""

    def __init__(self, options: ReadingOptions) -> None:
        super().__init__({"": EMPTY_CODE})
        self.words: list[Word] = [""] * FIRST_WORD_CODE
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


def stated_version(text: str) -> str:
    """The format that ucverify names at the start of a file that it wrote, or nothing."""
    match = re.search(r"ucverify-(case|schedule)/[1-9][0-9]*", text[:200])
    return match[0] if match else ""
