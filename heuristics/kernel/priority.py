"""The priority list, and the estimates of what running a unit costs the system in each hour.

An hour's *usual price* is the marginal cost when units are committed in order of full-load cost. A unit's *loss* in
the hour is its cost less its output's worth at that price.
"""

import numpy as np

from ucverify.case import Bools, Floats
from ucverify.heuristics.kernel.arrays import SLACK, Ints, Records
from ucverify.heuristics.kernel.segments import Segments, full_load_cost

_BISECTIONS = 20


def cumulative_loss(units: Records, segments: Segments, needs: Records) -> Floats:
    """Units by hours + 1: each unit's loss if it runs in all the hours before this one."""
    merit_order = cheapest_first(full_load_cost(units, segments), units)
    loss = np.zeros((len(units), len(needs) + 1))
    for t, need in enumerate(needs):
        on = _commit_in_order(units, merit_order, t, need["least"] + need["reserve"])
        price = _marginal_cost(segments, on, need["least"] - units["p_min"][on].sum())
        loss[:, t + 1] = loss[:, t] + _loss_at(units, segments, price)
    return loss


def cheapest_first(cost: Floats, units: Records) -> Ints:
    """The units in order of `cost` per MW of capacity."""
    return np.argsort(cost / np.maximum(units["p_max"], SLACK), kind="stable").astype(np.int64)


def _commit_in_order(units: Records, order: Ints, hour: int, capacity: float) -> Bools:
    """The units that must run in the hour, and as many of the others as it takes to reach `capacity`."""
    on: Bools = units["on_until"] > hour
    lacking = capacity - units["p_max"][on].sum()
    free = order[~on[order] & (units["off_until"][order] <= hour)]
    capacity_before = np.cumsum(units["p_max"][free]) - units["p_max"][free]
    on[free[capacity_before < lacking]] = True
    return on


def _marginal_cost(segments: Segments, on: Bools, above_minimum: float) -> float:
    """The price, never negative, at which the running units give so many MW above their minimum."""
    running = on[segments.owner]
    low = 0.0
    high = max(0.0, segments.breakpoints[-1])
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        if _output_at(segments, middle)[running].sum() < above_minimum:
            low = middle
        else:
            high = middle
    return low


def _loss_at(units: Records, segments: Segments, price: float) -> Floats:
    mw = _output_at(segments, price)
    above_minimum = np.bincount(segments.owner, mw * (segments.price + segments.quadratic * mw - price))
    return np.asarray(units["base_cost"] - price * units["p_min"] + above_minimum)


def _output_at(segments: Segments, price: float) -> Floats:
    return np.asarray(np.clip((price - segments.price) * segments.rate, 0, segments.width))
