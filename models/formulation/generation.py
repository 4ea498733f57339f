"""What running units can produce and what it costs: output limits, ramps, reserve and fuel.

The inequalities follow Knueven, Ostrowski and Watson (2020). All outputs are MW above minimum.
"""

from collections.abc import Callable, Sequence
from functools import cache
from math import inf
from typing import Any

import pyomo.core as pyo

from ucverify.models.formulation.groups import Group, Kind
from ucverify.models.formulation.tangents import intercept

# Terms of one inequality: weights of the starts 0, 1, .. hours ago, and of the stops 1, 2, .. hours ahead.
Weights = tuple[tuple[float, ...], tuple[float, ...]]


class Generation:
    """Adds one group's rows to its block. `reach[t]` is the most that output plus reserve can be."""

    def __init__(self, block: Any, group: Group, hours: range) -> None:
        self.block, self.kind, self.hours = block, group.kind, hours
        self.on, self.start, self.stop = (list(v.values()) for v in (block.on, block.start, block.stop))
        kind = group.kind
        block.output = pyo.Var(hours, bounds=(0, kind.span * group.size))
        self.output = list(block.output.values())
        self.rising = _trajectory(kind, kind.first_reach, kind.ramp_up, len(hours))
        self.falling = _trajectory(kind, min(kind.last_reach, kind.ramp_down), kind.ramp_down, len(hours))

        # A ramp down limits output, but not reserve.
        reach_rows = self._weights(lambda mw: kind.span - mw, _trajectory(kind, kind.last_reach, inf, 1))
        output_rows = [row for row in self._weights(lambda mw: kind.span - mw, self.falling) if row not in reach_rows]
        block.limits = pyo.ConstraintList()
        self.ceiling = [kind.span * self.on[t] - self._near_ends(reach_rows[0], t) for t in hours]
        self.reach = self.ceiling
        if kind.ramp_up < inf or len(reach_rows) > 1:
            block.reach = pyo.Var(hours, bounds=(0, kind.span * group.size))
            self.reach = list(block.reach.values())
            self._limit(self.reach, reach_rows)
        for t in hours:
            block.limits.add(self.output[t] <= self.reach[t])
        self._limit(self.output, output_rows)
        if kind.ramped:
            self._add_ramps()

    def fuel_cost(self, slopes: Sequence[Sequence[float]]) -> Any:
        """The flattest line is in the objective, and `fuel_above` is what the steeper ones add to it."""
        kind, block = self.kind, self.block
        flattest = slopes[0][0]
        base = intercept(kind, flattest, kind.span)
        cost = sum(base * self.on[t] + flattest * self.output[t] for t in self.hours)
        if len(slopes[0]) == 1:
            return cost

        @cache
        def line(slope: float) -> tuple[float, list[Weights]]:
            # A unit held low by a start or a stop cannot reach the line's touching point, so the line lifts for it.
            level = intercept(kind, slope, kind.span)
            return level, self._weights(lambda mw: intercept(kind, slope, mw) - level, self.falling)[:2]

        block.fuel_above = pyo.Var(self.hours, bounds=(0, None))
        block.tangents = pyo.ConstraintList()
        for t, above in block.fuel_above.items():
            for slope in slopes[t][1:]:
                level, lifts = line(slope)
                for lift in lifts:
                    under = (level - base) * self.on[t] + (slope - flattest) * self.output[t] + self._near_ends(lift, t)
                    block.tangents.add(under <= above)
        return cost + sum(block.fuel_above.values())

    def _limit(self, variables: Sequence[Any], rows: Sequence[Weights]) -> None:
        for row in rows:
            for t in self.hours:
                self.block.limits.add(variables[t] + self._near_ends(row, t) <= self.kind.span * self.on[t])

    def _add_ramps(self) -> None:
        kind, on, output = self.kind, self.on, self.output
        rows = self.block.ramps = pyo.ConstraintList()
        if kind.ramp_up < inf:
            if kind.initial_output is not None:
                rows.add(self.reach[0] <= (kind.initial_output + kind.ramp_up) * on[0])
            for t in self.hours[1:]:
                step = kind.ramp_up * on[t] - (kind.ramp_up - self.rising[0]) * self.start[t]
                rows.add(self.reach[t] - output[t - 1] <= step)
        if kind.ramp_down < inf:
            if kind.initial_output is not None:
                rows.add(output[0] >= (kind.initial_output - kind.ramp_down) * on[0])
            for t in self.hours[1:]:
                step = kind.ramp_down * on[t - 1] - (kind.ramp_down - self.falling[0]) * self.stop[t]
                rows.add(output[t - 1] - output[t] <= step)

    def _weights(self, weigh: Callable[[float], float], falling: Sequence[float]) -> list[Weights]:
        """Rows that weigh a unit's ceiling after a start and before a stop, and never count one unit twice."""
        after, before = (tuple(w for w in map(weigh, path) if w > 1e-9) for path in (self.rising, falling))
        room = self.kind.min_up  # a run of min_up hours or more meets at most one of this many terms
        if len(after) + len(before) <= room:
            return [(after, before)]
        if room == 1:  # a run of one hour is held to the lower of its two ceilings
            return [(after, (max(before[0] - after[0], 0.0),)), ((max(after[0] - before[0], 0.0),), before)]
        splits = (min(len(after), room - 1), room - min(len(before), room - 1))
        return list(dict.fromkeys((after[:split], before[: room - split]) for split in splits))

    def _near_ends(self, row: Weights, t: int) -> Any:
        after, before = row
        terms = [w * self.start[t - i] for i, w in enumerate(after) if w and i <= t]
        return sum(
            terms + [w * stop for w, stop in zip(before, self.stop[t + 1 : t + 1 + len(before)], strict=False) if w]
        )


def _trajectory(kind: Kind, first: float, ramp: float, hours: int) -> list[float]:
    """The ceilings in the hours next to a start or a stop, while they are below full output."""
    path: list[float] = []
    ceiling = max(first, 0.0)
    while ceiling < kind.span and len(path) < min(kind.min_up, hours):
        path.append(ceiling)
        ceiling += ramp
    return path
