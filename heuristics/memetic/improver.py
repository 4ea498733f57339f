"""The memetic method's local search: anneal a commitment within the run's budget, and price the best ones exactly."""

from collections.abc import Generator
from hashlib import sha256
from math import ceil, inf
from typing import NamedTuple

import numpy as np

from ucverify.case import Bools
from ucverify.heuristics.framework.commitment import CommitmentSearch
from ucverify.heuristics.kernel.random_numbers import new_keys
from ucverify.heuristics.lagrangian.unit_dp import RESERVE
from ucverify.heuristics.memetic.anneal import Annealer, Batch
from ucverify.heuristics.memetic.guide import Guide
from ucverify.heuristics.memetic.ramp_estimate import RampEstimate

MOVES_PER_ITERATION = 20_000

_COOLING = 40  # an anneal's first temperature over its last
_LEAST_PENALTY_MARKUP = 0.05  # a shortage costs at least the reserve prices and this share of the typical energy price
_FIRST_PENALTY = 1.5  # times the least, in the hours that are annealed
_OUTSIDE_PENALTY = 20  # in the others: no move is aimed at them, so none may spoil them
_FIRST_PACE = 1e6  # moves a second, until they are measured
_PACE_SMOOTHING = 0.2  # the weight of the latest measurement
_USABLE_TIME = 0.9  # the share of the time left that an anneal plans for


class Member(NamedTuple):
    """A commitment and its cost."""

    cost: float  # normalised; infinite if infeasible
    on: Bools


class Improver:
    """Anneals whatever commitment `annealer` holds. With ramps, its costs are estimates until `price_exactly`."""

    def __init__(self, run: CommitmentSearch, guide: Guide) -> None:
        self._run = run
        self._guide = guide
        self.annealer = Annealer(run.problem, new_keys(run.rng, 1))
        self.ramps = RampEstimate(run.problem, self.annealer, guide.typical_price, run.rng)
        least_penalty = guide.prices[RESERVE:].sum(axis=0) + _LEAST_PENALTY_MARKUP * guide.typical_price
        self.annealer.state.weights["least_penalty"] = least_penalty
        self._pace = _FIRST_PACE
        self._exact_costs: dict[bytes, float] = {}
        self._unfinished: Bools | None = None  # the best commitment of an anneal that is under way

        self.annealer.load(guide.plan)
        unit_hours = max(int(guide.plan.sum()), 1)
        self._unit_hour_cost = abs(self.annealer.cost) / unit_hours or 1.0

    def cost_floor(self, on: Bools) -> float:
        """Load a commitment. Returns a cost that no dispatch of it can beat, but for the grid's interpolation."""
        cost = self.annealer.load(on)
        return cost - self.annealer.ramp_cost

    def improve(
        self, hours: range, moves: int, heat: float, held_unit: int | None = None
    ) -> Generator[None, None, Member]:
        """Anneal the loaded commitment, pausing between batches of moves. It cools faster if the budget is short.

        Args:
            hours: Those that moves are aimed at.
            moves: How many to try.
            heat: The first temperature, as a share of the mean cost of one unit running for one hour.
            held_unit: A unit that is not to change.

        Returns:
            The best commitment met that is short in no hour; or else the last one, at an infinite cost.
        """
        best = self.annealer.commitment
        best_cost = inf
        candidates = self._guide.move_candidates(best, hours, held_unit)
        self._reset_penalties(hours)
        temperature = heat * self._unit_hour_cost
        last_temperature = temperature / _COOLING
        while True:
            moves = max(1, int(min(moves, self._affordable_moves())))
            size = ceil(moves / ceil(moves / MOVES_PER_ITERATION))  # equal batches, so that the last is not tiny
            batch = Batch(
                moves=size,
                lenient_moves=size if moves > size else size // 2,
                first_temperature=temperature,
                last_temperature=temperature * (last_temperature / temperature) ** (size / moves),
                first_hour=hours.start,
                candidates=candidates,
            )
            best_cost = self._run_batch(batch, best, best_cost)
            moves -= size
            temperature = batch.last_temperature
            found = best_cost < inf
            self._unfinished = best if moves and found else None
            if not moves:
                return Member(best_cost, best if found else self.annealer.commitment)
            yield

    def price_exactly(self, on: Bools) -> Member:
        """Offer a commitment as the run's answer, once, and let the ramp estimate learn from its exact cost."""
        key = sha256(np.packbits(on).tobytes()).digest()
        if key not in self._exact_costs:
            self._exact_costs[key] = self._run.settle_normalised(on)
            if self._run.problem.ramped:
                self.ramps.learn(on, self._exact_costs[key])
        return Member(self._exact_costs[key], on)

    def finish(self) -> None:
        """Save what can be saved when the run ends in the middle of an anneal, or before the first."""
        run = self._run
        if self._unfinished is not None and (run.answer_cost == inf or not run.estimates):
            self.price_exactly(self._unfinished)
        if run.answer_cost == inf:
            repaired = run.evaluator.repair(self.annealer.commitment)
            self.price_exactly(repaired.commitment[0])

    def _reset_penalties(self, hours: range) -> None:
        weights = self.annealer.state.weights
        weights["penalty"] = _OUTSIDE_PENALTY * weights["least_penalty"]
        weights["penalty"][hours] = _FIRST_PENALTY * weights["least_penalty"][hours]

    def _run_batch(self, batch: Batch, best: Bools, best_cost: float) -> float:
        """Anneal, count the moves, and measure their pace."""
        began = self._run.seconds
        best_cost = self.annealer.anneal(batch, best, best_cost)
        self._run.evaluations += batch.moves
        if batch.moves > MOVES_PER_ITERATION / 2:
            seconds = max(self._run.seconds - began, 1 / _FIRST_PACE)
            self._pace += _PACE_SMOOTHING * (batch.moves / seconds - self._pace)
        return best_cost

    def _affordable_moves(self) -> float:
        run = self._run
        limits = [_USABLE_TIME * run.seconds_left * self._pace]
        if run.stop.iterations is not None:
            limits.append((run.stop.iterations - run.iteration) * MOVES_PER_ITERATION)
        if run.stop.evaluations is not None:
            limits.append(run.stop.evaluations - run.evaluations)
        return min(limits)
