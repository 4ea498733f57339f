"""When a unit's runs and rests may end, and about how much is saved by changing them."""

from math import inf

from ucverify.heuristics.compiling.jit import inline
from ucverify.heuristics.kernel.arrays import Ints
from ucverify.heuristics.kernel.costing import rest_cost
from ucverify.heuristics.kernel.problem import Fleet
from ucverify.heuristics.kernel.rows import ON, after_last, next_hour
from ucverify.heuristics.kernel.units import UnitRecord


@inline
def rest_begin(unit: UnitRecord, row: Ints, hour: int) -> int:
    """The first hour of the rest that leads up to `hour`: negative if it began before the horizon."""
    begin = after_last(row, ON, hour)
    return begin if begin > 0 else unit.rest_began


@inline
def earliest_stop(unit: UnitRecord, start: int) -> int:
    """The first hour in which a run that is on from `start` may be off."""
    if start == 0 and unit.was_on:
        return unit.first_stop
    return start + unit.min_up


@inline
def stop_saving(fleet: Fleet, u: int, row: Ints, begin: int, end: int) -> float:
    """About how much is saved if a running unit rests in [begin, end); minus infinity if that rest is too short."""
    unit = fleet.units[u]
    hours = fleet.cumulative_loss.shape[1] - 1
    last_stop = rest_begin(unit, row, begin)
    next_start = next_hour(row, ON, end, hours)
    if last_stop >= 0 and next_start < hours and next_start - last_stop < unit.min_down:
        return -inf
    return cost_of_running(fleet, u, last_stop, begin, end, next_start)


@inline
def cost_of_running(fleet: Fleet, u: int, last_stop: int, begin: int, end: int, next_start: int) -> float:
    """What running in [begin, end) adds to one rest in [last_stop, next_start), at the usual prices."""
    hours = fleet.cumulative_loss.shape[1] - 1
    two_rests = rest_cost(fleet, u, last_stop, begin, hours) + rest_cost(fleet, u, end, next_start, hours)
    one_rest = rest_cost(fleet, u, last_stop, next_start, hours)
    loss = fleet.cumulative_loss[u, end] - fleet.cumulative_loss[u, begin]
    return float(loss + (two_rests - one_rest))
