"""A table's margins: which of its first rows and columns are labels, also where they are numbers."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property
from itertools import product
from typing import NamedTuple

import numpy as np

from ucverify.case import Case
from ucverify.formats.grid.cells import Cells
from ucverify.formats.grid.hours import BARE_NUMBER, style_of
from ucverify.formats.grid.labels import axis_of, is_corner, numbered, quantity_of
from ucverify.formats.io.options import Quantity
from ucverify.formats.tables.finding import GridTable
from ucverify.formats.tables.matching import match_by_name

_MOST_LABEL_LINES = 4  # on one side
_FEWEST_TO_BE_SURE = 4  # numbers that count, before that cannot be chance
_SHARE_IN_STEP = 0.75  # labels with a slip in them still count


class _Merit(NamedTuple):
    """How much a line of labels says. The first field counts most."""

    unit_names: int
    is_series: bool
    has_stem: bool
    has_axis_caption: bool
    distinct_labels: int
    closeness_to_values: int


@dataclass(frozen=True)
class Margin:
    """The lines of labels along one side of the values, each with the caption that stands before it."""

    cells: Cells
    captions: list[str]
    case: Case | None

    @cached_property
    def lines(self) -> list[list[str]]:
        return [self.cells[line].texts() for line in range(len(self.cells))]

    @cached_property
    def labels(self) -> list[str]:
        """The line that says most, with its blanks filled from the others. All are empty if there is none."""
        no_labels = [""] * self.cells.width
        if not self.lines:
            return no_labels
        best = self.lines[0]
        if len(self.lines) > 1:
            best = self.lines[max(range(len(self.lines)), key=self._merit)]
        if sum(map(bool, best)) < len(best) / 2:
            return no_labels
        all_lines = (" ".join(filter(None, parts)) for parts in zip(*self.lines, strict=True))
        return [label or fallback for label, fallback in zip(best, all_lines, strict=True)]

    def _merit(self, index: int) -> _Merit:
        line = self.lines[index]
        style = style_of(line)
        distinct = len(set(line) - {""})
        return _Merit(
            unit_names=len(match_by_name(line, self.case.names)) if self.case and style != BARE_NUMBER else 0,
            is_series=style is not None and distinct > 2,
            has_stem=bool(style),
            has_axis_caption=bool(axis_of(self.captions[index])),
            distinct_labels=distinct,
            closeness_to_values=index,
        )

    def spanning_quantities(self) -> list[Quantity | None]:
        """For each label, what a heading such as `Status`, which spans several of them, says that its values are."""
        found: list[Quantity | None] = [None] * len(self.labels)
        if len(self.lines) < 2:
            return found
        for line in self.lines:
            heading = ""
            for index, text in enumerate(line):
                heading = text or heading
                if found[index] is None and text != self.labels[index]:
                    found[index] = quantity_of(heading, symbols=True)
        return found


class Division(NamedTuple):
    """One way to divide a table into its values, the labels above them and the labels beside them."""

    values: Cells
    above: Margin
    beside: Margin


class _IsLabels(Enum):
    """Whether a line of numbers holds labels."""

    YES = auto()
    MAYBE = auto()
    NO = auto()

    def line_counts(self, before: int) -> list[int]:
        """How many lines of labels there may be, if `before` of them come before this one."""
        if self is _IsLabels.YES:
            return [before + 1]
        if self is _IsLabels.NO:
            return [before]
        return [before, before + 1]


def divisions(table: GridTable, case: Case | None) -> Iterator[Division]:
    """Each way to divide the table. Only a tiny one has several."""
    header_rows = min(table.header_rows, _MOST_LABEL_LINES)
    cells = table.cells[table.header_rows - header_rows :].trimmed()
    divider = _Divider(cells, header_rows, case)
    if cells.grid.is_ours and header_rows and is_corner(cells[header_rows - 1, 0].text()):
        row_counts = [header_rows]
        column_counts = [1]
    else:
        row_counts = divider.first_numbers_are_header().line_counts(header_rows)
        column_counts = divider.label_column_counts(max(row_counts))
    for label_rows, label_columns in product(row_counts, column_counts):
        if division := divider.divide(label_rows, label_columns):
            yield division


@dataclass(frozen=True)
class _Divider:
    """Finds the labels of one table. `header_rows` counts the rows at its top that plainly are labels."""

    cells: Cells
    header_rows: int
    case: Case | None

    @cached_property
    def names(self) -> frozenset[str]:
        return frozenset(self.case.names if self.case else ())

    def divide(self, label_rows: int, label_columns: int) -> Division | None:
        cells = self.cells
        last_header = cells[label_rows - 1 : label_rows]
        first_values = cells[label_rows : label_rows + 1]
        if last_header.is_gap.any() and not first_values.is_gap.any():
            return None  # with only blanks to separate them, the labels of a short row cannot be placed
        headers = [cells[:label_rows, column].text() for column in range(cells.width)]
        later_labels = [column for column in range(label_columns, cells.width) if self._heads_labels(headers[column])]
        beside = [*range(label_columns), *later_labels]
        value_columns = np.delete(np.arange(cells.width), beside)
        if label_rows >= len(cells) or not value_columns.size:
            return None
        captions = [cells[row, :label_columns].text() for row in range(label_rows)]
        return Division(
            values=cells[label_rows:, value_columns],
            above=Margin(cells[:label_rows, value_columns], captions, self.case),
            beside=Margin(cells[label_rows:, beside].T, [headers[column] for column in beside], self.case),
        )

    def _heads_labels(self, header: str) -> bool:
        """Whether a column among the values is headed `Hour` or `Unit`, and that is no unit's name."""
        if self.case is None and self.cells.grid.is_ours:
            return False
        return len(header) > 1 and header not in self.names and bool(axis_of(header))

    def first_numbers_are_header(self) -> _IsLabels:
        row = self.cells[self.header_rows]
        lacks_only_corner = not row.is_filled[0] and row.is_filled[1:].all()
        if lacks_only_corner and len(self.cells) > self.header_rows + 1:
            below_corner = self.cells[self.header_rows + 1 :, 0]
            if below_corner.is_text.mean() > 0.5 or self._are_labels(below_corner) is not _IsLabels.NO:
                return _IsLabels.YES
        if self.header_rows and row.is_filled[0]:
            return _IsLabels.NO
        return self._are_labels(row)

    def label_column_counts(self, label_rows: int) -> list[int]:
        """How many columns at the left may be labels."""
        most = min(_MOST_LABEL_LINES, self.cells.width - 1)
        for column in range(most):
            answer = self._column_is_labels(column, label_rows)
            if answer is not _IsLabels.YES:
                return answer.line_counts(column)
        return [most]

    def _column_is_labels(self, column: int, label_rows: int) -> _IsLabels:
        header = self.cells[: self.header_rows, column].texts()
        body = self.cells[self.header_rows :, column]
        is_first = column == 0
        if is_first and header:
            self._refuse_short_header(header[-1], body)
        has_corner_header = any(map(is_corner, header))
        if self.names.intersection(header) and not (is_first and has_corner_header):
            return _IsLabels.NO
        is_mostly_text = body.is_text.sum() > body.is_filled.sum() / 2
        if is_mostly_text or has_corner_header or (is_first and self._has_empty_corner(label_rows)):
            return _IsLabels.YES
        return self._are_labels(body if label_rows == self.header_rows else body[1:])

    def _has_empty_corner(self, label_rows: int) -> bool:
        """Whether every column but the first has a header."""
        top = self.cells[:label_rows]
        return label_rows > 0 and not top[:, 0].text() and bool(top[:, 1:].is_filled.any(axis=0).all())

    def _refuse_short_header(self, first_header: str, first_column: Cells) -> None:
        """A header that lacks its corner puts each unit's name over its neighbour's values."""
        last_header = self.cells[: self.header_rows, -1]
        if last_header.text() or self._are_labels(first_column) is not _IsLabels.YES:
            return
        last_column = self.cells[self.header_rows :, -1]
        if last_column.is_filled.all() and (numbered(first_header) or first_header in self.names):
            self.cells[self.header_rows - 1, 0].fail("heads a column of labels: the header is a cell short")

    def _are_labels(self, line: Cells) -> _IsLabels:
        """Whether a line's numbers count, in any order or with a slip, or are the units' names."""
        numbers = line[line.is_number]
        values = numbers.rough_numbers()
        if len(values) < 2 or len(values) < len(line) / 2:
            return _IsLabels.NO
        in_step = np.diff(values) == 1
        if len(values) < _FEWEST_TO_BE_SURE:
            if not in_step.all() or values[0] not in (0, 1):
                return _IsLabels.NO
            if self.case:
                return _IsLabels.MAYBE  # the case's size will tell
            return _IsLabels.YES if len(values) > 2 else _IsLabels.NO
        are_shuffled = values.min() in (0, 1) and (np.diff(np.sort(values)) == 1).all()
        are_names = (
            len(values) <= len(self.names)
            and len(set(values)) == len(values)
            and self.names.issuperset(numbers.texts())
        )
        return _IsLabels.YES if in_step.mean() >= _SHARE_IN_STEP or are_shuffled or are_names else _IsLabels.NO
