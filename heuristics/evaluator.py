"""Repair and price many commitments in one compiled call."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ucverify.case import Bools, Case, Floats
from ucverify.errors import InputError
from ucverify.heuristics.kernel.costing import Sheet, new_sheet, price
from ucverify.heuristics.kernel.jit import lean_kernel, step
from ucverify.heuristics.kernel.problem import Ints, Problem, compile_problem
from ucverify.heuristics.repair.draft import Draft, new_draft
from ucverify.heuristics.repair.exchange import exchange
from ucverify.heuristics.repair.steps import commit, mend_times, shed, trim
from ucverify.scale import normalised, scale_of

__all__ = ["Evaluation", "Evaluator"]

_ROUNDS = 4  # of dispatching, and mending the hours in which ramps got in the way


class Evaluation(NamedTuple):
    """One entry for each candidate. A `shortfall` of 0 MW means feasible; any other, that the repair failed."""

    commitment: Bools
    cost: Floats
    shortfall: Floats


class Evaluator:
    """The repair and the pricing of one case. It keeps scratch space, so each thread needs its own."""

    def __init__(self, case: Case) -> None:
        self.case = case
        self.scale = scale_of(case)
        self.problem = compile_problem(normalised(case))  # the kernels' thresholds are absolute
        self.shape = len(case.units), case.hours
        self._draft, self._sheet = new_draft(self.problem), new_sheet(self.problem)

    def repair(self, candidates: ArrayLike, rng: np.random.Generator | None = None, *, trim: bool = True) -> Evaluation:
        """Repair and price candidates by units by hours, or one table of units by hours.

        With `rng`, the repair now and then passes over a unit, so that it shuts out no schedule for good.
        Without `trim`, it only mends what is broken.
        """
        on = self._batch(candidates)
        return Evaluation(on, *self.repair_in_place(on, rng, trim=trim))

    def repair_in_place(
        self, on: Bools, rng: np.random.Generator | None, *, trim: bool = True
    ) -> tuple[Floats, Floats]:
        """`repair` without the copy, for a C-ordered Boolean batch. Returns costs and shortfalls."""
        cost, shortfall = self._run(on, _draws(rng, len(on), self.shape[0]), _REPAIR if trim else _MEND)
        return cost * self.scale.money, shortfall * self.scale.power

    def dispatch(self, commitment: ArrayLike) -> Floats:
        """The output behind a repaired commitment's cost: units, then renewables, by hours."""
        self._run(self._batch(commitment)[:1], _draws(None, 1, 0), _DISPATCH)
        thermal, most = self._sheet.power.T * self.scale.power, self.problem.most * self.scale.power
        low, high = self.case.renewable_limits
        span = (high - low).sum(axis=0)
        share = np.clip((most - thermal.sum(axis=0)) / np.where(span > 0, span, 1), 0, 1)
        return np.vstack([thermal, low + share * (high - low)])

    def _run(self, on: Bools, draws: Ints, task: int) -> tuple[Floats, Floats]:
        if on.shape[1:] != self.shape or on.dtype != bool or not on.flags.carray:
            raise InputError(f"candidates: must be a writable C-ordered batch of Boolean tables of shape {self.shape}")
        cost, shortfall = np.empty((2, len(on)))
        _evaluate(self.problem, self._draft, self._sheet, on, draws, task, cost, shortfall)
        return cost, shortfall

    def _batch(self, candidates: ArrayLike) -> Bools:
        values = np.asarray(candidates)
        if values.shape[-2:] != self.shape or values.ndim > 3:
            units, hours = self.shape
            raise InputError(f"candidates: have shape {values.shape}, but the case has {units} units by {hours} hours")
        if values.dtype != bool and not np.isin(values, (0, 1)).all():
            raise InputError("candidates: a status must be 0 or 1")
        return values.astype(bool, order="C").reshape(-1, *self.shape)


_REPAIR, _MEND, _DISPATCH = range(3)


def _draws(rng: np.random.Generator | None, count: int, units: int) -> Ints:
    """For each candidate: the unit that committing passes over, the one that saving does (negative: none), and rounds.

    One candidate in eight gets a single round, because an LP may serve it as it is.
    """
    if rng is None:
        return np.tile(np.array([-1, -1, _ROUNDS], np.int64), (count, 1))
    draws = (rng.random((count, 3)) * (2 * units, 2 * units, 8)).astype(np.int64) - (units, units, 0)
    draws[:, 2] = np.where(draws[:, 2], _ROUNDS, 1)
    return draws


@lean_kernel
def _evaluate(
    problem: Problem, draft: Draft, sheet: Sheet, on: Bools, draws: Ints, task: int, cost: Floats, shortfall: Floats
) -> None:
    for i in range(len(on)):
        _pack(on[i], draft.rows)
        mend_times(problem, draft)
        for attempt in range(draws[i, 2]):
            if task != _DISPATCH:
                shed(problem, draft)
                commit(problem, draft, draws[i, 0])
            if task == _REPAIR and attempt == 0:
                trim(problem, draft, draws[i, 1])
                exchange(problem, draft, draws[i, 1])
            cost[i], shortfall[i] = price(problem, draft.rows, sheet, task == _DISPATCH)
            if shortfall[i] == 0 or task == _DISPATCH:
                break
            for t in range(len(sheet.miss)):
                if sheet.miss[t] > 0:
                    draft.spare[t] = min(draft.spare[t], -sheet.miss[t])
                elif sheet.miss[t] < 0:
                    draft.room[t] = min(draft.room[t], sheet.miss[t])
        _unpack(draft.rows, on[i])


@step
def _pack(on: Bools, rows: Ints) -> None:
    for u in range(len(rows)):
        for word in range(rows.shape[1]):
            part, bits = on[u, word << 6 : (word + 1) << 6], 0
            for t in range(len(part)):
                bits |= int(part[t]) << t
            rows[u, word] = bits


@step
def _unpack(rows: Ints, on: Bools) -> None:
    for u in range(len(rows)):
        for word in range(rows.shape[1]):
            part, bits = on[u, word << 6 : (word + 1) << 6], rows[u, word]
            for t in range(len(part)):
                part[t] = (bits >> t) & 1
