"""A search over one case's commitments: a point is the units-by-hours table, flattened, and evaluating repairs it."""

from collections.abc import Callable
from functools import cached_property
from math import ceil, inf
from typing import NamedTuple, Self

import numpy as np

from ucverify.case import Bools, Case, Floats
from ucverify.errors import InputError
from ucverify.heuristics import Repair
from ucverify.heuristics.evaluator import Evaluator
from ucverify.heuristics.framework.last_resort import LastResort
from ucverify.heuristics.framework.search import Search, Stop
from ucverify.heuristics.kernel.arrays import commitment_key
from ucverify.heuristics.kernel.priority import commit_in_order, merit_order
from ucverify.heuristics.kernel.problem import Problem
from ucverify.heuristics.repair.batch import Evaluation
from ucverify.heuristics.repair.given_outputs import GivenOutputs
from ucverify.progress import Progress

__all__ = ["CommitmentSearch"]

Offer = Callable[[Bools, Floats | None], tuple[float, Floats]]
"""How a search offers its caller a commitment and its output, or a commitment for the caller to dispatch exactly.

It returns the checked cost, infinite if infeasible, and the output. The cheapest schedule offered is the run's answer.
"""

_BITS_PER_LP = 500  # with ramps, a case of n times this size solves an LP every n iterations
_LAST_RESORT_SHARE = 0.25  # of a time limit: the end of it, if nothing is feasible by then
_COST_DECIMALS = 5  # so that the order in which a processor adds seldom decides between equal schedules


class _Candidate(NamedTuple):
    cost: float
    point: Bools


class _Hybrid(NamedTuple):
    cost: float
    shares: Floats


class CommitmentSearch(Search[Bools]):
    """The `run` that a method of `solve` is given.

    An infeasible candidate costs more than any feasible one, and the more the further it falls short. Costs are in
    the case's own money, except where a name says "normalised": those are in the units of `problem`.

    Args:
        case: The case to search.
        offer: Is given the best candidates, and keeps the answer.
        stop: The budget.
        seed: For the run's generator.
        progress: Is told of each iteration, and of a compilation.
        repair: Which one. A run with the plain one has no last resort either.

    Attributes:
        case: The case to search.
        answer_cost: The checked cost of the best schedule offered so far; infinite until one is feasible.
        estimates: Whether the kernels' costs can differ from the exact ones, as they do with ramps.
    """

    def __init__(
        self, case: Case, offer: Offer, stop: Stop, seed: int, progress: Progress | None = None, repair: Repair = "full"
    ) -> None:
        super().__init__(self._repair, len(case.units) * case.hours, stop, seed, progress)
        self.case = case
        self.evaluator = Evaluator(case, repair=repair)
        self.problem = self.evaluator.problem
        self.estimates = self.problem.ramped
        self.answer_cost = inf
        self._offer = offer
        self._money = self.evaluator.scale.money
        self._normalised_ceiling = _cost_ceiling(self.problem)
        self._settled: set[bytes] = set()
        self._promising: _Candidate | None = None  # the best new one since the last LP
        self._last_settled: Bools | None = None
        self._has_last_resort = repair == "full"  # until it has been tried
        self._best_hybrid = _Hybrid(inf, np.empty(0))

    def evaluate_with_outputs(self, points: Bools, shares: Floats) -> Floats:
        """Internal: `evaluate`, but price the given outputs. Both arguments are repaired in place.

        Args:
            points: The commitments.
            shares: For each of their bits, how far the unit is from its least output towards its most, from 0 to 1.
        """

        def costs_of(rows: slice) -> Floats:
            self._repair(points[rows])
            costs = self._ranked(self._given_outputs.price(points[rows], shares[rows]))
            if costs.min() < self._best_hybrid.cost:
                self._best_hybrid = _Hybrid(costs.min(), shares[rows][costs.argmin()].copy())
            return costs

        return self._evaluate_by(costs_of, points)

    def priority_commitment(self, surplus: float = 0.0) -> Bools:
        """Internal: in each hour, the units of least full-load cost that cover demand, reserve and that share more."""
        units, needs = self.problem.fleet.units, self.problem.needs
        order = merit_order(units, self.problem.segments)
        capacities = (needs["least"] + needs["reserve"]) * (1 + surplus)
        by_hour = [commit_in_order(units, order, t, capacity) for t, capacity in enumerate(capacities)]
        return np.transpose(by_hour).ravel()

    @cached_property
    def _given_outputs(self) -> GivenOutputs:
        return GivenOutputs(self.problem)

    def settle(self, commitment: Bools) -> tuple[float, Floats]:
        """Offer a commitment, unrepaired, as the answer. With ramps this solves an LP, so it is for the best only.

        Args:
            commitment: Boolean, units by hours, or flattened.

        Returns:
            Its checked cost, infinite if it is infeasible, and its dispatch.
        """
        began = self.seconds
        cost, power = self._offer(commitment.reshape(self.evaluator.shape), None)
        self._reserved_seconds = self.seconds - began  # the last one, at the end of the run, will take as long
        self._note_settled(commitment)
        self.answer_cost = min(self.answer_cost, cost)
        return cost, power

    def settle_normalised(self, commitment: Bools) -> float:
        """`settle`, for a method that works on `problem`. Returns the cost in its units."""
        return self._settle_candidate(commitment) / self._money

    @property
    def normalised_answer_cost(self) -> float:
        """`answer_cost` in the units of `problem`."""
        return self.answer_cost / self._money

    def run(self, method: Callable[[Self], None]) -> None:
        """Let the method search, and then offer the best point that it evaluated. If all fail, try the last resort."""
        super().run(method)
        if self.best is not None:
            self._offer_best(self.best)
        if self.answer_cost == inf:
            super().run(CommitmentSearch._last_resort)
        if self.answer_cost < self.history[-1][1]:
            self.history_seconds[-1] = self.seconds
        self.history[-1] = self.evaluations, self.answer_cost

    def _settle_candidate(self, commitment: Bools) -> float:
        """`settle`, for a point that the kernels have repaired."""
        cost, _ = self.settle(commitment)
        return cost

    def _note_settled(self, commitment: Bools) -> None:
        self._settled.add(commitment_key(commitment))
        self._last_settled = commitment.copy()

    def _offer_best(self, best: Bools) -> None:
        """First with the kernel's dispatch, which is quick. Then with an exact one, if that is needed or may help."""
        if self._best_feasible_cost() < self.answer_cost:
            on = best.reshape(self.evaluator.shape)
            cost, _ = self._offer(on, self._output_of_best(on))
            self.answer_cost = min(self.answer_cost, cost)
        no_time_was_reserved = self.seconds_left <= 0 and not self._settled
        hurried = self.stopped == "interrupted" or no_time_was_reserved
        worth_settling = self.answer_cost == inf or (self.problem.ramped and not hurried)
        if worth_settling and commitment_key(best) not in self._settled:
            self.settle(best)

    def _output_of_best(self, on: Bools) -> Floats:
        """A hybrid answers with the outputs that it has found itself."""
        if self._best_hybrid.cost == self.best_cost:
            return self.evaluator.with_renewables(self._given_outputs.power(on, self._best_hybrid.shares))
        return self.evaluator.dispatch(on)

    def _last_resort(self) -> None:
        """Once in a run, search for any feasible commitment, from the nearest one that the method has met."""

        def expired() -> bool:
            return self.stopped == "interrupted" or self.seconds_left <= 0

        nearest = self._last_settled if self.best is None else self.best
        if not self._has_last_resort or nearest is None or not self.evaluations or expired():
            return
        self._has_last_resort = False
        settled_before = self._last_settled
        rng = np.random.default_rng(self.seed)  # its own, so that the method's draws stay the same
        LastResort(self.problem, self._settle_candidate, rng, expired).search(
            nearest.reshape(self.evaluator.shape).astype(bool)
        )
        if self.answer_cost == inf and self._last_settled is not settled_before and not expired():
            self.settle(nearest)  # the caller explains a failure by the last offer

    def _repair(self, points: Bools) -> Floats:
        if points.ndim != 2 or points.shape[1] != self.size or points.dtype != bool:
            raise InputError(f"candidates: must be Boolean rows of {self.size} bits, not {points.dtype} {points.shape}")
        contiguous = np.ascontiguousarray(points)
        repaired = self.evaluator.repairer.repair(contiguous.reshape(-1, *self.evaluator.shape), self.rng)
        if contiguous is not points:
            points[:] = contiguous
        cost = self._ranked(repaired)
        if self.estimates:
            self._keep_promising(contiguous, cost)
        return cost

    def _ranked(self, batch: Evaluation) -> Floats:
        cost_if_short = self._normalised_ceiling * (1 + batch.shortfall)
        return np.where(batch.shortfall > 0, cost_if_short, batch.cost.round(_COST_DECIMALS)) * self._money

    def _keep_promising(self, points: Bools, cost: Floats) -> None:
        unsettled = (i for i in cost.argsort(kind="stable") if commitment_key(points[i]) not in self._settled)
        best = next(unsettled, None)
        if best is not None and (self._promising is None or cost[best] < self._promising.cost):
            self._promising = _Candidate(cost[best], points[best].copy())

    def _is_lp_due(self) -> bool:
        return self.iteration % ceil(self.size / _BITS_PER_LP) == 0

    def _record(self) -> None:
        # The LP looks ahead, so it may serve what the kernel cannot.
        if (
            self._promising
            and self._is_lp_due()
            and self.stopped is None
            and self.seconds_left > self._reserved_seconds
        ):
            self._settle_candidate(self._promising.point)
            self._promising = None
        time_runs_out = self.seconds_left < _LAST_RESORT_SHARE * (self.stop.time_limit or 0)
        if time_runs_out and self.stopped is None and self._reported_cost() == inf:
            self._last_resort()
        super()._record()

    def _reported_cost(self) -> float:
        return min(self.answer_cost, self._best_feasible_cost())

    def _best_feasible_cost(self) -> float:
        """The kernel's cost of the best point evaluated; infinite if that is infeasible."""
        return self.best_cost if self.best_cost < self._normalised_ceiling * self._money else inf


def _cost_ceiling(problem: Problem) -> float:
    """More than any schedule can cost."""
    units = problem.fleet.units
    segments = problem.segments
    fuel = segments.width * (np.abs(segments.price) + segments.quadratic * segments.width)
    fixed = np.abs(units["base_cost"]) + units["stop_cost"] + problem.fleet.starts["cost"].max(axis=1)
    return float(1 + len(problem.needs) * (fuel.sum() + fixed.sum()))
