"""A thermal unit's production cost curve, whose ends are its limits and whose points may vary in time."""

from dataclasses import dataclass
from itertools import pairwise
from math import inf
from typing import NamedTuple

from ucverify.case import Piecewise
from ucverify.formats.tools.ucjl.record import Record

OUTPUTS = "Production cost curve (MW)"
_COSTS = "Production cost curve ($)"
_SLOPE_NOISE = 1e-5  # $/MW by which a slope may fall before UnitCommitment.jl changes the curve

Point = tuple[float, float]


class _Segment(NamedTuple):
    slope: float
    width: float


@dataclass(frozen=True)
class Curves:
    """A curve for each step, or one for all."""

    by_step: tuple[Piecewise, ...]

    @property
    def least(self) -> tuple[float, ...]:
        return tuple(curve.points[0][0] for curve in self.by_step)

    @property
    def most(self) -> tuple[float, ...]:
        return tuple(curve.points[-1][0] for curve in self.by_step)

    @property
    def spanning(self) -> tuple[Piecewise, ...]:
        """Each extended to the widest limits of any step, as a case needs them."""
        least = min(self.least)
        most = max(self.most)
        return tuple(_extended(curve, least, most) for curve in self.by_step)


def read_curves(unit: Record) -> Curves:
    outputs = [unit.as_series(entry, OUTPUTS) for entry in unit.entries(OUTPUTS)]
    costs = [unit.as_series(entry, _COSTS, signed=True) for entry in unit.entries(_COSTS)]
    if not outputs:
        unit.refuse(OUTPUTS, "needs at least one point")
    if len(costs) != len(outputs):
        unit.refuse(_COSTS, f"has {len(costs)} points, but the curve's MW have {len(outputs)}")
    varies = any(isinstance(entry, tuple) for entry in (*outputs, *costs))
    curves = []
    for t in range(unit.steps if varies else 1):
        mw, cost = ([entry[t] if isinstance(entry, tuple) else entry for entry in axis] for axis in (outputs, costs))
        curves.append(_convex(unit, list(zip(mw, cost, strict=True)), f" in step {t + 1}" if varies else ""))
    return Curves(tuple(curves))


def _convex(unit: Record, points: list[Point], when: str) -> Piecewise:
    segments = []
    slope_before = -inf
    for (x0, y0), (x1, y1) in pairwise(points):
        if (x0, y0) == (x1, y1):
            slope_before = max(slope_before, 0.0)  # which is what UnitCommitment.jl makes of 0/0
            continue
        if x1 <= x0:
            unit.refuse(OUTPUTS, f"must rise from point to point, but {x1:g} follows {x0:g}{when}")
        slope = (y1 - y0) / (x1 - x0)
        if slope < slope_before - _SLOPE_NOISE:
            cause = f"is not convex{when}: its slope falls at {x0:g} MW"
            unit.refuse(_COSTS, f"{cause}; UnitCommitment.jl would solve another curve than the file's")
        segments.append(_Segment(slope, x1 - x0))
        slope_before = slope
    if all(left.slope <= right.slope for left, right in pairwise(segments)):
        return Piecewise(tuple(dict.fromkeys(points)))
    # Its model fills the cheapest segment first, wherever that is.
    ordered = [points[0]]
    for slope, width in sorted(segments)[:-1]:
        mw, cost = ordered[-1]
        ordered.append((mw + width, cost + slope * width))
    return Piecewise((*ordered, points[-1]))


def _extended(curve: Piecewise, least: float, most: float) -> Piecewise:
    points = curve.points
    below = [(least, _along(points[:2], least))] if least < points[0][0] else []
    above = [(most, _along(points[-2:], most))] if most > points[-1][0] else []
    return Piecewise((*below, *points, *above))


def _along(ends: tuple[Point, ...], mw: float) -> float:
    """The cost on the straight line through two points, or on the level one through a single point."""
    x0, y0 = ends[0]
    x1, y1 = ends[-1]
    return y0 if x0 == x1 else y0 + (y1 - y0) * (mw - x0) / (x1 - x0)
