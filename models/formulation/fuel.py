"""What output costs: the highest of some lines under the fuel curve, so never more than the truth."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import pyomo.core as pyo

from ucverify.case import Piecewise, Quadratic
from ucverify.models.formulation.generation import Generation
from ucverify.models.formulation.pyomo_types import Expression
from ucverify.models.formulation.tangents import intercept
from ucverify.models.formulation.trajectories import Weights, weighted_rows


class _Line(NamedTuple):
    intercept: float
    lifts: list[Weights]  # a unit held low by a start or a stop cannot reach the touching point, so the line lifts


def fuel_cost(generation: Generation, slopes: Sequence[Sequence[float]], weights: Sequence[float]) -> Expression:
    """`slopes` has each hour's lines, flattest first. That one is in the objective; `fuel_above` is what others add."""
    unit, status, output = generation.unit, generation.status, generation.output

    @cache
    def line_of(fuel: Quadratic | Piecewise, slope: float) -> _Line:
        level = intercept(unit, fuel, slope, unit.span)

        def lift(ceiling: float) -> float:
            return intercept(unit, fuel, slope, ceiling) - level

        return _Line(level, weighted_rows(unit, generation.rising, generation.falling, lift))

    flattest = [lines[0] for lines in slopes]
    base = [line_of(unit.fuel_in(t), flattest[t]).intercept for t in status.hours]
    cost = sum(weights[t] * base[t] * status.on[t] + weights[t] * flattest[t] * output[t] for t in status.hours)
    if all(len(lines) == 1 for lines in slopes):
        return cost

    block = status.block
    block.fuel_above = pyo.Var(status.hours, bounds=(0, None))
    block.tangents = pyo.ConstraintList()
    for t, above in block.fuel_above.items():
        for slope in slopes[t][1:]:
            line = line_of(unit.fuel_in(t), slope)
            for lift in line.lifts:
                over_flattest = (line.intercept - base[t]) * status.on[t] + (slope - flattest[t]) * output[t]
                block.tangents.add(over_flattest + lift.sum_at(status, t) <= above)
    return cost + sum(weights[t] * above for t, above in block.fuel_above.items())
