"""A first plan for a whole system, from its prices alone: the units' chances of running are rounded a few at a time."""

from collections.abc import Callable
from math import ceil

import numpy as np

from ucverify.case import Bools, Case, Floats
from ucverify.heuristics.market.ascent import Ascent, Precision
from ucverify.heuristics.market.dual import Dual
from ucverify.heuristics.system.moves import Moves
from ucverify.heuristics.system.rules import UnitRules

_PRECISION = Precision(blur=0.02, gain=1e-3)
_STEPS_A_ROUND = 12
_SURE = 0.03  # a chance so near 0 or 1 is not in doubt
_ON_FROM = 0.3  # of a chance: a unit too many costs less than one too few
_FIXED_AT_ONCE = 0.25  # of the units in doubt
_MOST_ROUNDS = 30


class Outline:
    """It knows the network, the stores and the ramps by their prices.

    Attributes:
        dual: Its last answers are the plan's amounts.
        floor: About the least that any schedule costs.
        node_prices: Those before any rounding.
        on: The commitment.
    """

    def __init__(self, case: Case, rng: np.random.Generator, expired: Callable[[], bool]) -> None:
        self.case = case
        self.rules = UnitRules(case)
        self.moves = Moves(self.rules, rng)
        self.dual = Dual(case)
        ascent = Ascent(self.dual, expired)
        for _ in ascent.rounds(_PRECISION):
            pass
        self.floor = ascent.floor
        self.node_prices: Floats = self.dual.node_prices(ascent.prices)
        self.on = self._round(ascent, expired)

    def _round(self, ascent: Ascent, expired: Callable[[], bool]) -> Bools:
        """Fix the largest units in doubt, and let the prices and the other units adapt."""
        fleet = self.dual.fleet
        is_free = (fleet.plans.status == 0).any(axis=1)
        for _ in range(_MOST_ROUNDS):
            on = self.moves.mended(fleet.chance_on > _ON_FROM)
            in_doubt = is_free & (np.abs(fleet.chance_on - on) > _SURE).any(axis=1)
            if not in_doubt.any() or expired():
                break
            largest_first = np.argsort(-fleet.most.max(axis=1) * in_doubt - in_doubt, kind="stable")
            fixed = largest_first[: ceil(_FIXED_AT_ONCE * in_doubt.sum())]
            fleet.plans.fix(fixed, np.where(on[fixed], 1.0, -1.0))
            is_free[fixed] = False
            ascent.price_overloaded_lines()
            ascent.climb(_PRECISION.blur, _PRECISION.promise, _STEPS_A_ROUND)
        return on
