"""The range in which each unit's output must lie in each hour, if a commitment is to serve all hours.

A ramp ties a unit's range to that of the next hour, and demand ties it to those of the other units. Narrowing the
ranges by these ties, forward and backward in time, excludes no feasible dispatch. So a commitment that misses an hour
here is infeasible, while one that misses none may still be.
"""

from typing import NamedTuple

import numpy as np

from ucverify.case import Bools, Floats
from ucverify.heuristics.compiling.jit import inline, subroutine
from ucverify.heuristics.kernel.arrays import NO_LIMIT, SLACK, Records, new_records
from ucverify.heuristics.kernel.problem import Problem

_SWEEPS = 2  # forward and back


class Range:
    """The MW of one unit in one hour. All are 0 if it is off."""

    low: float  # output
    high: float
    floor: float  # under output less downward reserve
    ceiling: float  # on output plus reserve
    on: bool


class Total:
    """The output of all thermal units in one hour."""

    low: float
    high: float


class Ranges(NamedTuple):
    """The scratch space of `narrow`, and its findings."""

    units: Records  # Ranges, hours by units
    totals: Records  # a Total for each hour
    miss: Floats  # the MW by which each hour cannot be served


def new_ranges(problem: Problem) -> Ranges:
    """Scratch space of the problem's size."""
    hours = len(problem.needs)
    return Ranges(new_records(Range, hours, len(problem.fleet.units)), new_records(Total, hours), np.zeros(hours))


@inline
def narrow(problem: Problem, on: Bools, ranges: Ranges) -> None:
    """Work out the ranges and the misses of a commitment that keeps its units' rules."""
    units = problem.fleet.units
    hours = len(problem.needs)
    _open(units, on, ranges)
    for _ in range(_SWEEPS):
        for t in range(hours):
            narrow_hour(units, problem.needs, ranges, t, t - 1)
        for t in range(hours - 2, -1, -1):
            narrow_hour(units, problem.needs, ranges, t, t + 1)


@subroutine
def narrow_hour(units: Records, needs: Records, ranges: Ranges, t: int, neighbour: int) -> None:
    """Narrow hour `t` to what is within reach of a neighbouring hour, if that exists, and then to what it needs."""
    if neighbour >= 0:
        _follow_ramps(units, needs, ranges, t, neighbour)
    _meet_needs(units, needs, ranges, t)


@inline
def _open(units: Records, on: Bools, ranges: Ranges) -> None:
    """Set each range to the unit's own limits in that hour."""
    hours = len(ranges.miss)
    for t in range(hours):
        ranges.miss[t] = 0.0
        ranges.totals[t].low = 0.0
        ranges.totals[t].high = NO_LIMIT
        for u in range(len(units)):
            unit = units[u]
            low = unit.p_min
            ceiling = unit.p_max
            was_on = on[u, t - 1] if t > 0 else unit.was_on
            if not was_on:
                ceiling = unit.first_hour_limit
            elif t == 0 and unit.initial_power >= 0:
                low = max(low, unit.initial_power - unit.ramp_down)
                ceiling = min(ceiling, unit.initial_power + unit.ramp_up)
            high = ceiling
            if t + 1 < hours and not on[u, t + 1]:
                high = min(high, unit.last_hour_limit)
                ceiling = min(ceiling, unit.shutdown_limit)

            own = ranges.units[t, u]
            own.on = on[u, t]
            own.low = own.on * low
            own.high = own.on * high
            own.floor = own.on * (unit.p_min if unit.reserve_is_capacity else low)
            own.ceiling = own.on * (unit.p_max if unit.reserve_is_capacity else ceiling)


@inline
def _follow_ramps(units: Records, needs: Records, ranges: Ranges, t: int, neighbour: int) -> None:
    """Keep each unit's output, and the total, within reach of the neighbouring hour's."""
    forward = neighbour < t
    # The most by which the fleet can lie above or below that hour: with its output, and with its reserves too.
    above = 0.0
    below = 0.0
    ceiling_above = 0.0
    floor_below = 0.0
    for u in range(len(units)):
        unit = units[u]
        here = ranges.units[t, u]
        there = ranges.units[neighbour, u]
        up = NO_LIMIT
        down = NO_LIMIT
        if here.on and there.on:
            up = unit.ramp_up if forward else unit.ramp_down
            down = unit.ramp_down if forward else unit.ramp_up
            _note_miss(ranges, t, max(there.low - down - here.high, here.low - there.high - up))
            _confine(here, there.low - down, there.high + up)
        above += min(here.high - there.low, up)
        below += min(there.high - here.low, down)

        if unit.reserve_is_capacity or not forward:  # then no ramp limits the reserves
            up = NO_LIMIT
            down = NO_LIMIT
        here.ceiling = min(here.ceiling, there.high + up)
        here.floor = max(here.floor, there.low - down)
        ceiling_above += min(here.ceiling - there.low, up)
        floor_below += min(there.high - here.floor, down)

    total = ranges.totals[t]
    other = ranges.totals[neighbour]
    total.high = min(total.high, other.high + min(above, ceiling_above - needs[t].reserve))
    total.low = max(total.low, other.low - min(below, floor_below - needs[t].reserve_down))


@inline
def _meet_needs(units: Records, needs: Records, ranges: Ranges, t: int) -> None:
    """Each unit must give what the others cannot, and leave room for what they must."""
    need = needs[t]
    low = 0.0
    high = 0.0
    floor = 0.0
    ceiling = 0.0
    for own in ranges.units[t]:
        low += own.low
        high += own.high
        floor += own.floor
        ceiling += own.ceiling
    total = ranges.totals[t]
    total.low = max(total.low, need.least, low, floor + need.reserve_down)
    total.high = min(total.high, need.most, high, ceiling - need.reserve)
    if total.low - total.high > SLACK:
        _note_miss(ranges, t, total.low - total.high)
        # Ask nothing of the other hours, so that the miss shows only here.
        total.low = low
        total.high = high
        return

    spare_above = ceiling - need.reserve - total.low
    spare_below = total.high - need.reserve_down - floor
    for u in range(len(units)):
        unit = units[u]
        own = ranges.units[t, u]
        _confine(own, total.low - (high - own.high), total.high - (low - own.low))
        if t > 0 and own.on and not unit.reserve_is_capacity:  # its share of the reserves must be within reach too
            least_ceiling = own.ceiling - spare_above
            most_floor = own.floor + spare_below
            _confine(ranges.units[t - 1, u], least_ceiling - unit.ramp_up, most_floor + unit.ramp_down)


@inline
def _confine(own: Range, low: float, high: float) -> None:
    """Narrow a range to these limits, or else to its end that is nearest to them."""
    own.low = min(max(own.low, low), own.high)
    own.high = max(min(own.high, high), own.low)


@inline
def _note_miss(ranges: Ranges, t: int, mw: float) -> None:
    if mw > SLACK:
        ranges.miss[t] = max(ranges.miss[t], mw)
