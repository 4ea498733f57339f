"""Find hourly series by their headers: demand, reserve and the limits of renewables.

A series that runs across is turned first, so below it always runs down a column.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ucverify.case import MAX_HOURS, Bools
from ucverify.errors import InputError
from ucverify.formats.cases.field_map import FieldMap
from ucverify.formats.cases.fleet.table import headers_meant_by
from ucverify.formats.cases.hourly.series import (
    MISTYPED_NUMBER,
    RENEWABLE_HEADER,
    SeriesByKey,
    SeriesCells,
    refuse_blank_ends,
)
from ucverify.formats.cases.usage import CellUsage, UnreadColumn
from ucverify.formats.grid.cells import Cells, leading_count
from ucverify.formats.grid.headers import describes_units, field_of
from ucverify.formats.grid.hours import has_style, is_time, style_of
from ucverify.formats.grid.labels import is_extra
from ucverify.formats.io.limits import MAX_TABLES, limit
from ucverify.wording import listed

_MOST_ROWS = MAX_HOURS + 100  # with room for empty rows and totals
_MOST_TIME_COLUMNS = 20
_PERCENTAGE = re.compile(r"[0-9.,]+ ?%")
_MEGAWATTS = re.compile(r"[(\[]?MW[)\]]?")


class _Extent(NamedTuple):
    """The rows of a series below its header, and the column that labels its hours."""

    rows: range
    hour_column: int | None = None


def find_headed_series(region: Cells, usage: CellUsage, wanted: frozenset[str]) -> SeriesByKey:
    """The series with the wanted keys, and the renewables beside a demand. Their cells are marked as used."""
    region = region.trimmed()
    fields = FieldMap(region)
    headers = np.argwhere(fields.where(lambda key: key in wanted) & ~usage.is_used(region)).tolist()
    limit(len(headers), MAX_TABLES, "headers of demand or reserve")
    found: SeriesByKey = defaultdict(list)
    for row, column in headers:
        key = str(fields.key_at(row, column))
        for name, series in _series_at(region, row, column, key, usage).items():
            found[name] += series
    return found


def find_series_under(written: str, regions: list[Cells], usage: CellUsage) -> list[SeriesCells]:
    """The series under a header that an expression mentions, whatever the header says. Its cells are marked as used."""
    trimmed = [region.trimmed() for region in regions]
    headers = [dict(_possible_headers(region)) for region in trimmed]
    meant = headers_meant_by(written, {text for texts in headers for text in texts.values()})
    if len(meant) > 1:
        raise InputError(f"[{written}] could be any of {listed(sorted(meant))}; write the header in full")
    found = []
    for region, texts in zip(trimmed, headers, strict=True):
        for (row, column), text in texts.items():
            if text in meant:
                found += _series_at(region, row, column, "demand", usage).get("demand", [])
    return found


def find_renewables(regions: list[Cells], usage: CellUsage) -> SeriesByKey:
    """Those of a file that has no demand for them to stand beside. Their cells are marked as used."""
    for region in (region.trimmed() for region in regions):
        for row, column in np.argwhere(region.mentions(" p_m") & ~usage.is_used(region)).tolist():
            if RENEWABLE_HEADER.fullmatch(region[row, column].text()):
                return _series_at(region, row, column, "demand", usage)
    return {}


def _possible_headers(region: Cells) -> Iterator[tuple[tuple[int, int], str]]:
    """Text with a value after or below it, by its row and column. In the first row a number may be a header too."""
    is_value = np.pad(region.is_value, (0, 1))
    is_header = region.is_text & (is_value[1:, :-1] | is_value[:-1, 1:])
    is_header[:1] |= region.is_filled[:1] & region.is_text[:1].any()
    places = ((row, column) for row, column in np.argwhere(is_header).tolist())
    return zip(places, region[is_header].texts(), strict=True)


def _series_at(region: Cells, row: int, column: int, key: str, usage: CellUsage) -> SeriesByKey:
    """What the header in this cell heads."""
    header = region[row, column]
    if key != "demand" and (amount := _amount_before(region, row, column, usage)) is not None:
        usage.use(header, amount)
        return {key: [SeriesCells(header.text(), amount, hours=None)]}
    values_after = _value_count(region[row, column + 1 :], key)
    values_below = _value_count(region[row + 1 :, column], key)
    is_in_header_row = row == 0 and values_below > 0 and (header.is_number or region[0, :column].is_text.sum() > 1)
    if values_after > values_below and not is_in_header_row:
        return _series_below(region.T[column:], row, key, usage)
    return _series_below(region[row:], column, key, usage)


def _series_below(table: Cells, column: int, key: str, usage: CellUsage) -> SeriesByKey:
    """The table's first row holds the headers."""
    header_cells = table[0]
    headers = header_cells.texts()
    below = table[1:]
    rows, hour_column = _extent(below, column, _hour_columns(headers, below, column), key)
    if not rows:
        return {}
    body = below[rows.start : rows.stop]
    hours = None
    if hour_column is None:
        refuse_blank_ends(body[:, column], key)
    else:
        hours = body[:, hour_column].texts()
        usage.use(header_cells[hour_column], body[:, hour_column])
    keys = {column: key}
    if key == "demand":
        keys |= {index: header for index, header in enumerate(headers) if RENEWABLE_HEADER.fullmatch(header)}
        usage.unread += [
            UnreadColumn(header, header_cells[index], body[:, index])
            for index, header in enumerate(headers)
            if header and index != hour_column and field_of(header) != "hour"
        ]
    found: SeriesByKey = defaultdict(list)
    for index, name in keys.items():
        found[name].append(SeriesCells(headers[index], body[:, index], hours))
        usage.use(header_cells[index], body[:, index])
    return found


def _hour_columns(headers: list[str], below: Cells, column: int) -> list[int]:
    """Those that may label the hours of a column: the nearest before it first, then those after it.

    Times of day under any other header come last.
    """

    def distance(index: int) -> tuple[bool, int]:
        return index > column, abs(index - column)

    headed = [index for index, header in enumerate(headers) if field_of(header) == "hour"]
    if not headers[0] and _could_be_an_index(below, column):
        headed.append(0)
    with_text = np.flatnonzero(below[:2].is_text.all(axis=0))[:_MOST_TIME_COLUMNS].tolist()
    timed = [index for index in with_text if index not in (*headed, column) and _tells_the_time(below[:2, index])]
    return sorted(headed, key=distance) + timed


def _could_be_an_index(below: Cells, column: int) -> bool:
    """Whether the first column, which has no header, could label this one. It may be the header of the units."""
    is_one_amount = len(below) > 1 and below[:, column].is_filled.sum() == 1
    return not is_one_amount and not any(describes_units(field_of(label)) for label in below[:2, 0].texts())


def _tells_the_time(cells: Cells) -> bool:
    labels = cells.texts()
    return is_time(style_of(labels)) and len(set(labels)) > 1


def _amount_before(region: Cells, row: int, column: int, usage: CellUsage) -> Cells | None:
    """The amount in a row such as `0.1,reserve_fraction`, whose label has nothing after or below it."""
    filled = np.flatnonzero(region[row].is_filled).tolist()
    just_below = region[row + 1 :, column][:2]
    if filled != [column - 1, column] or _is_amount(just_below, "reserve").any():
        return None
    amount = region[row, [column - 1]]
    return amount if _is_amount(amount, "reserve")[0] and not usage.is_used(amount)[0] else None


def _is_amount(line: Cells, key: str) -> Bools:
    """Values; for a reserve, a first cell such as 10% too."""
    is_amount = line.is_value.copy()
    if key != "demand" and _PERCENTAGE.fullmatch(line[:1].text()):
        is_amount[0] = True
    return is_amount


def _first_value(line: Cells) -> int:
    """Where the values that follow a header begin: at once, or after their unit of measure."""
    return 1 if _MEGAWATTS.fullmatch(line[:1].text()) else 0


def _value_count(line: Cells, key: str) -> int:
    return leading_count(_is_amount(line, key)[_first_value(line) :])


def _extent(below: Cells, column: int, hour_columns: list[int], key: str) -> _Extent:
    """How far a series runs. A fault inside it must not pass for its end."""
    line = below[:, column]
    start = _first_value(line)
    is_amount = _is_amount(line, key)
    if not is_amount[start:][:2].any():
        return _Extent(range(0))
    below = below[:_MOST_ROWS]
    for hour_column in hour_columns:
        if rows := _labelled_rows(below[:, hour_column], start):
            return _Extent(rows, hour_column)
    return _Extent(_unlabelled_rows(below, column, start, is_amount[:_MOST_ROWS]))


def _labelled_rows(hour_cells: Cells, start: int) -> range:
    """The rows whose labels are hours in the style of the first."""
    labels = hour_cells.texts()
    style = style_of(labels[start:][:2])
    if style is None:
        return range(0)
    stop = start
    while stop < len(labels) and has_style(labels[stop], style):
        stop += 1
    hours_go_on = stop + 1 < len(labels) and has_style(labels[stop + 1], style)
    if hours_go_on and field_of(labels[stop]) != "hour":
        hour_cells[stop].fail("is not an hour")
    return range(start, stop)


def _unlabelled_rows(below: Cells, column: int, start: int, is_amount: Bools) -> range:
    """The rows up to the last amount before the next header or total."""
    texts = below[:, column].texts()
    captions = below[:, max(column - 1, 0)].texts()
    stop = len(texts)
    for row in range(start + 1, len(texts)):
        if field_of(texts[row]) or field_of(captions[row]) or is_extra(captions[row]):
            stop = row
            break
    amounts = [row for row in range(stop) if is_amount[row] or MISTYPED_NUMBER.fullmatch(texts[row])]
    return range(start, amounts[-1] + 1) if amounts else range(0)
