"""Lines under the fuel curves. A line is named by its slope, and lifted until it touches the curve."""

from collections.abc import Sequence
from itertools import pairwise
from math import ceil, sqrt

import numpy as np

from ucverify.case import Piecewise, Quadratic
from ucverify.models.formulation.groups import Group, UnitType

_MOST_EVEN_LINES = 12
_LEAST_ERROR = 1e-12  # $, for a curve that costs nothing


def intercept(unit: UnitType, fuel: Quadratic | Piecewise, slope: float, ceiling: float) -> float:
    """The least of `fuel cost - slope * output` for outputs above minimum up to `ceiling`."""
    if isinstance(fuel, Piecewise):
        corners = _corners_up_to(fuel, unit.p_min + ceiling)
        return min(cost - slope * (mw - unit.p_min) for mw, cost in corners)
    steeper_by = slope - marginal_cost(fuel, unit.p_min)
    if steeper_by <= 0:
        output = 0.0
    elif fuel.quadratic == 0:
        output = ceiling
    else:
        output = min(steeper_by / (2 * fuel.quadratic), ceiling)
    power = unit.p_min + output
    return fuel.constant + (fuel.linear + fuel.quadratic * power) * power - slope * output


def marginal_cost(fuel: Quadratic, power: float) -> float:
    return fuel.linear + 2 * fuel.quadratic * power


class Tangents:
    """The slopes of each group's lines in each hour. A piecewise curve has all its own; a quadratic one gains more."""

    def __init__(self, groups: Sequence[Group], hours: int, error: float) -> None:
        """Spread lines evenly, to stay within `error` times the cost of an hour at full output."""
        self._groups = groups
        self.slopes: list[list[list[float]]] = []  # groups by hours by lines, flattest first
        for group in groups:
            unit = group.unit
            first_slopes = {fuel: _first_slopes(unit, fuel, error) for fuel in set(unit.fuels or [unit.fuel])}
            self.slopes.append([list(first_slopes[unit.fuel_in(t)]) for t in range(hours)])

    def touch(self, g: int, t: int, power: float, error: float) -> bool:
        """Add group g's tangent at this output in hour t, unless its lines are within `error` $ of the curve there."""
        fuel = self._groups[g].unit.fuel_in(t)
        if not isinstance(fuel, Quadratic):
            return False
        slope = marginal_cost(fuel, power)
        slopes = self.slopes[g][t]
        if not slopes[0] < slope < slopes[-1]:
            return False
        # A tangent whose slope is d off lies d² / 4c under the curve.
        nearest = min(abs(slope - other) for other in slopes)
        if nearest**2 <= 4 * fuel.quadratic * error:
            return False
        slopes.append(slope)
        slopes.sort()
        return True


def _corners_up_to(fuel: Piecewise, top: float) -> list[tuple[float, float]]:
    corners = [fuel.points[0]]
    for (x0, y0), (x1, y1) in pairwise(fuel.points):
        if x1 <= top:
            corners.append((x1, y1))
        elif x0 < top:
            corners.append((top, y0 + (y1 - y0) * (top - x0) / (x1 - x0)))
    return corners


def _first_slopes(unit: UnitType, fuel: Quadratic | Piecewise, error: float) -> list[float]:
    if isinstance(fuel, Piecewise):
        slopes = {(y1 - y0) / (x1 - x0) for (x0, y0), (x1, y1) in pairwise(fuel.points)}
        return sorted(slopes) or [0.0]
    flattest = marginal_cost(fuel, unit.p_min)
    steepest = marginal_cost(fuel, unit.p_min + unit.span)
    if flattest == steepest:
        return [flattest]
    full_cost = abs(intercept(unit, fuel, 0.0, 0.0)) + abs(steepest) * unit.span
    # Midway between two tangents d MW apart, the curve is c (d/2)² above them.
    intervals = ceil(unit.span / 2 * sqrt(fuel.quadratic / (error * full_cost + _LEAST_ERROR)))
    return list(np.linspace(flattest, steepest, min(intervals + 1, _MOST_EVEN_LINES)).tolist())
