"""Grids to tables: where each one starts and ends, which rows head it, and which only give its title."""

from collections.abc import Container, Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ucverify.case import Bools
from ucverify.formats.grid.cells import GAP, NUMBER, TEXT
from ucverify.formats.grid.grid import Cells, Indices
from ucverify.formats.grid.labels import is_corner, is_lettered, numbered
from ucverify.formats.io.limits import MAX_TABLES, limit


@dataclass(frozen=True)
class Table:
    """The first `heads` rows are headers. There are no empty rows, but there may be empty columns."""

    cells: Cells
    heads: int
    title: str = ""

    @property
    def body(self) -> Cells:
        return self.cells[self.heads :]

    @property
    def place(self) -> str:
        return self.cells.trimmed().place


def find_tables(region: Cells, names: Container[str]) -> list[Table]:
    """`names` are the units' names, which mark a row as data even if all its other cells are empty."""
    found: list[Table] = []
    for band in _bands(region):
        for table in _stacked(band, names):
            parts = _bands(table.cells)  # a long title may have bridged the gap between two tables
            found += [table] if len(parts) == 1 else [inner for part in parts for inner in _stacked(part, names)]
            limit(len(found), MAX_TABLES, "separate tables")
    return found


def joined(tables: list[Table]) -> Iterator[Table]:
    """The pieces of a table that was broken to fit a page, put together: downwards, or else sideways."""
    if not tables:
        return
    largest = max(table.body.at.size for table in tables)
    pieces = [table for table in tables if table.body.at.size * 20 >= largest and len(table.body) > 1]
    if len(pieces) < 2:
        return
    first, grid = pieces[0], pieces[0].cells.grid
    for cells in ([piece.cells for piece in pieces], [piece.cells.trimmed() for piece in pieces]):
        headers = {tuple(part[: piece.heads].texts()) for part, piece in zip(cells, pieces, strict=True) if piece.heads}
        if len({part.shape[1] for part in cells}) == 1 and len(headers) == bool(first.heads):
            rest = [part.at[piece.heads :] for part, piece in zip(cells[1:], pieces[1:], strict=True)]
            yield Table(Cells(grid, np.vstack([cells[0].at, *rest])), first.heads, first.title)
            return
    if len({(len(piece.cells), piece.heads) for piece in pieces}) == 1:
        labels = [part[first.heads :, 0].texts() for part in cells]
        if all(other == labels[0] for other in labels):
            yield Table(Cells(grid, np.hstack([cells[0].at, *(part.at[:, 1:] for part in cells[1:])])), first.heads)


def _runs(flags: Bools) -> list[tuple[int, int]]:
    """The start and stop of each run of true values."""
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False)).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))


def _bands(region: Cells) -> list[Cells]:
    """Split at empty columns, but not where those only set off labels or a total."""
    filled = region.kinds > GAP
    strips = _runs(filled.sum(axis=0) > 0)
    if not strips:
        return []
    numeric = 2 * (region.kinds > TEXT).sum(axis=0) > filled.sum(axis=0)
    shapes = [(numeric[start:stop].sum() > 1, filled[:, start:stop].any(axis=1).sum()) for start, stop in strips]
    cuts = [
        start
        for (start, _), ((wide, height), (next_wide, next_height)) in zip(strips[1:], pairwise(shapes), strict=True)
        if (wide and next_wide) or 2 * min(height, next_height) < max(height, next_height)
    ]
    limit(len(cuts), MAX_TABLES, "separate tables")
    return [region[:, start:stop] for start, stop in pairwise([strips[0][0], *cuts, strips[-1][1]])]


def _stacked(band: Cells, names: Container[str]) -> Iterator[Table]:
    """Each header row after data starts a new table."""
    filled = (band.kinds > GAP).sum(axis=1)
    rows = np.flatnonzero(filled)
    data = _data_rows(band[rows], names)
    header = ~data & (filled[rows] > 1)
    starts = [start for start, _ in _runs(data)]
    sections = [0, *(start for before, start in pairwise(starts) if header[before:start].any())]
    limit(len(starts), MAX_TABLES, "separate tables")
    end = 0
    for start, stop in pairwise([*sections, len(rows)]):
        body = start + np.flatnonzero(data[start:stop])
        for piece in _pieces(band, rows, body) if body.size else ():
            above = np.arange(end, piece[0])
            heads, title = above[header[above]], band[rows[above[~header[above]][-3:]]].text()
            yield Table(band[rows[np.concatenate((heads, piece))]], len(heads), title)
            end = piece[-1] + 1


def _pieces(band: Cells, rows: Indices, body: Indices) -> list[Indices]:
    """Empty rows part two tables if those are equally high or differ in width. Otherwise they are only spacing."""
    breaks = np.flatnonzero(np.diff(rows[body]) > 1) + 1
    if not breaks.size or 2 * len(breaks) > len(body):
        return [body]
    limit(len(breaks), MAX_TABLES, "separate tables")
    pieces = np.split(body, breaks)
    if len({len(piece) for piece in pieces}) == 1:
        return pieces
    extents = [tuple(np.flatnonzero((band.kinds[rows[piece]] > GAP).any(axis=0))[[0, -1]]) for piece in pieces]
    return np.split(body, breaks[[left != right for left, right in pairwise(extents)]])


def _data_rows(cells: Cells, names: Container[str]) -> Bools:
    kinds = cells.kinds
    values, texts = (kinds > TEXT).sum(axis=1), (kinds == TEXT).sum(axis=1)
    data = (values > 0) & (texts <= np.maximum(values, 2)) & ~_counts_up(cells)
    firsts = cells[np.arange(len(cells)), (kinds > GAP).argmax(axis=1)]
    worded = np.flatnonzero(firsts.kinds == TEXT)
    limit(len(worded), 200_000, "rows that begin with text")
    leading = dict(zip(worded.tolist(), firsts[worded].texts(), strict=True))
    lettered = is_lettered(leading.values())
    for row, text in leading.items():
        if lettered and len(text) == 1 and text.isupper() and values[row]:
            continue
        beside = [leading[other] for other in (row - 1, row + 1) if other in leading]
        if values[row] == 0 and texts[row] == 1:  # a title, or a unit that never runs
            own = numbered(text)
            alike = own and any((numbered(other) or ("",))[0] == own[0] for other in beside)
            data[row] = text in names or bool(alike)
        elif text not in beside and is_corner(text) and (text not in names or not data[:row].any()):
            data[row] = data[row] and text in names and not cells.grid.version
    return np.asarray(data)


def _counts_up(cells: Cells) -> Bools:
    """Rows whose numbers run 1, 2, 3, 4 and so on are headers."""
    numbers = cells.kinds == NUMBER
    count = numbers.sum(axis=1)
    steps = (np.diff(np.where(numbers, cells.rough(), np.nan), axis=1) == 1).sum(axis=1)
    return np.asarray((count >= 4) & (steps == count - 1))
