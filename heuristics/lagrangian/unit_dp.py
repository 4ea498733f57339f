"""What each unit would do on its own at given hourly prices: one dynamic programme a unit, over the whole horizon.

A unit's *net cost* is its cost less what the prices pay for its output and its reserves.
"""

from typing import NamedTuple

import numpy as np

from ucverify.case import Bools, Floats
from ucverify.heuristics.compiling.jit import inline, lean_kernel
from ucverify.heuristics.kernel.arrays import Records, new_records
from ucverify.heuristics.kernel.problem import Problem
from ucverify.heuristics.kernel.segments import Segments
from ucverify.heuristics.kernel.units import UnitRecord, start_cost

# Prices are one array, since the search treats them as a point. These are its rows, and its columns are the hours.
ENERGY = 0
RESERVE = 1
RESERVE_DOWN = 2  # only if the case requires some

_NO_SWITCH = -1


class Response(NamedTuple):
    """The units' best answers to some prices."""

    net_cost: Floats  # of each unit
    on: Bools  # units by hours
    power: Floats  # units by hours


class _Stage:
    """The cheapest ways for a unit to reach a start and a stop in one hour."""

    start_cost: float  # the net cost up to the start, with the start
    stop_before: int  # the hour of the stop before that start
    stop_cost: float
    start_before: int


class _Scratch(NamedTuple):
    worth: Floats  # in each hour, of a MW above p_min: it is energy and downward reserve, and no longer reserve
    running_cost: Floats  # hours + 1: the net cost of running in all the hours before this one
    restart_cost: Floats  # of a start after so many hours off
    stages: Records  # a _Stage for each hour


class _Ending(NamedTuple):
    """How a unit's cheapest commitment ends."""

    net_cost: float
    on: bool
    last_switch: int  # an hour


def respond(problem: Problem, prices: Floats) -> Response:
    """Solve each unit's own problem at these prices.

    Output may be anywhere between its limits in every hour, and the reserve prices pay for all room above and below.
    """
    units = len(problem.fleet.units)
    hours = len(problem.needs)
    response = Response(net_cost=np.empty(units), on=np.empty((units, hours), bool), power=np.empty((units, hours)))
    worth = prices[ENERGY] - prices[RESERVE]
    if len(prices) > RESERVE_DOWN:
        worth += prices[RESERVE_DOWN]
    scratch = _Scratch(worth, np.empty(hours + 1), np.empty(hours + 1), new_records(_Stage, hours))
    _respond(problem.fleet.units, problem.fleet.starts, problem.segments, prices, scratch, response)
    return response


@lean_kernel
def _respond(
    units: Records, starts: Records, segments: Segments, prices: Floats, scratch: _Scratch, response: Response
) -> None:
    hours = prices.shape[1]
    running_cost = scratch.running_cost
    segment_price, segment_quadratic, segment_rate = segments.coefficients
    s = 0
    for u in range(len(units)):
        unit = units[u]
        power = response.power[u]

        # The best output and the net cost of each hour on: first at p_min, then segment by segment.
        running_cost[0] = 0.0
        headroom = unit.p_max - unit.p_min
        for t in range(hours):
            power[t] = unit.p_min
            running_cost[t + 1] = unit.base_cost - prices[ENERGY, t] * unit.p_min - prices[RESERVE, t] * headroom
        while s < len(segments.owner) and segments.owner[s] == u:
            width = segments.width[s]
            price = segment_price[s]
            quadratic = segment_quadratic[s]
            rate = segment_rate[s]
            for t in range(hours):
                margin = scratch.worth[t] - price
                mw = 0.0 if margin < 0 else min(margin * rate, width)
                power[t] += mw
                running_cost[t + 1] += mw * (quadratic * mw - margin)
            s += 1
        for t in range(hours):
            running_cost[t + 1] += running_cost[t]

        if unit.on_until == hours:
            first_start = 0.0 if unit.was_on else start_cost(starts, u, -unit.rest_began)
            ending = _Ending(first_start + float(running_cost[hours]), True, _NO_SWITCH)
        else:
            _fill_stages(unit, starts, u, scratch)
            ending = _cheapest_ending(unit, running_cost, scratch.stages)
        response.net_cost[u] = ending.net_cost

        # Follow the switches back from the end.
        on = ending.on
        switch = ending.last_switch
        for t in range(hours - 1, -1, -1):
            response.on[u, t] = on
            if not on:
                power[t] = 0.0
            if t == switch:
                switch = scratch.stages[t].stop_before if on else scratch.stages[t].start_before
                on = not on


@inline
def _fill_stages(unit: UnitRecord, starts: Records, u: int, scratch: _Scratch) -> None:
    """Going forward in time, find the cheapest way to a stop in each hour, and to a start."""
    _, running_cost, restart_cost, stages = scratch
    hours = len(stages)
    was_on = unit.was_on
    was_off = unit.rest_began < 0
    first_start = unit.off_until if unit.has_history else 1  # with no history, hour 0 has no switch
    min_up = unit.min_up
    min_down = unit.min_down
    cold = min_down  # rests from this length on all cost the same
    for category in range(starts.shape[1]):
        if cold < starts[u, category].after < hours:
            cold = starts[u, category].after
    for hours_off in range(min_down, cold + 1):
        restart_cost[hours_off] = start_cost(starts, u, hours_off)

    run_cost = np.inf  # the least among runs long enough to end now, less `running_cost` at their start
    run_start = _NO_SWITCH
    cold_rest_cost = np.inf  # the least among rests that have gone cold
    cold_rest_stop = _NO_SWITCH
    for t in range(hours):
        stage = stages[t]
        if was_on and t >= unit.first_stop and run_cost > 0:
            run_cost = 0.0
            run_start = _NO_SWITCH
        start = t - min_up
        if start >= 0 and stages[start].start_cost - running_cost[start] < run_cost:
            run_cost = stages[start].start_cost - running_cost[start]
            run_start = start
        stops_at_once = was_on and unit.has_history and t == 0 and unit.on_until == 0
        cost_until_stop = 0.0 if stops_at_once else run_cost + running_cost[t]
        stage.stop_cost = cost_until_stop + unit.stop_cost
        stage.start_before = run_start

        if t >= cold and stages[t - cold].stop_cost < cold_rest_cost:
            cold_rest_cost = stages[t - cold].stop_cost
            cold_rest_stop = t - cold
        least = cold_rest_cost + restart_cost[cold]
        best_stop = cold_rest_stop
        for stop in range(max(t - cold + 1, 0), t - min_down + 1):  # rests that are still warm
            cost = stages[stop].stop_cost + restart_cost[t - stop]
            if cost < least:
                least = cost
                best_stop = stop
        if was_off and t >= first_start:  # the rest that began before the horizon
            cost = start_cost(starts, u, t - unit.rest_began)
            if cost < least:
                least = cost
                best_stop = _NO_SWITCH
        stage.start_cost = least
        stage.stop_before = best_stop


@inline
def _cheapest_ending(unit: UnitRecord, running_cost: Floats, stages: Records) -> _Ending:
    """Choose the last switch, if any. The end of the horizon may cut the last run or rest short."""
    hours = len(stages)
    best = _Ending(running_cost[hours] if unit.was_on else 0.0, unit.was_on, _NO_SWITCH)
    if not unit.has_history and best.net_cost > 0:  # it may as well have always been off
        best = _Ending(0.0, False, _NO_SWITCH)
    for t in range(hours):
        if stages[t].stop_cost < best.net_cost:
            best = _Ending(stages[t].stop_cost, False, t)
        running_to_the_end = stages[t].start_cost + running_cost[hours] - running_cost[t]
        if running_to_the_end < best.net_cost:
            best = _Ending(running_to_the_end, True, t)
    return best
