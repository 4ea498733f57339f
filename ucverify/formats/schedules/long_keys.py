"""Which columns of a long table list the hours and the units, and which row holds each pair."""

from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np

from ucverify.case import MAX_UNITS, Bools, Case
from ucverify.errors import InputError
from ucverify.formats.grid.cells import Cells, Indices
from ucverify.formats.grid.labels import Axis, axis_of, is_extra, is_lettered, simplified
from ucverify.formats.schedules.candidates import likeness_of

NO_ROW = -1
_NO_LABEL = -1

_MOST_LABELS = 10 * MAX_UNITS  # a column with more is a counter or a measurement
_MOST_EXTRA_LABELS = 60  # beside the units, such as Demand and Total
_LEADING_COLUMNS = 6  # where hours and units are looked for if no header names them
_MOST_ROWS_EXAMINED = 100
_CODE_BITS = 32


@dataclass(frozen=True)
class KeyColumn:
    """A column's distinct labels in order of appearance, and for each row the index of its label."""

    column: int
    labels: list[str]
    label_of_row: Indices

    @property
    def has_label(self) -> Bools:
        return np.asarray(self.label_of_row != _NO_LABEL)


@dataclass(frozen=True)
class KeyColumns:
    hours: KeyColumn
    units: KeyColumn

    @cached_property
    def distinct_pairs(self) -> int:
        pair_of_row = self.hours.label_of_row * len(self.units.labels) + self.units.label_of_row
        return len(np.unique(pair_of_row[self.hours.has_label & self.units.has_label]))

    def rows_by_unit_and_hour(self, body: Cells) -> Indices:
        """For each label of a unit and of an hour, its row or `NO_ROW`."""
        self._refuse_half_labelled_rows(body)
        labelled = np.flatnonzero(self.hours.has_label & self.units.has_label)
        unit = self.units.label_of_row[labelled]
        hour = self.hours.label_of_row[labelled]
        rows = np.full((len(self.units.labels), len(self.hours.labels)), NO_ROW, dtype=np.int32)
        rows[unit, hour] = labelled
        overwritten = np.flatnonzero(rows[unit, hour] != labelled)
        if overwritten.size:
            first = overwritten[0]
            repeat = body[rows[unit[first], hour[first]], self.units.column]
            repeat.fail(f"is listed twice for the hour {self.hours.labels[hour[first]]!r}")
        return rows

    def _refuse_half_labelled_rows(self, body: Cells) -> None:
        has_hour = self.hours.has_label
        has_amount = (body.is_number | body.is_switch).any(axis=1)
        for row in np.flatnonzero((has_hour != self.units.has_label) & has_amount)[:_MOST_ROWS_EXAMINED]:
            if not is_extra(body[row].text()):
                lacking = self.units if has_hour[row] else self.hours
                body[row, lacking.column].fail("leaves its row without a unit or an hour")


def find_key_columns(headers: list[str], body: Cells, case: Case | None) -> KeyColumns | None:
    """They are known by their headers, or else by giving each of the case's pairs once. None for any other table."""
    hour_columns = _columns_headed("hours", headers, case)
    unit_columns = _columns_headed("units", headers, case)
    if hour_columns and unit_columns:
        days = [column for column, header in enumerate(headers) if simplified(header) in ("day", "date")]
        hours = [_key_column(body, column, day_column=days[0] if days else None) for column in hour_columns]
        units = [_key_column(body, column) for column in unit_columns]
        if keys := _fullest_list(hours, units, case):
            return keys
    if case is None or not _has_a_row_for_each_pair(body, case):
        return None
    leading = [_key_column(body, column) for column in range(min(len(headers), _LEADING_COLUMNS))]
    hours = [key for key in leading if key.column in hour_columns or not hour_columns]
    units = [key for key in leading if key.column in unit_columns or not unit_columns]
    return _complete_list(hours, units, len(body), case)


def _columns_headed(axis: Axis, headers: list[str], case: Case | None) -> list[int]:
    unit_names = set(case.names if case else ())
    if is_lettered(headers):
        unit_names.update(header for header in headers if len(header) == 1)
    return [column for column, header in enumerate(headers) if axis_of(header) == axis and header not in unit_names]


def _key_column(body: Cells, column: int, day_column: int | None = None) -> KeyColumn:
    """With a column of days, the same label on another day is another label."""
    codes = body.codes[:, column].astype(np.int64)
    if day_column is not None:
        codes += body.codes[:, day_column].astype(np.int64) << _CODE_BITS
    _, first_rows, code_of_row = np.unique(codes, return_index=True, return_inverse=True)
    if len(first_rows) > _MOST_LABELS:
        return KeyColumn(column, [], np.full(len(codes), _NO_LABEL))
    by_appearance = np.argsort(first_rows)
    firsts = first_rows[by_appearance]
    texts = body[firsts, column].texts()
    days = [""] * len(texts) if day_column is None else body[firsts, day_column].texts()
    # Words that differ only in blanks have different codes, but are one label.
    index_of: dict[tuple[str, str], int] = {}
    label_of_code = np.full(len(firsts), _NO_LABEL, dtype=np.int64)
    for code, text, day in zip(by_appearance.tolist(), texts, days, strict=True):
        if text:
            label_of_code[code] = index_of.setdefault((text, day), len(index_of))
    return KeyColumn(column, [text for text, _ in index_of], label_of_code[code_of_row])


def _fullest_list(hours: list[KeyColumn], units: list[KeyColumn], case: Case | None) -> KeyColumns | None:
    choices = [KeyColumns(*pair) for pair in product(hours, units)]
    lists = [keys for keys in choices if _is_list(keys, case)]
    return max(lists, key=lambda keys: (keys.distinct_pairs, likeness_of(keys.units.labels, case)), default=None)


def _is_list(keys: KeyColumns, case: Case | None) -> bool:
    """Labels come again in a list, unless it has just one hour or one unit."""
    fewer, more = sorted((len(keys.hours.labels), len(keys.units.labels)))
    may_have_just_one = case is None or 1 in (case.hours, len(case.units))
    return keys.distinct_pairs > more or (fewer == 1 and may_have_just_one)


def _has_a_row_for_each_pair(body: Cells, case: Case) -> bool:
    if min(case.hours, len(case.units)) < 2:
        return False
    rows_an_hour, left_over = divmod(len(body), case.hours)
    return not left_over and len(case.units) <= rows_an_hour <= len(case.names) + _MOST_EXTRA_LABELS


def _complete_list(hours: list[KeyColumn], units: list[KeyColumn], rows: int, case: Case) -> KeyColumns | None:
    def is_complete(keys: KeyColumns) -> bool:
        has_all_labels = len(keys.hours.labels) == case.hours and len(keys.units.labels) * case.hours == rows
        return has_all_labels and keys.distinct_pairs == rows

    def evidence(keys: KeyColumns) -> int:
        return likeness_of(keys.units.labels, case) - likeness_of(keys.hours.labels, case)

    complete = list(filter(is_complete, (KeyColumns(*pair) for pair in product(hours, units))))
    if not complete:
        return None
    strongest = max(map(evidence, complete))
    best = [keys for keys in complete if evidence(keys) == strongest]
    if len({keys.hours.column for keys in best}) > 1:
        raise InputError("nothing shows which column lists the hours; add a header row such as: hour, unit, MW")
    return best[0]
