"""The cost of a commitment that keeps its minimum times, and the MW by which it misses each hour.

Without ramps this is the least cost. With ramps the hours are dispatched in order, each within reach of the last:
a dispatch found so is feasible, but one that looks ahead may cost less, or succeed where this one fails.
"""

from typing import NamedTuple

import numpy as np

from ucverify.case import Floats
from ucverify.heuristics.kernel.hourly_dispatch import dispatch_hour, supply
from ucverify.heuristics.kernel.jit import inline, step, vectorised
from ucverify.heuristics.kernel.problem import FLOOR, OFFSET, SLACK, WIDTH, Ints, Problem
from ucverify.heuristics.kernel.rows import OFF, ON, is_on, next_hour

LOW, HIGH, OUTPUT = range(3)


class Sheet(NamedTuple):
    """Scratch space for pricing, and its findings."""

    bounds: Floats  # LOW, HIGH and OUTPUT of each segment in the hour at hand
    words: Ints  # for each segment, the 64 hours at hand of its unit's row
    guess: Ints  # each hour's last breakpoint
    miss: Floats  # MW lacking in each hour; negative where output cannot come down far enough
    power: Floats  # hours by units


def new_sheet(problem: Problem) -> Sheet:
    hours, segments = len(problem.least), len(problem.owner)
    return Sheet(
        np.zeros((3, segments)),
        np.zeros(segments, np.int64),
        np.zeros(hours, np.int64),
        np.zeros(hours),
        np.zeros((hours, len(problem.units))),
    )


@inline
def rest_cost(problem: Problem, u: int, a: int, b: int) -> float:
    """The stop and the start around a rest in hours [a, b). One that began before the horizon has a negative `a`."""
    if b <= a:
        return 0.0
    cost = 0.0
    if b < len(problem.least):
        for category in range(problem.start_after.shape[1]):
            cost = problem.start_cost[u, category] if problem.start_after[u, category] <= b - a else cost
    return cost + (problem.units[u].stop_cost if a >= 0 else 0.0)


@step
def price(problem: Problem, rows: Ints, sheet: Sheet, keep_power: bool) -> tuple[float, float]:
    """Total cost and total MW missed. `sheet.power` is filled if asked for, or if ramps need it."""
    low, high, output = sheet.bounds[LOW], sheet.bounds[HIGH], sheet.bounds[OUTPUT]
    cost, missed = _running_cost(problem, rows), 0.0
    for t in range(len(problem.least)):
        if t & 63 == 0:
            for s in range(len(low)):
                sheet.words[s] = rows[problem.owner[s], t >> 6]
        floor, span = _open_segments(problem.segments, sheet.words, t & 63, low, high)
        bottom, top, ceiling = floor, floor + span, floor + span
        if problem.ramped:
            raised, lowered, withheld = _narrow_to_ramps(problem, rows, sheet, t)
            bottom, top, ceiling = bottom + raised, top - lowered, ceiling - withheld
        top = min(top, ceiling - problem.reserve[t])
        lacking, excess = max(problem.least[t], bottom) - top, bottom - problem.most[t]
        sheet.miss[t] = -excess if excess > SLACK else lacking if lacking > SLACK else 0.0
        missed += abs(sheet.miss[t])

        total = problem.least[t]
        if problem.breakpoints[1] < 0:  # output that earns money displaces the renewables
            total = max(total, min(floor + supply(problem.segments, low, high, 0.0), top, problem.most[t]))
        fuel, sheet.guess[t] = dispatch_hour(
            problem.segments, problem.breakpoints, low, high, total - floor, sheet.guess[t], output
        )
        cost += fuel
        if keep_power or problem.ramped:
            for u in range(len(rows)):
                sheet.power[t, u] = problem.units[u].p_min * is_on(rows[u], t)
            for s in range(len(low)):
                sheet.power[t, problem.owner[s]] += output[s]
    return cost, missed


@step
def _running_cost(problem: Problem, rows: Ints) -> float:
    """Starts, stops, and every hour on at minimum output."""
    hours, cost = len(problem.least), 0.0
    for u in range(len(rows)):
        row, unit = rows[u], problem.units[u]
        stop = min(unit.initial_hours, 0)
        while stop < hours:
            start = next_hour(row, ON, max(stop, 0), hours)
            cost += rest_cost(problem, u, stop, start)
            stop = next_hour(row, OFF, start, hours)
            cost += unit.base_cost * (stop - start)
    return cost


@vectorised
def _open_segments(segments: Floats, words: Ints, bit: int, low: Floats, high: Floats) -> tuple[float, float]:
    """Give the segments of running units their full width. Returns the least output, and the MW above it."""
    floor = span = 0.0
    for s in range(len(words)):
        on = 1.0 if words[s] & (1 << bit) else 0.0
        low[s], high[s] = 0.0, on * segments[WIDTH, s]
        floor += on * segments[FLOOR, s]
        span += on * segments[WIDTH, s]
    return floor, span


@step
def _narrow_to_ramps(problem: Problem, rows: Ints, sheet: Sheet, t: int) -> tuple[float, float, float]:
    """Keep each unit within reach of its last output and of its next stop.

    Returns the MW by which this raises the least output, lowers the most, and lowers the ceiling for reserve.
    """
    hours, segments = len(problem.least), problem.segments
    raised = lowered = withheld = least = most = 0.0
    for s in range(len(problem.owner)):
        u = problem.owner[s]
        unit = problem.units[u]
        if not (unit.ramped and (sheet.words[s] >> (t & 63)) & 1):
            continue
        if s == 0 or problem.owner[s - 1] != u:
            least, ceiling = unit.p_min, unit.p_max
            before = sheet.power[t - 1, u] if t else unit.initial_power
            if not (is_on(rows[u], t - 1) if t else unit.initial_hours > 0):
                ceiling = unit.first_power
            elif before >= 0:
                least, ceiling = max(least, before - unit.ramp_down), min(ceiling, before + unit.ramp_up)
            stop = next_hour(rows[u], OFF, t, hours)
            if stop == t + 1 < hours:
                ceiling = min(ceiling, unit.shutdown_limit)
            most = min(ceiling, unit.last_power + (stop - 1 - t) * unit.ramp_down) if stop < hours else ceiling
            raised += least - unit.p_min
            lowered += unit.p_max - most
            withheld += unit.p_max - ceiling
        sheet.bounds[LOW, s] = min(max(least - segments[OFFSET, s], 0.0), segments[WIDTH, s])
        sheet.bounds[HIGH, s] = min(max(most - segments[OFFSET, s], 0.0), segments[WIDTH, s])
    return raised, lowered, withheld
