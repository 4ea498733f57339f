"""What each unit would do on its own at given hourly prices: one dynamic programme a unit, over the whole horizon."""

import numpy as np

from ucverify.case import Bools, Floats
from ucverify.heuristics.kernel.jit import inline, lean_kernel
from ucverify.heuristics.kernel.problem import CURVE, PRICE, RATE, WIDTH, Ints, Problem


def respond(problem: Problem, prices: Floats) -> tuple[Floats, Bools, Floats]:
    """Each unit's least cost less revenue, its commitment and its output, at prices for energy (row 0) and reserve.

    Output may be anywhere between its limits in every hour, and the reserve price pays for all headroom.
    """
    units, hours = len(problem.units), prices.shape[1]
    value, on, power = np.empty(units), np.empty((units, hours), np.bool_), np.empty((units, hours))
    _respond(problem, prices, value, on, power, np.empty((4, hours + 1)), np.empty((2, hours), np.int64))
    return value, on, power


@inline
def start_cost(start_after: Ints, cost: Floats, i: int, rest: int) -> float:
    """What unit i pays to start after `rest` hours off."""
    k = start_after.shape[1] - 1
    while start_after[i, k] > rest:
        k -= 1
    return float(cost[i, k])


@lean_kernel
def _respond(
    problem: Problem, prices: Floats, value: Floats, on: Bools, power: Floats, work: Floats, came: Ints
) -> None:
    hours, segments, s = prices.shape[1], problem.segments, 0
    for i in range(len(value)):
        unit = problem.units[i]
        # work[0, t] becomes the net cost of running in all the hours before t.
        work[0, 0] = 0.0
        for t in range(hours):
            power[i, t] = unit.p_min
            work[0, t + 1] = unit.base_cost - prices[0, t] * unit.p_min - prices[1, t] * (unit.p_max - unit.p_min)
        while s < len(problem.owner) and problem.owner[s] == i:
            width, price, curve, rate = segments[WIDTH, s], segments[PRICE, s], segments[CURVE, s], segments[RATE, s]
            for t in range(hours):
                margin = prices[0, t] - prices[1, t] - price
                mw = 0.0 if margin < 0 else width if margin * rate > width else margin * rate
                power[i, t] += mw
                work[0, t + 1] += mw * (curve * mw - margin)
            s += 1
        for t in range(hours):
            work[0, t + 1] += work[0, t]

        value[i], state, last = _cheapest(problem, i, work, came)
        for t in range(hours - 1, -1, -1):
            on[i, t] = state == 1
            power[i, t] *= state
            if t == last:
                state, last = 1 - state, came[state, t]


@inline
def _cheapest(problem: Problem, i: int, work: Floats, came: Ints) -> tuple[float, int, int]:
    """Unit i's least net cost, its final state, and the hour of its last switch (-1 for none).

    `starting[t]` and `stopping[t]` are the least costs up to a switch in hour t; `came` has the switch before it.
    """
    unit, hours = problem.units[i], came.shape[1]
    running, starting, stopping, restart = work[0], work[1], work[2], work[3]
    was_on, up, down = unit.initial_hours > 0, unit.min_up, unit.min_down
    if unit.on_until == hours:
        first = 0.0 if was_on else start_cost(problem.start_after, problem.start_cost, i, -unit.initial_hours)
        return first + running[hours], 1, -1
    cold = down  # rests from this length on all cost the same
    for after in problem.start_after[i]:
        cold = after if cold < after < hours else cold
    for rest in range(down, cold + 1):
        restart[rest] = start_cost(problem.start_after, problem.start_cost, i, rest)

    best_run, run_from = np.inf, -1  # among runs long enough to end now
    best_rest, rest_from = np.inf, -1  # among rests that have gone cold
    for t in range(hours):
        if was_on and t >= unit.first_stop and best_run > 0:
            best_run, run_from = 0.0, -1
        if t >= up and starting[t - up] - running[t - up] < best_run:
            best_run, run_from = starting[t - up] - running[t - up], t - up
        at_once = was_on and t == 0 and unit.on_until == 0
        stopping[t], came[0, t] = (0.0 if at_once else best_run + running[t]) + unit.stop_cost, run_from

        if t >= cold and stopping[t - cold] < best_rest:
            best_rest, rest_from = stopping[t - cold], t - cold
        best, last = best_rest + restart[cold], rest_from
        for stop in range(t - cold + 1 if t >= cold else 0, t - down + 1):
            if stopping[stop] + restart[t - stop] < best:
                best, last = stopping[stop] + restart[t - stop], stop
        if not was_on and t >= unit.off_until:
            first = start_cost(problem.start_after, problem.start_cost, i, t - unit.initial_hours)
            if first < best:
                best, last = first, -1
        starting[t], came[1, t] = best, last

    # The end of the horizon may cut the last run or rest short.
    best, state, last = (running[hours], 1, -1) if was_on else (0.0, 0, -1)
    for t in range(hours):
        if stopping[t] < best:
            best, state, last = stopping[t], 0, t
        if starting[t] + running[hours] - running[t] < best:
            best, state, last = starting[t] + running[hours] - running[t], 1, t
    return best, state, last
