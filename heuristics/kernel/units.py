"""The thermal units as records for compiled code, and what their starts cost. Hours count from 0."""

from collections.abc import Sequence
from math import ceil
from typing import NamedTuple

import numpy as np

from ucverify.case import Quadratic, Unit
from ucverify.errors import NoAnswerError
from ucverify.heuristics.kernel.arrays import NO_LIMIT, SLACK, Records, new_records, record_dtype
from ucverify.heuristics.kernel.jit import inline

_UNKNOWN_POWER = -1.0
_SLOWEST_RAMP = 1e-12  # MW an hour; stands for a ramp of 0 in a division


class UnitRecord(NamedTuple):
    """A unit, with all that its limits and its initial state imply."""

    p_min: float
    p_max: float
    base_cost: float  # of an hour at p_min
    stop_cost: float
    initial_power: float  # negative if it is not given
    ramp_up: float
    ramp_down: float
    first_hour_limit: float  # on output plus reserve in a run's first hour: start-up limit and ramp
    last_hour_limit: float  # on output in a run's last hour: shut-down limit and ramp
    shutdown_limit: float  # on output plus reserve in a run's last hour
    min_up: int  # the whole horizon if the unit cannot stop
    min_down: int  # the whole horizon if it cannot start
    initial_hours: int
    on_until: int  # on before this hour: must-run, minimum up time, or ramping down from initial_power
    off_until: int  # off before this hour
    first_stop: int  # the earliest end of a run that carries on from before the horizon
    ramp_up_hours: int  # at the start of a run, in which p_max is out of reach
    ramp_down_hours: int  # the same at its end
    ramped: bool  # whether any ramp, start-up or shut-down limit can bind


class StartRecord(NamedTuple):
    """A category of start: after this many hours off or more, it has this cost."""

    after: int
    cost: float


def unit_records(units: Sequence[Unit], hours: int) -> Records:
    """A `UnitRecord` for each unit. Raises `NoAnswerError` if a must-run unit cannot run."""
    return np.array([_unit_record(unit, hours) for unit in units], record_dtype(UnitRecord))


def start_records(units: Sequence[Unit]) -> Records:
    """`StartRecord`s, units by categories. The first applies to any rest, and those that pad a row to none."""
    categories = max(1, *(len(unit.starts) for unit in units))
    starts = new_records(StartRecord, len(units), categories)
    starts["after"] = np.iinfo(np.int64).max
    for u, unit in enumerate(units):
        for category, start in enumerate(unit.starts):
            starts[u, category] = StartRecord(start.after, start.cost)
    starts["after"][:, 0] = 0
    return starts


@inline
def start_cost(starts: Records, u: int, hours_off: int) -> float:
    """What unit `u` pays to start after so many hours off."""
    cost = 0.0
    for category in range(starts.shape[1]):
        if starts[u, category].after <= hours_off:
            cost = starts[u, category].cost
    return cost


def _unit_record(unit: Unit, hours: int) -> UnitRecord:
    ramp_up = _limit(unit.ramp_up)
    ramp_down = _limit(unit.ramp_down)
    first_hour_limit = min(_limit(unit.startup_limit), unit.p_min + ramp_up, unit.p_max)
    last_hour_limit = min(_limit(unit.shutdown_limit), unit.p_min + ramp_down, unit.p_max)
    can_start = first_hour_limit >= unit.p_min - SLACK
    can_stop = last_hour_limit >= unit.p_min - SLACK

    on_until = _on_until(unit, hours, last_hour_limit, can_stop)
    off_until = _off_until(unit, hours, can_start)
    if unit.must_run and off_until:
        raise NoAnswerError(f"no feasible schedule: {unit.name} must run, but cannot start in hour 1")

    initial_power = _UNKNOWN_POWER
    if unit.initial_hours > 0 and unit.initial_power is not None:
        initial_power = unit.initial_power
    return UnitRecord(
        p_min=unit.p_min,
        p_max=unit.p_max,
        base_cost=_base_cost(unit),
        stop_cost=unit.stop_cost,
        initial_power=initial_power,
        ramp_up=ramp_up,
        ramp_down=ramp_down,
        first_hour_limit=first_hour_limit,
        last_hour_limit=last_hour_limit,
        shutdown_limit=_limit(unit.shutdown_limit),
        min_up=min(unit.min_up, hours) if can_stop else hours,
        min_down=min(unit.min_down, hours) if can_start else hours,
        initial_hours=unit.initial_hours,
        on_until=on_until,
        off_until=off_until,
        first_stop=on_until if can_stop else hours,
        ramp_up_hours=_hours_to_ramp(unit.p_max - first_hour_limit, ramp_up, hours),
        ramp_down_hours=_hours_to_ramp(unit.p_max - last_hour_limit, ramp_down, hours),
        ramped=unit.has_ramps,
    )


def _on_until(unit: Unit, hours: int, last_hour_limit: float, can_stop: bool) -> int:
    if unit.must_run:
        return hours
    if unit.initial_hours < 0:
        return 0
    excess = (unit.initial_power or 0) - last_hour_limit
    ramping_down = _hours_to_ramp(excess, _limit(unit.ramp_down), hours)
    until = min(hours, max(0, unit.min_up - unit.initial_hours, ramping_down))
    # Even a unit that cannot stop may be off from the first hour, if its initial output is not given.
    may_be_off_at_once = until == 0 and unit.initial_power is None
    return until if can_stop or may_be_off_at_once else hours


def _off_until(unit: Unit, hours: int, can_start: bool) -> int:
    if unit.initial_hours > 0:
        return 0
    if not can_start:
        return hours
    return min(hours, max(0, unit.min_down + unit.initial_hours))


def _hours_to_ramp(distance: float, ramp: float, hours: int) -> int:
    if distance <= SLACK:
        return 0
    return ceil(min(hours, (distance - SLACK) / max(ramp, _SLOWEST_RAMP)))


def _base_cost(unit: Unit) -> float:
    fuel = unit.fuel
    if isinstance(fuel, Quadratic):
        return fuel.constant + unit.p_min * (fuel.linear + unit.p_min * fuel.quadratic)
    _, cost = fuel.points[0]
    return cost


def _limit(mw: float | None) -> float:
    return NO_LIMIT if mw is None else mw
