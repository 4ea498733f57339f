"""Why a case has no schedule, in words: direct tests, and the reading of a nearest schedule."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ucverify.case import Bools, Case, Floats
from ucverify.features import Feature, Support
from ucverify.models.formulation.groups import UnitType, unit_types
from ucverify.tolerances import tolerances_of

DIRECT_TESTS = Support(
    "the direct test of feasibility",
    Feature.QUADRATIC_FUEL,
    Feature.PIECEWISE_FUEL,
    Feature.START_COSTS,
    Feature.FALLING_START_COSTS,
    Feature.STOP_COSTS,
    Feature.MUST_RUN,
    Feature.RAMP_LIMITS,
    Feature.START_STOP_LIMITS,
    Feature.RESERVE,
    Feature.RENEWABLES,
)

_MOST_LINES = 24
_MOST_NAMES = 6


class _Range(NamedTuple):
    """The least and the most that a unit can make in each hour, on any schedule."""

    lowest: Floats
    highest: Floats


def plain_conflicts(case: Case) -> list[str]:
    """Conflicts that show in a single unit or a single hour. Each one alone proves the case infeasible."""
    DIRECT_TESTS.require(case)
    types = unit_types(case)
    return shortened([*_must_run_conflicts(case, types), *_hourly_conflicts(case, types)])


def suspects(case: Case, on: Bools, hour: int, *, surplus: bool) -> str:
    """The units whose limits stand in the way in an hour (from 1) that the nearest schedule misses."""
    running = on[:, hour - 1]
    ramped = _named(case, running & np.array([unit.has_ramps for unit in case.units]), "limited by ramps")
    if surplus:
        return _named(case, running, "on, held by p_min, min_up or min_down") + ramped
    return _named(case, ~running, "off, held by p_min, min_up or min_down") + ramped


def shortened(lines: Sequence[str]) -> list[str]:
    if len(lines) <= _MOST_LINES:
        return list(lines)
    return [*lines[:_MOST_LINES], f"and {len(lines) - _MOST_LINES:,} more"]


def _must_run_conflicts(case: Case, types: Sequence[UnitType]) -> Iterator[str]:
    for unit, limits in zip(case.units, types, strict=True):
        if not unit.must_run or limits.was_on:
            continue
        conflict = f"{unit.name} must run, but cannot start in hour 1"
        if limits.fixed_hours:
            yield f"{conflict}: it has been off for {-unit.initial_hours} h and its min_down is {unit.min_down} h"
        elif not limits.can_start:
            yield f"{conflict}: its startup_limit is below its p_min of {unit.p_min:g} MW"


def _hourly_conflicts(case: Case, types: Sequence[UnitType]) -> Iterator[str]:
    noise = tolerances_of(case).exact
    ranges = [_range(unit, case.hours) for unit in types]
    lowest = np.array([unit.lowest for unit in ranges])
    highest = np.array([unit.highest for unit in ranges])
    least_renewable, most_renewable = (limit.sum(axis=0) for limit in case.renewable_limits)
    p_max = np.array([unit.p_max for unit in case.units])
    for t, (demand, reserve) in enumerate(zip(case.demand, case.required_reserve, strict=True)):
        minimum = lowest[:, t].sum()
        capacity = highest[:, t].sum()
        output = max(demand - most_renewable[t], minimum)
        shortage = demand - most_renewable[t] - capacity
        surplus = minimum + least_renewable[t] - demand
        reserve_shortage = output + reserve - capacity
        limited = _named(case, highest[:, t] < p_max - noise, "held back by min_down, a start-up limit or a ramp")
        if shortage > noise:
            yield (
                f"Hour {t + 1}, balance: {_mw(shortage)} short. Demand is {_mw(demand)}, "
                f"and the whole fleet can make {_mw(capacity + most_renewable[t])}{limited}"
            )
        elif surplus > noise:
            held = _named(case, lowest[:, t] > 0, "held on by must_run, min_up, a shut-down limit or a ramp")
            yield (
                f"Hour {t + 1}, balance: {_mw(surplus)} too much. Demand is {_mw(demand)}, "
                f"and output cannot fall below {_mw(minimum + least_renewable[t])}{held}"
            )
        elif reserve_shortage > noise and reserve > 0:
            yield (
                f"Hour {t + 1}, reserve: {_mw(reserve_shortage)} short. The units must make {_mw(output)} "
                f"and hold {_mw(reserve)}, and together reach {_mw(capacity)}{limited}"
            )


def _range(unit: UnitType, hours: int) -> _Range:
    t = np.arange(hours)
    up = min(unit.ramp_up, unit.span)
    down = min(unit.ramp_down, unit.span)
    if unit.was_on:
        least_before = unit.initial_output or 0.0
        most_before = unit.span if unit.initial_output is None else unit.initial_output
        lowest = unit.p_min + np.maximum(least_before - down * (t + 1), 0.0)
        highest = unit.p_min + np.minimum(most_before + up * (t + 1), unit.span)
        stays_on = (t < unit.fixed_hours) | unit.must_run
        return _Range(np.where(stays_on, lowest, 0.0), highest)
    may_be_on = (t >= unit.fixed_hours) & unit.can_start
    highest = unit.p_min + np.minimum(unit.startup_ceiling + up * (t - unit.fixed_hours), unit.span)
    highest = np.where(may_be_on, highest, 0.0)
    return _Range(np.minimum(unit.p_min if unit.must_run else 0.0, highest), highest)


def _named(case: Case, chosen: Iterable[bool], state: str) -> str:
    names = [unit.name for unit, pick in zip(case.units, chosen, strict=True) if pick]
    if not names:
        return ""
    more = f" and {len(names) - _MOST_NAMES:,} more" if len(names) > _MOST_NAMES else ""
    return f"; {state}: {', '.join(names[:_MOST_NAMES])}{more}"


def _mw(value: float) -> str:
    return f"{value:,.9g} MW"
