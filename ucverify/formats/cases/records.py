"""Find a case's unit tables by their headers, with units down or across, and join them into one."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from ucverify.case import MAX_UNITS, Bools
from ucverify.errors import InputError
from ucverify.formats.grid.cells import DASH, GAP, NUMBER, TEXT
from ucverify.formats.grid.grid import Cells, Grid, Indices
from ucverify.formats.grid.headers import HOURLY, describes_units, field_of
from ucverify.formats.grid.labels import listed, simplified
from ucverify.formats.io.limits import MAX_TABLES, limit


@dataclass
class Ledger:
    """Which cells have been read, so that all others can be named."""

    used: dict[Grid, Bools] = field(default_factory=dict)
    unknown: list[tuple[str, Cells, Cells]] = field(default_factory=list)  # a header's text, its cells, its values

    def is_used(self, cells: Cells) -> Bools:
        if cells.grid not in self.used:
            self.used[cells.grid] = np.zeros(cells.grid.codes.size, dtype=bool)
        return np.asarray(self.used[cells.grid][cells.at])

    def use(self, *parts: Cells) -> None:
        for cells in parts:
            self.is_used(cells[:0])
            self.used[cells.grid][cells.at] = True

    def left_over(self, regions: list[Cells]) -> list[str]:
        """The headers that nothing claimed, then the ranges of any other values."""
        found = []
        for text, header, values in self.unknown:
            if not self.is_used(header).any() and (values.kinds > GAP).any():
                found.append(text)
                self.use(header, values)
        rest = (region[(region.kinds > TEXT) & ~self.is_used(region)] for region in regions)
        return found + [cells.place for cells in rest if len(cells)]


@dataclass
class Column:
    header: str
    pieces: list[Cells]


@dataclass
class Records:
    """A value of each field for each unit."""

    names: list[str] | None
    columns: dict[str, Column]
    count: int
    source: Cells
    direction: str


def fields_in(region: Cells) -> tuple[list[str | None], Indices]:
    """The keys of the region's distinct texts, and each cell's index into them (0 for no key)."""
    worded = region.kinds == TEXT
    _, firsts, inverse = np.unique(region.codes[worded], return_index=True, return_inverse=True)
    limit(len(firsts), 10 * MAX_UNITS, "different texts")
    index = np.zeros(region.shape, dtype=np.int32)
    index[worded] = inverse + 1
    return [None, *map(field_of, region[worded][firsts].texts())], index


def find_records(region: Cells, ledger: Ledger) -> list[Records]:
    keys, index = fields_in(region)
    telling = np.array([describes_units(key) for key in keys])[index]
    breaking = np.array([key == "hour" or key in HOURLY for key in keys])[index]
    views = {"down": (region, telling, breaking), "across": (region.T, telling.T, breaking.T)}
    anchors = [
        (-int(count), way, row)
        for way, (_, flags, breaks) in views.items()
        for row, count in enumerate(flags.sum(axis=1).tolist())
        if count > 1 and not (region.grid.version and breaks[row].any())
    ]
    limit(len(anchors), MAX_TABLES, "header rows")
    found: list[Records] = []
    for _, way, row in sorted(anchors):  # fullest first, so that units named A, B and C pass for no header
        cells, flags, breaks = views[way]
        columns = np.flatnonzero(flags[row] & ~ledger.is_used(cells[row]))
        if len(columns) > 1:
            found += _below(cells, row, columns, (flags.sum(axis=1) > 1, breaks), way, ledger)
    return found


def _below(
    cells: Cells, row: int, known: Indices, stops: tuple[Bools, Bools], way: str, ledger: Ledger
) -> Iterator[Records]:
    """The tables that one header row heads. It may have a row above it, and rows of units of measure below."""
    kinds = cells.kinds[:, known]
    worded = ~((kinds > TEXT) & (kinds != DASH)).any(axis=1) & (kinds == TEXT).any(axis=1)
    top = row - int(row > 0 and worded[row - 1] and (kinds[row - 1] == TEXT).sum() > 1)
    end = next((at for at in range(row + 1, min(row + 3, len(cells))) if not worded[at]), min(row + 3, len(cells)))
    parts = [cells[top:end, at].texts() for at in range(cells.shape[1])]
    headers = [" ".join(filter(None, part)) for part in parts]
    keys = [
        next(filter(None, map(field_of, (header, *part))), None) for header, part in zip(headers, parts, strict=True)
    ]
    for span in _spans(keys, headers, cells[row]):
        own = [at for at in span if describes_units(keys[at])]
        rows = _record_rows(cells[end:], span, own, stops[0][end:], stops[1][end:]) + end
        if not rows.size:
            continue
        limit(len(rows), MAX_UNITS, "units")
        naming = _name_column(cells[rows], span, keys, headers, own[0])
        used = [*own, *naming]
        ledger.use(cells[top:end, used], cells[rows][:, used])
        for at in range(
            end, min(rows[-1] + 2, len(cells))
        ):  # a row of words among the units may have been meant as one
            if (cells.kinds[at, own] == TEXT).sum() > 1 and not (stops[0][at] or stops[1][at].any() or at in rows):
                ledger.unknown.append((cells[at, naming].text() or cells[at, own].span, cells[at, own], cells[at, own]))
        for at in span:
            if at not in used and headers[at]:
                ledger.unknown.append((headers[at], cells[top:end, at], cells[rows, at]))
        columns = {str(keys[at]): Column(headers[at], [cells[rows, at]]) for at in own}
        names = cells[rows, naming[0]].texts() if naming else None
        yield Records(names, columns, len(rows), cells[[top, rows[-1]]][:, used], way)


def _spans(keys: list[str | None], headers: list[str], row: Cells) -> Iterator[range]:
    """A field that comes again starts another table, if something stands between them."""
    start, last = 0, 0
    seen: dict[str | None, int] = {}
    for at, key in enumerate(keys):
        if not describes_units(key):
            continue
        if key in seen:
            if at == last + 1 or keys[next(iter(seen.values()))] != key:
                row[at].fail(f"repeats the column {headers[seen[key]]!r}; remove or rename one of them")
            yield range(start, last + 1)
            start, seen = last + 1, {}
        seen[key], last = at, at
    if seen:
        yield range(start, len(keys))


def _record_rows(cells: Cells, span: range, own: list[int], headed: Bools, breaking: Bools) -> Indices:
    """Rows with values under the headers, up to the next table."""
    kinds = cells.kinds[:, own]
    values, exact = (kinds > TEXT).sum(axis=1), bool(cells.grid.version)
    lead = slice(max(span.start, own[0] - 2), own[0] + 1)
    after_gap = np.concatenate(([False], ~(cells.kinds[:-1, span.start : own[-1] + 1] > GAP).any(axis=1)))[: len(cells)]
    # A row that begins with H or Load is a unit of that name if it is shaped like the first.
    width = (cells.kinds[:, own[0] :] > GAP).sum(axis=1)
    unlike = (width != width[:1]) | (np.diff(cells[:, own].rough(), axis=1) == 1).all(axis=1) | (values < len(own) / 2)
    other_table = breaking[:, lead].any(axis=1) & (after_gap if exact else unlike)
    ends = np.flatnonzero(other_table | ((values == 0) & (headed | breaking[:, own].any(axis=1))))
    rows = np.flatnonzero((kinds[: ends[0] if ends.size else None] > GAP).any(axis=1))
    limit(len(rows), 2 * MAX_UNITS, "rows of units")
    kept = []
    for row in rows.tolist():
        label = simplified(cells[row, lead].texts()[0] or cells[row, max(own[0] - 1, 0)].text())
        is_note = values[row] == 0
        is_apart = after_gap[row] and 2 * values[row] < values[rows[0]]
        if not (is_note or is_apart or (label in ("total", "totals", "sum") and not exact)):
            kept.append(row)
    return np.array(kept, dtype=int)


def _name_column(body: Cells, span: range, keys: list[str | None], headers: list[str], first: int) -> list[int]:
    """The column of names, and after it any that repeat it."""
    said = [at for at in span if keys[at] == "name"]
    before = [at for at in span if at < first and keys[at] is None][::-1]
    worded = [at for at in said + before if (body.kinds[:, at] == TEXT).all()]
    counting = [at for at in before if not headers[at] and (body.kinds[:, at] == NUMBER).all()]
    choices = [at for at in worded + counting if len(set(body[:, at].texts())) == len(body)]
    chosen = next((at for at in choices if at in said), next(iter(said + choices + worded), None))
    if chosen is None or not body[:, chosen].text():
        return []
    body[:, chosen].refuse(body.kinds[:, chosen] <= GAP, "stands where a unit's name should")
    names = body[:, chosen].texts()
    again = [
        at for at in span if at != chosen and keys[at] in ("name", None) and set(body[:, at].texts()) == set(names)
    ]
    for at in again:
        body[:, at].refuse(np.array(body[:, at].texts()) != names, "is out of step with the names before it")
    return [chosen, *again]


def join(tables: list[Records]) -> Records:
    """Pieces with the same fields list more units; pieces with other fields say more about the same units."""
    groups: dict[frozenset[str], Records] = {}
    for table in sorted(tables, key=lambda table: int(table.source.at.min())):
        first = groups.setdefault(frozenset(table.columns), table)
        if first is table:
            continue
        if first.source.grid is not table.source.grid or not first.names or not table.names:
            raise _ambiguous(tables)
        if set(first.names) & set(table.names):
            raise _ambiguous(tables)
        first.names, first.count = first.names + table.names, first.count + table.count
        for key, column in table.columns.items():
            first.columns[key].pieces += column.pieces
    whole, *others = sorted(groups.values(), key=lambda table: -len(table.columns))
    for other in others:
        if other.count != whole.count or set(other.columns) & set(whole.columns):
            raise _ambiguous(tables)
        if whole.names and other.names and whole.names != other.names:
            raise InputError(
                f"{whole.source.place} and {other.source.place} must list the same units in the same order"
            )
        whole.columns |= other.columns
        whole.names = whole.names or other.names
    return whole


def _ambiguous(tables: list[Records]) -> InputError:
    places = listed((table.source.place for table in tables), width=200)
    sheets = len({table.source.grid for table in tables}) == len(tables)
    flag = f"--case-sheet {tables[0].source.grid.name!r}" if sheets else f"--case-range {tables[0].source.span}"
    return InputError(f"several tables could hold the units: {places}; pick one, as in {flag}")
