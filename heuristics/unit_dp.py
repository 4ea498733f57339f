"""What each unit would do on its own at given hourly prices: one dynamic programme a unit, over the whole horizon."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numba import njit
from numpy.typing import NDArray

from ucverify.case import Bools, Floats, Quadratic, Unit

Ints = NDArray[np.int64]


class Fleet(NamedTuple):
    """Units as arrays. Unit i owns rows `first_x[i]` to `first_x[i + 1]` of the segments and of the starts."""

    p_min: Floats
    p_max: Floats
    least_fuel: Floats  # an hour at p_min
    first_segment: Ints
    segments: Floats  # MW of width, $/MWh at the left end, $/MWh at the right end
    min_up: Ints
    min_down: Ints
    initial_hours: Ints
    must_run: Bools
    stop_cost: Floats
    first_start: Ints
    start_after: Ints
    start_cost: Floats


def _curve(unit: Unit) -> tuple[float, list[tuple[float, float, float]]]:
    fuel, low, high = unit.fuel, unit.p_min, unit.p_max
    if isinstance(fuel, Quadratic):
        left, right = (fuel.linear + 2 * fuel.quadratic * mw for mw in (low, high))
        return fuel.constant + (fuel.linear + fuel.quadratic * low) * low, [(high - low, left, right)]
    steps = [(x1 - x0, (y1 - y0) / (x1 - x0)) for (x0, y0), (x1, y1) in pairwise(fuel.points)]
    return fuel.points[0][1], [(width, slope, slope) for width, slope in steps]


def fleet_of(units: Sequence[Unit]) -> Fleet:
    least, segments = zip(*map(_curve, units), strict=True)
    starts = [[(start.after, start.cost) for start in unit.starts] or [(0, 0.0)] for unit in units]
    return Fleet(
        least_fuel=np.array(least),
        first_segment=np.cumsum([0, *map(len, segments)]),
        segments=np.array([row for rows in segments for row in rows]).reshape(-1, 3),
        first_start=np.cumsum([0, *map(len, starts)]),
        start_after=np.array([after for rows in starts for after, _ in rows]),
        start_cost=np.array([cost for rows in starts for _, cost in rows]),
        **{key: np.array([getattr(unit, key) for unit in units]) for key in Fleet._fields if hasattr(units[0], key)},
    )


@njit(cache=True, error_model="numpy", _nrt=False, inline="always")
def start_cost(fleet: Fleet, i: int, rest: int) -> float:
    """What unit i pays to start after `rest` hours off."""
    k = fleet.first_start[i + 1] - 1
    while k > fleet.first_start[i] and fleet.start_after[k] > rest:
        k -= 1
    return fleet.start_cost[k]


@njit(cache=True, error_model="numpy", _nrt=False)
def _respond(fleet: Fleet, prices: Floats, on: Bools, power: Floats, value: Floats, work: Floats, came: Ints) -> None:
    hours = prices.shape[1]
    # starting[t] and stopping[t]: least cost of the hours before t, given a switch in hour t; `came` is the one before.
    hourly, starting, stopping, restart = work[0], work[1], work[2], work[3]
    for i in range(len(value)):
        for t in range(hours):
            power[i, t] = fleet.p_min[i]
            hourly[t] = fleet.least_fuel[i] - prices[0, t] * fleet.p_min[i]
            hourly[t] -= prices[1, t] * (fleet.p_max[i] - fleet.p_min[i])
        for k in range(fleet.first_segment[i], fleet.first_segment[i + 1]):
            width, left = fleet.segments[k, 0], fleet.segments[k, 1]
            rise = fleet.segments[k, 2] - left
            steepness = 1.0 / (rise + 1e-100)
            for t in range(hours):
                margin = prices[0, t] - prices[1, t] - left
                share = margin * steepness
                share = 0.0 if share < 0.0 else 1.0 if share > 1.0 else share
                power[i, t] += share * width
                hourly[t] += share * width * (0.5 * share * rise - margin)
        total = 0.0
        for t in range(hours):  # from here on, hourly[t] is the sum of the hours before t
            hourly[t], total = total, total + hourly[t]

        up, down, history = fleet.min_up[i], fleet.min_down[i], fleet.initial_hours[i]
        cold = fleet.start_after[fleet.first_start[i + 1] - 1]
        cold = cold if cold > down else down
        for rest in range(down, cold + 1 if cold < hours else hours):
            restart[rest] = start_cost(fleet, i, rest)
        running, run_from = np.inf, -1  # the best run that may end now, less its hourly sum
        resting, rest_from = np.inf, -1  # the best rest that has gone cold
        for t in range(hours):
            if history > 0 and history + t >= up and running > 0.0:
                running, run_from = 0.0, -1
            if t >= up and starting[t - up] - hourly[t - up] < running:
                running, run_from = starting[t - up] - hourly[t - up], t - up
            stopping[t] = np.inf if fleet.must_run[i] else running + hourly[t] + fleet.stop_cost[i]
            came[0, t] = run_from
            best, last = np.inf, -1
            if t >= cold:
                if stopping[t - cold] < resting:
                    resting, rest_from = stopping[t - cold], t - cold
                best, last = resting + restart[cold], rest_from
            for stop in range(t - cold + 1 if t >= cold else 0, t - down + 1):
                if stopping[stop] + restart[t - stop] < best:
                    best, last = stopping[stop] + restart[t - stop], stop
            if history < 0 and t - history >= down:
                first = start_cost(fleet, i, t - history)
                if first < best:
                    best, last = first, -1
            starting[t] = best
            came[1, t] = last

        # The end of the horizon may cut the last run or rest short.
        state, last = int(history > 0), -1
        best = total if history > 0 else 0.0
        for t in range(hours):
            if stopping[t] < best:
                best, state, last = stopping[t], 0, t
            if starting[t] + total - hourly[t] < best:
                best, state, last = starting[t] + total - hourly[t], 1, t
        if fleet.must_run[i] and history < 0:  # if it still has to rest, no schedule exists and any value is a bound
            best, state, last = start_cost(fleet, i, -history) + total, 1, -1
        value[i] = best
        for t in range(hours - 1, -1, -1):
            on[i, t] = state == 1
            power[i, t] *= on[i, t]
            if t == last:
                state, last = 1 - state, came[state, t]


def respond(fleet: Fleet, prices: Floats) -> tuple[Floats, Bools, Floats]:
    """Each unit's least cost less revenue, its commitment and its output, at prices for energy (row 0) and reserve.

    The reserve price pays for all headroom: ramps, start-up and shut-down limits are relaxed.
    """
    shape = len(fleet.p_min), prices.shape[1]
    value, on, power = np.empty(shape[0]), np.empty(shape, np.bool_), np.empty(shape)
    _respond(fleet, prices, on, power, value, np.empty((4, shape[1])), np.empty((2, shape[1]), np.int64))
    return value, on, power
