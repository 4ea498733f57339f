"""The fuel curves above minimum output, as segments whose marginal cost is constant or rises in a straight line."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ucverify.case import Floats, Quadratic, Unit
from ucverify.heuristics.kernel.arrays import Ints, Records, record_dtype

_LEAST_RISE = 1e-12  # in marginal cost along a segment, as a share of it

# The rows of `Segments.coefficients`. Index them: Numba forgets that an unpacked row is contiguous, which is slower.
PRICE = 0
QUADRATIC = 1
RATE = 2


class Segments(NamedTuple):
    """The segments of all units, in the units' order. Each unit has one at least.

    x MW of a segment cost `x * (price + quadratic * x)`, on top of its unit's base cost. These are arrays and
    not records, so that loops over the segments vectorise.
    """

    owner: Ints  # the unit
    offset: Floats  # the output at which the segment begins
    width: Floats  # MW
    coefficients: Floats  # `price`, `quadratic` and `rate`, as the rows of one array
    p_min: Floats  # the unit's in its first segment, and 0 in the others
    breakpoints: Floats  # every marginal cost at which a segment begins or ends, and one beyond each end; ascending

    @property
    def price(self) -> Floats:
        """The marginal cost at a segment's beginning."""
        return np.asarray(self.coefficients[PRICE])

    @property
    def quadratic(self) -> Floats:
        """Half the slope of its marginal cost."""
        return np.asarray(self.coefficients[QUADRATIC])

    @property
    def rate(self) -> Floats:
        """The MW that it gives for each $/MWh above `price`."""
        return np.asarray(self.coefficients[RATE])


class _Segment(NamedTuple):
    owner: int
    offset: float
    width: float
    price: float
    quadratic: float
    p_min: float


def build_segments(units: Sequence[Unit]) -> Segments:
    """The segments of these units."""
    listed = [segment for u, unit in enumerate(units) for segment in _segments_of(u, unit)]
    table = np.array(listed, record_dtype(_Segment))
    price = table["price"]
    # A straight segment gets a slope too small to matter, so that output is continuous in the price.
    least_rise = _LEAST_RISE * np.maximum(1, np.abs(price))
    end_price = price + np.maximum(2 * table["quadratic"] * table["width"], least_rise)
    rate = table["width"] / (end_price - price)
    return Segments(
        owner=table["owner"].copy(),
        offset=table["offset"].copy(),
        width=table["width"].copy(),
        coefficients=np.array([price, table["quadratic"], rate]),
        p_min=table["p_min"].copy(),
        breakpoints=np.unique([*price, *end_price, price.min() - 1, end_price.max() + 1]),
    )


def full_load_cost(units: Records, segments: Segments) -> Floats:
    """What an hour at p_max costs each unit."""
    fuel = segments.width * (segments.price + segments.quadratic * segments.width)
    return np.asarray(units["base_cost"] + np.bincount(segments.owner, fuel))


def _segments_of(u: int, unit: Unit) -> list[_Segment]:
    fuel = unit.fuel
    if isinstance(fuel, Quadratic):
        edges = [unit.p_min, unit.p_max]
        prices = [fuel.linear + 2 * fuel.quadratic * unit.p_min]
        quadratic = fuel.quadratic
    else:
        inner_edges = [mw for mw, _ in fuel.points[1:-1]]  # published ends carry rounding noise
        edges = [unit.p_min, *inner_edges, unit.p_max]
        prices = [(y1 - y0) / (x1 - x0) for (x0, y0), (x1, y1) in pairwise(fuel.points)] or [0.0]
        quadratic = 0.0
    return [
        _Segment(
            owner=u,
            offset=edges[k],
            width=max(0.0, edges[k + 1] - edges[k]),
            price=price,
            quadratic=quadratic,
            p_min=unit.p_min if k == 0 else 0.0,
        )
        for k, price in enumerate(prices)
    ]
