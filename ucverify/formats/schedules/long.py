"""A schedule as a list, with one row for each unit and hour."""

import numpy as np

from ucverify.case import MAX_HOURS, MAX_UNITS, Case
from ucverify.errors import InputError
from ucverify.formats.grid.cells import Cells
from ucverify.formats.grid.hours import MismatchError, order_steps
from ucverify.formats.grid.labels import axis_of, foreign_measure, is_extra, quantity_of
from ucverify.formats.io.limits import MAX_CELLS, limit
from ucverify.formats.io.options import Keywords, Quantity
from ucverify.formats.schedules.candidates import CandidateTable, horizon_in, indices_without
from ucverify.formats.schedules.long_keys import NO_ROW, KeyColumns, find_key_columns
from ucverify.formats.schedules.values import UnitMatrix, seeming_quantity
from ucverify.formats.tables.matching import match_units
from ucverify.formats.tables.power_rows import rows_in_words
from ucverify.wording import counted, listed, near_miss

_FEWEST_COLUMNS = 3  # an hour, a unit and a value
_MOST_COLUMNS = 60
_ROWS_SEARCHED_FOR_HEADER = 30
_ROOM_FOR_EXTRAS = 100  # labels such as Total, beside the most units or hours


def read_long(region: Cells, case: Case | None, asked_columns: list[str]) -> CandidateTable | None:
    """None if the region is no such list. `asked_columns` are the headers of the values that the user wants."""
    has_content = region.is_filled.any(axis=0)
    if region.grid.is_ours or not _FEWEST_COLUMNS <= has_content.sum() <= _MOST_COLUMNS:
        return None
    cells = region[region.is_filled.sum(axis=1) > 1][:, has_content]
    headers, body = _headers_and_body(cells)
    keys = find_key_columns(headers, body, case) if len(body) else None
    if keys is None:
        return None
    _limit_size(keys)
    rows = keys.rows_by_unit_and_hour(body)
    match = match_units(keys.units.labels, case)
    names = list(match.index_of)
    units = list(match.index_of.values())
    order = order_steps(keys.hours.labels, case)
    if not order.indices:
        raise MismatchError("has no hours")
    key_columns = [keys.hours.column, keys.units.column]
    columns = _value_columns(headers, body, key_columns, asked_columns)
    quantities = _quantities(headers, body, columns)
    first_hour = body[rows[units, order.indices[0]], columns[0]]
    horizon = horizon_in(keys.hours.labels, order, case, first_hour)
    rows = rows[units][:, horizon.indices]

    other_columns = indices_without(len(headers), key_columns + columns)
    ignored = [headers[column] or body[:, column].cell_range for column in other_columns]
    ignored += _other_labels(keys.units.labels, units) + _other_labels(keys.hours.labels, horizon.indices)
    hours = counted(len(horizon.indices), case.step if case else "hour")
    return CandidateTable(
        matrices=[UnitMatrix(names, body[rows, column], quantities[column], rows == NO_ROW) for column in columns],
        layout=f"a row for each of {hours} and {rows_in_words(len(names), case)}",
        cells=cells,
        notes=[*horizon.notes, match.note] if match.note else horizon.notes,
        ignored=ignored,
    )


def _other_labels(labels: list[str], taken: list[int]) -> list[str]:
    return [labels[index] for index in indices_without(len(labels), taken)]


def _limit_size(keys: KeyColumns) -> None:
    hours = len(keys.hours.labels)
    units = len(keys.units.labels)
    limit(hours, MAX_HOURS + _ROOM_FOR_EXTRAS, "hours")
    limit(units, MAX_UNITS + _ROOM_FOR_EXTRAS, "units")
    limit(hours * units, MAX_CELLS, "pairs of a unit and an hour")


def _headers_and_body(cells: Cells) -> tuple[list[str], Cells]:
    """Rows that repeat the header, at page breaks, are dropped."""
    header = _header_row(cells[:_ROWS_SEARCHED_FOR_HEADER])
    if header is None:
        return [""] * cells.width, cells
    body = cells[header + 1 :]
    differs_from_header = (body.codes != cells[header].codes).any(axis=1)
    return cells[header].texts(), body[differs_from_header]


def _header_row(top: Cells) -> int | None:
    all_text = np.flatnonzero((top.is_text.sum(axis=1) >= _FEWEST_COLUMNS) & ~top.is_value.any(axis=1)).tolist()
    for row in all_text:
        if any(map(axis_of, top[row].texts())):
            return int(row)
    # In `hour, unit, on` the last header reads as a value.
    for row in np.flatnonzero(top.is_switch.any(axis=1) & ~top.is_number.any(axis=1)).tolist():
        if {"hours", "units"} <= set(map(axis_of, top[row].texts())):
            return int(row)
    return int(all_text[0]) if all_text else None


def _value_columns(headers: list[str], body: Cells, key_columns: list[int], asked: list[str]) -> list[int]:
    """Those that the user asks for, or else those headed as a status or an output, or else any of numbers."""
    for name in asked:
        if name not in headers:
            known = listed(filter(None, headers), 12)
            raise InputError(f"has no column {name!r}, only {known}{near_miss(name, headers)}")
    if asked:
        return [column for column, header in enumerate(headers) if header in asked]
    is_numeric = body.is_value.sum(axis=0) > body.is_filled.sum(axis=0) / 2
    numeric = [
        column
        for column in indices_without(len(headers), key_columns)
        if is_numeric[column] and not is_extra(headers[column])
    ]
    if headed := [column for column in numeric if quantity_of(headers[column], symbols=True)]:
        return headed
    if others := [column for column in numeric if not axis_of(headers[column]) and not _counts_rows(body[:, column])]:
        return others
    raise MismatchError("lists units and hours, but no column of status or megawatts")


def _counts_rows(column: Cells) -> bool:
    """Whether it is an index, as pandas writes one."""
    if len(column) <= 3:
        return False
    numbers = column.rough_numbers()
    return np.array_equal(np.sort(numbers) - numbers.min(), np.arange(len(column)))


def _quantities(headers: list[str], body: Cells, columns: list[int]) -> dict[int, Quantity | None]:
    """What each column of values holds. Of several, one must be a status and the other its output."""
    for column in columns:
        if measure := foreign_measure(headers[column]):
            raise InputError(f"the column {headers[column]!r} is in {measure}; convert it to MW")
    found = {column: quantity_of(headers[column]) for column in columns}
    if len(columns) > 1:
        found = {column: quantity or seeming_quantity(body[:, column]) for column, quantity in found.items()}
    if len(set(found.values())) < len(found):
        shown = listed(headers[column] or f"column {column + 1}" for column in columns)
        advice = _advice(headers, found, body.grid.options.keywords)
        raise InputError(f"several columns could be the schedule ({shown}); {advice}")
    return found


def _advice(headers: list[str], quantities: dict[int, Quantity | None], keywords: Keywords) -> str:
    first_header: dict[Quantity | None, str] = {}
    for column, quantity in quantities.items():
        first_header.setdefault(quantity, headers[column])
    if not all(first_header.values()):
        return "add a header row such as: hour, unit, status, MW"
    if len(first_header) == 1:
        return f"name one with {keywords.advice('variable')}"
    both = f"{first_header['status']},{first_header['mw']}"
    return f"name a status and its power, as in {keywords.advice('variable', both)}"
