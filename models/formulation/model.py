"""The whole Pyomo model: one block for each group of units, tied together by demand and reserve."""

from collections.abc import Sequence
from itertools import accumulate
from typing import Any

import pyomo.core as pyo
from pyomo.common.gc_manager import PauseGC

from ucverify.case import Case
from ucverify.models.formulation.commitment import add_status, switching_cost
from ucverify.models.formulation.generation import Generation
from ucverify.models.formulation.groups import Group
from ucverify.models.formulation.tangents import Tangents

_SIZE_RATIO = 1.2
_LARGEST_TALLY = 50  # groups; longer rows only slow the simplex


def formulate(case: Case, groups: Sequence[Group], tangents: Tangents, *, elastic: bool = False) -> Any:
    """Hours count from 0. The elastic model may miss demand and reserve, and minimises the MW missed."""
    with PauseGC():  # the collector would walk the growing model again and again
        hours = range(case.hours)
        model = pyo.ConcreteModel("unit_commitment")
        model.group = pyo.Block(range(len(groups)))
        fleet = []
        for block, group in zip(model.group.values(), groups, strict=True):
            add_status(block, group, hours)
            fleet.append(Generation(block, group, hours))
        _add_system(model, case, fleet, elastic=elastic)
        _add_tallies(model, groups, hours)
        if elastic:
            # Reserve is given up before load.
            cost = sum(2 * model.short[t] + 2 * model.surplus[t] + model.no_reserve[t] for t in hours)
        else:
            cost = sum(
                part.fuel_cost(slopes) + switching_cost(part.block, group, hours)
                for part, group, slopes in zip(fleet, groups, tangents.slopes, strict=True)
            )
        model.cost = pyo.Objective(expr=cost)
        return model


def _add_system(model: Any, case: Case, fleet: Sequence[Generation], *, elastic: bool) -> None:
    hours, reserve = range(case.hours), case.required_reserve.tolist()
    least, most = (limit.sum(axis=0).tolist() for limit in case.renewable_limits)
    model.renewable = pyo.Var(hours, bounds=lambda _, t: (least[t], most[t]))
    supplied = [model.renewable[t] for t in hours]
    excused: list[Any] = [0.0] * case.hours
    if elastic:
        model.short, model.surplus, model.no_reserve = (pyo.Var(hours, bounds=(0, None)) for _ in range(3))
        supplied = [supplied[t] + model.short[t] - model.surplus[t] for t in hours]
        excused = list(model.no_reserve.values())

    def total(t: int, above_minimum: str) -> Any:
        return sum(part.kind.p_min * part.on[t] + getattr(part, above_minimum)[t] for part in fleet)

    model.balance = pyo.Constraint(hours, rule=lambda _, t: total(t, "output") + supplied[t] == case.demand[t])
    # Stated as capacity against demand plus reserve, a knapsack row on which HiGHS finds strong cuts.
    model.reserve = pyo.Constraint(
        hours, rule=lambda _, t: total(t, "reach") + supplied[t] + excused[t] >= case.demand[t] + reserve[t]
    )
    if not elastic and (case.renewables or case.has_ramps):
        model.capacity = pyo.Constraint(
            hours, rule=lambda _, t: total(t, "ceiling") >= case.demand[t] + reserve[t] - most[t]
        )


def _add_tallies(model: Any, groups: Sequence[Group], hours: range) -> None:
    """Count the running units of about one size, and of each size and less.

    They cut nothing off. But units of one size stand in for each other in the reserve row, so a branch on how many
    run moves the bound where a branch on which one runs does not.
    """
    size = [group.kind.p_min + group.kind.span for group in groups]
    free = sorted((g for g, group in enumerate(groups) if not group.kind.must_run), key=size.__getitem__)
    classes: list[list[int]] = []
    for g in free:
        if not classes or size[g] > _SIZE_RATIO * size[classes[-1][0]]:
            classes.append([])
        classes[-1].append(g)
    sets = [s for s in dict.fromkeys(map(tuple, [*classes, *accumulate(classes)])) if 1 < len(s) <= _LARGEST_TALLY]
    most = [sum(groups[g].size for g in members) for members in sets]
    model.tally = pyo.Var(range(len(sets)), hours, within=pyo.Integers, bounds=lambda _, k, t: (0, most[k]))
    model.tallies = pyo.Constraint(
        range(len(sets)), hours, rule=lambda _, k, t: sum(model.group[g].on[t] for g in sets[k]) == model.tally[k, t]
    )
