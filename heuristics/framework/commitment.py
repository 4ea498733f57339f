"""A search over one case's commitments: a point is the units-by-hours table, flattened, and evaluating repairs it."""

from collections.abc import Callable
from math import ceil, inf
from typing import Any

import numpy as np

from ucverify.case import Bools, Case, Floats
from ucverify.errors import InputError
from ucverify.heuristics.evaluator import Evaluator
from ucverify.heuristics.framework.search import Search, Stop
from ucverify.heuristics.kernel.problem import CURVE, PRICE, WIDTH, Problem
from ucverify.progress import Progress

__all__ = ["CommitmentSearch"]

Judge = Callable[[Bools, Floats | None], tuple[float, Floats]]
"""The caller's cost of a commitment and its output, infinite if infeasible, and that output.

Given no output, it dispatches exactly. It keeps the best schedule that it has seen: that is the run's answer.
"""

_BITS_PER_LP = 500  # with ramps, a case of n times this size solves an LP every n iterations


class CommitmentSearch(Search[Bools]):
    """An infeasible candidate costs more than any feasible one, and the more the further it falls short."""

    def __init__(self, case: Case, judge: Judge, stop: Stop, seed: int, progress: Progress | None = None) -> None:
        super().__init__(self._repair, len(case.units) * case.hours, stop, seed, progress)
        self.case = case
        self.evaluator = Evaluator(case)
        self.problem = self.evaluator.problem
        self.settled_cost = inf
        self._judge = judge
        self._settled: set[bytes] = set()
        self._promising: tuple[float, Bools] | None = None  # the best new candidate since the last LP
        self._ceiling = _dearest(self.problem) * self.evaluator.scale.money

    def settle(self, commitment: Bools) -> tuple[float, Floats]:
        """Offer a commitment, unrepaired, as the answer. Returns its exact cost (infinite if infeasible) and dispatch.

        With ramps this solves an LP, so it is for the best candidates only.
        """
        began = self.seconds
        cost, power = self._judge(commitment.reshape(self.evaluator.shape), None)
        self._held_back = self.seconds - began
        self._settled.add(_key(commitment))
        self.settled_cost = min(self.settled_cost, cost)
        return cost, power

    def run(self, method: Callable[[Any], None]) -> None:
        super().run(method)
        if self.best is not None:
            on = self.best.reshape(self.evaluator.shape)
            if self.best_cost < min(self._ceiling, self.settled_cost):
                self.settled_cost = min(self.settled_cost, self._judge(on, self.evaluator.dispatch(on))[0])
            hurried = self.stopped == "interrupted" or (self.seconds_left <= 0 and not self._settled)
            if self.settled_cost == inf or (self.problem.ramped and not hurried):
                self._settle_best()
        self.history[-1] = self.evaluations, self.settled_cost

    def _settle_best(self) -> None:
        if self.best is not None and _key(self.best) not in self._settled:
            self.settle(self.best)

    def _repair(self, points: Bools) -> Floats:
        if points.ndim != 2 or points.shape[1] != self.size or points.dtype != bool:
            raise InputError(f"candidates: must be Boolean rows of {self.size} bits, not {points.dtype} {points.shape}")
        on = np.ascontiguousarray(points)
        cost, shortfall = self.evaluator.repair_in_place(on.reshape(-1, *self.evaluator.shape), self.rng)
        if on is not points:
            points[:] = on
        # Rounded, so that the order in which a processor adds does not decide between equal schedules.
        scale = self.evaluator.scale
        rounded = (cost / scale.money).round(5) * scale.money
        cost = np.where(shortfall > 0, self._ceiling * (1 + shortfall / scale.power), rounded)
        if self.problem.ramped:
            new = next((i for i in cost.argsort(kind="stable") if _key(on[i]) not in self._settled), None)
            if new is not None and (self._promising is None or cost[new] < self._promising[0]):
                self._promising = cost[new], on[new].copy()
        return cost

    def _record(self) -> None:
        # The LP looks ahead, so it may serve what the kernel cannot. The first also tells how long the last will take.
        due = self.iteration % ceil(self.size / _BITS_PER_LP) == 0
        if self._promising and due and self.stopped is None and self.seconds_left > self._held_back:
            self.settle(self._promising[1])
            self._promising = None
        super()._record()

    def _reported_cost(self) -> float:
        return min(self.settled_cost, self.best_cost if self.best_cost < self._ceiling else inf)


def _key(commitment: Bools) -> bytes:
    return np.packbits(commitment).tobytes()


def _dearest(problem: Problem) -> float:
    """More than any schedule can cost."""
    units, segments = problem.units, problem.segments
    fuel = segments[WIDTH] * (np.abs(segments[PRICE]) + segments[CURVE] * segments[WIDTH])
    fixed = np.abs(units["base_cost"]) + units["stop_cost"] + problem.start_cost.max(axis=1)
    return float(1 + len(problem.least) * (fuel.sum() + fixed.sum()))
