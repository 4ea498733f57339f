"""Take our own sheets and columns out of a file, so that the readers that guess never see them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np

from ucverify.errors import InputError
from ucverify.formats.cases.system.sheet import Sheet, key_of
from ucverify.formats.grid.cells import Cells
from ucverify.formats.grid.grid import Grid
from ucverify.formats.grid.headers import field_of
from ucverify.formats.grid.labels import simplified
from ucverify.formats.grid.system_sheets import BUSES, LAYOUTS, SERIES, STEP, UNIT_COLUMNS, Layout
from ucverify.formats.grid.words import EMPTY_CODE

_BY_TITLE = {simplified(layout.title): layout for layout in LAYOUTS}
_OTHER_TITLES = ("units", "hours", "settings")
_FIRST_HEADERS = {"name", STEP, "constraint", "casename"}
_IN_TELLING_HEADERS = ("bus", "level", "susceptance", "hours", "weights", "shortfall")
_IN_UNIT_COLUMNS = ("floor", "gives", "bus")
_MOST_TITLE_ROWS = 10
_MOST_ROWS_EXAMINED = 200


@dataclass(frozen=True)
class UnitColumns:
    """Our own columns in a table of units, each by its field, beside the units' names."""

    names: Cells
    columns: dict[str, Cells]


@dataclass
class Separated:
    """A file in two parts.

    Attributes:
        rest: Its grids, without what is ours.
        sheets: Ours.
        unit_columns: By the grid of `rest` that they were taken from.
        notes: On sheets that have one of our titles, but are someone else's.
    """

    rest: list[Grid] = field(default_factory=list)
    sheets: dict[Layout, Sheet] = field(default_factory=dict)
    unit_columns: dict[Grid, UnitColumns] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class _Section:
    """The rows from a title or a header down to the next table. `header` is that row's index, if there is one."""

    layout: Layout
    cells: Cells
    header: int | None

    @property
    def is_plainly_ours(self) -> bool:
        if self.layout is SERIES:  # a common title, and of no use without another sheet
            return False
        if self.cells.grid.is_ours:
            return True
        if self.header is None or self.layout is BUSES:  # anyone's list of buses has names
            return False
        return _has_headers(self.cells[self.header], self.layout)


def separate(grids: Sequence[Grid]) -> Separated:
    """Where one sheet is plainly ours, so is every sheet that has one of our titles."""
    sections = [section for grid in grids if not grid.is_variable for section in _sections(grid)]
    found = Separated()
    if not any(section.is_plainly_ours for section in sections):
        found.notes = [_passed_over(section) for section in sections if section.layout is not SERIES]
        sections = []
    for section in sections:
        sheet = _sheet(section)
        if other := found.sheets.get(section.layout):
            places = f"{other.header.place} and {sheet.header.place}"
            raise InputError(f"two tables hold {section.layout.title}, under {places}; join them, or remove one")
        found.sheets[section.layout] = sheet
    for grid in grids:
        rest = _without(grid, [section.cells for section in sections if section.cells.grid is grid])
        taken = None if grid.is_variable else _unit_columns(rest, with_bus=BUSES in found.sheets)
        if taken:
            headed, columns = taken
            rest = _without(rest, [headed])
            found.unit_columns[rest] = columns
        found.rest.append(rest)
    return found


def _passed_over(section: _Section) -> str:
    layout = section.layout
    place = section.cells.grid.title or f"the table titled {layout.title}"
    needed = f"the headers {', '.join(layout.required or layout.headers)}"
    if layout is BUSES:
        needed = "a sheet of lines or injections beside it"
    return f"{place} is not read as {layout.title}: that needs {needed}"


def _sections(grid: Grid) -> Iterator[_Section]:
    """A sheet may be one by its name. A title row, as in our CSV files, or a row of telling headers begins another."""
    cells = grid.cells()
    if not cells.is_filled.any():
        return
    titles = {0: _BY_TITLE.get(simplified(grid.name))} | dict(_title_rows(cells))
    for row, layout in _telling_rows(cells):
        above = max(start for start in titles if start <= row)
        if titles[above] is None or cells[above:row].is_filled.sum(axis=1).max(initial=0) > 1:
            titles[row] = layout
    for start, stop in pairwise([*sorted(titles), len(cells)]):
        if titled := titles[start]:
            section = cells[start:stop]
            yield _Section(titled, section, _header_row(section, titled))


def _title_rows(cells: Cells) -> Iterator[tuple[int, Layout | None]]:
    """A title has its row to itself, and a header in the next. None is one of the sheets that others read."""
    filled = cells.is_filled.sum(axis=1)
    rows = np.flatnonzero(filled)
    is_alone = (filled[rows] == 1) & cells.is_text[rows].any(axis=1)
    for row, following in zip(rows[:-1][is_alone[:-1]].tolist(), rows[1:][is_alone[:-1]].tolist(), strict=True):
        title = _title_key(cells[row].text())
        is_known = title in _BY_TITLE or title in _OTHER_TITLES
        if is_known and not _FIRST_HEADERS.isdisjoint(_keys(cells[following])):
            yield row, _BY_TITLE.get(title)


def _title_key(text: str) -> str:
    return simplified(text.partition("(")[0])


def _telling_rows(cells: Cells) -> Iterator[tuple[int, Layout]]:
    for row in _rows_mentioning(cells, _IN_TELLING_HEADERS):
        keys = _keys(cells[row])
        for layout in LAYOUTS:
            if not keys.isdisjoint(map(key_of, layout.telling)) and _has_headers(cells[row], layout):
                yield row, layout
                break


def _rows_mentioning(cells: Cells, words: Sequence[str]) -> list[int]:
    """Those with the most text first, if there are too many to look at, as where every bus is named `bus 7`."""
    rows = np.flatnonzero(np.any([cells.mentions(word) for word in words], axis=(0, 2)))
    by_text = np.argsort(-cells.is_text[rows].sum(axis=1), kind="stable")
    return sorted(rows[by_text[:_MOST_ROWS_EXAMINED]].tolist())


def _keys(row: Cells) -> set[str]:
    return set(map(key_of, row[row.is_text].texts()))


def _has_headers(row: Cells, layout: Layout) -> bool:
    keys = _keys(row)
    if layout.required:
        return keys.issuperset(map(key_of, layout.required))
    return not keys.isdisjoint(map(key_of, layout.telling))


def _header_row(section: Cells, layout: Layout) -> int | None:
    """The first row that has several cells, or one of the layout's headers. Those above it are titles."""
    known = set(map(key_of, layout.headers))
    filled = section.is_filled.sum(axis=1)
    for row in np.flatnonzero(filled)[:_MOST_TITLE_ROWS].tolist():
        is_its_title = filled[row] == 1 and _title_key(section[row].text()) in _BY_TITLE
        if filled[row] > 1 or (not is_its_title and not known.isdisjoint(_keys(section[row]))):
            return int(row)
    return None


def _sheet(section: _Section) -> Sheet:
    if section.header is None:
        section.cells[section.cells.is_filled].fail(
            f"is not under a row of headers: {', '.join(section.layout.headers)}"
        )
    table = section.cells[section.header :].trimmed()
    return Sheet(section.layout, table[0], table[1:])


def _unit_columns(grid: Grid, *, with_bus: bool) -> tuple[Cells, UnitColumns] | None:
    """With all their cells, headers included. Anyone's table may have a `bus`, which counts only with a network."""
    cells = grid.cells()
    wanted = {key_of(name): name for name in UNIT_COLUMNS if with_bus or name != "bus"}
    for row in _rows_mentioning(cells, _IN_UNIT_COLUMNS) if cells.size else ():
        headers = cells[row].texts()
        ours = [column for column, header in enumerate(headers) if key_of(header) in wanted]
        if not ours:
            continue
        fields = [None if column in ours else field_of(header) for column, header in enumerate(headers)]
        if "p_max" not in fields:
            continue
        if "name" not in fields:
            cells[row, ours[0]].fail("needs a column of the units' names, headed name")
        table = cells[row : _end_of_table(cells, row)]
        columns: dict[str, Cells] = {}
        for column in ours:
            name = wanted[key_of(headers[column])]
            if name in columns:
                table[0, column].fail("heads two columns")
            columns[name] = table[1:, column]
        return table[:, ours], UnitColumns(table[1:, fields.index("name")], columns)
    return None


def _end_of_table(cells: Cells, header: int) -> int:
    """The next row of headers, which has several texts and no value."""
    is_header = (cells.is_text.sum(axis=1) > 1) & ~cells.is_value.any(axis=1)
    later = np.flatnonzero(is_header[header + 1 :])
    return header + 1 + int(later[0]) if later.size else len(cells)


def _without(grid: Grid, parts: Sequence[Cells]) -> Grid:
    """The other cells keep their places."""
    if not parts:
        return grid
    codes = grid.codes.copy()
    for part in parts:
        codes.flat[part.positions] = EMPTY_CODE
    rows, columns = np.nonzero(codes != EMPTY_CODE)
    return replace(grid, codes=codes[: rows.max(initial=-1) + 1, : columns.max(initial=-1) + 1].copy())
