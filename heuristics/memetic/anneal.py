"""Simulated annealing over commitments. An hour may fall short, at a penalty that rises for as long as it does."""

from typing import NamedTuple

import numpy as np

from ucverify.case import Bools
from ucverify.heuristics.kernel.arrays import Ints
from ucverify.heuristics.kernel.jit import inline, lean_kernel
from ucverify.heuristics.kernel.problem import Problem
from ucverify.heuristics.kernel.random_numbers import Keys, random_below
from ucverify.heuristics.memetic.incremental import accept, discard, fuel_floor, load, price_fuel, price_margins
from ucverify.heuristics.memetic.moves import propose
from ucverify.heuristics.memetic.state import ListScratch, Move, State, new_list_scratch, new_move, new_state
from ucverify.heuristics.memetic.tables import OFF_PHASE, Tables, build_tables

_MOVES_PER_UPDATE = 100  # of the temperature and the penalties
_RAISE = 1.02  # a short hour's penalty at each update
_LOWER = 0.99  # that of any other hour
_RAISE_STEEPLY = 1.15
_MOST_PENALTY = 1e9  # times the least
_LEAST_GAIN = 1e-11  # as a share of the cost; less may be rounding
_UNIFORM_STEPS = 1 << 30


class Batch(NamedTuple):
    """The moves of one call of the annealing."""

    moves: int
    lenient_moves: int  # after so many, the penalties only rise, and steeply, so as to end feasible
    first_temperature: float
    last_temperature: float
    first_hour: int  # of those that moves are aimed at
    candidates: Ints  # for each hour from `first_hour` on, the units to draw from


class Annealer:
    """Holds one commitment at a time, prices it, and anneals it.

    Args:
        problem: The normalised case. All costs here are in its units.
        stream: One key, from which the moves are drawn.
    """

    def __init__(self, problem: Problem, stream: Keys) -> None:
        hours = len(problem.needs)
        self.tables = build_tables(problem)
        self.state = new_state(problem, self.tables)
        self._move = new_move(hours)
        self._lists = new_list_scratch(hours)
        self._stream = stream

    @property
    def commitment(self) -> Bools:
        """A copy of the commitment, units by hours."""
        return np.asarray(self.state.phase != OFF_PHASE)

    @property
    def cost(self) -> float:
        """That of the commitment, with the ramp cost and without penalties."""
        hourly = np.concatenate([self.state.hours["fuel"], self.state.hours["ramp_cost"]])
        return float(hourly.sum() + self.state.switching_cost.sum())

    @property
    def ramp_cost(self) -> float:
        """The part of `cost` that is only an estimate of what the ramps between running hours add."""
        return float(self.state.hours["ramp_cost"].sum())

    def load(self, on: Bools) -> float:
        """Take up a commitment, but for rows that break their unit's rules. Returns its cost; infinity if short."""
        load(self.tables, self.state, self._move, on)
        return np.inf if self.state.hours["shortage"].any() else self.cost

    def anneal(self, batch: Batch, best: Bools, best_cost: float) -> float:
        """Try a batch of moves. Any feasible commitment that costs less than `best_cost` goes into `best`.

        Returns:
            What `best` then costs.
        """
        return _anneal(self.tables, self.state, self._move, self._lists, self._stream, batch, best, best_cost)


@lean_kernel
def _anneal(
    tables: Tables,
    state: State,
    move: Move,
    lists: ListScratch,
    stream: Keys,
    batch: Batch,
    best: Bools,
    best_cost: float,
) -> float:
    units, hours = best.shape
    cost = 0.0
    short_hours = 0
    for u in range(units):
        cost += state.switching_cost[u]
    for t in range(hours):
        cost += state.hours[t].fuel + state.hours[t].ramp_cost
        short_hours += int(state.hours[t].shortage > 0)

    temperature = batch.first_temperature
    cooling = batch.last_temperature / batch.first_temperature
    for tried in range(batch.moves + 1):
        if short_hours == 0 and cost < best_cost - _LEAST_GAIN * abs(cost):
            best_cost = cost
            for u in range(units):
                for t in range(hours):
                    best[u, t] = state.phase[u, t] != OFF_PHASE
        if tried == batch.moves:
            break
        if (tried + 1) % _MOVES_PER_UPDATE == 0:
            temperature = batch.first_temperature * cooling ** (tried / batch.moves)
            _update_penalties(state, batch, lenient=tried < batch.lenient_moves)

        offset = random_below(stream, len(batch.candidates))
        proposal = propose(tables, state, move, lists, batch.candidates[offset], batch.first_hour + offset, stream)
        # The Metropolis rule: a rise is below -temperature * log(uniform) with probability exp(-rise / temperature).
        uniform = (random_below(stream, _UNIFORM_STEPS) + 1) / _UNIFORM_STEPS
        allowed_rise = -temperature * np.log(uniform) - proposal.switching_change
        if proposal.slots == 0 or not _rises_less_than(tables, state, move, proposal.touched, allowed_rise):
            discard(move, proposal.touched)
            continue

        cost += proposal.switching_change
        for h in range(proposal.touched):
            before = state.hours[move.touched[h]]
            after = move.hours[move.touched[h]]
            cost += after.fuel - before.fuel + after.ramp_cost - before.ramp_cost
            short_hours += int(after.shortage > 0) - int(before.shortage > 0)
        accept(tables, state, move, proposal.slots, proposal.touched)
    return best_cost


@inline
def _update_penalties(state: State, batch: Batch, lenient: bool) -> None:
    for t in range(batch.first_hour, batch.first_hour + len(batch.candidates)):
        weights = state.weights[t]
        if state.hours[t].shortage > 0:
            if weights.penalty < _MOST_PENALTY * weights.least_penalty:
                weights.penalty *= _RAISE if lenient else _RAISE_STEEPLY
        elif lenient and weights.penalty > weights.least_penalty:
            weights.penalty *= _LOWER


@inline
def _rises_less_than(tables: Tables, state: State, move: Move, touched: int, limit: float) -> bool:
    """Whether the touched hours' costs and penalties rise by less than `limit`. Most moves fail on the quick floor."""
    least_rise = 0.0
    for h in range(touched):
        t = move.touched[h]
        price_margins(tables, state, move, t)
        least_rise += fuel_floor(tables, state, move, t) - state.hours[t].fuel + _other_rise(tables, state, move, t)
    if least_rise >= limit:
        return False
    rise = 0.0
    for h in range(touched):
        t = move.touched[h]
        price_fuel(tables, state, move, t)
        rise += move.hours[t].fuel - state.hours[t].fuel + _other_rise(tables, state, move, t)
    return rise < limit


@inline
def _other_rise(tables: Tables, state: State, move: Move, t: int) -> float:
    """The rise in the hour's penalty and ramp cost."""
    before = state.hours[t]
    after = move.hours[t]
    newly_short = int(after.shortage > 0) - int(before.shortage > 0)
    shortage = after.shortage - before.shortage + tables.shortage_surcharge * newly_short
    return float(state.weights[t].penalty * shortage + after.ramp_cost - before.ramp_cost)
