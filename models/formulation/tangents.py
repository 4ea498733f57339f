"""Lines under the fuel curves. A line is named by its slope, and lifted until it touches the curve."""

from collections.abc import Sequence
from itertools import pairwise
from math import ceil, sqrt

import numpy as np

from ucverify.case import Quadratic
from ucverify.models.formulation.groups import Group, Kind

_MOST_EVEN_LINES = 12


def intercept(kind: Kind, slope: float, ceiling: float) -> float:
    """The least of `fuel cost - slope * output` for outputs above minimum up to `ceiling`."""
    fuel = kind.fuel
    if isinstance(fuel, Quadratic):
        rise = slope - marginal_cost(fuel, kind.p_min)
        output = 0.0 if rise <= 0 else ceiling if fuel.quadratic == 0 else min(rise / (2 * fuel.quadratic), ceiling)
        power = kind.p_min + output
        return fuel.constant + (fuel.linear + fuel.quadratic * power) * power - slope * output
    top = kind.p_min + ceiling
    corners = [fuel.points[0], *(point for point in fuel.points[1:] if point[0] <= top)]
    corners += [
        (top, y0 + (y1 - y0) * (top - x0) / (x1 - x0)) for (x0, y0), (x1, y1) in pairwise(fuel.points) if x0 < top < x1
    ]
    return min(cost - slope * (mw - kind.p_min) for mw, cost in corners)


def marginal_cost(fuel: Quadratic, power: float) -> float:
    return fuel.linear + 2 * fuel.quadratic * power


class Tangents:
    """The slopes of each group's lines in each hour. A piecewise curve has all its own; a quadratic one gains more."""

    def __init__(self, groups: Sequence[Group], hours: int, error: float) -> None:
        """Spread lines evenly, to stay within `error` times the cost of an hour at full output."""
        self._kinds = [group.kind for group in groups]
        self.slopes = [[list(even) for _ in range(hours)] for even in (_even(kind, error) for kind in self._kinds)]

    def touch(self, g: int, t: int, slope: float, error: float) -> bool:
        """Add a line of this slope, unless the present ones are within `error` $ of the curve there."""
        fuel, slopes = self._kinds[g].fuel, self.slopes[g][t]
        if not isinstance(fuel, Quadratic) or not slopes[0] < slope < slopes[-1]:
            return False
        if min(abs(slope - other) for other in slopes) ** 2 <= 4 * fuel.quadratic * error:
            return False
        slopes.append(slope)
        slopes.sort()
        return True


def _even(kind: Kind, error: float) -> list[float]:
    fuel = kind.fuel
    if not isinstance(fuel, Quadratic):
        return sorted({(y1 - y0) / (x1 - x0) for (x0, y0), (x1, y1) in pairwise(fuel.points)}) or [0.0]
    first, last = marginal_cost(fuel, kind.p_min), marginal_cost(fuel, kind.p_min + kind.span)
    if first == last:
        return [first]
    # Midway between two tangents d MW apart, the curve is c (d/2)² above them.
    allowed = error * (abs(intercept(kind, 0.0, 0.0)) + abs(last) * kind.span) + 1e-12
    gaps = ceil(kind.span / 2 * sqrt(fuel.quadratic / allowed))
    return list(np.linspace(first, last, min(gaps + 1, _MOST_EVEN_LINES)).tolist())
