"""A table's margins: which of its first rows and columns are labels, also where they are numbers."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np

from ucverify.case import Case
from ucverify.formats.grid.cells import GAP, NUMBER, TEXT
from ucverify.formats.grid.grid import Cells
from ucverify.formats.grid.hours import style_of
from ucverify.formats.grid.labels import axis_of, is_corner, numbered, quantity_of
from ucverify.formats.io.options import Quantity
from ucverify.formats.tables.finding import Table
from ucverify.formats.tables.matching import named

_MOST = 4  # lines of labels on one side
_YES, _MAYBE, _NO = (True,), (False, True), (False,)


@dataclass(frozen=True)
class Margin:
    """The lines of labels along one side of the values, each with the caption that stands before it."""

    cells: Cells
    captions: list[str]
    case: Case | None

    @cached_property
    def lines(self) -> list[list[str]]:
        return [self.cells[at].texts() for at in range(len(self.cells))]

    @cached_property
    def labels(self) -> list[str]:
        """The line that says most, with its blanks filled from the others."""
        if not self.lines:
            return [""] * self.cells.shape[1]
        best = self.lines[max(range(len(self.lines)), key=self._worth)] if len(self.lines) > 1 else self.lines[0]
        if 2 * sum(map(bool, best)) < len(best):
            return [""] * len(best)
        others = (" ".join(filter(None, parts)) for parts in zip(*self.lines, strict=True))
        return [label or other for label, other in zip(best, others, strict=True)]

    def _worth(self, at: int) -> tuple[int, ...]:
        line = self.lines[at]
        style, distinct = style_of(line), len(set(line) - {""})
        names = len(named(line, self.case.names)) if self.case and style != "" else 0
        return names, style is not None and distinct > 2, bool(style), bool(axis_of(self.captions[at])), distinct, at

    def groups(self) -> list[Quantity | None]:
        """What a label such as `Status`, spanning several others, says of each."""
        found: list[Quantity | None] = [None] * len(self.labels)
        for line in self.lines if len(self.lines) > 1 else ():
            spanning = ""
            for at, text in enumerate(line):
                spanning = text or spanning
                found[at] = found[at] or (quantity_of(spanning, symbols=True) if text != self.labels[at] else None)
        return found


def margins(table: Table, case: Case | None) -> Iterator[tuple[Cells, Margin, Margin]]:
    """The values, the labels above them and those beside them. A tiny table may be divided in several ways."""
    cells = table.cells[max(table.heads - _MOST, 0) :].trimmed()
    heads, names = min(table.heads, _MOST), frozenset(case.names if case else ())
    if cells.grid.version and heads and is_corner(cells[heads - 1, 0].text()):
        tops, lefts = [heads], [1]
    else:
        tops = [heads + extra for extra in _heads_it(cells, heads, names, case)]
        lefts = _label_columns(cells, heads, max(tops), names, case)
    for top, left in product(tops, lefts):
        if (cells[top - 1 : top].kinds == GAP).any() and (cells[top : top + 1].kinds != GAP).all():
            continue  # with only blanks to separate them, the labels of a short row cannot be placed
        headers = [cells[:top, at].text() for at in range(cells.shape[1])]
        late = [at for at, header in enumerate(headers) if at >= left and _lists_axis(header, names, cells, case)]
        beside = [*range(left), *late]
        columns = np.delete(np.arange(cells.shape[1]), beside)
        if top < len(cells) and columns.size:
            above = Margin(cells[:top, columns], [cells[at, :left].text() for at in range(top)], case)
            yield cells[top:, columns], above, Margin(cells[top:, beside].T, [headers[at] for at in beside], case)


def _lists_axis(header: str, names: frozenset[str], cells: Cells, case: Case | None) -> bool:
    return len(header) > 1 and header not in names and bool(axis_of(header)) and bool(case or not cells.grid.version)


def _heads_it(cells: Cells, heads: int, names: frozenset[str], case: Case | None) -> tuple[bool, ...]:
    """Whether the first row of numbers is a header."""
    row = cells[heads]
    if row.kinds[0] <= GAP and len(cells) > heads + 1 and (row.kinds[1:] > GAP).all():
        below = cells[heads + 1 :, 0]
        if (below.kinds == TEXT).mean() > 0.5 or True in _counting(below, names, case):
            return _YES
    return _NO if heads and row.kinds[0] > GAP else _counting(row, names, case)


def _label_columns(cells: Cells, heads: int, top: int, names: frozenset[str], case: Case | None) -> list[int]:
    for at in range(min(_MOST, cells.shape[1] - 1)):
        header, column = cells[:heads, at].texts(), cells[heads:, at]
        if header and not at and not cells[:heads, -1].text() and _counting(column, names, case) == _YES:
            unlike = (cells[heads:, -1].kinds > GAP).all() and (numbered(header[-1]) or header[-1] in names)
            cells[heads - 1, :1].refuse(
                np.array([bool(unlike)]), "heads a column of labels: the header is a cell short"
            )
        if names.intersection(header) and not (at == 0 and any(map(is_corner, header))):
            return [at]
        worded = 2 * (column.kinds == TEXT).sum() > (column.kinds > GAP).sum()
        corner = at == 0 and top > 0 and not cells[:top, 0].text() and (cells[:top, 1:].kinds > GAP).any(axis=0).all()
        if worded or corner or any(map(is_corner, header)):
            continue
        answers = _counting(column, names, case) if top == heads else _counting(column[1:], names, case)
        if answers != _YES:
            return [at + answer for answer in answers]
    return [min(_MOST, cells.shape[1] - 1)]


def _counting(line: Cells, names: frozenset[str], case: Case | None) -> tuple[bool, ...]:
    """Whether a line's numbers count, in any order or with a slip, or are the units' names."""
    numbers = line[line.kinds == NUMBER]
    values = numbers.rough()
    if len(values) < 2 or 2 * len(values) < len(line):
        return _NO
    steps = np.diff(values) == 1
    if len(values) < 4:
        counts = steps.all() and values[0] in (0, 1)
        return _NO if not counts else _MAYBE if case else (len(values) == 3,)
    shuffled = values.min() in (0, 1) and (np.diff(np.sort(values)) == 1).all()
    is_names = len(values) <= len(names) and len(set(values)) == len(values) and names.issuperset(numbers.texts())
    return (bool(steps.mean() >= 0.75 or shuffled or is_names),)
