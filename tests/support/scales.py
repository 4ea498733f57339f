"""A random tiny case in random units of money and power, and every party's answer set against enumeration."""

from dataclasses import dataclass, fields, is_dataclass, replace
from functools import cached_property
from math import inf

import numpy as np

from support import unit
from support.enumeration import enumerate_best
from support.random_cases import random_case, with_other_rules
from ucverify import Case, NoAnswerError, Piecewise, Quadratic, Schedule, Start, check, solve
from ucverify.bounding.incumbent import Incumbent
from ucverify.bounding.infeasible_prices import proves_infeasible
from ucverify.checker import floor_at
from ucverify.checker.floor.lagrangian import regrets_at
from ucverify.heuristics.prices import better_prices, search_prices
from ucverify.models.diagnosis import plain_conflicts
from ucverify.models.search.stages import MilpOptions, close_the_gap
from ucverify.reference import Prices
from ucverify.tolerances import tolerances_of

# The dimension of each field, by its name, from docs/model.md. A field that is not here has none that is scaled.
MW_OR_MWH = {
    *("demand", "reserve", "reserve_down", "load", "p_min", "p_max", "initial_power", "ramp_up", "ramp_down"),
    *("startup_limit", "shutdown_limit", "startup_floor", "shutdown_floor", "limit", "susceptance"),
    *("max_charge", "max_discharge", "inflow", "max_level", "min_level", "initial_level", "final_min", "final_max"),
}
DOLLARS = {"constant", "cost", "stop_cost", "fixed", "cooling"}
DOLLARS_PER_MWH = {"linear", "price", "charge_cost", "discharge_cost", "overflow_price", "reserve_shortfall_price"}


def rescaled(case, money=1.0, power=1.0):
    """The same problem with every sum times `money` and every output times `power`."""

    def convert(value, key=None):
        if isinstance(value, Piecewise):
            return Piecewise(tuple((mw * power, cost * money) for mw, cost in value.points))
        if is_dataclass(value):
            return replace(value, **{f.name: convert(getattr(value, f.name), f.name) for f in fields(value)})
        if isinstance(value, tuple):
            return tuple(convert(entry, key) for entry in value)
        if value is None:
            return None
        if key in MW_OR_MWH:
            return value * power
        if key in DOLLARS:
            return value * money
        if key in DOLLARS_PER_MWH:
            return value * money / power
        return value * money / power**2 if key == "quadratic" else value

    return convert(case)


class Alone(Incumbent):
    """Keeps the MILP's score in this process, with no heuristic beside it."""

    def prices(self):
        return Prices((10.0,) * self.case.hours, (0.0,) * self.case.hours)

    def chance_on(self):
        return None

    def regrets(self):
        return None


class Guided(Alone):
    """With what a search for prices finds."""

    @cached_property
    def _findings(self):
        *_, last = better_prices(self.case, gap=0.01)
        return last

    @cached_property
    def _regrets(self):
        return regrets_at(self.case, self.prices(), self.chance_on() > 0.5)

    def prices(self):
        return self._findings.prices

    def chance_on(self):
        return self._findings.chance_on

    def regrets(self):
        return self._regrets


def prove(case, start=None, *, guided=False, gap=0.0, **settings):
    incumbent = (Guided if guided else Alone)(case, gap)
    if start is not None:
        incumbent.offer(start)
    close_the_gap(case, incumbent, MilpOptions(**settings))
    return incumbent


@dataclass(frozen=True)
class Draw:
    """`optimum` and `commitment` were enumerated before rescaling, and are None if there is no schedule."""

    case: Case
    money: float
    power: float
    warm_start: bool
    has_outlier: bool
    optimum: float | None
    commitment: np.ndarray | None

    @property
    def slack(self):
        """What rounding may move a cost by: a relative 1e-7, or 0.0001 $ of the case before rescaling."""
        return 1e-4 * self.money + 1e-7 * abs(self.optimum)


def draw(seed, *, other_rules=False):
    rng = np.random.default_rng([seed, 1])
    money, power = 10 ** rng.uniform(-6, 9), 10 ** rng.uniform(-4, 3)
    original = random_case(seed, ramps=bool(rng.integers(2)))
    if other_rules:
        original = with_other_rules(original, seed)
    has_outlier = rng.random() < 0.2
    if has_outlier:
        original = _with_an_outlier(original, rng)
    optimum, commitment = enumerate_best(original)
    optimum = None if optimum is None else optimum * money
    return Draw(rescaled(original, money, power), money, power, bool(rng.integers(2)), has_outlier, optimum, commitment)


def _with_an_outlier(case, rng):
    """One number far from its fellows, of the kinds that users write for "never", "no limit" and "next to nothing"."""
    *others, last = case.units
    kind = rng.integers(4)
    if kind == 0:
        last = replace(last, starts=(Start(1, 10 ** rng.uniform(5, 14)),))
    elif kind == 1:
        shedding = Quadratic(0, 10 ** rng.uniform(3, 8), 0)
        last = unit(last.name, p_min=0, p_max=10 ** rng.uniform(3, 8), fuel=shedding)
    elif kind == 2:
        last = replace(last, p_max=10 ** rng.uniform(4, 8), fuel=Quadratic(150, 25, 0.01))
    else:
        tiny = rescaled(case, power=10 ** rng.uniform(-7, -2), money=10 ** rng.uniform(-9, -2))
        last = tiny.units[-1]
    return replace(case, units=[*others, last])


def disagreements(drawn):
    """A line for each way in which the MILP, the dispatch, the floor or a search contradicts enumeration."""
    case, optimum = drawn.case, drawn.optimum
    found = _search(case) if drawn.warm_start and optimum is not None else None
    start = None if found is None else found.schedule.arrays(case)[0]
    proof = prove(case, start)
    lowest = floor_at(case, search_prices(case))
    if optimum is None:
        if proof.best is not None:
            yield "a schedule was accepted, but there is none"
        if proof.lower_bound < inf:
            yield "the MILP did not prove that there is no schedule"
        return

    if plain_conflicts(case) or proves_infeasible(case, lowest):
        yield "a feasible case was called infeasible"
    if proof.lower_bound > optimum + drawn.slack:
        yield f"the MILP's bound {proof.lower_bound!r} is above the optimum {optimum!r}"
    if proof.cost < optimum - drawn.slack:
        yield f"the MILP's schedule costs {proof.cost!r}, below the optimum {optimum!r}"
    left = proof.cost - proof.lower_bound
    excused = proof.doubt and (drawn.has_outlier or left <= drawn.slack)  # a weaker bound, and it says so
    if left > tolerances_of(case).half_cent and not excused:
        yield f"the MILP left a gap, from {proof.lower_bound!r} to {proof.cost!r} ({proof.doubt})"
    if lowest > optimum + drawn.slack:
        yield f"the floor {lowest!r} is above the optimum {optimum!r}"
    if found is not None and found.cost.total < optimum - drawn.slack:
        yield f"the search's {found.cost.total!r} is below the optimum {optimum!r}"
    dispatched = check(case, Schedule.from_arrays(case, drawn.commitment), reference=False)
    if not dispatched.feasible or abs(dispatched.cost.total - optimum) > drawn.slack:
        yield f"the optimal commitment is dispatched at {dispatched.cost.total!r}: {dispatched.violations}"


def _search(case):
    try:
        return solve(case, population=6, iterations=2)
    except NoAnswerError:
        return None
