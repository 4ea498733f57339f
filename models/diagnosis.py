"""Why a case has no schedule, in words, where a direct test shows it."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ucverify.case import Bools, Case, Floats
from ucverify.features import INDEPENDENT_HOURS, POWER_SYSTEM, RAMPS, Support
from ucverify.models.formulation.groups import UnitType, unit_types
from ucverify.powerflow.connections import range_beside_units
from ucverify.tolerances import tolerances_of
from ucverify.wording import listed

DIRECT_TESTS = Support("the direct test of feasibility", *INDEPENDENT_HOURS, *RAMPS, *POWER_SYSTEM)

_MOST_LINES = 24


class _Range(NamedTuple):
    """The least and the most that a unit can make in each hour, on any schedule."""

    lowest: Floats
    highest: Floats
    may_be_on: Bools


def plain_conflicts(case: Case) -> list[str]:
    """Conflicts that show in a single unit or a single hour. Each one alone proves the case infeasible."""
    DIRECT_TESTS.require(case)
    types = unit_types(case)
    return shortened(
        [*_must_run_conflicts(case, types), *_status_conflicts(case, types), *_hourly_conflicts(case, types)]
    )


def shortened(lines: Sequence[str]) -> list[str]:
    if len(lines) <= _MOST_LINES:
        return list(lines)
    return [*lines[:_MOST_LINES], f"and {len(lines) - _MOST_LINES:,} more"]


def _must_run_conflicts(case: Case, types: Sequence[UnitType]) -> Iterator[str]:
    for unit, limits in zip(case.units, types, strict=True):
        if not unit.must_run or unit.initial_hours is None or limits.was_on:
            continue
        conflict = f"{unit.name} must run, but cannot start in {case.step} 1"
        steps = "h" if case.step == "hour" else "steps"
        if limits.fixed_hours:
            rest = f"it has been off for {-unit.initial_hours} {steps}"
            yield f"{conflict}: {rest} and its min_down is {unit.min_down} {steps}"
        elif not limits.can_start:
            yield f"{conflict}: its startup_limit is below its p_min of {unit.p_min:g} MW"


def _status_conflicts(case: Case, types: Sequence[UnitType]) -> Iterator[str]:
    for unit, limits in zip(case.units, types, strict=True):
        t = _first_step_without_a_status(limits)
        if t is None:
            continue
        now = limits.steps[t]
        state = "on" if now.status or unit.must_run else "off"
        cause = "but its minimum times or its initial state forbid that"
        if now.most < now.least:
            cause = "where its p_max is below its p_min" + ("" if state == "on" else f", {cause}")
        yield f"{unit.name} must be {state} in {case.step} {t + 1}, {cause}"


def _first_step_without_a_status(unit: UnitType) -> int | None:
    """Follow, for on and for off, the earliest step in which a unit in that state may next switch."""
    free_from = {on: unit.fixed_hours for on in (True, False) if unit.was_on in (on, None)}
    for t, now in enumerate(unit.steps):
        for on in [on for on, step in free_from.items() if step <= t]:
            free_from.setdefault(not on, t + (unit.min_down if on else unit.min_up))
        if now.status is False or now.most < now.least:
            free_from.pop(True, None)
        if now.status or unit.must_run:
            free_from.pop(False, None)
        if not free_from:
            return t
    return None


def _hourly_conflicts(case: Case, types: Sequence[UnitType]) -> Iterator[str]:
    fleet = _Fleet(case, types)
    for t in range(case.hours):
        conflict = fleet.shortage(t) or fleet.surplus(t) or fleet.lack_of_reserve(t) or fleet.lack_of_reserve_down(t)
        if conflict:
            yield f"{case.step.capitalize()} {t + 1}, {conflict}"


class _Fleet:
    """The range of the whole fleet. Each test of an hour gives the conflict in words, or None."""

    def __init__(self, case: Case, types: Sequence[UnitType]) -> None:
        self._case = case
        self._or_a_series = "a series, " if any(unit.series for unit in case.units) else ""
        self._noise = tolerances_of(case).exact
        ranges = [_within_series(unit, _range(unit, case.hours)) for unit in types]
        self._lowest = np.array([unit.lowest for unit in ranges])
        self._highest = np.array([unit.highest for unit in ranges])
        self._least_other, self._most_other = range_beside_units(case)
        self._reserve = case.required_reserve * (case.reserve_shortfall_price is None)
        self._reserve_down = case.required_reserve_down
        self._p_min = np.array([unit.p_min for unit in case.units])
        self._p_max = np.array([unit.p_max for unit in case.units])
        self._reach = self._highest  # of output plus reserve
        if case.reserve_rule == "capacity":
            self._reach = self._p_max[:, None] * [unit.may_be_on for unit in ranges]

    def shortage(self, t: int) -> str | None:
        demand = self._case.demand[t]
        most = self._highest[:, t].sum() + self._most_other[t]
        if demand - most <= self._noise:
            return None
        return (
            f"balance: {_mw(demand - most)} short. Demand is {_mw(demand)}, "
            f"and the whole fleet can make {_mw(most)}{self._held_back(self._highest[:, t])}"
        )

    def surplus(self, t: int) -> str | None:
        demand = self._case.demand[t]
        least = self._lowest[:, t].sum() + self._least_other[t]
        if least - demand <= self._noise:
            return None
        return (
            f"balance: {_mw(least - demand)} too much. Demand is {_mw(demand)}, "
            f"and output cannot fall below {_mw(least)}{self._held_on(t)}"
        )

    def lack_of_reserve(self, t: int) -> str | None:
        output = max(self._case.demand[t] - self._most_other[t], self._lowest[:, t].sum())
        reserve = self._reserve[t]
        reach = self._reach[:, t].sum()
        if not reserve or output + reserve - reach <= self._noise:
            return None
        return (
            f"reserve: {_mw(output + reserve - reach)} short. The units must make {_mw(output)} "
            f"and hold {_mw(reserve)}, and together reach {_mw(reach)}{self._held_back(self._reach[:, t])}"
        )

    def lack_of_reserve_down(self, t: int) -> str | None:
        output = self._case.demand[t] - self._least_other[t]
        minimum = self._p_min[self._lowest[:, t] > 0].sum()
        reserve = self._reserve_down[t]
        if not reserve or minimum + reserve - output <= self._noise:
            return None
        return (
            f"reserve_down: {_mw(minimum + reserve - output)} short. The units make at most {_mw(output)}, "
            f"must be able to shed {_mw(reserve)}, and cannot fall below {_mw(minimum)}{self._held_on(t)}"
        )

    def _held_back(self, ceilings: Floats) -> str:
        is_limited = ceilings < self._p_max - self._noise
        return units_in_words(
            self._case, is_limited, f"held back by {self._or_a_series}min_down, a start-up limit or a ramp"
        )

    def _held_on(self, t: int) -> str:
        causes = f"{self._or_a_series}must_run, min_up, a shut-down limit or a ramp"
        return units_in_words(self._case, self._lowest[:, t] > 0, f"held on by {causes}")


def _range(unit: UnitType, hours: int) -> _Range:
    t = np.arange(hours)
    up = min(unit.ramp_up, unit.span)
    down = min(unit.ramp_down, unit.span)
    always = np.ones(hours, dtype=bool)
    if unit.was_on is None:
        return _Range(np.full(hours, unit.p_min * unit.must_run), np.full(hours, unit.p_min + unit.span), always)
    if unit.was_on:
        least_before = unit.initial_output or 0.0
        most_before = unit.span if unit.initial_output is None else unit.initial_output
        lowest = unit.p_min + np.maximum(least_before - down * (t + 1), 0.0)
        climbing = most_before + up * (t + 1)
        restarting = np.where(t > 0, unit.startup_ceiling + up * (t - 1), 0.0)  # faster, if no ramp holds at a start
        highest = unit.p_min + np.minimum(np.maximum(climbing, restarting), unit.span)
        stays_on = (t < unit.fixed_hours) | unit.must_run
        return _Range(np.where(stays_on, lowest, 0.0), highest, always)
    may_be_on = (t >= unit.fixed_hours) & unit.can_start
    highest = unit.p_min + np.minimum(unit.startup_ceiling + up * (t - unit.fixed_hours), unit.span)
    highest = np.where(may_be_on, highest, 0.0)
    return _Range(np.minimum(unit.p_min if unit.must_run else 0.0, highest), highest, may_be_on)


def _within_series(unit: UnitType, own: _Range) -> _Range:
    if not unit.steps:
        return own
    may_be_on = own.may_be_on & [now.status is not False and now.least <= now.most for now in unit.steps]
    is_on = (own.lowest > 0) | [now.status is True for now in unit.steps]
    least, most = unit.p_min + np.array([(now.least, now.most) for now in unit.steps]).T
    return _Range(np.maximum(own.lowest, least) * is_on, np.minimum(own.highest, most) * may_be_on, may_be_on)


def units_in_words(case: Case, chosen: Iterable[bool], state: str) -> str:
    names = [unit.name for unit, pick in zip(case.units, chosen, strict=True) if pick]
    return f"; {state}: {listed(names)}" if names else ""


def _mw(value: float) -> str:
    return f"{value:,.9g} MW"
