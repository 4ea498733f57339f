"""A lower bound from hourly prices, which needs no solver and holds for any prices (docs/bounds.md)."""

from collections import Counter
from dataclasses import fields
from math import fsum

import numpy as np
from numpy.typing import ArrayLike

from ucverify.case import Case, Floats, Quadratic, Unit, dearest_start
from ucverify.checker.pricing import fuel_cost, start_cost
from ucverify.errors import InputError
from ucverify.features import INDEPENDENT_HOURS, RAMPS, Support
from ucverify.reference import Prices

FLOOR = Support("the floor", *INDEPENDENT_HOURS, *RAMPS)
"""Ramp, start-up and shut-down limits are relaxed, which keeps a bound true. To drop a cost or a resource would not."""

_ROUNDING = 1e-15  # of one operation, as a share of its terms
_OTHER_OPERATIONS = 10  # beside a sum over the hours


def floor(
    case: Case, energy_prices: ArrayLike, reserve_prices: ArrayLike, reserve_down_prices: ArrayLike | None = None
) -> float:
    """No schedule costs less. It is infinite if a unit has no legal plan."""
    FLOOR.require(case)
    energy = np.asarray(energy_prices, dtype=float)
    reserve = np.asarray(reserve_prices, dtype=float)
    down = np.zeros(case.hours) if reserve_down_prices is None else np.asarray(reserve_down_prices, dtype=float)
    if not energy.shape == reserve.shape == down.shape == (case.hours,):
        raise InputError(f"prices: there must be one energy and one reserve price for each of {case.hours} hours")
    if not np.isfinite([energy, reserve, down]).all() or (reserve < 0).any() or (down < 0).any():
        raise InputError("prices: must be finite, and reserve prices must not be negative")
    least, most = case.renewable_limits
    terms = [
        *(energy * case.demand + reserve * case.required_reserve + down * case.required_reserve_down),
        -np.maximum(energy * least, energy * most).sum(),
    ]
    keys = [_all_but_name(unit) for unit in case.units]
    copies = Counter(keys)
    for key, unit in dict(zip(keys, case.units, strict=True)).items():
        terms.append(copies[key] * _cheapest_plan(unit, _net_cost_on(unit, energy, reserve, down)))
    # Huge prices cancel badly. Giving up more than any rounding error keeps the bound true.
    size = (np.abs(energy) + reserve + down).sum() * (max(case.demand) + most.sum() + sum(u.p_max for u in case.units))
    return fsum(terms) - float(size) * _ROUNDING * (case.hours + _OTHER_OPERATIONS)


def floor_at(case: Case, prices: Prices) -> float:
    return floor(case, prices.energy, prices.reserve, prices.reserve_down)


def dearest(case: Case) -> float:
    """No schedule costs more: as if every unit, in every hour, ran at its dearest output and also switched."""
    FLOOR.require(case)
    hourly = []
    for unit in case.units:
        running = fuel_cost(unit, np.array([unit.p_min, unit.p_max])).max()  # a convex curve is highest at an end
        switching = max(unit.stop_cost, dearest_start(unit.starts))
        hourly.append(max(running, 0.0) + switching)
    return case.hours * fsum(hourly)


def _all_but_name(unit: Unit) -> tuple[object, ...]:
    return tuple(getattr(unit, field.name) for field in fields(unit) if field.name != "name")


def _net_cost_on(unit: Unit, energy: Floats, reserve: Floats, down: Floats) -> Floats:
    """For each hour, the least of fuel cost less what output, and the room above and below it, earn."""
    worth = energy - reserve + down
    outputs = [np.full(worth.shape, unit.p_min), np.full(worth.shape, unit.p_max)]
    if not isinstance(unit.fuel, Quadratic):
        outputs += [np.full(worth.shape, mw) for mw, _ in unit.fuel.points[1:-1]]
    elif unit.fuel.quadratic > 0:
        outputs.append(np.clip((worth - unit.fuel.linear) / (2 * unit.fuel.quadratic), unit.p_min, unit.p_max))
    power = np.array(outputs)
    return np.asarray((fuel_cost(unit, power) - worth * power).min(axis=0) - reserve * unit.p_max + down * unit.p_min)


def _cheapest_plan(unit: Unit, net: Floats) -> float:
    if unit.initial_hours is None:
        return min(_cheapest_plan_after(unit, net, for_ever) for for_ever in (np.inf, -np.inf))
    return _cheapest_plan_after(unit, net, unit.initial_hours)


def _cheapest_plan_after(unit: Unit, net: Floats, initial_hours: float) -> float:
    """Dynamic programme over the hours at which the unit starts and stops."""
    hours = len(net)
    upto = [0.0, *np.cumsum(net).tolist()]  # the net cost of running in all hours before t
    rest_cost = start_cost(unit, np.arange(hours, dtype=float))
    first_start = start_cost(unit, np.arange(hours, dtype=float) + abs(initial_hours))
    was_on = initial_hours > 0
    can_rest = not unit.must_run
    first_stop = 1 if unit.initial_hours is None else 0  # with no history, hour 1 has no switch

    started = [np.inf] * hours  # least cost of a plan that starts in t, less upto[t]
    stopped = np.full(hours, np.inf)  # least cost of a plan whose first hour off is t
    may_stop = np.inf  # the best of `started` over runs that have served their minimum
    for t in range(hours):
        if was_on and t >= first_stop and t + initial_hours >= unit.min_up:
            may_stop = min(may_stop, 0.0)
        if t >= unit.min_up:
            may_stop = min(may_stop, started[t - unit.min_up])
        if can_rest:
            stopped[t] = may_stop + upto[t] + unit.stop_cost
        if not was_on and t - initial_hours >= unit.min_down and (can_rest or t == 0):
            started[t] = first_start[t] - upto[t]
        if t >= unit.min_down:
            restart = (stopped[: t - unit.min_down + 1] + rest_cost[t : unit.min_down - 1 : -1]).min()
            started[t] = min(started[t], restart - upto[t])
    endings = [min(started) + upto[hours], stopped.min()]
    if was_on:
        endings.append(upto[hours])  # on throughout
    elif can_rest:
        endings.append(0.0)  # off throughout
    return float(min(endings))
