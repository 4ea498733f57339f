"""The Lagrangian dual function: the floor under the optimum, as a function of the hourly prices.

floor = sum over units of their least net cost + sum over hours of (energy price * demand + reserve price * reserve)

A case that requires downward reserve has a third price, and a third such term, in each hour.
"""

from collections import Counter
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ucverify.case import Case, Floats, Unit
from ucverify.heuristics.kernel.problem import Problem, compile_problem
from ucverify.heuristics.kernel.segments import full_load_cost
from ucverify.heuristics.lagrangian.unit_dp import ENERGY, RESERVE_DOWN, respond
from ucverify.scale import Scale


class DualValue(NamedTuple):
    """The dual function at some prices."""

    floor: float
    subgradient: Floats  # the energy and reserves that the units' own choices leave unserved; shaped like the prices


class Dual:
    """The dual function of a problem in which unit i stands for `count[i]` alike.

    Attributes:
        merit_prices: A first guess: for energy, the full-load cost per MW of the last unit that each hour needs.
        price_level: The size of the largest of them, and never 0.
    """

    def __init__(self, problem: Problem, count: Floats) -> None:
        self._problem = problem
        self._count = count
        self._capacity = count * problem.fleet.units["p_max"]
        self._minimum = count * problem.fleet.units["p_min"]
        energy = self._merit_energy_prices()
        reserves = 2 if problem.needs["reserve_down"].any() else 1
        self.merit_prices: Floats = np.vstack([energy, np.zeros((reserves, len(energy)))])
        self.price_level = float(np.abs(energy).max()) or 1.0

    def __call__(self, prices: Floats) -> DualValue:
        """The floor at these prices, and a subgradient."""
        needs = self._problem.needs
        response = respond(self._problem, prices)
        demand = np.where(prices[ENERGY] > 0, needs["least"], needs["most"])  # renewables give all that pays
        required = np.array([demand, needs["reserve"]])
        output = np.einsum("i,it->t", self._count, response.power)
        capacity = np.einsum("i,it->t", self._capacity, response.on)
        offered = np.array([output, capacity - output])
        if len(prices) > RESERVE_DOWN:
            minimum = np.einsum("i,it->t", self._minimum, response.on)
            required = np.vstack([required, needs["reserve_down"]])
            offered = np.vstack([offered, output - minimum])
        floor = (self._count * response.net_cost).sum() + (prices * required).sum()
        return DualValue(float(floor), required - offered)

    def _merit_energy_prices(self) -> Floats:
        units = self._problem.fleet.units
        order = self._problem.fleet.priority_list
        needs = self._problem.needs
        cost = full_load_cost(units, self._problem.segments)
        cost_per_mw = np.divide(cost, units["p_max"], out=np.zeros(len(units)), where=self._capacity > 0)
        last_rank = np.searchsorted(np.cumsum(self._capacity[order]), needs["least"] + needs["reserve"])
        return np.asarray(cost_per_mw[order[np.minimum(last_rank, len(units) - 1)]])


def dual_without_ramps(case: Case, scale: Scale) -> Dual:
    """The dual of a case without its ramps, start-up and shut-down limits, normalised by `scale`.

    Units that are then alike are solved once.
    """
    relaxed = [_without_ramps(unit) for unit in case.units]
    counts = Counter(relaxed)
    names = dict(zip(relaxed, case.names, strict=False))  # for each kind, that of one of its units
    kinds = tuple(replace(kind, name=names[kind]) for kind in counts)
    problem = compile_problem(replace(case, units=kinds), scale)
    return Dual(problem, np.array(list(counts.values()), dtype=float))


def _without_ramps(unit: Unit) -> Unit:
    # A must-run unit that cannot start leaves no schedule, and then any prices will do.
    must_stay_off = unit.initial_hours is not None and -unit.min_down < unit.initial_hours < 0
    return replace(
        unit,
        name="unit",
        must_run=unit.must_run and not must_stay_off,
        initial_power=None,
        ramp_up=None,
        ramp_down=None,
        startup_limit=None,
        shutdown_limit=None,
    )
