"""Which cells of a case's file have been read, so that all the others can be named."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from ucverify.case import Bools
from ucverify.formats.grid.cells import Cells
from ucverify.formats.grid.grid import Grid


@dataclass(frozen=True)
class UnreadColumn:
    """Values that one reader passed over, under the name by which they are reported. Another may still read them."""

    name: str
    header: Cells
    values: Cells

    @classmethod
    def of_text(cls, name: str, cells: Cells) -> Self:
        """Text that may have been meant as values, and has no header."""
        return cls(name, header=cells, values=cells)


class CellUsage:
    """The record for the grids of one file."""

    def __init__(self) -> None:
        self.unread: list[UnreadColumn] = []
        self._is_used: dict[Grid, Bools] = {}

    def is_used(self, cells: Cells) -> Bools:
        return np.asarray(self._flags_of(cells.grid)[cells.positions])

    def use(self, *parts: Cells) -> None:
        for cells in parts:
            self._flags_of(cells.grid)[cells.positions] = True

    def include(self, other: Self) -> None:
        self.unread += other.unread
        for grid, flags in other._is_used.items():
            self._flags_of(grid)[flags] = True

    def left_over(self, regions: list[Cells]) -> list[str]:
        """The names of the columns that nothing has read, then the ranges of any other values."""
        found = []
        for column in self.unread:
            if not self.is_used(column.header).any() and column.values.is_filled.any():
                found.append(column.name)
                self.use(column.header, column.values)
        others = (region[region.is_value & ~self.is_used(region)] for region in regions)
        return found + [cells.place for cells in others if len(cells)]

    def _flags_of(self, grid: Grid) -> Bools:
        if grid not in self._is_used:
            self._is_used[grid] = np.zeros(grid.codes.size, dtype=bool)
        return self._is_used[grid]
