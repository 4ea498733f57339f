"""Simulated annealing over commitments. An hour may fall short, at a penalty that rises for as long as it does."""

from typing import NamedTuple

import numpy as np

from ucverify.case import Bools
from ucverify.heuristics.compiling.jit import inline, lean_kernel
from ucverify.heuristics.kernel.arrays import Ints, Records
from ucverify.heuristics.kernel.problem import Problem
from ucverify.heuristics.kernel.random_numbers import Keys, random_below
from ucverify.heuristics.memetic.incremental import accept, discard, price_fuel, price_margins
from ucverify.heuristics.memetic.moves import propose, propose_row
from ucverify.heuristics.memetic.state import (
    HourBalance,
    ListScratch,
    Move,
    Phases,
    State,
    new_list_scratch,
    new_move,
    new_state,
)
from ucverify.heuristics.memetic.switch_lists import Span
from ucverify.heuristics.memetic.tables import LONGEST_RAMP, OFF_PHASE, Tables, build_tables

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
    judged_until: int  # a commitment counts as feasible if no hour of the window before this one is short


class _Tally(NamedTuple):
    """How a call of the annealing begins."""

    cost: float
    short_hours: int
    best_cost: float


_NO_MOVES = Batch(0, 0, 1.0, 1.0, first_hour=0, candidates=np.zeros((0, 0), np.int64), judged_until=0)


class Annealer:
    """Holds one commitment at a time, prices it, and anneals it.

    Args:
        problem: The normalised case. All costs here are in its units.
        stream: One key, from which the moves are drawn.

    Attributes:
        window: The hours that the last `load` took up. Moves stay inside them, and costs are theirs alone, up to a
            constant.
    """

    def __init__(self, problem: Problem, stream: Keys) -> None:
        hours = len(problem.needs)
        self.tables = build_tables(problem)
        self.state = new_state(problem, self.tables)
        self.window = Span(0, hours)
        self._hours = hours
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
        return float(self._balances["fuel"].sum() + self.ramp_cost + self.state.switching_cost.sum())

    @property
    def ramp_cost(self) -> float:
        """The part of `cost` that is only an estimate of what the ramps between running hours add."""
        return float(self._balances["ramp_cost"].sum())

    def load(self, on: Bools, window: Span | None = None) -> float:
        """Take up a commitment, but for rows that break their unit's rules. Returns its cost; infinity if short.

        With a window, `on` must differ from the present commitment only where moves inside that window can reach.
        """
        self.window = window or Span(0, self._hours)
        self._call(len(on) + 1, _NO_MOVES, on, _Tally(cost=0.0, short_hours=0, best_cost=-np.inf))
        return np.inf if self._balances["shortage"].any() else self.cost

    def anneal(self, batch: Batch, best: Bools, best_cost: float) -> float:
        """Try a batch of moves. Any feasible commitment that costs less than `best_cost` goes into `best`.

        Returns:
            What `best` then costs.
        """
        cost = self.cost
        short_hours = int(np.count_nonzero(self.state.hours["shortage"][self.window.begin : batch.judged_until]))
        if short_hours == 0 and cost < best_cost - _LEAST_GAIN * abs(cost):
            best_cost = cost
            self.copy_window(best)
        return self._call(0, batch, best, _Tally(cost, short_hours, best_cost))

    def copy_window(self, on: Bools) -> None:
        """Write the window's hours of the commitment into `on`."""
        hours = slice(*self.window)
        on[:, hours] = self.state.phase[:, hours] != OFF_PHASE

    @property
    def _balances(self) -> Records:
        return self.state.hours[slice(*self.window)]

    def _call(self, loads: int, batch: Batch, on: Bools, tally: _Tally) -> float:
        begin, end = self.window
        # A switch changes the phases of the hours around it, and those must be in the window too.
        movable = Span(begin + LONGEST_RAMP if begin > 0 else 0, end - LONGEST_RAMP if end < self._hours else end)
        scratch = self._move, self._lists, self._stream
        return _anneal(self.tables, self.state, *scratch, self.window, movable, loads, batch, on, tally)


@lean_kernel
def _anneal(
    tables: Tables,
    state: State,
    move: Move,
    lists: ListScratch,
    stream: Keys,
    window: Span,
    movable: Span,
    loads: int,
    batch: Batch,
    on: Bools,
    tally: _Tally,
) -> float:
    """Make so many moves that load `on`, or try those of the batch and keep the best commitment in `on`.

    One loop does both, so that the pricing is compiled once.
    """
    cost, short_hours, best_cost = tally
    temperature = batch.first_temperature
    cooling = batch.last_temperature / batch.first_temperature
    for tried in range(loads + batch.moves):
        if loads:
            proposal = propose_row(tables, state, move, on, tried, window)
            allowed_rise = np.inf
        else:
            if (tried + 1) % _MOVES_PER_UPDATE == 0:
                temperature = batch.first_temperature * cooling ** (tried / batch.moves)
                _update_penalties(state.hours, state.weights, batch, lenient=tried < batch.lenient_moves)
            offset = random_below(stream, len(batch.candidates))
            hour = batch.first_hour + offset
            proposal = propose(tables, state, move, lists, batch.candidates[offset], hour, movable, stream)
            # Metropolis: a rise is below -temperature * log(uniform) with probability exp(-rise / temperature).
            uniform = (random_below(stream, _UNIFORM_STEPS) + 1) / _UNIFORM_STEPS
            allowed_rise = -temperature * np.log(uniform) - proposal.switching_change
        if not proposal.valid or not _rises_less_than(tables, state, move, proposal.touched, allowed_rise):
            discard(move, proposal.touched)
            continue

        cost += proposal.switching_change
        for h in range(proposal.touched):
            t = move.touched[h]
            cost += _cost_change(state.hours[t], move.hours[t])
            if t < batch.judged_until:
                short_hours += _newly_short(state.hours[t], move.hours[t])
        accept(tables, state, move, proposal.slots, proposal.touched)
        if short_hours == 0 and cost < best_cost - _LEAST_GAIN * abs(cost):
            best_cost = cost
            _copy_hours(state.phase, on, movable)
    return best_cost


@inline
def _copy_hours(phase: Phases, on: Bools, hours: Span) -> None:
    for u in range(len(on)):
        source = phase[u, hours.begin : hours.end]  # indexed from 0, so that the loop vectorises
        target = on[u, hours.begin : hours.end]
        for t in range(len(source)):
            target[t] = source[t] != OFF_PHASE


@inline
def _update_penalties(balances: Records, hour_weights: Records, batch: Batch, lenient: bool) -> None:
    for t in range(batch.first_hour, batch.first_hour + len(batch.candidates)):
        weights = hour_weights[t]
        if balances[t].shortage > 0:
            if weights.penalty < _MOST_PENALTY * weights.least_penalty:
                weights.penalty *= _RAISE if lenient else _RAISE_STEEPLY
        elif lenient and weights.penalty > weights.least_penalty:
            weights.penalty *= _LOWER


@inline
def _rises_less_than(tables: Tables, state: State, move: Move, touched: int, limit: float) -> bool:
    """Whether the touched hours' costs and penalties rise by less than `limit`. Most moves fail on the quick floor."""
    for exactly in range(2):
        rise = 0.0
        for h in range(touched):
            t = move.touched[h]
            if exactly:
                price_fuel(tables, state, move, t)
            else:
                price_margins(tables, state, move, t)
            before = state.hours[t]
            after = move.hours[t]
            shortage = after.shortage - before.shortage + tables.shortage_surcharge * _newly_short(before, after)
            rise += _cost_change(before, after) + state.weights[t].penalty * shortage
        if rise >= limit:
            return False
    return True


@inline
def _cost_change(before: HourBalance, after: HourBalance) -> float:
    return after.fuel - before.fuel + after.ramp_cost - before.ramp_cost


@inline
def _newly_short(before: HourBalance, after: HourBalance) -> int:
    """1 if the hour falls short, -1 if it ceases to, and else 0."""
    return (after.shortage > 0) - (before.shortage > 0)
