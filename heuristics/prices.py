"""Hourly prices that make the Lagrangian floor high, found without a solver, in the case's own $/MWh."""

import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from math import inf
from typing import NamedTuple

import numpy as np

from ucverify.case import Case, Floats
from ucverify.case.thermal.unit import without_ramps
from ucverify.features import INDEPENDENT_HOURS, POWER_SYSTEM, RAMPS, Feature, Support, is_power_system
from ucverify.heuristics.market.ascent import FINE, Ascent, Precision
from ucverify.heuristics.market.dual import Dual
from ucverify.heuristics.market.kinds import Kinds
from ucverify.reference import Prices
from ucverify.scale import scale_of

__all__ = ["find_prices"]

SUPPORT = Support("the price search", *INDEPENDENT_HOURS, *RAMPS, *POWER_SYSTEM)
"""The floors at starts and stops, and ramps that vary in time, are left out, which only lowers the floor."""

_NEED_MORE_PRICES = (Feature.NETWORK, Feature.STORAGE)
_TWO_SERIES = Support(
    "the price search",
    *(SUPPORT.features - set(_NEED_MORE_PRICES)),
    advice=dict.fromkeys(_NEED_MORE_PRICES, "that takes more than two series of prices, which `bound` finds"),
)

_ONE_BUS_PRECISION = 1e-7  # as a share of the floor
_ROUGH_FROM = 5e-4  # a gap for which rough prices will do
_ROUGH_BLUR = 0.02
_SHARE_OF_GAP = 0.1  # that the last round of a rough search may still gain
_PROMISE_PER_GAP = 3.0  # with this, a floor lost at most a sixth of the gap on pglib-uc
_MOST_PROMISE = 0.03
_FIRST_NEWS = 1.0  # seconds
_NEWS_SPACING = 3  # times the seconds so far


class PriceFindings(NamedTuple):
    prices: Prices
    chance_on: Floats | None  # of each unit in each step, at about these prices; only the last findings have it


def find_prices(case: Case, time_limit: float | None = None) -> tuple[Floats, Floats]:
    """Search for the prices of energy and reserve that give the highest Lagrangian floor.

    Args:
        case: The case to price. Its ramps, start-up limits, shut-down limits and downward reserve are left out.
        time_limit: Seconds after which the best prices so far are returned. Without it, a case always gets the same.

    Returns:
        The energy prices and the reserve prices, in $/MWh for each hour. They are finite even for an infeasible case.

    Raises:
        InputError: If the case uses a feature that the price search does not support, or has a network or storage.
    """
    _TWO_SERIES.require(case)
    case = replace(case, reserve_down=None)
    if is_power_system(case):
        prices = search_prices(replace(case, units=tuple(map(without_ramps, case.units))), time_limit)
        return np.array(prices.energy), np.array(prices.reserve)
    # These load Numba, which the other search does without.
    from ucverify.heuristics.lagrangian.dual import dual_without_ramps
    from ucverify.heuristics.lagrangian.r_algorithm import maximise

    scale = scale_of(case)
    normalised = maximise(dual_without_ramps(case, scale), _ONE_BUS_PRECISION, _timer(time_limit))
    energy, reserve = normalised * (scale.money / scale.power)
    return energy, reserve


def search_prices(case: Case, time_limit: float | None = None) -> Prices:
    """Prices in the form that is stored: also for downward reserve, ramps, lines and stores."""
    *_, last = better_prices(case, time_limit)
    return last.prices


def better_prices(case: Case, time_limit: float | None = None, gap: float = 0.0) -> Iterator[PriceFindings]:
    """The result of the search; and before it, if that takes long, the best so far at ever longer intervals.

    With a `gap`, it ends once the floor lacks only a small part of that.
    """
    SUPPORT.require(case)
    began = time.monotonic()
    expired = _timer(time_limit)
    precision = _precision_for(gap)
    kinds = Kinds(case)
    dual = Dual(kinds.case, kinds.copies)
    ascent = Ascent(dual, expired)
    due = _FIRST_NEWS
    for _ in ascent.rounds(precision):
        if (seconds := time.monotonic() - began) >= due:
            due = _NEWS_SPACING * seconds
            yield PriceFindings(replace(kinds.for_all_units(ascent.best), are_rough=True), None)
    best = replace(kinds.for_all_units(ascent.best), are_rough=precision != FINE or expired())
    yield PriceFindings(best, dual.fleet.chance_on[kinds.of_unit])


def _precision_for(gap: float) -> Precision:
    if gap < _ROUGH_FROM:
        return FINE
    return Precision(_ROUGH_BLUR, gain=_SHARE_OF_GAP * gap, promise=min(_PROMISE_PER_GAP * gap, _MOST_PROMISE))


def _timer(seconds: float | None) -> Callable[[], bool]:
    """Says whether they are up."""
    deadline = time.monotonic() + (inf if seconds is None else seconds)
    return lambda: time.monotonic() >= deadline
