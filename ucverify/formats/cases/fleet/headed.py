"""Find a case's unit tables by their headers, with units down or across.

A table with units across is turned first, so below a "row" is always a unit and a "column" a field.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from ucverify.case import MAX_UNITS, Bools
from ucverify.formats.cases.field_map import FieldMap
from ucverify.formats.cases.fleet.table import Column, UnitTable
from ucverify.formats.cases.usage import CellUsage, UnreadColumn
from ucverify.formats.grid.cells import Cells, Indices, leading_count
from ucverify.formats.grid.headers import HOURLY_KEYS, describes_units, field_of, key_by_spelling
from ucverify.formats.grid.labels import TOTAL_LABELS, simplified
from ucverify.formats.io.limits import MAX_TABLES, limit
from ucverify.formats.io.options import Direction

_MOST_MEASURE_ROWS = 2  # below a header
_MOST_LABEL_COLUMNS = 2  # before the first field


@dataclass(frozen=True)
class _View:
    """A region, turned so that its units would run down, and the headers in it."""

    direction: Direction
    cells: Cells
    unit_keys: Indices  # as `FieldMap.distinct_keys` gives them
    is_hourly_header: Bools

    @cached_property
    def is_unit_header(self) -> Bools:
        return self.unit_keys > 0

    @cached_property
    def unit_headers_in_row(self) -> Indices:
        """A key counts once, so that a column of types such as CC passes for no header."""
        counts = np.asarray(self.is_unit_header.sum(axis=1))
        several = np.flatnonzero(counts > 1)
        counts[several] = (np.diff(np.sort(self.unit_keys[several]), prepend=0) > 0).sum(axis=1)
        return counts

    @cached_property
    def heads_units(self) -> Bools:
        """For each row, whether it could be the header of a unit table."""
        return np.asarray(self.unit_headers_in_row > 1)

    def header_rows(self) -> list[int]:
        rows = np.flatnonzero(self.heads_units).tolist()
        if self.cells.grid.is_ours:  # where renewables may be named a and b
            return [row for row in rows if not self.is_hourly_header[row].any()]
        return list(rows)


@dataclass(frozen=True)
class _Header:
    """The rows that head a table, and for each column their joined text and its key."""

    rows: slice
    texts: list[str]
    keys: list[str | None]


class _Columns(NamedTuple):
    """The columns of one table: all that it spans, and those of the units' fields."""

    span: range
    fields: list[int]


def find_unit_tables(region: Cells, usage: CellUsage, earlier: list[UnitTable]) -> list[UnitTable]:
    """Every table of units in the region, after the `earlier` ones of its file. Their cells are marked as used."""
    fields = FieldMap(region)
    unit_keys = fields.distinct_keys(describes_units)
    is_hourly_header = fields.where(lambda key: key == "hour" or key in HOURLY_KEYS)
    views = (
        _View("across", region.T, unit_keys.T, is_hourly_header.T),
        _View("down", region, unit_keys, is_hourly_header),
    )
    starts = [(view, row) for view in views for row in view.header_rows()]
    limit(len(starts), MAX_TABLES, "header rows")
    # One with an output limit comes first, and then the fullest, so that units named A, B and C pass for no header.
    limit_keys = np.unique(unit_keys[fields.where(lambda key: key in ("p_min", "p_max"))])
    starts.sort(key=partial(_merit, limit_keys=limit_keys), reverse=True)
    found: list[UnitTable] = []
    taken = CellUsage()  # also the text in columns of an unknown header
    for view, row in starts:
        is_free = ~usage.is_used(view.cells[row]) & ~taken.is_used(view.cells[row])
        known_columns = np.flatnonzero(view.is_unit_header[row] & is_free)
        if len(known_columns) > 1 and not _are_names(view.cells[row, known_columns], earlier + found):
            tables = list(_tables_below(view, row, known_columns, usage))
            taken.use(*(column.pieces[0] for table in tables for column in table.columns if column.is_text))
            found += tables
    return found


def _are_names(headers: Cells, tables: list[UnitTable]) -> bool:
    return any(set(headers.texts()).issubset(table.names) for table in tables[:1] if table.names)


def _merit(start: tuple[_View, int], limit_keys: Indices) -> tuple[bool, int]:
    view, row = start
    return bool(np.isin(view.unit_keys[row], limit_keys).any()), int(view.unit_headers_in_row[row])


def _tables_below(view: _View, row: int, known_columns: Indices, usage: CellUsage) -> Iterator[UnitTable]:
    """The tables that one header row heads, side by side."""
    cells = view.cells
    header = _header_around(cells, row, known_columns)
    for span in _table_spans(header):
        columns = _Columns(span, [column for column in span if describes_units(header.keys[column])])
        rows = _unit_rows(view, header.rows.stop, columns)
        if not rows.size:
            continue
        limit(len(rows), MAX_UNITS, "units")
        body = cells[rows]
        name_columns = _name_columns(body, header, columns)
        used = columns.fields + name_columns
        usage.use(cells[header.rows, used], body[:, used])
        usage.unread += _rows_of_words(view, header, rows, columns.fields, name_columns)
        usage.unread += [
            UnreadColumn(header.texts[column], cells[header.rows, column], body[:, column])
            for column in span
            if column not in used and header.texts[column]
        ]
        yield UnitTable(
            names=body[:, name_columns[0]].texts() if name_columns else None,
            columns=tuple(
                Column(
                    header=header.texts[column] or f"column {column + 1}",
                    key="name" if column in name_columns else header.keys[column],
                    pieces=(body[:, column],),
                    headings=(cells[header.rows, column],),
                )
                for column in _own_columns(header, columns)
                if column in used or body[:, column].is_filled.any()
            ),
            unit_count=len(rows),
            outline=cells[[header.rows.start, rows[-1]]][:, used],
            direction=view.direction,
        )


def _own_columns(header: _Header, columns: _Columns) -> range:
    """The span without any hourly table that stands beside the units."""
    hourly = [column for column in columns.span if header.keys[column] in ("hour", "demand")]
    start = max((column + 1 for column in hourly if column < columns.fields[0]), default=columns.span.start)
    stop = min((column for column in hourly if column > columns.fields[-1]), default=columns.span.stop)
    return range(start, stop)


def _header_around(cells: Cells, row: int, known_columns: Indices) -> _Header:
    """A header may have a row of words above it, and rows of units of measure below."""
    known = cells[:, known_columns]
    has_amount = (known.is_value & ~known.is_dash).any(axis=1)
    is_words: Bools = np.asarray(known.is_text.any(axis=1) & ~has_amount)
    has_row_above = row > 0 and is_words[row - 1] and known.is_text[row - 1].sum() > 1
    first = row - 1 if has_row_above else row
    measure_rows = leading_count(is_words[row + 1 :][:_MOST_MEASURE_ROWS])
    rows = slice(first, row + 1 + measure_rows)
    texts = []
    keys = []
    for column in range(cells.width):
        parts = cells[rows, column].texts()
        text = " ".join(filter(None, parts))
        texts.append(text)
        keys.append(next(filter(None, map(field_of, (text, *parts))), None))
    return _Header(rows, texts, keys)


def _table_spans(header: _Header) -> Iterator[range]:
    """A table's first field, if it comes again, starts another table, provided that something stands between them."""
    start = 0
    previous = 0
    column_of: dict[str | None, int] = {}
    for column, key in enumerate(header.keys):
        if not describes_units(key):
            continue
        is_first_field_again = key == next(iter(column_of), None) and _are_alike(header, column_of[key], column)
        if is_first_field_again and column > previous + 1:
            yield range(start, previous + 1)
            start = previous + 1
            column_of = {}
        column_of.setdefault(key, column)
        previous = column
    if column_of:
        yield range(start, len(header.keys))


def _are_alike(header: _Header, one: int, other: int) -> bool:
    """Two headers that only their words give the same key, such as Installed capacity and MaxProd, are not."""
    texts = (header.texts[one], header.texts[other])
    return texts[0] == texts[1] or all(map(key_by_spelling, texts))


def _unit_rows(view: _View, first_row: int, columns: _Columns) -> Indices:
    """The rows with values under the headers, up to the next table. Notes and totals are left out."""
    below = _RowsBelow(view, first_row, columns)
    rows = np.flatnonzero(below.fields.is_filled[: below.count_before_next_table()].any(axis=1))
    limit(len(rows), 2 * MAX_UNITS, "rows of units")
    kept = [row for row in rows.tolist() if below.is_unit(row, first_unit=rows[0])]
    return np.array([first_row + row for row in kept], dtype=int)


class _RowsBelow:
    """All the rows below a header, which are counted from there."""

    def __init__(self, view: _View, first_row: int, columns: _Columns) -> None:
        self.cells = view.cells[first_row:]
        self.fields = self.cells[:, columns.fields]
        self._value_count = self.fields.is_value.sum(axis=1)
        self._heads_units = view.heads_units[first_row:]
        self._is_hourly_header = view.is_hourly_header[first_row:]
        self._field_columns = columns.fields
        self._first_field = columns.fields[0]
        self._first_label = max(columns.span.start, self._first_field - _MOST_LABEL_COLUMNS)
        self._corner = view.cells[first_row - 1, self._first_label]
        is_empty = ~self.cells.is_filled[:-1, columns.span.start : columns.fields[-1] + 1].any(axis=1)
        self._follows_empty_row = np.zeros(len(self.cells), dtype=bool)
        self._follows_empty_row[1:] = is_empty

    def count_before_next_table(self) -> int:
        # A row that begins with H or Load is a unit of that name, unless it stands out.
        begins_hourly = self._is_hourly_header[:, self._first_label : self._first_field + 1].any(axis=1)
        stands_out = self._follows_empty_row if self.cells.grid.is_ours else self._is_unlike_the_first()
        has_headers = self._heads_units | self._is_hourly_header[:, self._field_columns].any(axis=1)
        starts_table = (begins_hourly & stands_out) | (has_headers & (self._value_count == 0))
        return leading_count(~(starts_table | self._repeats_the_corner()))

    def _repeats_the_corner(self) -> Bools:
        """A row of words that begins as the header does, with Unit for one, heads a table of other data."""
        begins_alike = self.cells[:, self._first_label].codes == self._corner.codes
        return np.asarray(
            begins_alike & self._corner.is_text & (self._value_count == 0) & self.fields.is_text.any(axis=1)
        )

    def _is_unlike_the_first(self) -> Bools:
        width = self.cells.is_filled[:, self._first_field :].sum(axis=1)
        counts_up = (np.diff(self.fields.rough_numbers(), axis=1) == 1).all(axis=1)
        is_sparse = self._value_count < self.fields.width / 2
        return np.asarray((width != width[:1]) | counts_up | is_sparse)

    def is_unit(self, row: int, first_unit: int) -> bool:
        values = self._value_count[row]
        is_set_apart = self._follows_empty_row[row] and values < self._value_count[first_unit] / 2
        if values == 0 or is_set_apart:
            return False
        label = self.cells[row, self._first_label].text() or self.cells[row, max(self._first_field - 1, 0)].text()
        return self.cells.grid.is_ours or simplified(label) not in TOTAL_LABELS


def _rows_of_words(
    view: _View, header: _Header, unit_rows: Indices, fields: list[int], name_columns: list[int]
) -> Iterator[UnreadColumn]:
    """A row of words among the units, or just below them, may have been meant as one."""
    cells = view.cells
    last = min(int(unit_rows[-1]) + 1, len(cells) - 1)
    for row in sorted(set(range(header.rows.stop, last + 1)).difference(unit_rows.tolist())):
        words = cells[row, fields]
        is_header = view.heads_units[row] or view.is_hourly_header[row].any()
        if words.is_text.sum() > 1 and not is_header:
            yield UnreadColumn.of_text(cells[row, name_columns].text() or words.cell_range, words)


def _name_columns(body: Cells, header: _Header, columns: _Columns) -> list[int]:
    """The column of names, and after it any that repeat it."""
    chosen = _likeliest_name_column(body, header, columns)
    if chosen is None or not body[:, chosen].text():
        return []
    name_cells = body[:, chosen]
    name_cells.refuse(~name_cells.is_filled, "stands where a unit's name should")
    names = name_cells.texts()
    # Under a header of its own, a column of 3, 2, 1 is no repeat of units that are numbered.
    are_numbers = name_cells.is_number.all()
    unknown = [column for column in columns.span if header.keys[column] is None]
    others = [column for column in columns.span if header.keys[column] == "name"]
    others += [column for column in unknown if not (are_numbers and header.texts[column])]
    repeats = [column for column in others if column != chosen and set(body[:, column].texts()) == set(names)]
    for column in repeats:
        repeat = body[:, column]
        repeat.refuse(np.array(repeat.texts()) != names, "is out of step with the names before it")
    return [chosen, *repeats]


def _likeliest_name_column(body: Cells, header: _Header, columns: _Columns) -> int | None:
    """One that is headed as names, or else the nearest before the fields. Distinct labels are preferred."""
    headed = [column for column in columns.span if header.keys[column] == "name"]
    before = range(columns.span.start, columns.fields[0])
    unknown = [column for column in reversed(before) if header.keys[column] is None]
    of_text = [column for column in headed + unknown if body.is_text[:, column].all()]
    of_numbers = [column for column in unknown if not header.texts[column] and body[:, column].is_number.all()]
    distinct = [column for column in of_text + of_numbers if len(set(body[:, column].texts())) == len(body)]
    headed_and_distinct = [column for column in distinct if column in headed]
    unheaded = [column for column in of_text if not header.texts[column]]
    return next(iter(headed_and_distinct + headed + distinct + unheaded), None)
