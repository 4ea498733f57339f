"""Hourly prices that make the Lagrangian floor high, found without a solver, in the case's own $/MWh."""

import time
from dataclasses import replace
from math import inf

from ucverify.case import Case, Floats
from ucverify.features import INDEPENDENT_HOURS, RAMPS, Support
from ucverify.heuristics.lagrangian.dual import dual_without_ramps
from ucverify.heuristics.lagrangian.r_algorithm import maximise
from ucverify.reference import Prices
from ucverify.scale import scale_of

__all__ = ["find_prices"]

SUPPORT = Support("the price search", *INDEPENDENT_HOURS, *RAMPS)
"""Ramps, start-up limits and shut-down limits are left out, which only lowers the floor."""

_PRECISION = 1e-7  # as a share of the floor


def find_prices(case: Case, time_limit: float | None = None) -> tuple[Floats, Floats]:
    """Search for the prices of energy and reserve that give the highest Lagrangian floor.

    Args:
        case: The case to price. Its ramps, start-up limits, shut-down limits and downward reserve are left out.
        time_limit: Seconds after which the best prices so far are returned. Without it, a case always gets the same.

    Returns:
        The energy prices and the reserve prices, in $/MWh for each hour. They are finite even for an infeasible case.

    Raises:
        InputError: If the case uses a feature that the price search does not support.
    """
    energy, reserve = _best_prices(replace(case, reserve_down=None), time_limit)
    return energy, reserve


def search_prices(case: Case, time_limit: float | None = None) -> Prices:
    """As `find_prices`, but in the form that is stored, and with prices for downward reserve if the case has some."""
    energy, reserve, *down = map(tuple, _best_prices(case, time_limit).tolist())
    return Prices(energy, reserve, down[0] if down else None)


def _best_prices(case: Case, time_limit: float | None) -> Floats:
    """A row for energy, one for reserve, and one for downward reserve if the case requires some."""
    SUPPORT.require(case)
    deadline = inf if time_limit is None else time.monotonic() + time_limit
    scale = scale_of(case)
    dual = dual_without_ramps(case, scale)
    prices = maximise(dual, _PRECISION, expired=lambda: time.monotonic() >= deadline)
    return prices * (scale.money / scale.power)
