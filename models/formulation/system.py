"""The rows that tie the groups together: demand and reserve."""

from collections.abc import Sequence

import numpy as np
import pyomo.core as pyo

from ucverify.case import Case, Floats
from ucverify.features import Feature
from ucverify.models.formulation.generation import Generation
from ucverify.models.formulation.pyomo_types import Expression, Model
from ucverify.reference import Prices

COUPLING_ROWS = ("balance", "reserve", "reserve_down")
"""The components that the decomposition prices, if the model has them. Without them, each group stands alone."""

_LOAD_BEFORE_RESERVE = 2  # a MW of demand that is missed counts as much as this many of reserve


def coupling_duals(case: Case, prices: Prices) -> Floats:
    """The duals of `COUPLING_ROWS` that hourly prices stand for. Our reserve row counts output too."""
    duals = [np.subtract(prices.energy, prices.reserve), np.array(prices.reserve)]
    if Feature.RESERVE_DOWN in case.features:
        duals.append(np.array(prices.reserve_down or [0.0] * case.hours))
    return np.concatenate(duals)


def add_system(model: Model, case: Case, fleet: Sequence[Generation], *, elastic: bool) -> None:
    """The elastic model may miss demand and reserve."""
    hours = range(case.hours)
    least, most = (limit.sum(axis=0).tolist() for limit in case.renewable_limits)
    with_reserve = (case.demand + case.required_reserve).tolist()
    model.renewable = pyo.Var(hours, bounds=lambda _, t: (least[t], most[t]))
    other_supply = [model.renewable[t] for t in hours]
    missed_reserve: list[Expression] = [0.0] * case.hours
    if elastic:
        model.short = pyo.Var(hours, bounds=(0, None))
        model.surplus = pyo.Var(hours, bounds=(0, None))
        model.no_reserve = pyo.Var(hours, bounds=(0, None))
        other_supply = [other_supply[t] + model.short[t] - model.surplus[t] for t in hours]
        missed_reserve = list(model.no_reserve.values())

    def all_that_is_on(t: int) -> Expression:
        return sum((group.unit.p_min + group.unit.span) * group.status.on[t] for group in fleet)

    def balance(_: Model, t: int) -> Expression:
        output = sum(group.unit.p_min * group.status.on[t] + group.output[t] for group in fleet)
        return output + other_supply[t] == case.demand[t]

    def reserve(_: Model, t: int) -> Expression:
        """Stated as capacity against demand plus reserve, a knapsack row on which HiGHS finds strong cuts."""
        if case.reserve_rule == "capacity":
            available = all_that_is_on(t)
        else:
            available = sum(group.unit.p_min * group.status.on[t] + group.available[t] for group in fleet)
        return available + other_supply[t] + missed_reserve[t] >= with_reserve[t]

    def capacity(_: Model, t: int) -> Expression:
        """The same in the commitment alone. It cuts nothing off, and is there for those cuts."""
        if case.reserve_rule == "capacity":
            return all_that_is_on(t) >= with_reserve[t] - most[t]
        ceiling = sum(group.unit.p_min * group.status.on[t] + group.ceiling[t] for group in fleet)
        return ceiling >= with_reserve[t] - most[t]

    model.balance = pyo.Constraint(hours, rule=balance)
    model.reserve = pyo.Constraint(hours, rule=reserve)
    if not elastic and (case.renewables or case.has_ramps):
        model.capacity = pyo.Constraint(hours, rule=capacity)


def missed_mw(model: Model) -> Expression:
    """The objective of the elastic model."""
    weight = _LOAD_BEFORE_RESERVE
    missed = sum(weight * model.short[t] + weight * model.surplus[t] + model.no_reserve[t] for t in model.short)
    if hasattr(model, "no_reserve_down"):
        missed += sum(model.no_reserve_down.values())
    return missed
