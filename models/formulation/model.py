"""The whole Pyomo model: one block for each group of units, tied together by the system's rows."""

from collections.abc import Sequence

import pyomo.core as pyo
from pyomo.common.gc_manager import PauseGC

from ucverify.case import Case
from ucverify.features import Feature
from ucverify.models.formulation.commitment import Status
from ucverify.models.formulation.fuel import fuel_cost
from ucverify.models.formulation.generation import Generation
from ucverify.models.formulation.groups import Group
from ucverify.models.formulation.pyomo_types import Model
from ucverify.models.formulation.ramps import add_ramps
from ucverify.models.formulation.reserve_down import add_reserve_down
from ucverify.models.formulation.size_counts import add_size_counts
from ucverify.models.formulation.support import MILP
from ucverify.models.formulation.switching import switching_cost
from ucverify.models.formulation.system import add_system, missed_mw
from ucverify.models.formulation.tangents import Tangents


def formulate(case: Case, groups: Sequence[Group], tangents: Tangents | None) -> Model:
    """Hours count from 0. Without `tangents` the model is elastic: it minimises the MW of demand and reserve missed."""
    MILP.require(case)
    with PauseGC():  # the collector would walk the growing model again and again
        hours = range(case.hours)
        model = pyo.ConcreteModel("unit_commitment")
        model.group = pyo.Block(range(len(groups)))
        fleet = []
        for block, group in zip(model.group.values(), groups, strict=True):
            generation = Generation(Status(block, group, hours))
            add_ramps(generation)
            fleet.append(generation)
        add_system(model, case, fleet, elastic=tangents is None)
        if Feature.RESERVE_DOWN in case.features:
            add_reserve_down(model, case, fleet, elastic=tangents is None)
        add_size_counts(model, groups, hours)
        if tangents is None:
            cost = missed_mw(model)
        else:
            cost = sum(
                fuel_cost(generation, slopes) + switching_cost(generation.status)
                for generation, slopes in zip(fleet, tangents.slopes, strict=True)
            )
        model.cost = pyo.Objective(expr=cost)
        return model
