"""A dispatch that looks ahead: hour by hour, but within the ranges that the later hours leave open.

It serves most of the commitments on which the plain dispatch ramps itself into a corner. It is a kernel of its own, so
that only the runs which need it compile it.
"""

from typing import NamedTuple

import numpy as np

from ucverify.case import Bools, Floats
from ucverify.heuristics.compiling.jit import inline, lean_kernel
from ucverify.heuristics.kernel.arrays import Ints
from ucverify.heuristics.kernel.costing import Costing, commitment_cost, new_costing
from ucverify.heuristics.kernel.hourly_dispatch import dispatch_hour, supply
from ucverify.heuristics.kernel.problem import Problem
from ucverify.heuristics.kernel.ranges import Ranges, narrow, narrow_hour, new_ranges
from ucverify.heuristics.kernel.rows import new_row, pack, unpack
from ucverify.heuristics.repair.steps import mend_row


class Outlook(NamedTuple):
    """Commitments that keep their units' rules, with one entry for each."""

    commitment: Bools  # candidates by units by hours
    cost: Floats  # infinite unless the dispatch served every hour
    ruled_out: Bools  # whether the ranges show that no dispatch can
    miss: Floats  # candidates by hours: the MW missed by the ranges if they rule it out, and else by the dispatch


class LookAhead:
    """The look-ahead of one problem, in its normalised units. It keeps scratch space, so each thread needs its own."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._rows = np.tile(new_row(len(problem.needs)), (len(problem.fleet.units), 1))
        self._ranges = new_ranges(problem)
        self._costing = new_costing(problem)

    @property
    def power(self) -> Floats:
        """The output behind the last finite cost, units by hours."""
        return self._costing.power.T

    def judge(self, on: Bools) -> Outlook:
        """Mend the minimum times in a copy of candidates by units by hours, and dispatch them."""
        count = len(on)
        outlook = Outlook(
            commitment=on.copy(),
            cost=np.empty(count),
            ruled_out=np.empty(count, bool),
            miss=np.empty((count, len(self._problem.needs))),
        )
        _judge_batch(self._problem, self._rows, self._ranges, self._costing, outlook)
        return outlook


@lean_kernel
def _judge_batch(problem: Problem, rows: Ints, ranges: Ranges, costing: Costing, outlook: Outlook) -> None:
    hours = len(problem.needs)
    for i in range(len(outlook.cost)):
        on = outlook.commitment[i]
        pack(on, rows)
        for u in range(len(rows)):
            mend_row(problem.fleet.units[u], rows[u], hours)
        unpack(rows, on)

        narrow(problem, on, ranges)
        outlook.ruled_out[i] = _misses_an_hour(ranges)
        cost = commitment_cost(problem.fleet, rows, costing)
        if not outlook.ruled_out[i]:
            for t in range(hours):
                narrow_hour(problem.fleet.units, problem.needs, ranges, t, t - 1)
                cost += _dispatch_within_ranges(problem, ranges, costing, t)
        outlook.cost[i] = np.inf if _misses_an_hour(ranges) else cost
        for t in range(hours):
            outlook.miss[i, t] = ranges.miss[t]


@inline
def _dispatch_within_ranges(problem: Problem, ranges: Ranges, costing: Costing, t: int) -> float:
    """Dispatch an hour at least cost, and shrink its ranges to the outputs. Returns the cost above minimum output."""
    segments = problem.segments
    loading = costing.loading
    power = costing.power[t]
    total_p_min = 0.0
    for u in range(len(power)):
        power[u] = problem.fleet.units[u].p_min * ranges.units[t, u].on
        total_p_min += power[u]
    for s in range(len(segments.owner)):
        own = ranges.units[t, segments.owner[s]]
        loading.low[s] = min(max(own.low - segments.offset[s], 0.0), segments.width[s])
        loading.high[s] = min(max(own.high - segments.offset[s], 0.0), segments.width[s])

    total = ranges.totals[t]
    earning = total_p_min + supply(segments, loading, 0.0)  # output that earns money displaces the renewables
    output = max(total.low, min(earning, total.high))
    fuel, costing.guess[t] = dispatch_hour(segments, loading, output - total_p_min, costing.guess[t])

    for s in range(len(segments.owner)):
        power[segments.owner[s]] += loading.output[s]
    for u in range(len(power)):
        ranges.units[t, u].low = power[u]
        ranges.units[t, u].high = power[u]
    total.low = output
    total.high = output
    return fuel


@inline
def _misses_an_hour(ranges: Ranges) -> bool:
    missed = 0.0
    for mw in ranges.miss:
        missed += mw
    return missed > 0
