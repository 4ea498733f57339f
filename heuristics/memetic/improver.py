"""The memetic method's local search: anneal a commitment within the run's budget, and price the best ones exactly."""

from collections.abc import Generator, Iterator
from hashlib import sha256
from math import ceil, inf
from typing import NamedTuple

from ucverify.case import Bools
from ucverify.heuristics.framework.commitment import CommitmentSearch
from ucverify.heuristics.kernel.arrays import commitment_key
from ucverify.heuristics.lagrangian.unit_dp import RESERVE
from ucverify.heuristics.memetic.anneal import Annealer, Batch
from ucverify.heuristics.memetic.budget import MOVES_PER_ITERATION, Budget
from ucverify.heuristics.memetic.guide import Guide
from ucverify.heuristics.memetic.ramp_estimate import RampEstimate
from ucverify.heuristics.memetic.switch_lists import Span

_COOLING = 40  # an anneal's first temperature over its last
_LEAST_PENALTY_MARKUP = 0.05  # a shortage costs at least the reserve prices and this share of the typical energy price
_FIRST_PENALTY = 1.5  # times the least, in the hours that are annealed
_OUTSIDE_PENALTY = 20  # in the others: no move is aimed at them, so none may spoil them
_LONGEST_PIECE = 48  # hours that are annealed together
_WINDOW_MARGIN = 48  # hours on each side of a piece that its moves may change, or whose phases they may


class Member(NamedTuple):
    """A commitment and its cost."""

    cost: float  # normalised; infinite if infeasible
    on: Bools


class _Piece(NamedTuple):
    """The part of an anneal that is aimed at a few of its hours."""

    hours: range
    moves: int
    is_last: bool


class Improver:
    """Anneals whatever commitment `annealer` holds. With ramps, its costs are estimates until `price_exactly`."""

    def __init__(self, run: CommitmentSearch, annealer: Annealer, guide: Guide, budget: Budget) -> None:
        self._run = run
        self._budget = budget
        self._guide = guide
        self.annealer = annealer
        self.ramps = RampEstimate(run.problem, self.annealer, guide.typical_price, run.rng)
        least_penalty = guide.prices[RESERVE:].sum(axis=0) + _LEAST_PENALTY_MARKUP * guide.typical_price
        self.annealer.state.weights["least_penalty"] = least_penalty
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

        Many hours are annealed piece by piece, so that the time for a move does not grow with the horizon.

        Args:
            hours: Those that moves are aimed at.
            moves: How many to try.
            heat: The first temperature, as a share of the mean cost of one unit running for one hour.
            held_unit: A unit that is not to change.

        Returns:
            The best commitment met that is short in no hour; or else the last one, at an infinite cost.
        """
        best = self.annealer.commitment
        pieces = ceil(len(hours) / _LONGEST_PIECE)
        for number in range(pieces):
            own_hours = hours[number * len(hours) // pieces : (number + 1) * len(hours) // pieces]
            share = int(min(moves / pieces, self._budget.moves_left / (pieces - number)))
            if share < 1 and number > 0:
                break
            piece = _Piece(own_hours, max(share, 1), is_last=number == pieces - 1)
            yield from self._anneal(best, piece, heat * self._unit_hour_cost, held_unit)
        self._unfinished = None
        return Member(self.annealer.load(best), best)

    def price_exactly(self, on: Bools) -> Member:
        """Offer a commitment as the run's answer, once, and let the ramp estimate learn from its exact cost."""
        key = sha256(commitment_key(on)).digest()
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

    def _anneal(self, best: Bools, piece: _Piece, temperature: float, held_unit: int | None) -> Iterator[None]:
        """Improve `best` in place, and leave it loaded."""
        began = self._run.seconds
        annealer = self.annealer
        hours = piece.hours
        window = Span(max(hours.start - _WINDOW_MARGIN, 0), min(hours.stop + _WINDOW_MARGIN, best.shape[1]))
        annealer.load(best, window)
        self._reset_penalties(hours, window)
        candidates = self._guide.move_candidates(best, hours, held_unit)
        self._budget.note_pace(0, self._run.seconds - began)  # with many pieces, getting ready counts

        last_temperature = temperature / _COOLING
        best_cost = inf
        moves = piece.moves
        while moves:
            size = ceil(moves / ceil(moves / MOVES_PER_ITERATION))  # equal batches, so that the last is not tiny
            batch = Batch(
                moves=size,
                lenient_moves=size if moves > size else size // 2,
                first_temperature=temperature,
                last_temperature=temperature * (last_temperature / temperature) ** (size / moves),
                first_hour=hours.start,
                candidates=candidates,
                judged_until=window.end if piece.is_last else hours.stop,  # later pieces mend their own hours
            )
            yield from self._budget.spend(size)
            began = self._run.seconds
            best_cost = annealer.anneal(batch, best, best_cost)
            self._budget.note_pace(size, self._run.seconds - began)
            self._unfinished = best if best_cost < inf and piece.is_last else None
            temperature = batch.last_temperature
            moves = int(min(moves - size, max(self._budget.moves_left, 1)))
        if best_cost == inf:
            annealer.copy_window(best)
        annealer.load(best, window)

    def _reset_penalties(self, hours: range, window: Span) -> None:
        weights = self.annealer.state.weights
        around = slice(*window)
        weights["penalty"][around] = _OUTSIDE_PENALTY * weights["least_penalty"][around]
        weights["penalty"][hours] = _FIRST_PENALTY * weights["least_penalty"][hours]
