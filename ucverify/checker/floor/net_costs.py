"""The least that a unit's hour on can cost, less what it earns at given prices (docs/bounds.md)."""

from math import inf
from typing import NamedTuple

import numpy as np

from ucverify.case import Case, Floats, Piecewise, Quadratic, Unit, limit_series
from ucverify.checker.pricing import fuel_cost
from ucverify.tolerances import tolerances_of

_DEEPEST = 6  # hours after a start, or before a stop, whose ceilings are followed


class UnitPrices(NamedTuple):
    """$ for a MW in each hour. A ramp's price is for the change into that hour, and counts from the second."""

    energy: Floats
    reserve: Floats
    reserve_down: Floats
    ramps: Floats  # up, and then down


def net_costs(unit: Unit, case: Case, prices: UnitPrices) -> Floats:
    """Indexed by the hours since the run began, the hours until it ends, and the hour.

    The last index of each of the first two stands for all longer times. What the limits forbid is infinite.
    """
    least = limit_series(unit, "p_min", case.hours)
    most = limit_series(unit, "p_max", case.hours)
    rising, falling = _trajectories(unit, case)
    is_first = (np.arange(len(rising)) == 0)[:, None, None]
    is_last = (np.arange(len(falling)) == 0)[:, None]
    fall_to, rise_to = _reach_of_initial_power(unit, case.hours)
    by_rise = np.minimum(rising[:, None, None], rise_to)
    by_ramps = np.minimum(by_rise, falling[:, None])
    lowest = np.maximum(least, fall_to)
    highest = np.clip(by_ramps, lowest, most)

    # Between two hours on, each MW of change pays the ramp's price, and each MW that the ramp allows earns it.
    up_now, down_now = (np.where(is_first, 0.0, np.append(0.0, price[1:])) for price in prices.ramps)
    up_next, down_next = (np.where(is_last, 0.0, np.append(price[1:], 0.0)) for price in prices.ramps)
    reserve_price = prices.reserve * unit.gives_reserve
    down_price = prices.reserve_down * unit.gives_reserve
    if case.reserve_rule == "capacity":
        floor, ceiling, top = least, most, highest
    else:
        reserve_price = np.maximum(reserve_price - up_now, 0.0)
        by_stop = np.where(is_last & (case.reserve_rule == "deliverable"), _limit(unit.shutdown_limit), inf)
        floor = lowest
        ceiling = top = np.clip(np.minimum(by_rise, by_stop), highest, most)
    ramp_rent = up_now * np.minimum(_limit(unit.ramp_up), top - unit.p_min)
    ramp_rent += down_next * np.minimum(_limit(unit.ramp_down), highest - unit.p_min)

    worth = prices.energy - reserve_price + down_price - (up_now - down_now) + (up_next - down_next)
    outputs = np.broadcast_arrays(lowest, highest, *_turning_points(unit, worth / case.weights))
    power = np.clip(outputs, lowest, highest)
    net = (case.weights * fuel_cost(unit, power) - worth * power).min(axis=0)
    net += down_price * floor - reserve_price * ceiling - ramp_rent
    is_forbidden = np.minimum(rising[:, None, None], falling[:, None]) < lowest - tolerances_of(case).strict
    return np.where(is_forbidden, inf, net)


def hours_to_come_down(unit: Unit, case: Case) -> int:
    """For so long, its initial power keeps a unit from stopping."""
    if unit.initial_power is None or (unit.initial_hours or 0) < 0:
        return 0
    _, falling = _trajectories(unit, case)
    excess = unit.initial_power - falling[0] - tolerances_of(case).strict
    hours = 0
    while excess > 0 and hours < case.hours:
        excess -= _limit(unit.ramp_down)
        hours += 1
    return hours


def _trajectories(unit: Unit, case: Case) -> tuple[Floats, Floats]:
    """The most MW in the first hours of a run, and in the last ones, backwards. Each ends with no limit."""

    def trajectory(limit: float, ramp: float) -> Floats:
        ceilings = [min(limit, unit.p_min + ramp) if case.ramp_rule == "above_minimum" else limit]
        while ceilings[-1] + ramp < unit.p_max and len(ceilings) < _DEEPEST:
            ceilings.append(ceilings[-1] + ramp)
        return np.array([*ceilings, inf])

    rising = trajectory(_limit(unit.startup_limit), _limit(unit.ramp_up))
    falling = trajectory(_limit(unit.shutdown_limit), _limit(unit.ramp_down))
    return rising, falling


def _reach_of_initial_power(unit: Unit, hours: int) -> tuple[Floats, Floats]:
    """The least and the most MW in each hour. Only the first has any, as a unit that is on then has not stopped."""
    fall_to, rise_to = np.full(hours, -inf), np.full(hours, inf)
    if unit.initial_power is not None and (unit.initial_hours or 0) > 0:
        fall_to[0] = unit.initial_power - _limit(unit.ramp_down)
        rise_to[0] = unit.initial_power + _limit(unit.ramp_up)
    return fall_to, rise_to


def _limit(mw: float | None) -> float:
    return inf if mw is None else mw


def _turning_points(unit: Unit, worth: Floats) -> Floats:
    """Outputs, along a new first axis, among which is each hour's best one unless that is at a limit."""
    if not (unit.series and unit.series.fuel):
        return _on_one_curve(unit.fuel, worth)
    each = [_on_one_curve(fuel, worth[..., t : t + 1]) for t, fuel in enumerate(unit.series.fuel)]
    count = max(map(len, each))
    return np.concatenate([np.resize(points, (count, *points.shape[1:])) for points in each], axis=-1)


def _on_one_curve(fuel: Quadratic | Piecewise, worth: Floats) -> Floats:
    if isinstance(fuel, Piecewise):
        return np.multiply.outer([mw for mw, _ in fuel.points[1:-1]], np.ones_like(worth))
    if fuel.quadratic == 0:
        return np.empty((0, *worth.shape))
    return np.array([(worth - fuel.linear) / (2 * fuel.quadratic)])
