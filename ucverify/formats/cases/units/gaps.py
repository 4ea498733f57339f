"""Fields that no column gives. A default fills the gap only if no spare column might be the real thing."""

import re
from collections.abc import Iterator
from itertools import count, takewhile
from typing import NamedTuple

from ucverify.formats.cases.expressions import reference_to
from ucverify.formats.cases.fields import COOLING_TERMS, HOT_AND_COLD, LIMITS, RAMPS, dimension_of
from ucverify.formats.cases.fleet.layouts import are_hot_and_cold_starts, counts_the_units
from ucverify.formats.cases.fleet.table import Column
from ucverify.formats.cases.lookalikes import is_something_else, lookalikes
from ucverify.formats.cases.questions import Question
from ucverify.formats.cases.units.guesses import HEADER, alike, could_be, in_our_measure, likeliest, question
from ucverify.formats.cases.units.mapping import FieldMapping
from ucverify.formats.cases.units.numbers import is_blank
from ucverify.formats.cases.units.plan import ColumnPlan
from ucverify.formats.grid.headers import field_of
from ucverify.wording import listed


class _Default(NamedTuple):
    expression: str
    meaning: str


_DEFAULTS = {
    "min_up": _Default("1", "no min_up, so 1 hour"),
    "min_down": _Default("1", "no min_down, so 1 hour"),
    "initial_hours": _Default("none", "no initial state, so no history"),
    "start_cost": _Default("0", "no start cost, so starts are free"),
    "constant": _Default("0", "no cost at no load"),
    "quadratic": _Default("0", "fuel costs are linear"),
}
_FROM_INITIAL_POWER = "no initial hours, so on where the initial power is positive, with the minimum times served"
_NO_GAP = frozenset({"p_max", *RAMPS, "heat_rate", "fuel_price", "efficiency", "upkeep"})
_COSTS = frozenset({"constant", "linear", "start_cost", "stop_cost"})
_NUMBER_AT_THE_END = re.compile(r"(?<![0-9])[1-9]$")


def missing_limits(mapping: FieldMapping, key: str) -> Iterator[Question]:
    """For p_min or p_max, which have no default."""
    if mapping.is_missing(key):
        column = likeliest(mapping, key)
        without_column = "0" if key == "p_min" else f"[{HEADER}]"
        yield question(_no_column(key), {key: in_our_measure(mapping, column, key) if column else without_column})


def incomplete_starts(mapping: FieldMapping, plan: ColumnPlan) -> Iterator[Question]:
    """A hot and a cold start need all three of their columns."""
    if not plan.has_hot_and_cold_starts:
        return
    for key in filter(mapping.is_missing, HOT_AND_COLD):
        if column := likeliest(mapping, key):
            yield question(_no_column(key), {key: in_our_measure(mapping, column, key)})
        elif key == "cold_hours":
            yield question(_no_column(key), {key: "0"})
        else:
            other = "cold_cost" if key == "hot_cost" else "hot_cost"
            known = mapping.columns.get(other)
            yield question(_no_column(key), {key: in_our_measure(mapping, known, key) if known else f"[{other}]"})


def lookalike_columns(mapping: FieldMapping, plan: ColumnPlan) -> Iterator[Question]:
    """A spare column whose header and numbers both suit a field that nothing gives."""
    gaps = _gaps(mapping, plan)
    if "start_cost" in gaps:
        yield from _start_costs_of_several_columns(mapping)
    optional = filter(mapping.is_missing, (*RAMPS, *LIMITS, "stop_cost", "must_run"))
    for key in (*optional, *gaps):
        column = likeliest(mapping, key)
        if column is None or key == "initial_hours" or (key not in gaps and not column.given_numbers.any()):
            continue
        keys = [key]
        if key == "ramp_up" and mapping.is_missing("ramp_down") and alike(mapping, "ramp_down") == [column]:
            keys.append("ramp_down")
        yield question(_no_column(" or ".join(keys)), {own: in_our_measure(mapping, column, own) for own in keys})


def unknown_columns(mapping: FieldMapping, plan: ColumnPlan) -> Iterator[Question]:
    """Any other spare column that could fill a gap. Unless its numbers tell, the guess is that it does not."""
    if "start_cost" in _gaps(mapping, plan):
        yield from _unheaded_start_costs(mapping)
    suspects = {key: _suspects(mapping, key) for key in _gaps(mapping, plan)}
    suspects |= {key: _unreadable(mapping, key) for key in (*RAMPS, *LIMITS, "stop_cost") if mapping.is_missing(key)}
    if doubted := [key for key, columns in suspects.items() if columns]:
        headers = listed((repr(column.header) for key in doubted for column in suspects[key]), 12)
        guesses = {key: _DEFAULTS[key].expression if key in _DEFAULTS else "none" for key in doubted}
        yield question(f"{_no_column(listed(doubted, 12))}, unless among {headers}", guesses)


def assumptions(mapping: FieldMapping, plan: ColumnPlan) -> list[str]:
    """What fills each gap, also where the user has said `none`."""
    meanings = {key: _DEFAULTS[key].meaning for key in _applicable(plan) if key not in mapping}
    if "initial_hours" in meanings and "initial_power" in mapping:
        meanings["initial_hours"] = _FROM_INITIAL_POWER
    return list(meanings.values())


def _no_column(fields: str) -> str:
    return f"the unit table has no column for {fields}"


def _applicable(plan: ColumnPlan) -> list[str]:
    """The fields with a default for which the table has no other form."""
    unneeded = {"start_cost"} if plan.start_steps or plan.cooling or plan.has_hot_and_cold_starts else set()
    if not plan.coefficients:
        unneeded |= {"constant", "quadratic"}
    return [key for key in _DEFAULTS if key not in unneeded]


def _gaps(mapping: FieldMapping, plan: ColumnPlan) -> list[str]:
    return list(filter(mapping.is_missing, _applicable(plan)))


def _start_costs_of_several_columns(mapping: FieldMapping) -> Iterator[Question]:
    by_key = {field_of(column.header): column for column in mapping.spare if column.given_numbers.size}
    for keys in (COOLING_TERMS, ("alpha", "beta", "time_constant")):
        if all(key in by_key for key in keys) and all(map(mapping.is_missing, COOLING_TERMS)):
            guess = {term: reference_to(by_key[key].header) for term, key in zip(COOLING_TERMS, keys, strict=True)}
            yield question(_no_column("start_cost"), guess)
    if steps := _numbered_start_costs(mapping):
        yield question(_no_column("start_cost"), steps)
    hot, cold = (_only_like(mapping, one, other) for one, other in (HOT_AND_COLD[:2], HOT_AND_COLD[1::-1]))
    if hot and cold and all(key not in mapping.given for key in HOT_AND_COLD):
        guess = {key: in_our_measure(mapping, column, key) for key, column in (("hot_cost", hot), ("cold_cost", cold))}
        yield question(_no_column("hot_cost or cold_cost"), guess)


def _unheaded_start_costs(mapping: FieldMapping) -> Iterator[Question]:
    """Three unknown neighbours whose numbers would suit a hot and a cold start, as papers print them."""
    spare = mapping.spare
    for columns in zip(spare, spare[1:], spare[2:], strict=False):
        are_unknown = all(_is_unknown(column, "min_up") for column in columns)
        if are_unknown and are_hot_and_cold_starts(*(column.rough_numbers for column in columns)):
            guess = {key: reference_to(column.header) for key, column in zip(HOT_AND_COLD, columns, strict=True)}
            yield question(_no_column("hot_cost or cold_cost"), guess)


def _numbered_start_costs(mapping: FieldMapping) -> dict[str, str]:
    """Costs that are numbered from 1, each with a time of the same number."""

    def by_number(likeness: str) -> dict[int, Column]:
        numbers = ((_NUMBER_AT_THE_END.search(column.header), column) for column in alike(mapping, likeness))
        return {int(number[0]): column for number, column in numbers if number}

    costs, times = by_number("start_cost"), by_number("time_off")
    steps = {}
    for number in takewhile(lambda number: number in costs and number in times, count(1)):
        steps[f"startafter {number}"] = reference_to(times[number].header)
        steps[f"startcost {number}"] = in_our_measure(mapping, costs[number], "start_cost")
    return steps


def _only_like(mapping: FieldMapping, key: str, other: str) -> Column | None:
    return next((column for column in alike(mapping, key) if other not in lookalikes(column.header)), None)


def _unreadable(mapping: FieldMapping, key: str) -> list[Column]:
    """Columns of text under a header like the field's, such as ramps of `5%` or a state of `Online`."""
    texts = [column for column in mapping.spare if column.is_text and key in lookalikes(column.header)]
    return [column for column in texts if key == "initial_hours" or any(map(str.isdecimal, "".join(column.texts)))]


def _suspects(mapping: FieldMapping, key: str) -> list[Column]:
    spare = [column for column in mapping.spare if not is_blank(column)]
    likenesses = {key, "initial_power", "hours_on", "hours_off"} if key == "initial_hours" else {key}
    by_header = [column for column in spare if likenesses & lookalikes(column.header) and column.given_numbers.size]
    by_header += _unreadable(mapping, key)
    if key == "quadratic" and field_of(mapping.label("linear")) == "marginal":  # which says that the cost is linear
        return by_header
    first = mapping.table.columns[0]
    if first in spare and counts_the_units(first.rough_numbers):
        spare.remove(first)
    return by_header + [column for column in spare if _is_unknown(column, key) and _might_be(mapping, column, key)]


def _is_unknown(column: Column, key: str) -> bool:
    """Whether its header leaves open that it is this field."""
    excluded = _NO_GAP | _COSTS if dimension_of(key) == "hours" else _NO_GAP
    is_known = is_something_else(column.header) or excluded & lookalikes(column.header)
    return not is_known and not column.is_scalar and column.given_numbers.size > 0


def _might_be(mapping: FieldMapping, column: Column, key: str) -> bool:
    if key == "initial_hours" and "initial_power" in mapping:  # which already says what hours without a sign would
        return bool((column.given_numbers < 0).any()) and could_be(mapping, column, key)
    if key == "initial_hours":
        is_status = set(column.given_numbers.tolist()) <= {0, 1}
        return is_status or could_be(mapping, column, key) or could_be(mapping, column, "initial_power")
    return bool(column.given_numbers.any()) and could_be(mapping, column, key)
