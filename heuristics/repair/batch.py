"""The whole repair: its steps in order, and the dispatch that prices the result, for a batch of candidates."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from ucverify.case import Bools, Floats
from ucverify.errors import InputError
from ucverify.heuristics.kernel.arrays import Records, record_dtype
from ucverify.heuristics.kernel.costing import Costing, new_costing, total_cost
from ucverify.heuristics.kernel.jit import lean_kernel
from ucverify.heuristics.kernel.problem import Problem
from ucverify.heuristics.kernel.rows import pack, unpack
from ucverify.heuristics.repair.draft import Draft, new_draft
from ucverify.heuristics.repair.exchange import Exchanges, exchange, new_exchanges
from ucverify.heuristics.repair.look_ahead import LookAhead
from ucverify.heuristics.repair.steps import commit, mend_times, shed, trim

_ROUNDS = 4  # of dispatching, and mending the hours in which ramps got in the way
_SINGLE_ROUND_SHARE = 1 / 8  # of the candidates, because the look-ahead or an LP may serve one as it is


class Evaluation(NamedTuple):
    """Repaired candidates, with one entry for each.

    Attributes:
        commitment: Candidates by units by hours, true where a unit is on.
        cost: Fuel, starts and stops, in $. It means little where the repair failed.
        shortfall: The MW of demand and reserve missed in all hours together. 0 means feasible.
    """

    commitment: Bools
    cost: Floats
    shortfall: Floats


class _Task(IntEnum):
    REPAIR = 0  # all the steps
    MEND = 1  # only those that mend what is broken
    DISPATCH = 2  # only the minimum times, and keep the output


class _Draws(NamedTuple):
    """The numbers in [0, 1) that vary one candidate's repair, so that it shuts out no schedule for good."""

    last_unit: float  # the upper half of the range picks a unit that is committed last
    kept_unit: float  # likewise, a unit that is not stopped to save money
    rounds: float  # below _SINGLE_ROUND_SHARE, there is only one


_PLAIN_DRAWS = np.array([_Draws(last_unit=0.0, kept_unit=0.0, rounds=_SINGLE_ROUND_SHARE)], record_dtype(_Draws))


class _Scratch(NamedTuple):
    draft: Draft
    exchanges: Exchanges
    costing: Costing


class Repairer:
    """The repair of one problem, in its normalised units. It keeps scratch space, so each thread needs its own."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._look_ahead = LookAhead(problem) if problem.looks_ahead else None
        self._scratch = _Scratch(new_draft(problem), new_exchanges(len(problem.needs)), new_costing(problem))

    def repair(self, on: Bools, rng: np.random.Generator | None, *, trim: bool = True) -> Evaluation:
        """Repair candidates by units by hours in place, and price them. `Evaluator.repair` explains the options."""
        if rng is None:
            draws = _PLAIN_DRAWS.repeat(len(on))
        else:
            draws = rng.random(len(on) * len(_Draws._fields)).view(record_dtype(_Draws))
        batch = self._run(on, draws, _Task.REPAIR if trim else _Task.MEND)
        if self._look_ahead and batch.shortfall.any():
            failed = np.flatnonzero(batch.shortfall)
            cost = self._look_ahead.judge(on[failed]).cost
            served = cost < np.inf
            batch.cost[failed[served]] = cost[served]
            batch.shortfall[failed[served]] = 0.0
        return batch

    def dispatch(self, on: Bools) -> Floats:
        """The output behind the cost of one repaired commitment. Both are units by hours."""
        batch = self._run(on[np.newaxis].copy(), _PLAIN_DRAWS, _Task.DISPATCH)
        if self._look_ahead and batch.shortfall[0] and self._look_ahead.judge(batch.commitment).cost[0] < np.inf:
            return self._look_ahead.power
        return self._scratch.costing.power.T

    def _run(self, on: Bools, draws: Records, task: _Task) -> Evaluation:
        # Compiled code checks no index, so a wrong array must not get that far.
        shape = len(self._problem.fleet.units), len(self._problem.needs)
        if on.shape[1:] != shape or on.dtype != bool or not on.flags.carray:
            raise InputError(f"candidates: must be a writable C-ordered batch of Boolean tables of shape {shape}")
        batch = Evaluation(on, cost=np.empty(len(on)), shortfall=np.empty(len(on)))
        _repair_batch(self._problem, self._scratch, batch, draws, task.value)
        return batch


@lean_kernel
def _repair_batch(problem: Problem, scratch: _Scratch, batch: Evaluation, draws: Records, task: int) -> None:
    fleet = problem.fleet
    draft, exchanges, costing = scratch
    margins = draft.margins
    units = len(fleet.units)
    dispatch_only = task == _Task.DISPATCH.value
    for i in range(len(draws)):
        last_unit = int(draws[i].last_unit * (2 * units)) - units
        kept_unit = int(draws[i].kept_unit * (2 * units)) - units
        rounds = 1 if draws[i].rounds < _SINGLE_ROUND_SHARE else _ROUNDS

        pack(batch.commitment[i], draft.rows)
        mend_times(fleet.units, problem.needs, draft)
        for attempt in range(rounds):
            if not dispatch_only:
                shed(fleet, draft)
                commit(fleet, draft, last_unit)
            if task == _Task.REPAIR.value and attempt == 0:
                trim(fleet, draft, kept_unit)
                exchange(fleet, draft, exchanges, kept_unit)
            batch.cost[i], batch.shortfall[i] = total_cost(problem, draft.rows, costing, dispatch_only)
            if batch.shortfall[i] == 0 or dispatch_only:
                break
            # Tighten the hours that failed, for the next round.
            for t in range(len(costing.miss)):
                miss = costing.miss[t]
                if miss > 0:
                    margins.spare[t] = min(margins.spare[t], -miss)
                elif miss < 0:
                    margins.room[t] = min(margins.room[t], miss)
        unpack(draft.rows, batch.commitment[i])
