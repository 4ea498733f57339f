"""Lambda iteration, for cases whose hours are independent.

Total output is piecewise linear in the price lambda. Bisecting over its breakpoints and interpolating on the last
interval is therefore exact, also where a flat cost makes output jump.
"""

import numpy as np

from ucverify.case import Bools, Case, Floats
from ucverify.dispatch.supply import fraction, share_renewables, supply_of
from ucverify.features import INDEPENDENT_HOURS, Support

HOURLY_DISPATCH = Support("the hourly dispatch", *INDEPENDENT_HOURS)


def dispatch_hourly(case: Case, on: Bools) -> Floats:
    HOURLY_DISPATCH.require(case)
    supply = supply_of(case)
    demand = np.array(case.demand)
    power = np.array([unit.p_min for unit in case.units])[:, None] * on
    capacity = np.array([unit.p_max for unit in case.units]) @ on

    # Renewables are one more segment, the last, at no cost. They must leave the units enough room for both reserves.
    least, most = (limit.sum(axis=0) for limit in case.renewable_limits)
    above_minimum = demand - power.sum(axis=0)
    least = np.clip(np.minimum(demand + case.required_reserve - capacity, above_minimum), least, most)
    if case.reserve_down is not None:
        most = np.clip(above_minimum - case.reserve_down, least, most)
    width = np.vstack([supply.width[:, None] * on[supply.owner], most - least])
    first_price = np.append(supply.first_price, 0.0)[:, None]
    last_price = np.append(supply.last_price, 0.0)[:, None]

    load = _load_segments(width, first_price, last_price, need=demand - least - power.sum(axis=0))
    np.add.at(power, supply.owner, load[:-1])
    return np.vstack([power, share_renewables(case, least + load[-1])])


def _load_segments(width: Floats, first_price: Floats, last_price: Floats, need: Floats) -> Floats:
    """MW on each segment, segments by hours, at the price where they add up to `need`."""

    def output(price: Floats, *, with_ties: bool) -> Floats:
        flat = first_price <= price if with_ties else first_price < price
        sloped = fraction(price - first_price, last_price - first_price)
        return width * np.where(last_price > first_price, sloped, flat)

    prices = np.concatenate([[-np.inf], np.unique([first_price, last_price])])
    low = np.zeros(len(need), dtype=int)
    high = np.full(len(need), len(prices) - 1)
    while (high - low > 1).any():
        middle = (low + high + 1) // 2
        enough = output(prices[middle], with_ties=True).sum(axis=0) >= need
        low = np.where(enough, low, np.minimum(middle, high - 1))
        high = np.where(enough, middle, high)

    # First the sloped segments rise to the upper price; then those that are flat at that price share the rest.
    load = output(prices[low], with_ties=True)
    for with_ties in (False, True):
        room = output(prices[high], with_ties=with_ties) - load
        load += room * fraction(need - load.sum(axis=0), room.sum(axis=0))
    return load
