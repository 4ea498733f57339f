"""What the Lagrangian prices tell the memetic search: where to start, and which of its decisions are in doubt."""

from math import inf

import numpy as np

from ucverify.case import Bools
from ucverify.heuristics.framework.commitment import CommitmentSearch
from ucverify.heuristics.kernel.problem import Ints
from ucverify.heuristics.lagrangian.unit_dp import respond
from ucverify.heuristics.prices import Relaxation, ascend

_PICKS = 512  # places in an hour's table of units to draw from
_ANY, _DEPARTED = 0.3, 0.15  # odds of any unit, and of one that has left the plan, against 1 for those in doubt


class Guide:
    def __init__(self, run: CommitmentSearch) -> None:
        self._problem, self._rng, units = run.problem, run.rng, run.problem.units
        limit = run.stop.time_limit

        def late() -> bool:
            return run.stopped is not None or (limit is not None and run.seconds > limit / 4)

        relaxation = Relaxation(run.problem, np.ones(len(units)))
        self.prices = ascend(relaxation, 1e-5, late)
        # The prices of an infeasible case run away, and a windy day's may all be 0.
        self.usual_price = min(float(np.abs(self.prices[0]).mean()) or inf, relaxation.merit_prices()[1])
        self.plan = respond(run.problem, self.prices)[1]
        self.free: Bools = (units["on_until"] < run.case.hours) & (units["off_until"] < run.case.hours)
        self._doubt = np.zeros(self.plan.shape)
        for noise in np.geomspace(0.003, 0.3, 60):
            if not late():
                self._doubt += self.answer(noise) != self.plan

    def answer(self, noise: float) -> Bools:
        """What the units would do on their own if the prices were off by about this share."""
        shift = self._rng.normal(size=self.prices.shape[1]) + self._rng.normal()
        return respond(self._problem, self.prices + noise * self.usual_price * shift)[1]

    def alternative(self, on: Bools, hours: range) -> tuple[int, Bools] | None:
        """A unit, and the row that it would choose at other prices. Favours large ones: annealing seldom moves them."""
        odds = self._problem.units["p_max"] + self._problem.units["p_max"].mean() / 100
        if self._rng.random() < 0.5:
            other = self.answer(0.3 * 30 ** -self._rng.random())
            odds *= (other != on).any(axis=1)
        else:  # prices that no unit can ignore, for an hour or two
            hour, prices = self._rng.choice(hours), self.prices.copy()
            prices[:, hour : hour + self._rng.integers(1, 3)] += self._rng.choice([-100, 100]) * self.usual_price
            other = respond(self._problem, prices)[1]
            near = self._doubt[:, max(hour - 1, 0) : hour + 2].sum(axis=1)
            odds *= (other[:, hour] != on[:, hour]) * (near + 0.1 * near.mean() + 0.1)
        if not odds.any():
            return None
        unit = int(self._rng.choice(len(odds), p=odds / odds.sum()))
        return unit, other[unit]

    def picks(self, on: Bools, hours: range, fixed: int | None) -> Ints:
        """For each of the hours, units in proportion to how likely it is that they should change there."""
        allowed = self.free.copy()
        if fixed is not None and allowed.sum() > 1:
            allowed[fixed] = False
        odds = np.full((len(on), len(hours)), _ANY / len(on))
        for share, cells in ((1.0, self._doubt[:, hours]), (_DEPARTED, on[:, hours] != self.plan[:, hours])):
            odds += share * cells / np.maximum(cells.sum(axis=0), 1)
        ends = np.cumsum(odds.T * allowed, axis=1)
        ends = np.floor(ends / ends[:, -1:] * _PICKS + 0.999 * self._rng.random()).astype(np.int64)
        units = np.tile(np.arange(len(on), dtype=np.int64), len(hours))
        return np.repeat(units, np.diff(ends, prepend=0).ravel()).reshape(len(hours), _PICKS)
