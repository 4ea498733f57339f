"""Random power systems, cut down to what PyPSA has a chance to hold."""

from dataclasses import replace

import numpy as np

from support.random_systems import random_system
from ucverify import Piecewise, Start
from ucverify.case import Network


def plain_system(seed, **sizes):
    """Their ramps, floors and series are as drawn, so the writer still has to refuse some."""
    case = random_system(seed, **sizes)
    network = case.network and Network(
        case.network.buses, [replace(line, overflow_price=None) for line in case.network.lines]
    )
    plain_storage = {"one_way": False, "charge_cost": 0, "min_level": 0, "final_min": None, "final_max": None}
    return replace(
        case,
        reserve=None,
        reserve_fraction=None,
        reserve_down=None,
        reserve_shortfall_price=None,
        units=[_plain_unit(unit) for unit in case.units],
        storage=[replace(store, **plain_storage, max_level=np.max(store.max_level)) for store in case.storage],
        network=network,
    )


def _plain_unit(unit):
    series = unit.series
    if series and series.fuel:
        series = replace(series, fuel=[_straight(fuel) for fuel in series.fuel])
    starts = unit.starts[:1] if isinstance(unit.starts, tuple) else (Start(1, unit.starts.fixed),)
    return replace(unit, fuel=_straight(unit.fuel), starts=starts, initial_hours=unit.initial_hours or 2, series=series)


def _straight(fuel):
    """HiGHS, and so PyPSA, solves no quadratic costs with commitment."""
    if isinstance(fuel, Piecewise):
        return Piecewise(tuple(dict.fromkeys((fuel.points[0], fuel.points[-1]))))
    return replace(fuel, quadratic=0)
