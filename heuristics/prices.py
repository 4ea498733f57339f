"""Hourly prices that make the Lagrangian floor high, found without a solver, in the case's own $/MWh."""

import time
from math import inf

from ucverify.case import Case, Floats
from ucverify.features import Feature, Support
from ucverify.heuristics.lagrangian.dual import dual_without_ramps
from ucverify.heuristics.lagrangian.r_algorithm import maximise
from ucverify.reference import Prices
from ucverify.scale import scale_of

__all__ = ["find_prices"]

SUPPORT = Support(
    "the price search",
    Feature.QUADRATIC_FUEL,
    Feature.PIECEWISE_FUEL,
    Feature.START_COSTS,
    Feature.FALLING_START_COSTS,
    Feature.STOP_COSTS,
    Feature.MUST_RUN,
    Feature.RAMP_LIMITS,  # left out, which only lowers the floor
    Feature.START_STOP_LIMITS,  # likewise
    Feature.RESERVE,
    Feature.RENEWABLES,
)

_PRECISION = 1e-7  # as a share of the floor


def find_prices(case: Case, time_limit: float | None = None) -> tuple[Floats, Floats]:
    """Search for the prices of energy and reserve that give the highest Lagrangian floor.

    Args:
        case: The case to price. Its ramps, start-up limits and shut-down limits are left out.
        time_limit: Seconds after which the best prices so far are returned. Without it, a case always gets the same.

    Returns:
        The energy prices and the reserve prices, in $/MWh for each hour. They are finite even for an infeasible case.

    Raises:
        InputError: If the case uses a feature that the price search does not support.
    """
    SUPPORT.require(case)
    deadline = inf if time_limit is None else time.monotonic() + time_limit
    scale = scale_of(case)
    dual = dual_without_ramps(case, scale)
    energy, reserve = maximise(dual, _PRECISION, expired=lambda: time.monotonic() >= deadline)
    price_unit = scale.money / scale.power
    return energy * price_unit, reserve * price_unit


def search_prices(case: Case, time_limit: float | None = None) -> Prices:
    """The same as `find_prices`, in the form that is stored."""
    energy, reserve = find_prices(case, time_limit)
    return Prices(tuple(energy.tolist()), tuple(reserve.tolist()))
