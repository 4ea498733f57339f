"""The size of a case's money and power, and the case in the units in which solvers see it (docs/scale.md).

HiGHS's tolerances and the search kernels' are absolute, so they hold only for numbers of ordinary size. Dividing by a
power of two changes no digit, so the normalised case is exactly the same problem.
"""

from dataclasses import dataclass, replace
from itertools import pairwise
from math import ceil, floor, log2

import numpy as np

from ucverify.case import (
    Case,
    ExponentialStart,
    Piecewise,
    Quadratic,
    Renewable,
    Start,
    StartCosts,
    Unit,
    dearest_start,
    once_per_case,
)
from ucverify.errors import InputError

_ORDINARY_UNIT_MW = (8.0, 8192.0)  # of the largest output that a unit can usefully make
_NORMAL_UNIT_MW = 256.0
_LEAST_ORDINARY_TOTAL = 1e4  # $ over the horizon
_NORMAL_TOTAL = 2.0**17
_MOST_ORDINARY_UNIT_HOUR = 2.0**18  # $
_NORMAL_UNIT_HOUR = 2.0**15
_LEAST_THERMAL_SHARE = 0.25  # of demand: reserve and minimum times keep units on, however much the wind blows


@dataclass(frozen=True, kw_only=True)
class Scale:
    """How large a case's numbers are. On a case of ordinary size, `money` and `power` are 1."""

    money: float
    """The $ that a solver counts as 1: a power of two."""
    power: float
    """The MW that a solver counts as 1: a power of two."""
    peak: float
    """MW of the highest demand. Without any demand, those of the largest unit."""
    total_cost: float
    """A rough estimate of a schedule's cost, in $; 0 if everything is free."""
    unit_hour_cost: float
    """The same for one hour of one running unit."""
    largest_coefficient: float
    """The largest sum of money that a model of the case holds, in $."""


@once_per_case
def scale_of(case: Case) -> Scale:
    peak = max(case.demand) or max(unit.p_max for unit in case.units)
    most_needed = peak + float(case.required_reserve.max())
    power = _power_scale(max(min(unit.p_max, most_needed) for unit in case.units))
    largest = max(_largest_coefficient(unit, power) for unit in case.units)
    estimate = _merit_order(case, peak)
    if not estimate.total:  # the cheapest units run for nothing, so starts or the other units decide
        estimate = _Estimate(total=largest, unit_hour=largest)
    return Scale(
        money=_money_scale(estimate),
        power=power,
        peak=peak,
        total_cost=estimate.total,
        unit_hour_cost=estimate.unit_hour,
        largest_coefficient=largest,
    )


@once_per_case
def normalised(case: Case) -> Case:
    """The case in the units of its `Scale`."""
    scale = scale_of(case)
    return in_units_of(case, money=scale.money, power=scale.power)


def in_units_of(case: Case, *, money: float, power: float) -> Case:
    """The same problem, with every sum divided by `money` and every output by `power`."""
    if money == power == 1:
        return case

    def hourly(series: tuple[float, ...]) -> tuple[float, ...]:
        return tuple(mw / power for mw in series)

    try:
        return replace(
            case,
            demand=hourly(case.demand),
            reserve=None if case.reserve is None else hourly(case.reserve),
            reserve_down=None if case.reserve_down is None else hourly(case.reserve_down),
            units=tuple(_unit_in_units_of(unit, money, power) for unit in case.units),
            renewables=tuple(Renewable(r.name, hourly(r.p_min), hourly(r.p_max)) for r in case.renewables),
        )
    except InputError as error:
        place = str(error).partition(":")[0]
        raise InputError(
            f"{case.name}: {place}: is too large beside the case's other numbers for floating-point arithmetic"
        ) from None


def power_of_two_above(value: float) -> float:
    return float(2.0 ** ceil(log2(value)))


def _power_of_two_below(value: float) -> float:
    return float(2.0 ** floor(log2(value)))


def _unit_in_units_of(unit: Unit, money: float, power: float) -> Unit:
    def limit(mw: float | None) -> float | None:
        return None if mw is None else min(mw, unit.p_max) / power  # users write 1e12 for "no limit"

    fuel = unit.fuel
    if isinstance(fuel, Quadratic):
        fuel = Quadratic(fuel.constant / money, fuel.linear * power / money, fuel.quadratic * power**2 / money)
    else:
        fuel = Piecewise(tuple((mw / power, cost / money) for mw, cost in fuel.points))
    return replace(
        unit,
        p_min=unit.p_min / power,
        p_max=unit.p_max / power,
        fuel=fuel,
        starts=_starts_in_units_of(unit.starts, money),
        stop_cost=unit.stop_cost / money,
        initial_power=limit(unit.initial_power),
        ramp_up=limit(unit.ramp_up),
        ramp_down=limit(unit.ramp_down),
        startup_limit=limit(unit.startup_limit),
        shutdown_limit=limit(unit.shutdown_limit),
    )


def _starts_in_units_of(starts: StartCosts, money: float) -> StartCosts:
    if isinstance(starts, ExponentialStart):
        return replace(starts, fixed=starts.fixed / money, cooling=starts.cooling / money)
    return tuple(Start(start.after, start.cost / money) for start in starts)


@dataclass(frozen=True, kw_only=True)
class _Estimate:
    total: float
    unit_hour: float


def _power_scale(largest_output: float) -> float:
    least, most = _ORDINARY_UNIT_MW
    if largest_output == 0 or least <= largest_output <= most:
        return 1.0
    return _power_of_two_below(largest_output / _NORMAL_UNIT_MW)


def _money_scale(estimate: _Estimate) -> float:
    if estimate.unit_hour > _MOST_ORDINARY_UNIT_HOUR:
        return _power_of_two_below(estimate.unit_hour / _NORMAL_UNIT_HOUR)
    if 0 < estimate.total < _LEAST_ORDINARY_TOTAL:
        return _power_of_two_below(estimate.total / _NORMAL_TOTAL)
    return 1.0


def _merit_order(case: Case, peak: float) -> _Estimate:
    """Load the units by their average cost. One that stands for shed load, at any price, then seldom counts."""
    demand = np.array(case.demand)
    need = np.maximum(demand - case.renewable_limits[1].sum(axis=0), _LEAST_THERMAL_SHARE * demand)
    units = [unit for unit in case.units if unit.p_max > 0]
    if not units:
        return _Estimate(total=0.0, unit_hour=0.0)
    output = np.array([min(max(peak, unit.p_min), unit.p_max) for unit in units])
    cost = np.array([_size_of_fuel_cost(unit, mw) for unit, mw in zip(units, output.tolist(), strict=True)])
    order = np.argsort(cost / output, kind="stable")
    loaded = np.cumsum([0.0, *output[order]])
    total = float(np.interp(need, loaded, np.cumsum([0.0, *cost[order]])).sum())
    unit_hours = int(np.searchsorted(loaded[:-1], need).sum())
    return _Estimate(total=total, unit_hour=total / max(unit_hours, 1))


def _size_of_fuel_cost(unit: Unit, mw: float) -> float:
    """With every term taken as positive, so that a subsidy cannot cancel a cost."""
    fuel = unit.fuel
    if isinstance(fuel, Quadratic):
        return abs(fuel.constant) + abs(fuel.linear) * mw + fuel.quadratic * mw**2
    outputs, costs = np.array(fuel.points).T
    return float(np.interp(mw, outputs, np.abs(costs)))


def _largest_coefficient(unit: Unit, power: float) -> float:
    """Of the sums paid for a start, a stop, an hour on, or `power` MW more."""
    fuel = unit.fuel
    sums = [unit.stop_cost, dearest_start(unit.starts), _size_of_fuel_cost(unit, unit.p_min)]
    if isinstance(fuel, Quadratic):
        steepest = abs(fuel.linear) + 2 * fuel.quadratic * unit.p_max
        return max(*sums, steepest * power, fuel.quadratic * unit.p_max**2)
    slopes = [(y1 - y0) / (x1 - x0) for (x0, y0), (x1, y1) in pairwise(fuel.points)] or [0.0]
    steepest = max(map(abs, slopes))
    return max(*sums, steepest * power, (slopes[-1] - slopes[0]) * unit.p_max)
