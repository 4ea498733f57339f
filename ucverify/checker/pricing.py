"""The exact price of a schedule."""

from dataclasses import dataclass
from math import fsum

import numpy as np

from ucverify.case import ExponentialStart, Floats, Quadratic, Unit
from ucverify.checker.operation import Operation


@dataclass(frozen=True)
class Cost:
    """$ over the whole horizon.

    Attributes:
        total: The sum of the other three.
        fuel: For all the hours that units are on.
        startup: For all their starts.
        shutdown: For all their stops.
    """

    total: float
    fuel: float
    startup: float
    shutdown: float


def price(op: Operation) -> Cost:
    units = list(enumerate(op.case.units))
    fuel = fsum(fuel_cost(unit, op.power[g, op.on[g]]).sum() for g, unit in units)
    startup = fsum(start_cost(unit, op.held[g, op.starts[g]]).sum() for g, unit in units)
    shutdown = fsum(unit.stop_cost * op.stops[g].sum() for g, unit in units)
    return Cost(fuel + startup + shutdown, fuel, startup, shutdown)


def fuel_cost(unit: Unit, power: Floats) -> Floats:
    """The cost of an hour on at each output."""
    fuel = unit.fuel
    if isinstance(fuel, Quadratic):
        return fuel.constant + fuel.linear * power + fuel.quadratic * power**2
    mw, cost = np.array(fuel.points).T
    if len(mw) == 1:
        return np.full(power.shape, cost[0])
    # The end pieces extend outwards, so that output beyond a limit is not free.
    piece = np.searchsorted(mw[1:-1], power)
    slope = np.diff(cost) / np.diff(mw)
    return np.asarray(cost[piece] + slope[piece] * (power - mw[piece]))


def start_cost(unit: Unit, hours_off: Floats) -> Floats:
    """The curve's value; or the last entry with `after <= hours_off`, else the first entry. No entries: free."""
    if isinstance(unit.starts, ExponentialStart):
        cooled = 1 - np.exp(-hours_off / unit.starts.time_constant)
        return np.asarray(unit.starts.fixed + unit.starts.cooling * cooled)
    cost = np.full(hours_off.shape, unit.starts[0].cost if unit.starts else 0.0)
    for start in unit.starts:
        cost[hours_off >= start.after] = start.cost
    return cost
