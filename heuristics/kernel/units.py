"""The thermal units as records for compiled code, and what their starts cost. Hours count from 0."""

from math import ceil
from typing import NamedTuple

import numpy as np

from ucverify.case import Case, ExponentialStart, Quadratic, Start, Unit, reachable_starts
from ucverify.errors import NoAnswerError
from ucverify.heuristics.compiling.jit import inline
from ucverify.heuristics.kernel.arrays import NO_LIMIT, SLACK, Records, new_records, record_dtype

_UNKNOWN_POWER = -1.0
_FOR_EVER = 1 << 50  # hours
_SLOWEST_RAMP = 1e-12  # MW an hour; stands for a ramp of 0 in a division


class UnitRecord(NamedTuple):
    """A unit, with all that its limits, its initial state and the case's rules imply.

    A unit with no history has two pasts. If it is on in hour 0, it carries on a run that is long enough (`was_on`).
    If it is off, it carries on a rest that has lasted for ever (`rest_began`).
    """

    p_min: float
    p_max: float
    base_cost: float  # of an hour at p_min
    stop_cost: float
    initial_power: float  # negative if it is not given
    ramp_up: float
    ramp_down: float
    first_hour_limit: float  # on output plus reserve in a run's first hour: start-up limit, and ramp if it holds
    last_hour_limit: float  # on output in a run's last hour: shut-down limit, and ramp if it holds
    shutdown_limit: float  # on output plus reserve in a run's last hour
    min_up: int  # the whole horizon if the unit cannot stop
    min_down: int  # the whole horizon if it cannot start
    rest_began: int  # when a rest that includes hour 0 began; negative if before the horizon
    on_until: int  # on before this hour: must-run, minimum up time, or ramping down from initial_power
    off_until: int  # off before this hour
    first_stop: int  # the earliest end of a run that carries on from before the horizon
    ramp_up_hours: int  # at the start of a run, in which p_max is out of reach
    ramp_down_hours: int  # the same at its end
    initial_ramp_hours: int  # at the start of the horizon, in which `initial_power` keeps p_min or p_max out of reach
    has_history: bool
    was_on: bool  # whether a run that includes hour 0 began before the horizon
    ramped: bool  # whether any ramp, start-up or shut-down limit can bind
    ramps_at_switches: bool  # whether its ramps also hold at a start and a stop
    reserve_is_capacity: bool  # whether its reserves reach to p_max and p_min, whatever its other limits are


class StartRecord(NamedTuple):
    """A category of start: after this many hours off or more, it has this cost."""

    after: int
    cost: float


def unit_records(case: Case) -> Records:
    """A `UnitRecord` for each unit. Raises `NoAnswerError` if a must-run unit cannot run."""
    return np.array([_unit_record(unit, case) for unit in case.units], record_dtype(UnitRecord))


def start_records(case: Case) -> Records:
    """`StartRecord`s, units by categories. The first applies to any rest, and those that pad a row to none."""
    steps = [_start_steps(unit, case.hours) for unit in case.units]
    starts = new_records(StartRecord, len(steps), max(1, *map(len, steps)))
    starts["after"] = np.iinfo(np.int64).max
    for u, own_steps in enumerate(steps):
        for category, start in enumerate(own_steps):
            starts[u, category] = StartRecord(min(start.after, _FOR_EVER), start.cost)
    starts["after"][:, 0] = 0
    return starts


@inline
def start_cost(starts: Records, u: int, hours_off: int) -> float:
    """What unit `u` pays to start after so many hours off. It bisects, since a curve of cooling has many steps."""
    category = 0
    remaining = starts.shape[1]
    while remaining > 1:
        half = remaining >> 1
        category += half if starts[u, category + half].after <= hours_off else 0
        remaining -= half
    return float(starts[u, category].cost)


def _start_steps(unit: Unit, hours: int) -> tuple[Start, ...]:
    return reachable_starts(unit, hours) if isinstance(unit.starts, ExponentialStart) else unit.starts


def _unit_record(unit: Unit, case: Case) -> UnitRecord:
    hours = case.hours
    ramp_up = _limit(unit.ramp_up)
    ramp_down = _limit(unit.ramp_down)
    first_hour_limit = min(_limit(unit.startup_limit), unit.p_max)
    last_hour_limit = min(_limit(unit.shutdown_limit), unit.p_max)
    ramps_at_switches = case.ramp_rule == "above_minimum"
    if ramps_at_switches:
        first_hour_limit = min(first_hour_limit, unit.p_min + ramp_up)
        last_hour_limit = min(last_hour_limit, unit.p_min + ramp_down)
    can_start = first_hour_limit >= unit.p_min - SLACK
    can_stop = last_hour_limit >= unit.p_min - SLACK

    on_until = _on_until(unit, hours, last_hour_limit, can_stop)
    off_until = _off_until(unit, hours, can_start)
    if unit.must_run and off_until:
        raise NoAnswerError(f"no feasible schedule: {unit.name} must run, but cannot start in hour 1")

    has_history = unit.initial_hours is not None
    was_on = unit.initial_hours is None or unit.initial_hours > 0
    first_stop = on_until if has_history else max(on_until, 1)  # with no history, hour 0 has no switch
    initial_power = _UNKNOWN_POWER
    initial_ramp_hours = 0
    if was_on and unit.initial_power is not None:
        initial_power = unit.initial_power
        rising_hours = _hours_to_ramp(unit.p_max - (initial_power + ramp_up), ramp_up, hours)
        falling_hours = _hours_to_ramp(initial_power - ramp_down - unit.p_min, ramp_down, hours)
        initial_ramp_hours = max(rising_hours, falling_hours)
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
        rest_began=_rest_began(unit, can_start),
        on_until=on_until,
        off_until=off_until,
        first_stop=first_stop if can_stop else hours,
        ramp_up_hours=_hours_to_ramp(unit.p_max - first_hour_limit, ramp_up, hours),
        ramp_down_hours=_hours_to_ramp(unit.p_max - last_hour_limit, ramp_down, hours),
        initial_ramp_hours=initial_ramp_hours,
        has_history=has_history,
        was_on=was_on,
        ramped=unit.has_ramps,
        ramps_at_switches=ramps_at_switches,
        reserve_is_capacity=case.reserve_rule == "capacity",
    )


def _rest_began(unit: Unit, can_start: bool) -> int:
    if unit.initial_hours is not None:
        return min(unit.initial_hours, 0)
    return -_FOR_EVER if can_start else 0  # from 0, its `min_down` keeps it off to the end


def _on_until(unit: Unit, hours: int, last_hour_limit: float, can_stop: bool) -> int:
    if unit.must_run:
        return hours
    if unit.initial_hours is None or unit.initial_hours < 0:
        return 0
    excess = (unit.initial_power or 0) - last_hour_limit
    ramping_down = _hours_to_ramp(excess, _limit(unit.ramp_down), hours)
    until = min(hours, max(0, unit.min_up - unit.initial_hours, ramping_down))
    # Even a unit that cannot stop may be off from the first hour, if its initial output is not given.
    may_be_off_at_once = until == 0 and unit.initial_power is None
    return until if can_stop or may_be_off_at_once else hours


def _off_until(unit: Unit, hours: int, can_start: bool) -> int:
    if unit.initial_hours is None or unit.initial_hours > 0:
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
