"""Which columns of a unit table are needed, and their numbers."""

import re
from collections.abc import Container, Mapping
from dataclasses import dataclass
from itertools import chain, count, takewhile
from typing import NamedTuple

import numpy as np

from ucverify.case import Floats
from ucverify.errors import InputError
from ucverify.formats.cases.fleet.headed import FieldColumn
from ucverify.formats.cases.units.coefficients import FuelTerms, fuel_terms_in
from ucverify.formats.grid.labels import foreign_measure, simplified
from ucverify.wording import listed, near_miss

REQUIRED_FIELDS = ("p_min", "p_max", "min_up", "min_down", "initial_hours")
OPTIONAL_FIELDS = ("stop_cost", "must_run", "initial_power", "ramp_up", "ramp_down", "startup_limit", "shutdown_limit")

COOLING_TERMS = ("start_fixed", "start_cooling", "time_constant")

_HOT_AND_COLD = ("hot_cost", "cold_cost", "cold_hours")
_LUMP_SUMS = ("constant", "start_cost", "hot_cost", "cold_cost", "start_fixed", "start_cooling", "stop_cost")
_USUAL_HEADERS = {"first": "c1", "second": "c2"}
_NOT_GIVEN = ("inf", "infinity", "∞", "none", "null", "nan", "na", "n/a")
_NO_HISTORY = ("none", "null")  # but no blank, which may be a slip
_HOURS_OR_MW_HEADERS = ("initial", "init", "ini", "initialcondition", "initcondition")
_PER_MW = re.compile(r"(/|\bper) ?mw\b")
_MILLIONS = re.compile(r"\bm ?(?:[$€£]|usd|eur)|[$€£]m\b|million|\bmio\b")  # M$, $m, million, Mio


class CostStep(NamedTuple):
    """The keys of a numbered pair of columns: an output or a time off, and the cost at it."""

    level: str
    cost: str


@dataclass(frozen=True)
class ColumnPlan:
    """The way in which a table gives each part of a unit, as keys of its columns.

    Attributes:
        terms: The three terms of a quadratic fuel curve.
        coefficients: Those of the terms that it must have: none if it gives only points.
        points: The points of a piecewise-linear fuel curve.
        start_steps: The steps of the start cost.
        start_costs: Without steps, either one start cost, or a hot and a cold one with the cold-start hours.
        cooling: The three terms of an exponential start cost, which a unit may give in the place of steps.
        optional: For each optional field that it has, the column.
    """

    terms: FuelTerms
    coefficients: tuple[str, ...]
    points: list[CostStep]
    start_steps: list[CostStep]
    start_costs: tuple[str, ...]
    cooling: tuple[str, ...]
    optional: dict[str, str]

    @property
    def required(self) -> tuple[str, ...]:
        return (*REQUIRED_FIELDS, *self.coefficients, *self.start_costs)

    @property
    def has_hot_and_cold_starts(self) -> bool:
        return self.start_costs == _HOT_AND_COLD

    @property
    def has_linear_fuel(self) -> bool:
        return bool(self.coefficients) and self.terms.quadratic not in self.coefficients


def plan_columns(headers: Mapping[str, str], not_understood: list[str]) -> ColumnPlan:
    """`headers` are by key. A column that is needed and missing is refused, with a guess among `not_understood`."""
    terms = fuel_terms_in(headers)
    points = _cost_steps(headers, "mw", "cost")
    start_steps = _cost_steps(headers, "startafter", "startcost")
    has_start_costs = any(key in headers for key in ("start_cost", *_HOT_AND_COLD))
    has_cooling = all(key in headers for key in COOLING_TERMS) and not has_start_costs
    plan = ColumnPlan(
        terms=terms,
        coefficients=_needed_coefficients(terms, headers, has_points=bool(points)),
        points=points,
        start_steps=start_steps,
        start_costs=() if start_steps or has_cooling else _start_cost_keys(headers),
        cooling=COOLING_TERMS if has_cooling else (),
        optional=_optional_columns(headers),
    )
    if missing := [_USUAL_HEADERS.get(key, key) for key in plan.required if key not in headers]:
        raise InputError(f"the unit table has no column for {listed(missing, 12)}{_hint(missing[0], not_understood)}")
    return plan


def _cost_steps(keys: Container[str], level: str, cost: str) -> list[CostStep]:
    steps = (CostStep(f"{level} {number}", f"{cost} {number}") for number in count(1))
    return list(takewhile(lambda step: step.level in keys and step.cost in keys, steps))


def _needed_coefficients(terms: FuelTerms, keys: Container[str], *, has_points: bool) -> tuple[str, ...]:
    if has_points and not any(key in keys for key in terms):
        return ()
    if terms.linear == "marginal" and terms.quadratic not in keys:
        return terms.constant, terms.linear
    return terms


def _start_cost_keys(keys: Container[str]) -> tuple[str, ...]:
    return _HOT_AND_COLD if any(key in keys for key in _HOT_AND_COLD) else ("start_cost",)


def _optional_columns(keys: Container[str]) -> dict[str, str]:
    found = {}
    for field in OPTIONAL_FIELDS:
        if field in keys:
            found[field] = field
        elif field in ("ramp_up", "ramp_down") and "ramp" in keys:
            found[field] = "ramp"
    return found


def _hint(missing: str, not_understood: list[str]) -> str:
    if guess := near_miss(missing, dict.fromkeys(header.lower() for header in not_understood)):
        return guess.replace("did you mean", f"is {missing} the column")
    return f"; not understood: {listed(not_understood)}" if not_understood else ""


def read_columns(columns: Mapping[str, FieldColumn], plan: ColumnPlan) -> dict[str, Floats]:
    """The numbers of each column in the plan, by key. NaN is a value that a unit does not give."""
    steps = plan.points + plan.start_steps
    step_keys = list(chain.from_iterable(steps))
    may_be_blank = {*step_keys, *plan.optional.values()}
    if plan.start_steps:  # each unit has either steps or a curve
        may_be_blank.update(plan.cooling)
    if plan.points:  # each unit has either points or coefficients
        may_be_blank.update(plan.coefficients)
    values = {
        key: _numbers(key, columns[key], may_be_blank=key in may_be_blank)
        for key in (*plan.required, *plan.cooling, *step_keys, *plan.optional.values())
    }
    _check_initial_hours(columns["initial_hours"].header, values)
    money = [*plan.coefficients, *(step.cost for step in steps), *(key for key in _LUMP_SUMS if key in values)]
    _check_money({key: columns[key].header for key in money})
    return values


def _numbers(key: str, column: FieldColumn, *, may_be_blank: bool) -> Floats:
    if measure := foreign_measure(column.header):
        raise InputError(
            f"the column {column.header!r} is given with {measure!r}; convert it to plain MW, hours and money"
        )
    wanted = f"a number ({column.header})"
    found = []
    for cells in column.pieces:
        is_given = np.ones(len(cells), dtype=bool)
        if may_be_blank:
            is_given = ~(cells.is_empty | cells.is_dash)
            if cells.is_invalid.any():
                is_given &= ~np.isin([text.lower() for text in cells.texts()], _NOT_GIVEN)
        elif key == "initial_hours" and cells.is_invalid.any():
            is_given = ~np.isin([text.lower() for text in cells.texts()], _NO_HISTORY)
        if key != "must_run":
            cells.refuse(cells.is_switch, f"is not {wanted}")
        cells.refuse(cells.is_gap, f"is not {wanted}")
        values = np.full(len(cells), np.nan)
        values[is_given] = cells[is_given].numbers(wanted)
        found.append(values)
    return np.concatenate(found)


def _check_initial_hours(header: str, values: Mapping[str, Floats]) -> None:
    """The column must hold signed hours, and neither a status nor an output."""
    hours = values["initial_hours"]
    if set(hours.tolist()) in ({0}, {0, 1}):
        raise InputError(f"{header!r} must give hours on (8) or hours off (-5), not a status of 1 or 0")
    if simplified(header) not in _HOURS_OR_MW_HEADERS or "initial_power" in values or (hours < 0).any():
        return
    could_be_output = (hours == 0) | ((values["p_min"] <= hours) & (hours <= values["p_max"]))
    if could_be_output.mean() >= 0.5:
        raise InputError(
            f"{header!r} could be the hours on or the MW before hour 1; rename it initial_hours, or rename it "
            "initial_power and add a column initial_hours with the hours on (8) or off (-5)"
        )


def _check_money(headers: Mapping[str, str]) -> None:
    """Any currency will do, in any size, but only one."""
    plain = {key: header.lower().replace("_", " ") for key, header in headers.items()}
    for key in _LUMP_SUMS:
        if _PER_MW.search(plain.get(key, "")):
            raise InputError(f"the column {headers[key]!r} is given per MW; multiply it by each unit's capacity")
    in_millions = [key for key, text in plain.items() if _MILLIONS.search(text)]
    others = [key for key in plain if key not in in_millions]
    if in_millions and others:
        raise InputError(
            f"the column {headers[in_millions[0]]!r} is in millions, but {headers[others[0]]!r} does not say so; "
            "give all costs in one unit of money, and head them alike"
        )
