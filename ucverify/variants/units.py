"""A unit with one part of its data left out, or with its starts priced in another way."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from ucverify.case import ExponentialStart, Piecewise, Quadratic, Start, Unit, reachable_starts
from ucverify.variants.choices import Ignorable, StartPricing

UnitChange = Callable[[Unit], Unit]


def hot_within_cold_hours(unit: Unit) -> Unit:
    """A hot and a cold start, whose cold-start hours counted from the end of `min_down`, and now from the stop."""
    match unit.starts:
        case (hot, cold) if hot.after > 0 and cold.after > unit.min_down:
            return replace(unit, starts=(Start(0, hot.cost), Start(cold.after - unit.min_down, cold.cost)))
    return unit


def _hot_after_min_down(unit: Unit) -> Unit:
    """The reverse of `hot_within_cold_hours`. A hot start that is listed from `min_down` is in that form already."""
    match unit.starts:
        case (hot, cold) if hot.after < unit.min_down:
            starts = (Start(unit.min_down, hot.cost), Start(cold.after + unit.min_down, cold.cost))
            return replace(unit, starts=starts)
    return unit


def _always_hot(unit: Unit) -> Unit:
    if isinstance(unit.starts, ExponentialStart):
        return replace(unit, starts=reachable_starts(unit, hours=1)[:1])
    return replace(unit, starts=unit.starts[:1])


def _always_cold(unit: Unit) -> Unit:
    if isinstance(unit.starts, ExponentialStart):
        return replace(unit, starts=(Start(0, unit.starts.fixed + unit.starts.cooling),))
    return replace(unit, starts=unit.starts[-1:])


def _without_p_min(unit: Unit) -> Unit:
    if isinstance(unit.fuel, Quadratic) or unit.p_min == 0:
        return replace(unit, p_min=0.0)
    at_zero = (0.0, _cost_at_zero(unit.fuel))
    return replace(unit, p_min=0.0, fuel=Piecewise((at_zero, *unit.fuel.points)))


def _without_no_load_cost(unit: Unit) -> Unit:
    if isinstance(unit.fuel, Quadratic):
        return replace(unit, fuel=replace(unit.fuel, constant=0.0))
    no_load_cost = _cost_at_zero(unit.fuel)
    return replace(unit, fuel=Piecewise(tuple((mw, cost - no_load_cost) for mw, cost in unit.fuel.points)))


def _cost_at_zero(fuel: Piecewise) -> float:
    """Where the first piece, extended, meets 0 MW."""
    if len(fuel.points) == 1:
        return fuel.points[0][1]
    (x0, y0), (x1, y1) = fuel.points[:2]
    return y0 - x0 * (y1 - y0) / (x1 - x0)


PRICING_STARTS: dict[StartPricing, UnitChange] = {
    "hot": _always_hot,
    "cold": _always_cold,
    "after_min_down": _hot_after_min_down,
}
IGNORING: dict[Ignorable, UnitChange] = {
    "ramps": partial(replace, ramp_up=None, ramp_down=None),
    "start_stop_limits": partial(replace, startup_limit=None, shutdown_limit=None),
    "min_up": partial(replace, min_up=1),
    "min_down": partial(replace, min_down=1),
    "must_run": partial(replace, must_run=False),
    "p_min": _without_p_min,
    "history": partial(replace, initial_hours=None, initial_power=None),
    "start_cost": partial(replace, starts=()),
    "stop_cost": partial(replace, stop_cost=0.0),
    "no_load_cost": _without_no_load_cost,
}
