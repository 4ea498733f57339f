"""Find an hourly series where the user has said that it is: single lines of numbers, with any header or none."""

import re

import numpy as np

from ucverify.case import MAX_HOURS
from ucverify.errors import InputError
from ucverify.formats.cases.hourly.guesses import demand_among
from ucverify.formats.cases.hourly.series import MISTYPED_NUMBER, SeriesCells, refuse_blank_ends
from ucverify.formats.cases.questions import UnsettledError
from ucverify.formats.cases.usage import CellUsage, UnreadColumn
from ucverify.formats.grid.cells import Cells
from ucverify.formats.grid.hours import is_time, style_of
from ucverify.formats.grid.labels import simplified
from ucverify.formats.io.options import CASE_KEYWORDS
from ucverify.formats.tables.finding import GridTable, find_tables
from ucverify.formats.tables.margins import Division, divisions

_MOST_TEXTS = 2 * MAX_HOURS
_MOST_LABELS = 2  # columns of text beside one value, with which a row still counts as data
_CALENDAR = ("year", "month", "day", "date", "weekday", "dayofweek", "dayofyear", "week", "minute")


def find_bare_series(region: Cells, usage: CellUsage, what: str) -> list[SeriesCells]:
    """Each row or column of numbers in the region. Their cells are marked as used."""
    is_whole_grid = region.shape == region.grid.codes.shape
    region = _with_one_column_of_times(region, usage)
    text_cells = region[region.is_text][:_MOST_TEXTS]
    texts = text_cells.texts()
    text_cells.refuse(np.array([bool(MISTYPED_NUMBER.fullmatch(text)) for text in texts]), "is not a number")
    if _is_vector(region):
        text_cells.refuse(text_cells.is_text, "is not a number")  # a vector has no labels, be it 2*150 or 1, 2, 3
        usage.use(region)
        return [SeriesCells("", region[0] if len(region) == 1 else region[:, 0], hours=None)]
    found = []
    for table in find_tables(region, names=()):
        for division in divisions(table, case=None):
            series = _single_line(table, division, what)
            if division.values.width == 1:
                _refuse_text_within(series.values, text_cells, table, what)
            if is_whole_grid and not any(series.labels):
                refuse_blank_ends(series.values, what)
            found.append(series)
            usage.use(table.cells)
    for index, text in enumerate(texts):
        if re.search(r"[0-9]", text):  # a title with a number in it may have been meant as a value
            usage.unread.append(UnreadColumn.of_text(text, text_cells[index]))
    return found


def _is_vector(region: Cells) -> bool:
    """A script's, or one of numbers alone. A cell array may have a header."""
    is_line = region.grid.is_variable and 1 in region.shape and region.size > 0
    return is_line and bool(region.is_value.all() or (region.grid.marked_up and region.is_filled.all()))


def _with_one_column_of_times(region: Cells, usage: CellUsage) -> Cells:
    """Beside a date, a start and an end, one value would pass for a part of a header."""
    is_words = (region.is_text.sum(axis=0) > len(region) / 2) & ~region.is_number.any(axis=0)
    of_words = np.flatnonzero(is_words).tolist()
    if len(of_words) <= _MOST_LABELS or len(region) < 2:
        return region
    timed = (column for column in of_words if is_time(style_of(region[-2:, column].texts())))
    is_words[next(timed, of_words[0])] = False
    usage.use(region[:, is_words])
    return region[:, ~is_words]


def _single_line(table: GridTable, division: Division, what: str) -> SeriesCells:
    values, above, beside = division
    if values.width == 1:
        return SeriesCells(_header(table, above.labels), values[:, 0], hours=beside.labels)
    is_data = np.array([simplified(label) not in _CALENDAR for label in above.labels])
    headers = np.array(above.labels)[is_data].tolist()
    if len(headers) == 1:
        return SeriesCells(_header(table, headers), values[:, is_data][:, 0], hours=beside.labels)
    if len(values) == 1 and headers:
        return SeriesCells(_header(table, beside.labels), values[0, is_data], hours=headers)
    cause = (
        f"{table.place}: has {len(values)} rows and {values.width} columns of values, but the {what} is one row or "
        f"column; head it {what!r}, or pick it with {CASE_KEYWORDS.advice('demand_range')} "
        f"(for decimal commas, say {CASE_KEYWORDS.advice('decimal', 'comma')})"
    )
    if what != "demand" or not headers:
        raise InputError(cause)
    raise UnsettledError(demand_among(values[:, is_data], headers, cause))


def _header(table: GridTable, labels: list[str]) -> str:
    return " ".join(filter(None, (table.title, *labels)))


def _refuse_text_within(column: Cells, text_cells: Cells, table: GridTable, what: str) -> None:
    """A line of text between the values is no part of their table, and may stand for an hour."""
    positions = text_cells.positions
    is_between = (column.positions[0] < positions) & (positions < column.positions[-1])
    text_cells.refuse(is_between & ~np.isin(positions, table.cells.positions), f"stands in the middle of the {what}")
