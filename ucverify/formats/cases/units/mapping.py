"""Where each field of a unit comes from: the column that is headed for it, or the user's expression."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from functools import partial

import numpy as np

from ucverify.case import Floats
from ucverify.errors import InputError
from ucverify.formats.cases.expressions import Expression
from ucverify.formats.cases.fields import (
    COOLING_TERMS,
    OPTIONAL_FIELDS,
    RAMPS,
    dimension_of,
    field_key,
    field_name,
    in_field,
)
from ucverify.formats.cases.fleet.table import Column, UnitTable, headers_meant_by
from ucverify.formats.cases.units.measures import contradicts
from ucverify.formats.cases.units.numbers import is_blank, read_numbers
from ucverify.formats.grid.headers import describes_units, key_by_spelling
from ucverify.formats.grid.labels import simplified, without_brackets
from ucverify.wording import listed, near_miss

_HOT_COST_OR_COLD_HOURS = "csh"  # cost of a start when hot, or cold-start hours
_READ_EVEN_IF_BLANK = ("p_min", "p_max", "initial_hours", *COOLING_TERMS, *OPTIONAL_FIELDS)
_MOST_NESTED = 20  # fields, each computed from the next


class FieldMapping:
    """An expression takes the place of a column.

    Attributes:
        table: The unit table.
        given: The expressions, by key.
        own: By key, the column whose header names the field, even if an expression replaces it.
        rivals: By key, the columns of which that is only the first.
    """

    def __init__(self, table: UnitTable, given: Mapping[str, Expression]) -> None:
        self.table = table
        self.given = dict(given)
        self._by_header = {column.header: column for column in table.columns}
        self._mentioned = {column for key in given for column in self.columns_in(key)}
        self.rivals = self._candidates()
        self.own = {key: columns[0] for key, columns in self.rivals.items()}
        if both_ways := self.own.pop("ramp", None):
            self.own = dict.fromkeys(RAMPS, both_ways) | self.own

    def __contains__(self, key: object) -> bool:
        """Whether anything gives the field."""
        return not self.given[key].is_none if key in self.given else key in self.own

    def is_missing(self, key: str) -> bool:
        """Whether nothing gives the field, and the user has not said that nothing does."""
        return key not in self.given and key not in self.own

    @property
    def columns(self) -> dict[str, Column]:
        """By key, those that are read by their header alone."""
        return {key: column for key, column in self.own.items() if key not in self.given}

    @property
    def spare(self) -> list[Column]:
        """The columns that give nothing."""
        used = {*self.columns.values(), *self._mentioned}
        expanded = {cells for column in used for cells in column.headings}  # an equation heads its terms
        unused = (column for column in self.table.columns if column not in used and column.pieces[0] not in expanded)
        return [column for column in unused if column.key != "name"]

    def label(self, key: str) -> str:
        """The field as a message calls it: by its header, if it has one."""
        return self.columns[key].header if key in self.columns else field_name(key)

    def forget(self, keys: Iterable[str]) -> None:
        """These columns give nothing after all."""
        for key in list(keys):
            self.own.pop(key, None)

    def columns_in(self, key: str) -> list[Column]:
        """Those that the field's expression mentions."""
        headers = self.given[key].headers if key in self.given else []
        with in_field(key):
            return [column for header in headers if (column := self._column_named(header, key))]

    def rough_numbers(self, key: str) -> Floats:
        """For judging a field: NaN for whatever is no number, and no cell is refused."""
        return self._values(key, lambda column: column.rough_numbers)

    def numbers(self, key: str, *, may_be_blank: bool) -> Floats:
        """NaN is a value that a unit does not give."""
        is_computed = key in self.given and self.given[key].only_header is None
        return self._values(key, partial(read_numbers, key=key, may_be_blank=may_be_blank, is_computed=is_computed))

    def _values(self, key: str, read: Callable[[Column], Floats], waiting: tuple[str, ...] = ()) -> Floats:
        """`waiting` are the fields that need this one."""
        if key not in self:
            return np.full(self.table.unit_count, np.nan)
        if key not in self.given:
            return read(self.own[key])
        if key in waiting or len(waiting) > _MOST_NESTED:
            with in_field(waiting[0]):
                raise InputError(f"{listed(map(field_name, waiting))} are computed from each other")

        def values_of(header: str) -> Floats:
            column = self._column_named(header, key)
            other = field_key(header)
            if column or (other == key and key in self.own):
                return read(column or self.own[key])
            if other and other != key and other in self:
                return self._values(other, read, (*waiting, key))
            advice = near_miss(header, self._by_header) or f"; it has {listed(self._by_header, 20)}"
            with in_field(key):
                raise InputError(f"the unit table has no column {header!r}{advice}")

        return self.given[key].evaluate(values_of, self.table.unit_count)

    def _column_named(self, written: str, key: str) -> Column | None:
        """None if it is no header, or the name of another field that has an expression."""
        if written not in self._by_header and written != key and written in map(field_name, self.given):
            return None
        headers = headers_meant_by(written, self._by_header)
        if len(headers) > 1:
            raise InputError(f"[{written}] could be any of {listed(headers)}; write the header in full")
        return self._by_header[headers[0]] if headers else None

    def _candidates(self) -> dict[str, list[Column]]:
        """A usual spelling goes before a header that is understood by its words, and any before one put to use."""
        by_key = defaultdict(list)
        for column in self.table.columns:
            if column.key and describes_units(column.key) and self._means_what_it_says(column, column.key):
                by_key[column.key].append(column)
        _settle_by_neighbours(by_key)
        found = {}
        for key, columns in by_key.items():
            free = [column for column in columns if column not in self._mentioned] or columns
            found[key] = [column for column in free if key_by_spelling(column.header.partition(" #")[0])] or free
        return found

    def _means_what_it_says(self, column: Column, key: str) -> bool:
        dimension = dimension_of(key) or "money"  # as a, b and c are
        renamed_to = [
            other for other in self.given if self.given[other].only_header and column in self.columns_in(other)
        ]
        if any(other != key and dimension_of(other) not in (dimension, None) for other in renamed_to):
            return False
        if column.is_text and (key == "initial_hours" or not key_by_spelling(column.header)):
            return False  # such as State: Texas
        may_be_left_out = key not in _READ_EVEN_IF_BLANK and " " not in key
        return not (may_be_left_out and is_blank(column)) and not contradicts(column.header, key)


def _settle_by_neighbours(by_key: dict[str, list[Column]]) -> None:
    """Two headers whose meaning shows only beside another column."""
    hot_costs = by_key.get("hot_cost", [])
    hours = [column for column in hot_costs if simplified(without_brackets(column.header)) == _HOT_COST_OR_COLD_HOURS]
    if len(hours) == 1 and len(hot_costs) > 1 and "cold_hours" not in by_key:
        hot_costs.remove(hours[0])
        by_key["cold_hours"] = hours
    if capacities := [column for column in by_key.get("p_max", []) if not (column.given_numbers < 0).any()]:
        by_key["p_max"] = capacities  # planning models write -1 for no limit on new capacity
