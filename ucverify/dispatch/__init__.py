"""The least-cost outputs for a given commitment."""

from collections.abc import Iterator
from typing import NamedTuple

from ucverify.case import Bools, Case, Floats
from ucverify.dispatch.lambda_iteration import HOURLY_DISPATCH, dispatch_hourly
from ucverify.scale import normalised, scale_of

__all__ = ["Approximation", "PricedDispatch", "approximations", "dispatch", "priced_dispatch", "within_limits"]


class Approximation(NamedTuple):
    power: Floats
    excess: float  # the most $ by which it is dearer than the best dispatch


class PricedDispatch(NamedTuple):
    power: Floats
    prices: Floats  # $ for a MW in each step: at each bus, and then of upward and of downward reserve
    miss: float  # the $ that those prices charge for the hard limits that it misses


def dispatch(case: Case, on: Bools) -> Floats:
    """MW, with a row for each of the case's names.

    If no dispatch serves the commitment, this is the nearest one, and the checker names the hours that it misses.
    """
    on = on.astype(bool)
    if HOURLY_DISPATCH.covers(case):
        return dispatch_hourly(case, on)
    from ucverify.dispatch.whole_system import LP_DISPATCH, dispatch_by_lp

    LP_DISPATCH.require(case)
    return dispatch_by_lp(normalised(case), on) * scale_of(case).power


def priced_dispatch(case: Case, on: Bools) -> PricedDispatch:
    """As `dispatch`, with the marginal costs that tell a search where a unit is wanted."""
    from ucverify.dispatch.whole_system import LP_DISPATCH, price_by_lp

    LP_DISPATCH.require(case)
    scale = scale_of(case)
    power, prices, miss = price_by_lp(normalised(case), on.astype(bool))
    return PricedDispatch(power * scale.power, prices * (scale.money / scale.power), miss * scale.money)


def within_limits(case: Case, on: Bools) -> Floats | None:
    """Any dispatch that may serve the commitment, found much sooner than the cheapest. None if there is surely none."""
    on = on.astype(bool)
    if HOURLY_DISPATCH.covers(case):
        return dispatch_hourly(case, on)
    from ucverify.dispatch.whole_system import LP_DISPATCH, serve_by_lp

    LP_DISPATCH.require(case)
    power = serve_by_lp(normalised(case), on)
    return None if power is None else power * scale_of(case).power


def approximations(case: Case, on: Bools) -> Iterator[Approximation]:
    """The steps towards `dispatch` for a commitment that can be served. A caller may stop when it knows enough."""
    on = on.astype(bool)
    if HOURLY_DISPATCH.covers(case):
        yield Approximation(dispatch_hourly(case, on), 0.0)
        return
    from ucverify.dispatch.whole_system import LP_DISPATCH, approach_by_lp

    LP_DISPATCH.require(case)
    scale = scale_of(case)
    for power, excess in approach_by_lp(normalised(case), on):
        yield Approximation(power * scale.power, excess * scale.money)
