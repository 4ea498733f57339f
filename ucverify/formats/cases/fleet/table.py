"""A unit table that has been found, and not yet read. Whichever way it runs, a column has a value for each unit."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from ucverify.case import Floats
from ucverify.formats.grid.cells import Cells
from ucverify.formats.grid.headers import describes_units
from ucverify.formats.grid.labels import simplified, without_brackets
from ucverify.formats.io.options import Direction


@dataclass(frozen=True, eq=False)
class Column:
    """A column under its header.

    Attributes:
        header: As the file gives it, or else made up from its place.
        key: The field that the header names, if any.
        pieces: Its cells in each piece of the table.
        headings: The cells that hold the header, if any do.
        is_scalar: Whether it is one number of a script, repeated for each unit.
    """

    header: str
    key: str | None
    pieces: tuple[Cells, ...]
    headings: tuple[Cells, ...] = ()
    is_scalar: bool = False

    @cached_property
    def rough_numbers(self) -> Floats:
        """For judging what it might be: NaN for whatever is no number."""
        return np.concatenate([cells.rough_numbers() for cells in self.pieces])

    @cached_property
    def given_numbers(self) -> Floats:
        return self.rough_numbers[np.isfinite(self.rough_numbers)]

    @cached_property
    def texts(self) -> list[str]:
        return [text for cells in self.pieces for text in cells.texts()]

    @property
    def is_text(self) -> bool:
        return not self.given_numbers.size and any(cells.is_text.any() for cells in self.pieces)

    @property
    def could_be_names(self) -> bool:
        return all(cells.is_text.all() for cells in self.pieces) and len(set(self.texts)) == len(self.texts)


@dataclass(frozen=True)
class UnitTable:
    """All that a file lists for each unit.

    Attributes:
        names: The units' names, if a column gives them.
        columns: From left to right, whether or not their headers are known.
        unit_count: How many units it has.
        outline: Its first and last row, which give its place.
        direction: The way that the units run.
    """

    names: list[str] | None
    columns: tuple[Column, ...]
    unit_count: int
    outline: Cells
    direction: Direction

    @property
    def keys(self) -> frozenset[str]:
        return frozenset(str(column.key) for column in self.columns if describes_units(column.key))

    def with_columns(self, more: Iterable[Column]) -> Self:
        """A header that comes again is numbered, as in `Cost #2`, so that an expression can name either."""
        seen: Counter[str] = Counter()
        columns = []
        for column in (*self.columns, *more):
            seen[column.header] += 1
            turn = seen[column.header]
            columns.append(column if turn == 1 else replace(column, header=f"{column.header} #{turn}"))
        return replace(self, columns=tuple(columns))


def headers_meant_by(written: str, headers: Iterable[str]) -> list[str]:
    """The header as written; or else those that differ in capitals and punctuation; or else in a unit of measure."""
    headers = list(headers)
    if written in headers:
        return [written]
    wanted = simplified(written)
    if not wanted:
        return []
    alike = [header for header in headers if simplified(header) == wanted]
    return alike or [header for header in headers if simplified(without_brackets(header)) == wanted]
