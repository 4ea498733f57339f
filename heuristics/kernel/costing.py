"""The cost of a commitment that keeps its minimum times, and the MW by which it misses each hour.

Without ramps this is the least cost. With ramps the hours are dispatched in order, each within reach of the last:
a dispatch found so is feasible, but one that looks ahead may cost less, or succeed where this one fails.
"""

from typing import NamedTuple

import numpy as np

from ucverify.case import Floats
from ucverify.heuristics.compiling.jit import inline, subroutine, vectorised
from ucverify.heuristics.kernel.arrays import SLACK, Ints, Records, aligned_zeros
from ucverify.heuristics.kernel.hourly_dispatch import NOT_AT_GUESS, Loading, cost_at_guess, dispatch_hour, supply
from ucverify.heuristics.kernel.memo import look_up, new_memo
from ucverify.heuristics.kernel.problem import Fleet, Problem
from ucverify.heuristics.kernel.rows import LAST_BIT, OFF, ON, is_on, next_hour, word_of
from ucverify.heuristics.kernel.segments import Segments
from ucverify.heuristics.kernel.units import UnitRecord, start_cost


class Costing(NamedTuple):
    """The scratch space of `total_cost`, and its findings."""

    loading: Loading  # in the current hour
    words: Ints  # for each segment, the word of its unit's row that holds the current hour
    guess: Ints  # the breakpoint at which each hour was last dispatched
    miss: Floats  # MW lacking in each hour; negative where output cannot come down far enough
    power: Floats  # hours by units
    row_costs: Records  # a memo


class _Limits(NamedTuple):
    """The MW within which a unit must stay in an hour; or the sums by which ramps tighten them."""

    least: float  # output
    most: float  # output
    ceiling: float  # on output plus reserve


def new_costing(problem: Problem) -> Costing:
    """Scratch space of the problem's size."""
    hours = len(problem.needs)
    segments = len(problem.segments.owner)
    return Costing(
        loading=Loading(*(aligned_zeros(float, segments) for _ in Loading._fields)),
        words=aligned_zeros(np.int64, segments),
        guess=np.zeros(hours, np.int64),
        miss=np.zeros(hours),
        power=np.zeros((hours, len(problem.fleet.units))),
        row_costs=new_memo(),
    )


@inline
def rest_cost(fleet: Fleet, u: int, begin: int, end: int, hours: int) -> float:
    """The stop and the start around a rest in hours [begin, end). `begin` is negative if it is before the horizon."""
    unit = fleet.units[u]
    if end <= begin or (end == 0 and unit.was_on):
        return 0.0
    start = start_cost(fleet.starts, u, end - begin) if end < hours else 0.0
    stop = unit.stop_cost if begin > 0 or (begin == 0 and unit.has_history) else 0.0
    return start + stop


@subroutine
def total_cost(problem: Problem, rows: Ints, costing: Costing, keep_power: bool) -> tuple[float, float]:
    """Dispatch every hour, and fill in `costing.miss`; `costing.power` too if `keep_power`, or if ramps need it.

    Returns:
        The cost, and the MW missed in all hours together.
    """
    segments = problem.segments
    needs_power = keep_power or problem.ramped
    cost = commitment_cost(problem.fleet, rows, costing)
    missed = 0.0
    for t in range(len(problem.needs)):
        enter_hour(segments, rows, costing, t)
        need = problem.needs[t]
        costing.miss[t] = 0.0
        fuel = NOT_AT_GUESS
        if not needs_power:
            fuel = cost_at_guess(segments, costing.words, t & LAST_BIT, need, costing.guess[t])
        if fuel == NOT_AT_GUESS:
            fuel = _dispatch(problem, rows, costing, t, needs_power)
            if not needs_power:  # the two ways round differently, and no cost may depend on the guess
                again = cost_at_guess(segments, costing.words, t & LAST_BIT, need, costing.guess[t])
                fuel = fuel if again == NOT_AT_GUESS else again
        cost += fuel
        missed += abs(costing.miss[t])
    return cost, missed


@inline
def enter_hour(segments: Segments, rows: Ints, costing: Costing, t: int) -> None:
    """Keep `costing.words` in step, as the hours are taken in order."""
    if t & LAST_BIT == 0:
        for s in range(len(segments.owner)):
            costing.words[s] = rows[segments.owner[s], word_of(t)]


@inline
def _dispatch(problem: Problem, rows: Ints, costing: Costing, t: int, needs_power: bool) -> float:
    """Dispatch an hour, and note its miss and its guess. Returns the cost above minimum output."""
    segments = problem.segments
    target = open_hour(problem, rows, costing, t)
    fuel, costing.guess[t] = dispatch_hour(segments, costing.loading, target, costing.guess[t])
    if needs_power:
        keep_power_of_hour(problem, rows, costing, t)
    return fuel


@inline
def keep_power_of_hour(problem: Problem, rows: Ints, costing: Costing, t: int) -> None:
    """Add the segments' outputs up in `costing.power`."""
    for u in range(len(rows)):
        costing.power[t, u] = problem.fleet.units[u].p_min * is_on(rows[u], t)
    for s in range(len(problem.segments.owner)):
        costing.power[t, problem.segments.owner[s]] += costing.loading.output[s]


@inline
def open_hour(problem: Problem, rows: Ints, costing: Costing, t: int) -> float:
    """Give each segment its limits, and note the hour's miss. Returns the MW that they are to give together."""
    units = problem.fleet.units
    segments = problem.segments
    loading = costing.loading
    need = problem.needs[t]
    total_p_min, total_width = _open_segments(segments, costing.words, t & LAST_BIT, loading)
    least = total_p_min
    most = total_p_min + total_width
    floor = least
    ceiling = most
    if problem.ramped:
        tightening = _narrow_to_ramps(problem, rows, costing, t)
        least += tightening.least
        most -= tightening.most
        if not units[0].reserve_is_capacity:  # the rule is the case's, so any unit tells it
            floor = least
            ceiling -= tightening.ceiling
    least = max(least, floor + need.reserve_down)
    most = min(most, ceiling - need.reserve)
    costing.miss[t] = _miss(lacking=max(need.least, least) - most, excess=least - need.most)

    output = need.least
    if need.reserve_down > 0:  # the renewables give way, to keep the units above their floors
        output = max(output, min(least, need.most))
    if segments.breakpoints[1] < 0:  # the cheapest segment's price; output that earns money displaces the renewables
        earning = total_p_min + supply(segments, loading, 0.0)
        output = max(output, min(earning, most, need.most))
    return float(output - total_p_min)


@inline
def _miss(lacking: float, excess: float) -> float:
    if excess > SLACK:
        return -excess
    return lacking if lacking > SLACK else 0.0


@subroutine
def commitment_cost(fleet: Fleet, rows: Ints, costing: Costing) -> float:
    """Starts, stops, and every hour on at minimum output."""
    cost = 0.0
    for u in range(len(rows)):
        known = look_up(costing.row_costs, fleet.kinds[u], rows[u, 0], 0)
        if known.is_new:
            known.money = _row_cost(fleet, u, rows[u], len(costing.miss))
        cost += known.money
    return cost


@inline
def _row_cost(fleet: Fleet, u: int, row: Ints, hours: int) -> float:
    unit = fleet.units[u]
    cost = 0.0
    stop = unit.rest_began
    while stop < hours:
        start = next_hour(row, ON, max(stop, 0), hours)
        cost += rest_cost(fleet, u, stop, start, hours)
        stop = next_hour(row, OFF, start, hours)
        cost += unit.base_cost * (stop - start)
    return cost


@vectorised
def _open_segments(segments: Segments, words: Ints, bit: int, loading: Loading) -> tuple[float, float]:
    """Give the segments of running units their full width. Returns the least output, and the MW above it."""
    total_p_min = 0.0
    total_width = 0.0
    for s in range(len(words)):
        on = 1.0 if words[s] & (1 << bit) else 0.0
        loading.high[s] = on * segments.width[s]
        loading.low[s] = 0.0
        total_p_min += on * segments.p_min[s]
        total_width += on * segments.width[s]
    return total_p_min, total_width


@inline
def _narrow_to_ramps(problem: Problem, rows: Ints, costing: Costing, t: int) -> _Limits:
    """Narrow the segments of running units with ramps. Returns the MW by which each of the hour's limits tightens."""
    segments = problem.segments
    raised = 0.0
    lowered = 0.0
    withheld = 0.0
    limits = _Limits(0.0, 0.0, 0.0)
    for s in range(len(segments.owner)):
        if not (costing.words[s] >> (t & LAST_BIT)) & 1:
            continue
        u = segments.owner[s]
        unit = problem.fleet.units[u]
        if not unit.ramped:
            continue
        if s == 0 or segments.owner[s - 1] != u:  # the unit's first segment
            power_before = costing.power[t - 1, u] if t > 0 else unit.initial_power
            limits = _ramp_limits(unit, rows[u], power_before, t, len(problem.needs))
            raised += limits.least - unit.p_min
            lowered += unit.p_max - limits.most
            withheld += unit.p_max - limits.ceiling
        costing.loading.low[s] = min(max(limits.least - segments.offset[s], 0.0), segments.width[s])
        costing.loading.high[s] = min(max(limits.most - segments.offset[s], 0.0), segments.width[s])
    return _Limits(least=raised, most=lowered, ceiling=withheld)


@inline
def _ramp_limits(unit: UnitRecord, row: Ints, power_before: float, t: int, hours: int) -> _Limits:
    """What keeps a running unit within reach of its last output, if that is known, and of its next stop."""
    least = unit.p_min
    ceiling = unit.p_max
    was_on = is_on(row, t - 1) if t > 0 else unit.was_on
    if not was_on:
        ceiling = unit.first_hour_limit
    elif power_before >= 0:
        least = max(least, power_before - unit.ramp_down)
        ceiling = min(ceiling, power_before + unit.ramp_up)

    stop = next_hour(row, OFF, t, hours)
    if stop == hours:
        return _Limits(least=least, most=ceiling, ceiling=ceiling)
    if stop == t + 1:
        ceiling = min(ceiling, unit.shutdown_limit)
    most = min(ceiling, unit.last_hour_limit + (stop - 1 - t) * unit.ramp_down)
    return _Limits(least=least, most=most, ceiling=ceiling)
