"""The case as HiGHS sees it: in numbers of ordinary size, where its absolute tolerances hold (docs/scale.md)."""

from dataclasses import replace

import numpy as np

from ucverify.case import Case, Piecewise, Unit
from ucverify.case.conversion import in_units_of
from ucverify.powerflow.connections import range_beside_units
from ucverify.scale import gross_demand, scale_of
from ucverify.tolerances import tolerances_of

_OVERSIZE = 100  # times what the system can use; a larger p_max would act as a "big M"
_SOLVER_ERROR = 1e-3  # $ of the scaled model
_DUAL_TOLERANCE = 1e-7  # $ of the scaled model, for each MWh and unit-hour


class ScaledCase:
    """`case` has the same schedules as the user's. Its sums times `money`, and outputs times `power`, are theirs."""

    def __init__(self, original: Case) -> None:
        tolerances = tolerances_of(original)
        self.money = tolerances.milp_money
        self.power = scale_of(original).power
        self.case = in_units_of(_without_idle_capacity(original), money=self.money, power=self.power)
        self.margin = 0.0
        """$ that a bound from HiGHS gives up, where one cost is so large that the others near its tolerances."""
        if _SOLVER_ERROR * self.money > tolerances.solver_error and self.money > scale_of(original).money:
            extent = float(gross_demand(self.case).sum()) + len(original.units) * original.hours
            self.margin = self.money * (_SOLVER_ERROR + _DUAL_TOLERANCE * extent)

    def true_bound(self, scaled_bound: float) -> float:
        return scaled_bound * self.money - self.margin


def _without_idle_capacity(case: Case) -> Case:
    """No unit can use more than demand and reserve together, so a `p_max` that stands for "no limit" comes down."""
    usable = scale_of(case).peak + float(case.required_reserve.max()) + _most_drawn(case)
    if all(unit.p_max <= _OVERSIZE * usable for unit in case.units):
        return case
    return replace(case, units=tuple(_capped(unit, usable) for unit in case.units))


def _most_drawn(case: Case) -> float:
    """The most MW that injections and stores can take beside the demand."""
    if not case.injections and not case.storage:
        return 0.0
    least, _ = range_beside_units(case)
    return float(max(-least.min(), 0.0))


def _capped(unit: Unit, usable: float) -> Unit:
    top = max(2 * usable, 2 * unit.p_min, unit.initial_power or 0.0)
    if unit.p_max <= top or unit.series or unit.startup_floor or unit.shutdown_floor:
        return unit
    fuel = unit.fuel
    if isinstance(fuel, Piecewise):
        cost_at_top = float(np.interp(top, *np.array(fuel.points).T))
        fuel = Piecewise((*(point for point in fuel.points if point[0] < top), (top, cost_at_top)))
    return replace(unit, p_max=top, fuel=fuel)
