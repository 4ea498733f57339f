"""An estimate of what the ramps between two running hours add to the cost, which the annealing's tables cannot know.

A unit's capacity counts as *reachable* only within one ramp of its cheapest output in the hour before. Each MW of
demand and reserve beyond the reachable capacity is charged at the *ramp price*, which is learnt from exact costs.
Under the capacity rule, only demand has to be within reach.
"""

from math import inf

import numpy as np

from ucverify.case import Bools
from ucverify.heuristics.kernel.arrays import NO_LIMIT
from ucverify.heuristics.kernel.problem import Problem
from ucverify.heuristics.memetic.anneal import Annealer
from ucverify.heuristics.memetic.state import reserve_to_reach

_LOOK_AHEAD_CHANCE = 0.5
_SCATTER = 0.5  # the standard deviation of the logarithm of an hour's ramp price
_MOST_FALL = 4  # one exact cost counts as if it showed a price at most so many times lower
_MOST_RISE = 16  # or higher
_PRICE_RANGE = (0.01, 1000)  # as multiples of the typical energy price
_LEAST_MW = 1e-9  # keeps 0 out of a division


class RampEstimate:
    """Sets the reach and the ramp prices in an annealer's state."""

    def __init__(self, problem: Problem, annealer: Annealer, typical_price: float, rng: np.random.Generator) -> None:
        self._problem = problem
        self._annealer = annealer
        self._typical_price = typical_price
        self._rng = rng
        self._ramp_price = typical_price
        self._misled = False  # whether a commitment that looked feasible was not

    def centre_on(self, on: Bools) -> float:
        """Load a commitment, and from now on measure the reach from its dispatch. Returns as `Annealer.load` does."""
        cost = self._annealer.load(on)
        if not self._problem.ramped:
            return cost
        tables = self._annealer.tables
        state = self._annealer.state
        needs = self._problem.needs

        output = tables.output[:, state.hours["grid_point"]]
        ramps_hold = self._annealer.commitment | tables.units["ramps_at_switches"][:, np.newaxis]
        output = np.where(ramps_hold, output, NO_LIMIT)  # elsewhere an hour puts no limit on its neighbours
        state.reach[:, 0] = NO_LIMIT
        state.reach[:, 1:] = output[:, :-1] + tables.units["ramp_up"][:, np.newaxis]
        if self._misled and self._rng.random() < _LOOK_AHEAD_CHANCE:  # perhaps it was by a fall in demand
            from_next_hour = output[:, 1:] + tables.units["ramp_down"][:, np.newaxis]
            state.reach[:, :-1] = np.minimum(state.reach[:, :-1], from_next_hour)
        reachable = np.minimum(tables.phases["ceiling"][state.phase], state.reach).sum(axis=0)
        state.hours["reachable_margin"] = reachable - needs["least"] - reserve_to_reach(self._problem)
        # The price is a rough mean over the hours, so scatter it and let the exact dispatch choose among the results.
        state.weights["ramp_price"] = self._ramp_price * self._rng.lognormal(0, _SCATTER, len(needs))
        return self._annealer.load(on)

    def learn(self, on: Bools, exact_cost: float) -> None:
        """Move the ramp price half way, on a logarithmic scale, to that which explains a commitment's exact cost."""
        annealer = self._annealer
        infeasible = exact_cost == inf
        self._misled |= infeasible
        self.centre_on(on)
        out_of_reach = -annealer.state.hours["reachable_margin"].clip(max=0).sum()
        if out_of_reach <= annealer.tables.shortage_surcharge and not infeasible:
            return  # too little to learn from
        old = self._ramp_price
        seen = (exact_cost - annealer.cost + annealer.ramp_cost) / max(out_of_reach, _LEAST_MW)
        new = np.sqrt(old * np.clip(seen, old / _MOST_FALL, old * _MOST_RISE))
        self._ramp_price = float(np.clip(new / self._typical_price, *_PRICE_RANGE)) * self._typical_price
