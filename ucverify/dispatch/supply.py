"""A fleet's marginal cost curves, cut into segments of output above minimum."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from ucverify.case import Case, Floats, Quadratic, Unit


@dataclass(frozen=True)
class Supply:
    """Over segment s, the marginal cost of unit `owner[s]` rises evenly from `first[s]` to `last[s]` $/MWh."""

    owner: NDArray[np.intp]
    offset: Floats  # MW above minimum at which the segment begins
    width: Floats
    first: Floats
    last: Floats


def supply_of(case: Case) -> Supply:
    rows = [(g, *segment) for g, unit in enumerate(case.units) for segment in _segments(unit)]
    owner, offset, width, first, last = np.array(rows).T
    return Supply(owner.astype(np.intp), offset, width, first, last)


def _segments(unit: Unit) -> list[tuple[float, float, float, float]]:
    fuel, span = unit.fuel, unit.p_max - unit.p_min
    if isinstance(fuel, Quadratic):
        first, last = (fuel.linear + 2 * fuel.quadratic * p for p in (unit.p_min, unit.p_max))
        return [(0.0, span, first, last)]
    slopes = [(y1 - y0) / (x1 - x0) for (x0, y0), (x1, y1) in pairwise(fuel.points)] or [0.0]
    edges = [0.0, *(min(max(mw - unit.p_min, 0.0), span) for mw, _ in fuel.points[1:-1]), span]
    return [(left, right - left, slope, slope) for (left, right), slope in zip(pairwise(edges), slopes, strict=True)]


def share_renewables(case: Case, total: Floats) -> Floats:
    """Split each hour's renewable output so that every source is curtailed by the same share of its range."""
    least, most = case.renewable_limits
    return least + (most - least) * fraction(total - least.sum(axis=0), (most - least).sum(axis=0))


def fraction(part: Floats, whole: Floats) -> Floats:
    """`part / whole` within 0 and 1, and 0 where there is no whole."""
    return np.clip(part, 0.0, np.maximum(whole, 0.0)) / np.where(whole > 0, whole, 1.0)
