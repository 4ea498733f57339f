"""Grids to tables: where each one starts and ends, which rows head it, and which only give its title."""

from collections.abc import Container, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ucverify.case import Bools
from ucverify.formats.grid.cells import Cells, Indices
from ucverify.formats.grid.labels import is_corner, is_lettered, numbered
from ucverify.formats.io.limits import MAX_TABLES, limit

_MOST_TITLE_ROWS = 3
_MOST_LABELLED_ROWS = 200_000
_FEWEST_COUNTING = 4  # numbers that must run 1, 2, 3, 4 before they are taken for a header
_LARGEST_TO_SMALLEST_PIECE = 20  # a table smaller than this, beside the largest, is no piece of it


@dataclass(frozen=True)
class GridTable:
    """A table as it lies in a grid: header rows, then its body. It has no empty rows, but may have empty columns."""

    cells: Cells
    header_rows: int
    title: str = ""

    @property
    def header(self) -> Cells:
        return self.cells[: self.header_rows]

    @property
    def body(self) -> Cells:
        return self.cells[self.header_rows :]

    @property
    def place(self) -> str:
        return self.cells.trimmed().place

    def trimmed(self) -> "GridTable":
        return GridTable(self.cells.trimmed(), self.header_rows, self.title)


class _Run(NamedTuple):
    start: int
    stop: int


def find_tables(region: Cells, names: Container[str]) -> list[GridTable]:
    """`names` are the units' names, which mark a row as data even if all its other cells are empty."""
    found: list[GridTable] = []
    for band in _side_by_side(region):
        for table in _stacked(band, names):
            inner_bands = _side_by_side(table.cells)  # a long title may have bridged the gap between two tables
            if len(inner_bands) == 1:
                found.append(table)
            else:
                found += [inner for inner_band in inner_bands for inner in _stacked(inner_band, names)]
            _limit_tables(len(found))
    return found


def rejoined(tables: list[GridTable]) -> GridTable | None:
    """The pieces of a table that was broken to fit a page, put together: downwards, or else sideways."""
    largest = max((table.body.size for table in tables), default=0)
    pieces = [
        table for table in tables if table.body.size * _LARGEST_TO_SMALLEST_PIECE >= largest and len(table.body) > 1
    ]
    if len(pieces) < 2:
        return None
    if whole := _joined_downwards(pieces):
        return whole
    trimmed = [piece.trimmed() for piece in pieces]
    if whole := _joined_downwards(trimmed):
        return whole
    equally_high = len({(len(piece.cells), piece.header_rows) for piece in pieces}) == 1
    return _joined_sideways(trimmed) if equally_high else None


def _joined_downwards(pieces: list[GridTable]) -> GridTable | None:
    """The pieces must be equally wide, and any header must repeat that of the first."""
    first, *others = pieces
    headers = {tuple(piece.header.texts()) for piece in pieces if piece.header_rows}
    expected_headers = 1 if first.header_rows else 0
    if len({piece.cells.width for piece in pieces}) > 1 or len(headers) != expected_headers:
        return None
    positions = np.vstack([first.cells.positions, *(piece.body.positions for piece in others)])
    return GridTable(Cells(first.cells.grid, positions), first.header_rows, first.title)


def _joined_sideways(pieces: list[GridTable]) -> GridTable | None:
    """Each piece must begin with the same column of labels."""
    first, *others = pieces
    if any(piece.body[:, 0].texts() != first.body[:, 0].texts() for piece in others):
        return None
    positions = np.hstack([first.cells.positions, *(piece.cells.positions[:, 1:] for piece in others)])
    return GridTable(Cells(first.cells.grid, positions), first.header_rows)


def _limit_tables(count: int) -> None:
    limit(count, MAX_TABLES, "separate tables")


def _runs(flags: Bools) -> list[_Run]:
    """Each run of true values."""
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False)).tolist()
    return list(map(_Run, edges[::2], edges[1::2]))


def _side_by_side(region: Cells) -> list[Cells]:
    """Split into bands at empty columns, but not where those only set off labels or a total."""
    filled_in_column = region.is_filled.sum(axis=0)
    strips = _runs(filled_in_column > 0)
    if not strips:
        return []
    is_numeric = region.is_value.sum(axis=0) > filled_in_column / 2
    is_matrix = {strip: is_numeric[strip.start : strip.stop].sum() > 1 for strip in strips}
    height = {strip: region.is_filled[:, strip.start : strip.stop].any(axis=1).sum() for strip in strips}
    cuts = []
    for left, right in pairwise(strips):
        lower, higher = sorted((height[left], height[right]))
        if (is_matrix[left] and is_matrix[right]) or lower < higher / 2:
            cuts.append(right.start)
    _limit_tables(len(cuts))
    return [region[:, start:stop] for start, stop in pairwise([strips[0].start, *cuts, strips[-1].stop])]


def _stacked(band: Cells, names: Container[str]) -> Iterator[GridTable]:
    """The tables of a band, from the top. Each header row after data starts a new one."""
    filled_in_row = band.is_filled.sum(axis=1)
    row_numbers = np.flatnonzero(filled_in_row)
    lines = band[row_numbers]  # without the empty rows; the indices below count these
    is_data = _data_rows(lines, names)
    is_header = ~is_data & (filled_in_row[row_numbers] > 1)
    data_starts = [run.start for run in _runs(is_data)]
    _limit_tables(len(data_starts))
    section_starts = [start for before, start in pairwise(data_starts) if is_header[before:start].any()]
    next_free = 0
    for start, stop in pairwise([0, *section_starts, len(lines)]):
        data = start + np.flatnonzero(is_data[start:stop])
        for body in _split_at_empty_rows(lines, row_numbers, data):
            above = np.arange(next_free, body[0])
            header = above[is_header[above]]
            title = above[~is_header[above]][-_MOST_TITLE_ROWS:]
            yield GridTable(lines[np.concatenate((header, body))], len(header), lines[title].text())
            next_free = body[-1] + 1


def _split_at_empty_rows(lines: Cells, row_numbers: Indices, data: Indices) -> list[Indices]:
    """Empty rows part two tables if those are equally high or differ in width. Otherwise they are only spacing."""
    if not data.size:
        return []
    breaks = np.flatnonzero(np.diff(row_numbers[data]) > 1) + 1
    is_double_spaced = len(breaks) > len(data) / 2
    if not breaks.size or is_double_spaced:
        return [data]
    _limit_tables(len(breaks))
    pieces = np.split(data, breaks)
    if len({len(piece) for piece in pieces}) == 1:
        return pieces
    extents = [_first_and_last_column(lines.is_filled[piece]) for piece in pieces]
    return np.split(data, breaks[[upper != lower for upper, lower in pairwise(extents)]])


def _first_and_last_column(is_filled: Bools) -> tuple[int, int]:
    columns = np.flatnonzero(is_filled.any(axis=0))
    return columns[0], columns[-1]


def _data_rows(lines: Cells, names: Container[str]) -> Bools:
    """For each row, whether it holds data, and not a header or a title."""
    values = lines.is_value.sum(axis=1)
    texts = lines.is_text.sum(axis=1)
    is_data: Bools = (values > 0) & (texts <= np.maximum(values, 2)) & ~_counts_up(lines)
    labels = _leading_texts(lines)
    lettered = is_lettered(labels.values())
    for row, label in labels.items():
        if lettered and len(label) == 1 and label.isupper() and values[row]:
            continue
        neighbours = [labels[other] for other in (row - 1, row + 1) if other in labels]
        if values[row] == 0 and texts[row] == 1:  # a title, or a unit that never runs
            is_data[row] = label in names or _is_numbered_like(label, neighbours)
        elif label not in neighbours and is_corner(label):
            # A unit may be named G or Unit, but the first row of a file that we wrote is its header.
            is_first_of_ours = lines.grid.is_ours and not is_data[:row].any()
            if label not in names or is_first_of_ours:
                is_data[row] = False
    return is_data


def _leading_texts(lines: Cells) -> dict[int, str]:
    """The first filled cell of each row that begins with text."""
    first_cells = lines[np.arange(len(lines)), lines.is_filled.argmax(axis=1)]
    rows = np.flatnonzero(first_cells.is_text)
    limit(len(rows), _MOST_LABELLED_ROWS, "rows that begin with text")
    return dict(zip(rows.tolist(), first_cells[rows].texts(), strict=True))


def _is_numbered_like(label: str, neighbours: list[str]) -> bool:
    own = numbered(label)
    if own is None:
        return False
    return any(own.stem == (other.stem if other else "") for other in map(numbered, neighbours))


def _counts_up(lines: Cells) -> Bools:
    """For each row, whether its numbers run 1, 2, 3, 4 and so on, as in a header."""
    is_number = lines.is_number
    count = is_number.sum(axis=1)
    steps = np.diff(np.where(is_number, lines.rough_numbers(), np.nan), axis=1)
    return np.asarray((count >= _FEWEST_COUNTING) & ((steps == 1).sum(axis=1) == count - 1))
