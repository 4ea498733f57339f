"""A unit with one part of its data left out, or with its starts priced in another way."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from ucverify.case import ExponentialStart, Piecewise, Quadratic, Start, Unit, UnitSeries, reachable_starts
from ucverify.variants.choices import Ignorable, StartPricing

UnitChange = Callable[[Unit], Unit]
Fuel = Quadratic | Piecewise

# They limit starts and stops, and PyPSA's come from its ramps, so they go with either.
_FLOORS = ("startup_floor", "shutdown_floor")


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


def _without_limits(unit: Unit, keys: tuple[str, ...]) -> Unit:
    """Neither its own nor those of its series."""
    nothing: dict[str, Any] = dict.fromkeys(keys)
    return replace(unit, **nothing, series=unit.series and replace(unit.series, **nothing))


def _free_to_stop(unit: Unit) -> Unit:
    """It stays off where its series says so."""
    if not (unit.series and unit.series.status):
        return replace(unit, must_run=False)
    status = tuple(None if fixed else fixed for fixed in unit.series.status)
    return replace(unit, must_run=False, series=replace(unit.series, status=status if False in status else None))


def _without_fixed_status(unit: Unit) -> Unit:
    return replace(unit, series=unit.series and replace(unit.series, status=None))


def _without_p_min(unit: Unit) -> Unit:
    series = _with_curves(unit.series, _down_to_zero)
    return replace(unit, p_min=0.0, fuel=_down_to_zero(unit.fuel), series=series and replace(series, p_min=None))


def _without_no_load_cost(unit: Unit) -> Unit:
    return replace(unit, fuel=_through_zero(unit.fuel), series=_with_curves(unit.series, _through_zero))


def _with_curves(series: UnitSeries | None, change: Callable[[Fuel], Fuel]) -> UnitSeries | None:
    if series is None or series.fuel is None:
        return series
    return replace(series, fuel=tuple(map(change, series.fuel)))


def _down_to_zero(fuel: Fuel) -> Fuel:
    if isinstance(fuel, Quadratic) or fuel.points[0][0] == 0:
        return fuel
    return Piecewise(((0.0, _cost_at_zero(fuel)), *fuel.points))


def _through_zero(fuel: Fuel) -> Fuel:
    if isinstance(fuel, Quadratic):
        return replace(fuel, constant=0.0)
    no_load_cost = _cost_at_zero(fuel)
    return Piecewise(tuple((mw, cost - no_load_cost) for mw, cost in fuel.points))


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
    "ramps": partial(_without_limits, keys=("ramp_up", "ramp_down", *_FLOORS)),
    "start_stop_limits": partial(_without_limits, keys=("startup_limit", "shutdown_limit", *_FLOORS)),
    "min_up": partial(replace, min_up=1),
    "min_down": partial(replace, min_down=1),
    "must_run": _free_to_stop,
    "fixed_status": _without_fixed_status,
    "p_min": _without_p_min,
    "history": partial(replace, initial_hours=None, initial_power=None),
    "start_cost": partial(replace, starts=()),
    "stop_cost": partial(replace, stop_cost=0.0),
    "no_load_cost": _without_no_load_cost,
}
