"""A lower bound from hourly prices, which needs no solver and holds for any prices (docs/bounds.md)."""

from collections.abc import Callable
from math import fsum, inf
from typing import TypeVar

import numpy as np

from ucverify.case import Bools, Case, Floats, Unit, limit_series
from ucverify.case.thermal.unit import all_but_name, without_ramps
from ucverify.checker.floor.cheapest_plan import RunCosts, cheapest_plan
from ucverify.checker.floor.market import Market
from ucverify.checker.floor.net_costs import UnitPrices, hours_to_come_down, net_costs
from ucverify.checker.operation import fixed_status
from ucverify.features import INDEPENDENT_HOURS, POWER_SYSTEM, RAMPS, Support
from ucverify.reference import Prices, Regrets
from ucverify.tolerances import tolerances_of

FLOOR = Support("the floor", *INDEPENDENT_HOURS, *RAMPS, *POWER_SYSTEM)
"""It relaxes the floors at starts and stops, ramps that vary in time, and one-way storage, which keeps a bound true.

To drop a cost or a resource would not.
"""

_ROUNDING = 1e-15  # of one operation, as a share of its terms
_OTHER_OPERATIONS = 10  # beside a sum over the hours
_RAMP_TERMS = 4  # in which one ramp price stands
_T = TypeVar("_T")


def floor_at(case: Case, prices: Prices) -> float:
    """No schedule costs less. It is infinite if a unit has no legal plan."""
    FLOOR.require(case)
    market = Market(case, prices)
    cheapest = _for_each_unit(case, prices, market, cheapest_plan)
    return fsum([*market.terms(), *cheapest]) - _rounding(case, market)


def regrets_at(case: Case, prices: Prices, likely_on: Bools) -> Regrets:
    """How much the floor rises if a unit is not as `likely_on` says in one hour. Any guess gives true figures."""
    market = Market(case, prices)
    guesses = {unit.name: row for unit, row in zip(case.units, likely_on, strict=True)}

    def of_a_unit(unit: Unit, runs: RunCosts, status: Floats) -> Floats:
        least = cheapest_plan(unit, runs, status)
        table = np.zeros((2, case.hours))  # if it is off, and if it is on
        for t, unlikely in enumerate(1 - guesses[unit.name]):
            forced = status.copy()
            forced[t] = unlikely
            table[unlikely, t] = inf if status[t] == 1 - unlikely else cheapest_plan(unit, runs, forced) - least
        return table

    if_off, if_on = np.stack(_for_each_unit(case, prices, market, of_a_unit), axis=1)
    return Regrets(floor_at(case, prices) - _rounding(case, market), if_off, if_on)


def _for_each_unit(
    case: Case, prices: Prices, market: Market, solve: Callable[[Unit, RunCosts, Floats], _T]
) -> list[_T]:
    """Identical units with the same prices are solved once."""
    solved: dict[object, _T] = {}
    answers = []
    for g, unit in enumerate(case.units):
        own = UnitPrices(market.worth[g], market.reserve, market.reserve_down, market.ramps[:, g])
        key = (all_but_name(unit), own.ramps.tobytes())
        if key not in solved:
            seen = unit if prices.know_ramps else without_ramps(unit)
            solved[key] = solve(seen, RunCosts(net_costs(seen, case, own)), _forced_status(seen, case))
        answers.append(solved[key])
    return answers


def _rounding(case: Case, market: Market) -> float:
    """Huge prices cancel badly. Giving up more than any rounding error keeps the bound true."""
    p_max = np.array([unit.p_max for unit in case.units])
    highest = np.abs(market.worth).max(axis=0) + market.reserve + market.reserve_down
    size = highest.sum() * (max(case.demand) + case.renewable_limits[1].sum() + p_max.sum())
    size += _RAMP_TERMS * p_max @ market.ramps.sum(axis=(0, 2))
    return float(size * _ROUNDING * (case.hours + _OTHER_OPERATIONS) + market.error.sum() * p_max.sum())


def _forced_status(unit: Unit, case: Case) -> Floats:
    """Its fixed status; and where that is free, off if no output is within its limits, and on until it can stop."""
    status = fixed_status(unit, case.hours)
    room = limit_series(unit, "p_max", case.hours) - limit_series(unit, "p_min", case.hours)
    status[np.isnan(status) & (room < -tolerances_of(case).strict)] = 0.0
    status[np.isnan(status) & (np.arange(case.hours) < hours_to_come_down(unit, case))] = 1.0
    return status
