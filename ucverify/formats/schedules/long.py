"""A schedule as a list, with one row for each unit and hour."""

from dataclasses import dataclass
from itertools import product

import numpy as np

from ucverify.case import MAX_HOURS, MAX_UNITS, Case
from ucverify.errors import InputError, near_miss
from ucverify.formats.grid.cells import DASH, GAP, NUMBER, SWITCH, TEXT
from ucverify.formats.grid.grid import Cells, Indices
from ucverify.formats.grid.hours import MisfitError, order_hours
from ucverify.formats.grid.labels import (
    axis_of,
    counted,
    foreign_unit,
    is_extra,
    is_lettered,
    listed,
    quantity_of,
    simplified,
)
from ucverify.formats.io.limits import MAX_CELLS, limit
from ucverify.formats.io.options import Quantity
from ucverify.formats.schedules.fit import Fit, Part, check_hours, looks_like_status, unit_likeness
from ucverify.formats.schedules.wide import own_names
from ucverify.formats.tables.matching import match_units

_WIDEST = 60


@dataclass(frozen=True)
class _Key:
    """A column's distinct labels in order of appearance, and each row's index among them (-1 if it has none)."""

    column: int
    labels: list[str]
    index: Indices


def fit_long(region: Cells, case: Case | None, wanted: list[str]) -> Fit | None:
    """None if the region is no such list. `wanted` are the headers of the columns that the user asked for."""
    filled = region.kinds > GAP
    if region.grid.version or not 3 <= filled.any(axis=0).sum() <= _WIDEST:
        return None
    cells = region[filled.sum(axis=1) > 1][:, filled.any(axis=0)]
    headers, body = _split(cells)
    keys = _keys(headers, body, case) if len(body) else None
    if keys is None:
        return None
    hours, units = keys
    limit(len(hours.labels), MAX_HOURS + 100, "hours")
    limit(len(units.labels), MAX_UNITS + 100, "units")
    limit(len(hours.labels) * len(units.labels), MAX_CELLS, "pairs of a unit and an hour")
    rows = _pivot(body, hours, units)
    match = match_units(units.labels, case) if case else own_names(units.labels, exact=False)
    names = [name for name in case.names if name in match.positions] if case else list(match.positions)
    rows = rows[[match.positions[name] for name in names]]
    order, first = order_hours(hours.labels)
    if not order:
        raise MisfitError("has no hours")
    columns = _value_columns(headers, body, {hours.column, units.column}, wanted)
    order, notes = check_hours(hours.labels, order, first, case, body[rows[:, order[0]], next(iter(columns))])
    rows = rows[:, order]
    parts = [Part(names, body[rows, column], quantity, rows < 0) for column, quantity in columns.items()]
    used = {hours.column, units.column, *columns}
    ignored = [header or body[:, at].span for at, header in enumerate(headers) if at not in used]
    for key, kept in ((units, set(match.positions.values())), (hours, set(order))):
        ignored += [label for at, label in enumerate(key.labels) if at not in kept]
    layout = f"a row for each of {counted(len(order), 'hour')} and {counted(len(names), 'unit')}"
    return Fit(parts, layout, cells, notes=notes + [match.note] * bool(match.note), ignored=ignored)  # type: ignore[list-item]


def _split(cells: Cells) -> tuple[list[str], Cells]:
    """The header and the rows below it. Rows that repeat the header, at page breaks, are dropped."""
    top = cells.kinds[:30]
    worded = np.flatnonzero(((top == TEXT).sum(axis=1) > 2) & ~(top > TEXT).any(axis=1)).tolist()
    switched = np.flatnonzero((top == SWITCH).any(axis=1) & ~(top == NUMBER).any(axis=1)).tolist()  # hour, unit, on
    telling = [row for row in worded if any(map(axis_of, cells[row].texts()))]
    telling = telling or [row for row in switched if {"hours", "units"} <= set(map(axis_of, cells[row].texts()))]
    telling = telling or worded
    if not telling:
        return [""] * cells.shape[1], cells
    body = cells[telling[0] + 1 :]
    return cells[telling[0]].texts(), body[(body.codes != cells.codes[telling[0]]).any(axis=1)]


def _key(body: Cells, column: int, day: int | None = None) -> _Key:
    codes = body.codes[:, column].astype(np.int64)
    if day is not None:
        codes += body.codes[:, day].astype(np.int64) << 32
    _, firsts, inverse = np.unique(codes, return_index=True, return_inverse=True)
    if len(firsts) > 10 * MAX_UNITS:  # a counter or a measurement
        return _Key(column, [], np.full(len(codes), -1))
    order = np.argsort(firsts)
    texts = body[firsts[order], column].texts()
    days = [""] * len(texts) if day is None else body[firsts[order], day].texts()
    seen: dict[tuple[str, str], int] = {}
    rank = np.empty(len(order), dtype=np.int64)
    rank[order] = [seen.setdefault(pair, len(seen)) if pair[0] else -1 for pair in zip(texts, days, strict=True)]
    return _Key(column, [text for text, _ in seen], rank[inverse])


def _keys(headers: list[str], body: Cells, case: Case | None) -> tuple[_Key, _Key] | None:
    """The columns of hours and of units: known by their headers, or else by giving each pair of the case once."""
    names = set(case.names if case else ())
    names.update(header for header in headers if len(header) == 1 and is_lettered(headers))
    said = {
        axis: [at for at, header in enumerate(headers) if axis_of(header) == axis and header not in names]
        for axis in ("hours", "units")
    }
    if said["hours"] and said["units"]:
        day = next((at for at, header in enumerate(headers) if simplified(header) in ("day", "date")), None)
        pairs = product([_key(body, at, day) for at in said["hours"]], [_key(body, at) for at in said["units"]])
        scored = [(_count_pairs(*pair), unit_likeness(pair[1].labels, case), pair) for pair in pairs]
        lists = [entry for entry in scored if _is_list(entry[0], *entry[2], case)]
        if lists:
            return max(lists, key=lambda entry: entry[:2])[2]
    if case is None or min(case.hours, len(case.units)) < 2:
        return None
    if len(body) % case.hours or not len(case.units) <= len(body) // case.hours <= len(case.names) + _WIDEST:
        return None
    keys = [_key(body, at) for at in range(min(len(headers), 6))]
    found = [
        (unit_likeness(units.labels, case) - unit_likeness(hours.labels, case), hours, units)
        for hours, units in product(keys, keys)
        if len(hours.labels) == case.hours
        and hours.column in (said["hours"] or [hours.column])
        and units.column in (said["units"] or [units.column])
        and len(units.labels) * case.hours == len(body) == _count_pairs(hours, units)
    ]
    best = [(hours, units) for evidence, hours, units in found if evidence == max(entry[0] for entry in found)]
    if len({hours.column for hours, _ in best}) > 1:
        raise InputError("nothing shows which column lists the hours; add a header row such as: hour, unit, MW")
    return best[0] if best else None


def _count_pairs(hours: _Key, units: _Key) -> int:
    both = (hours.index >= 0) & (units.index >= 0)
    return len(np.unique((hours.index * len(units.labels) + units.index)[both]))


def _is_list(pairs: int, hours: _Key, units: _Key, case: Case | None) -> bool:
    sizes = len(hours.labels), len(units.labels)
    return pairs > max(sizes) or (min(sizes) == 1 and (case is None or 1 in (case.hours, len(case.units))))


def _pivot(body: Cells, hours: _Key, units: _Key) -> Indices:
    """For each unit and hour its row, or -1."""
    lone = (hours.index < 0) != (units.index < 0)
    for row in np.flatnonzero(lone & (body.kinds > DASH).any(axis=1))[:100]:
        if not is_extra(body[row].text()):
            body[row, (hours if hours.index[row] < 0 else units).column].fail(
                "leaves its row without a unit or an hour"
            )
    listing = np.flatnonzero((hours.index >= 0) & (units.index >= 0))
    rows = np.full((len(units.labels), len(hours.labels)), -1, dtype=np.int32)
    pairs = units.index[listing], hours.index[listing]
    rows[pairs] = listing
    for row in listing[rows[pairs] != listing][:1]:
        hour = hours.labels[hours.index[row]]
        body[rows[units.index[row], hours.index[row]], units.column].fail(f"is listed twice for the hour {hour!r}")
    return rows


def _value_columns(headers: list[str], body: Cells, keys: set[int], wanted: list[str]) -> dict[int, Quantity | None]:
    numeric = 2 * (body.kinds > TEXT).sum(axis=0) > (body.kinds > GAP).sum(axis=0)
    columns = [at for at, header in enumerate(headers) if at not in keys and not is_extra(header)]
    for name in wanted:
        if name not in headers:
            raise InputError(
                f"has no column {name!r}, only {listed(filter(None, headers), 12)}{near_miss(name, headers)}"
            )
    chosen = [at for at, header in enumerate(headers) if header in wanted]
    chosen = chosen or [at for at in columns if quantity_of(headers[at], symbols=True) and numeric[at]]
    chosen = chosen or [at for at in columns if numeric[at] and not axis_of(headers[at]) and not _is_index(body[:, at])]
    if not chosen:
        raise MisfitError("lists units and hours, but no column of status or megawatts")
    for at in chosen:
        if unit := foreign_unit(headers[at]):
            raise InputError(f"the column {headers[at]!r} is in {unit}; convert it to MW")
    found: dict[int, Quantity | None] = {at: quantity_of(headers[at]) for at in chosen}
    if len(chosen) > 1:
        found = {at: found[at] or ("status" if looks_like_status(body[:, at]) else "mw") for at in chosen}
    if len(set(found.values())) < len(found):
        shown = listed(headers[at] or f"column {at + 1}" for at in chosen)
        raise InputError(f"several columns could be the schedule ({shown}); {_advice(headers, found)}")
    return found


def _advice(headers: list[str], columns: dict[int, Quantity | None]) -> str:
    first = {quantity: headers[at] for at, quantity in reversed(columns.items())}
    if not all(first.values()):
        return "add a header row such as: hour, unit, status, MW"
    if len(first) == 1:
        return "name one with --variable"
    return f"name a status and its power, as in --variable {first['status'] + ',' + first['mw']!r}"


def _is_index(column: Cells) -> bool:
    return len(column) > 3 and np.array_equal(np.sort(column.rough()) - column.rough().min(), np.arange(len(column)))
