"""A tabu search for any feasible commitment, for a run that has found none.

The repair commits and stops units by the hour's capacity, so under very tight ramps it can undo the few commitments
that work. This search mends only minimum times. It is led by the MW that the look-ahead misses, with a weight for each
hour that grows for as long as the hour fails.
"""

from collections.abc import Callable
from math import inf

import numpy as np

from ucverify.case import Bools, Floats
from ucverify.heuristics.kernel.arrays import SLACK, Ints, commitment_key
from ucverify.heuristics.kernel.problem import Problem
from ucverify.heuristics.repair.look_ahead import LookAhead, Outlook

# The effort. A bit is one unit in one hour.
_BITS_PER_STEP = 20_000  # in all its neighbours together
_NEIGHBOURS = (8, 100)  # the least and the most in a step
_MOST_BITS = 40_000_000  # in all steps together
_STEPS_PER_BIT = 20  # of the case, so that a tiny one ends soon
_LP_BITS = 100_000  # in all the commitments that get an exact dispatch
_MOST_LPS = 300
_DESCENT_PATIENCE = 10  # steps without a cheaper neighbour, once one is feasible

_MOST_UNITS_CHANGED = 3  # in a neighbour
_CHANGE_CHANCE = 0.25  # for each of them but the first
_END_CHANCE = 0.5  # that a changed span ends after any of its hours, on either side
_WHOLE_SIDE_CHANCE = 0.15  # that it reaches to the horizon's end instead
_SCATTER = 1.0  # the standard deviation of its hour around that which is aimed at
_ANY_HOUR = 0.3  # the odds of aiming at any hour, against 1 for those that fail
_UNPROVEN_MISS = 0.01  # the weight of a miss by the dispatch, against 1 for one by the ranges
_WEIGHT_GROWTH = 0.3  # of a failing hour's weight, in a step
_WEIGHT_DECAY = 0.98  # of what any weight has above 1


class LastResort:
    """One search.

    Args:
        problem: The normalised case.
        settle: Offers a commitment as the run's answer, and returns its exact cost: infinite if it is infeasible.
        rng: The source of the search's random numbers.
        expired: Says whether time is up.
    """

    def __init__(
        self, problem: Problem, settle: Callable[[Bools], float], rng: np.random.Generator, expired: Callable[[], bool]
    ) -> None:
        self._problem = problem
        self._look_ahead = LookAhead(problem)
        self._settle = settle
        self._rng = rng
        self._expired = expired
        size = len(problem.fleet.units) * len(problem.needs)
        self._count = int(np.clip(_BITS_PER_STEP // size, *_NEIGHBOURS))
        self._steps_left = min(_STEPS_PER_BIT * size, _MOST_BITS // (self._count * size))
        self._lps_left = min(_MOST_LPS, 1 + _LP_BITS // size)
        self._visited: set[bytes] = set()

    def search(self, start: Bools) -> None:
        """Walk from `start`, units by hours, until a commitment is feasible. Then offer the cheapest one near it."""
        if _is_hopeless(self._problem):
            return
        feasible = self._find_feasible(start)
        if feasible is not None:
            self._descend(feasible)

    def _find_feasible(self, on: Bools) -> Bools | None:
        weights = np.ones(on.shape[1])
        failing = np.zeros(on.shape[1], bool)
        while self._take_step():
            outlook = self._look_ahead.judge(self._neighbours(on, failing))
            score = outlook.miss @ weights * np.where(outlook.ruled_out, 1, _UNPROVEN_MISS)
            best = self._best_unvisited(outlook, score)
            if best is None:
                on = outlook.commitment[0]  # any one, to get away from what is known
                continue
            on = outlook.commitment[best]
            if self._is_feasible(outlook, best):
                return np.asarray(on)
            failing = outlook.miss[best] > 0
            weights = 1 + _WEIGHT_DECAY * (weights - 1) + _WEIGHT_GROWTH * failing
        return None

    def _descend(self, on: Bools) -> None:
        """Move to cheaper neighbours, by the look-ahead's cost, and offer the last."""
        cost = inf
        idle_steps = 0
        no_hour = np.zeros(on.shape[1], bool)
        while idle_steps < _DESCENT_PATIENCE and self._take_step():
            outlook = self._look_ahead.judge(self._neighbours(on, no_hour))
            best = outlook.cost.argmin()
            idle_steps += 1
            if outlook.cost[best] < cost:
                on = outlook.commitment[best]
                cost = outlook.cost[best]
                idle_steps = 0
        if cost < inf:
            self._settle(on)

    def _take_step(self) -> bool:
        self._steps_left -= 1
        return self._steps_left >= 0 and not self._expired()

    def _best_unvisited(self, outlook: Outlook, score: Floats) -> int | None:
        """The neighbour to move to, which from now on counts as visited."""
        for i in score.argsort(kind="stable"):
            key = commitment_key(outlook.commitment[i])
            if key not in self._visited:
                self._visited.add(key)
                return int(i)
        return None

    def _is_feasible(self, outlook: Outlook, i: int) -> bool:
        """By the exact dispatch, which may serve what the look-ahead neither serves nor rules out."""
        served = outlook.cost[i] < inf
        if outlook.ruled_out[i] or (self._lps_left <= 0 and not served):
            return False
        self._lps_left -= 1
        return self._settle(outlook.commitment[i]) < inf

    def _neighbours(self, on: Bools, failing: Bools) -> Bools:
        """Copies in which a few units take the other state around one hour, most often a failing one."""
        rng = self._rng
        count = self._count
        units, hours = on.shape
        odds = _ANY_HOUR / hours + failing / max(failing.sum(), 1)
        aim = rng.choice(hours, count, p=odds / odds.sum())
        neighbours = np.tile(on, (count, 1, 1))
        for change in range(_MOST_UNITS_CHANGED):
            unit = rng.integers(units, size=count)
            hour = np.rint(rng.normal(aim, _SCATTER)).astype(int).clip(0, hours - 1)
            span = self._spans_around(hour, hours)
            if change > 0:
                span &= rng.random((count, 1)) < _CHANGE_CHANCE
            rows = np.arange(count), unit
            neighbours[rows] = np.where(span, ~on[unit, hour, np.newaxis], neighbours[rows])
        return neighbours

    def _spans_around(self, hour: Ints, hours: int) -> Bools:
        """For each of these hours, a row that marks it and some hours on each side."""
        shape = 2, len(hour), 1
        lengths = self._rng.geometric(_END_CHANCE, shape)
        before, after = np.where(self._rng.random(shape) < _WHOLE_SIDE_CHANCE, hours, lengths)
        distance = np.arange(hours) - hour[:, np.newaxis]
        return np.asarray((-before < distance) & (distance < after))


def _is_hopeless(problem: Problem) -> bool:
    """Whether some hour fails for plain want of capacity, or for the output of units that cannot be off."""
    units = problem.fleet.units
    needs = problem.needs
    hour = np.arange(len(needs))[:, np.newaxis]
    capacity = (units["off_until"] <= hour) @ units["p_max"]
    minimum = (units["on_until"] > hour) @ units["p_min"]
    least = np.maximum(needs["least"], minimum + needs["reserve_down"])
    most = np.minimum(needs["most"], capacity - needs["reserve"])
    return bool((least > most + SLACK).any())
