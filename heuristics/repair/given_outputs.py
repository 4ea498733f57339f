"""The cost of outputs that a method has chosen itself. They are made to meet demand, with no regard to any price."""

from typing import NamedTuple

import numpy as np

from ucverify.case import Bools, Floats
from ucverify.heuristics.compiling.jit import inline, lean_kernel
from ucverify.heuristics.kernel.arrays import Ints
from ucverify.heuristics.kernel.costing import (
    Costing,
    commitment_cost,
    enter_hour,
    keep_power_of_hour,
    new_costing,
    open_hour,
)
from ucverify.heuristics.kernel.hourly_dispatch import Loading
from ucverify.heuristics.kernel.problem import Problem
from ucverify.heuristics.kernel.rows import is_on, new_row, pack
from ucverify.heuristics.kernel.segments import PRICE, QUADRATIC, Segments
from ucverify.heuristics.repair.batch import Evaluation


class _Scratch(NamedTuple):
    costing: Costing
    rows: Ints
    by_unit: Loading  # MW above minimum, in the current hour


class GivenOutputs:
    """An output is given as a *share* of the unit's range: 0 at its minimum, and 1 at its maximum."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        units = len(problem.fleet.units)
        self._shape = -1, units, len(problem.needs)
        rows = np.tile(new_row(len(problem.needs)), (units, 1))
        self._scratch = _Scratch(new_costing(problem), rows, Loading(*np.zeros((3, units))))

    def price(self, on: Bools, shares: Floats) -> Evaluation:
        """Of repaired commitments. The shares of running units are changed in place, so that they meet demand."""
        batch = Evaluation(on.reshape(self._shape), cost=np.empty(len(on)), shortfall=np.empty(len(on)))
        _price(self._problem, self._scratch, batch, shares.reshape(batch.commitment.shape))
        return batch

    def power(self, on: Bools, shares: Floats) -> Floats:
        """Of one candidate, as units by hours."""
        self.price(on[np.newaxis], shares[np.newaxis].copy())
        return self._scratch.costing.power.T


@lean_kernel
def _price(problem: Problem, scratch: _Scratch, batch: Evaluation, shares: Floats) -> None:
    costing, rows, by_unit = scratch
    for i in range(len(shares)):
        pack(batch.commitment[i], rows)
        batch.cost[i] = commitment_cost(problem.fleet, rows, costing)
        batch.shortfall[i] = 0.0
        for t in range(len(problem.needs)):
            enter_hour(problem.segments, rows, costing, t)
            target = open_hour(problem, rows, costing, t)
            _load_as_given(problem, costing.loading, shares[i].T[t], by_unit)
            # The units at a limit move last, or no search could keep one there.
            _balance(by_unit, target, False)
            _balance(by_unit, target, True)
            _write_back(problem, rows, t, by_unit, shares[i].T[t])
            batch.cost[i] += _fill_segments(problem.segments, by_unit, costing.loading)
            batch.shortfall[i] += abs(costing.miss[t])
            keep_power_of_hour(problem, rows, costing, t)


@inline
def _load_as_given(problem: Problem, by_segment: Loading, shares: Floats, by_unit: Loading) -> None:
    """As far as each unit's limits in this hour allow."""
    owner = problem.segments.owner
    for u in range(len(shares)):
        by_unit.low[u] = 0.0
        by_unit.high[u] = 0.0
    for s in range(len(owner)):
        by_unit.low[owner[s]] += by_segment.low[s]
        by_unit.high[owner[s]] += by_segment.high[s]
    for u in range(len(shares)):
        unit = problem.fleet.units[u]
        by_unit.output[u] = min(max(shares[u] * (unit.p_max - unit.p_min), by_unit.low[u]), by_unit.high[u])


@inline
def _balance(by_unit: Loading, target: float, moves_all: bool) -> None:
    """Spread what is lacking, or in excess, in proportion to each unit's room."""
    low, high, output = by_unit
    lacking = target
    for u in range(len(output)):
        lacking -= output[u]
    limit = high if lacking > 0 else low
    room = 0.0
    for u in range(len(output)):
        if moves_all or low[u] < output[u] < high[u]:
            room += limit[u] - output[u]
    if room == 0:
        return
    part = min(max(lacking / room, 0.0), 1.0)
    for u in range(len(output)):
        if moves_all or low[u] < output[u] < high[u]:
            output[u] += part * (limit[u] - output[u])


@inline
def _write_back(problem: Problem, rows: Ints, t: int, by_unit: Loading, shares: Floats) -> None:
    for u in range(len(shares)):
        unit = problem.fleet.units[u]
        if is_on(rows[u], t) and unit.p_max > unit.p_min:
            shares[u] = by_unit.output[u] / (unit.p_max - unit.p_min)


@inline
def _fill_segments(segments: Segments, by_unit: Loading, by_segment: Loading) -> float:
    """Each unit's from its first. Returns their cost."""
    cost = 0.0
    for s in range(len(segments.owner)):
        mw = min(by_unit.output[segments.owner[s]], segments.width[s])
        by_unit.output[segments.owner[s]] -= mw
        by_segment.output[s] = mw
        cost += mw * (segments.coefficients[PRICE, s] + segments.coefficients[QUADRATIC, s] * mw)
    return cost
