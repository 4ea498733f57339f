"""The whole repair: its steps in order, and the dispatch that prices the result, for a batch of candidates."""

from collections.abc import Callable
from enum import IntEnum
from math import ceil, inf
from typing import NamedTuple

import numpy as np

from ucverify.case import Bools, Floats
from ucverify.errors import InputError
from ucverify.heuristics.compiling.jit import for_types_of, inline, lean_kernel
from ucverify.heuristics.kernel.arrays import NO_LIMIT, Ints, Records, record_dtype
from ucverify.heuristics.kernel.costing import Costing, new_costing, total_cost
from ucverify.heuristics.kernel.memo import new_memo
from ucverify.heuristics.kernel.priority import merit_order
from ucverify.heuristics.kernel.problem import Problem
from ucverify.heuristics.kernel.rows import pack, unpack
from ucverify.heuristics.repair.exchange import Exchanges, exchange, new_exchanges
from ucverify.heuristics.repair.group import Group, new_group
from ucverify.heuristics.repair.look_ahead import LookAhead
from ucverify.heuristics.repair.steps import commit, mend_times, shed, trim

_ROUNDS = 4  # of dispatching, and mending the hours in which ramps got in the way
_SINGLE_ROUND_SHARE = 1 / 8  # of the candidates, because the look-ahead or an LP may serve one as it is
_MOST_IN_GROUP = 80  # candidates; with more, their margins outgrow the fastest cache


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
    PLAIN = 3  # minimum times, commit and trim, whatever the minimum outputs come to


class _Draws(NamedTuple):
    """The numbers in [0, 1) that vary one candidate's repair, so that it shuts out no schedule for good."""

    last_unit: float  # the upper half of the range picks a unit that is committed last
    kept_unit: float  # likewise, a unit that is not stopped to save money
    rounds: float  # below _SINGLE_ROUND_SHARE, there is only one


_NO_DRAWS = np.array([_Draws(last_unit=0.0, kept_unit=0.0, rounds=_SINGLE_ROUND_SHARE)], record_dtype(_Draws))


class _Memos(NamedTuple):
    mend: Records
    commit: Records
    trim: Records
    exchange: Records


class _Scratch(NamedTuple):
    group: Group
    exchanges: Exchanges
    memos: _Memos
    costing: Costing
    rows: Ints  # of one candidate, close together for the dispatch


class Repairer:
    """The repair of one problem, in its normalised units. It keeps scratch space, so each thread needs its own."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._look_ahead = LookAhead(problem) if problem.looks_ahead else None
        group = new_group(problem, size=1)
        memos = _Memos(mend=new_memo(), commit=new_memo(), trim=new_memo(), exchange=new_memo())
        self._scratch = _Scratch(group, new_exchanges(group), memos, new_costing(problem), group.rows[:, :, 0].copy())
        self._kernel: Callable[..., None] | None = None  # loaded at the first call, when a run is watching

    def __getstate__(self) -> dict[str, object]:
        return {**vars(self), "_kernel": None}  # machine code cannot be pickled

    def repair(self, on: Bools, rng: np.random.Generator | None, *, trim: bool = True) -> Evaluation:
        """Repair candidates by units by hours in place, and price them. `Evaluator.repair` explains the options."""
        if rng is None:
            draws = _NO_DRAWS.repeat(len(on))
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
        batch = self._run(on[np.newaxis].copy(), _NO_DRAWS, _Task.DISPATCH)
        if self._look_ahead and batch.shortfall[0] and self._look_ahead.judge(batch.commitment).cost[0] < np.inf:
            return self._look_ahead.power
        return self._scratch.costing.power.T

    def _run(self, on: Bools, draws: Records, task: _Task) -> Evaluation:
        # Compiled code checks no index, so a wrong array must not get that far.
        shape = len(self._problem.fleet.units), len(self._problem.needs)
        if on.shape[1:] != shape or on.dtype != bool or not on.flags.carray:
            raise InputError(f"candidates: must be a writable C-ordered batch of Boolean tables of shape {shape}")
        batch = Evaluation(on, cost=np.empty(len(on)), shortfall=np.empty(len(on)))
        groups = ceil(len(on) / _MOST_IN_GROUP)
        for index in range(groups):
            part = slice(len(on) * index // groups, len(on) * (index + 1) // groups)
            candidates = Evaluation(on[part], batch.cost[part], batch.shortfall[part])
            arguments = self._problem, self._scratch_for(len(candidates.cost)), candidates, draws[part], task.value
            self._kernel = self._kernel or for_types_of(_repair_group, *arguments)
            self._kernel(*arguments)
        return batch

    def _scratch_for(self, size: int) -> _Scratch:
        if size != len(self._scratch.group.members):
            group = new_group(self._problem, size)
            self._scratch = self._scratch._replace(group=group, exchanges=new_exchanges(group))
        return self._scratch


class PlainRepairer(Repairer):
    """Only what the BCSO paper sketches: mend minimum times, commit by a priority list, and decommit the surplus."""

    def __init__(self, problem: Problem) -> None:
        textbook_list = merit_order(problem.fleet.units, problem.segments)
        fleet = problem.fleet._replace(priority_list=textbook_list, least_saving=-inf)
        super().__init__(problem._replace(fleet=fleet))
        self._look_ahead = None

    def repair(self, on: Bools, rng: np.random.Generator | None, *, trim: bool = True) -> Evaluation:
        """It makes no draws, and always trims."""
        return self._run(on, _NO_DRAWS.repeat(len(on)), _Task.PLAIN)


@lean_kernel
def _repair_group(problem: Problem, scratch: _Scratch, batch: Evaluation, draws: Records, task: int) -> None:
    fleet = problem.fleet
    group, exchanges, memos, costing, rows = scratch
    members = group.members
    units = len(fleet.units)
    dispatch_only = task == _Task.DISPATCH.value
    is_plain = task == _Task.PLAIN.value
    for i in range(len(members)):
        members[i].last_unit = int(draws[i].last_unit * (2 * units)) - units
        members[i].kept_unit = int(draws[i].kept_unit * (2 * units)) - units
        members[i].rounds_left = 1 if draws[i].rounds < _SINGLE_ROUND_SHARE or dispatch_only or is_plain else _ROUNDS
        pack(batch.commitment[i], group.rows[:, :, i])
    mend_times(fleet, problem.needs, group, memos.mend)
    if is_plain:
        _ignore_minimum_outputs(group)

    for attempt in range(_ROUNDS):
        if not dispatch_only:
            shed(fleet, group)
            commit(fleet, group, memos.commit)
        if attempt == 0 and (task == _Task.REPAIR.value or is_plain):
            trim(fleet, group, memos.trim)
        if attempt == 0 and task == _Task.REPAIR.value:
            exchange(fleet, group, exchanges, memos.exchange)
        for i in range(len(members)):
            if not members[i].rounds_left:
                continue
            for word in range(rows.shape[1]):
                for u in range(units):
                    rows[u, word] = group.rows[u, word, i]
            batch.cost[i], batch.shortfall[i] = total_cost(problem, rows, costing, dispatch_only)
            members[i].rounds_left = members[i].rounds_left - 1 if batch.shortfall[i] > 0 else 0
            if members[i].rounds_left:
                _tighten(group, i, costing.miss)
            else:
                unpack(rows, batch.commitment[i])


@inline
def _ignore_minimum_outputs(group: Group) -> None:
    """With room for any, nothing is shed and no unit is passed over."""
    for t in range(len(group.room)):
        for i in range(group.room.shape[1]):
            group.room[t, i] = NO_LIMIT


@inline
def _tighten(group: Group, i: int, miss: Floats) -> None:
    """Make a candidate's next round mend the hours that failed."""
    for t in range(len(miss)):
        if miss[t] > 0:
            group.spare[t, i] = min(group.spare[t, i], -miss[t])
        elif miss[t] < 0:
            group.room[t, i] = min(group.room[t, i], miss[t])
