"""Views of parts of a grid."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, NoReturn

import numpy as np
from numpy.typing import NDArray

from ucverify.case import Bools, Floats
from ucverify.errors import InputError
from ucverify.formats.grid.addresses import address
from ucverify.formats.grid.words import DASH, EMPTY, FIRST_WORD_CODE, GAP, INVALID, NUMBER, SWITCH, TEXT, label

if TYPE_CHECKING:
    from ucverify.formats.grid.grid import Grid

Indices = NDArray[np.integer[Any]]
_AxisIndex = int | np.integer[Any] | slice | Sequence[int] | Indices | Bools | np.bool_


@dataclass(frozen=True, eq=False)
class Cells:
    """Some cells of a grid in any arrangement. They can be sliced like an array, and remember where they stood.

    `positions` count through the grid row by row. Each `is_...` property has an answer for each cell; it is shared,
    so copy it before changing it.
    """

    grid: "Grid"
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
        return [label(words[code]) if code >= FIRST_WORD_CODE else "" for code in self.codes.ravel().tolist()]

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
