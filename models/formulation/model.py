"""The whole Pyomo model: one block for each group of units, tied together by the system's rows."""

from collections.abc import Sequence

import numpy as np
import pyomo.core as pyo
from pyomo.common.gc_manager import PauseGC

from ucverify.case import Case
from ucverify.dispatch.misses import Miss, weights_of_misses
from ucverify.features import Feature
from ucverify.models.formulation.commitment import Status
from ucverify.models.formulation.fuel import fuel_cost
from ucverify.models.formulation.generation import Generation
from ucverify.models.formulation.groups import Group
from ucverify.models.formulation.pyomo_types import Expression, Model
from ucverify.models.formulation.ramps import add_ramps
from ucverify.models.formulation.series import add_step_limits
from ucverify.models.formulation.size_counts import add_size_counts
from ucverify.models.formulation.support import MILP
from ucverify.models.formulation.switching import switching_cost
from ucverify.models.formulation.system.coupling import (
    add_balance,
    add_imbalance,
    add_reserve,
    shortfall_cost,
    unit_feeds,
)
from ucverify.models.formulation.system.network import add_bus_supply, add_flows
from ucverify.models.formulation.system.reserve_down import add_reserve_down
from ucverify.models.formulation.system.storage import add_storage, storage_cost
from ucverify.models.formulation.system.supply import add_injections, add_renewables, injection_cost
from ucverify.models.formulation.tangents import Tangents
from ucverify.powerflow.network import PowerFlow

_MISSES = {
    "short": Miss.BALANCE,
    "surplus": Miss.BALANCE,
    "no_reserve": Miss.RESERVE,
    "no_reserve_down": Miss.RESERVE,
    "level_gain": Miss.LEVEL,
    "level_loss": Miss.LEVEL,
}


def formulate(case: Case, groups: Sequence[Group], tangents: Tangents | None, *, with_flows: bool = True) -> Model:
    """Hours count from 0. Without `tangents` the model is elastic: it minimises what is missed of the system's rules.

    Without flows no line has a limit, and the caller adds those that it needs.
    """
    MILP.require(case)
    elastic = tangents is None
    with PauseGC():  # the collector would walk the growing model again and again
        hours = range(case.hours)
        network = PowerFlow(case)
        model = pyo.ConcreteModel("unit_commitment")
        fleet = _add_units(model, groups, hours)
        others = [*add_renewables(model, case, network), *add_injections(model, case, network)]
        if case.storage:
            others += add_storage(model, case, elastic=elastic)
        if elastic:
            others += add_imbalance(model, network, hours)
        feeds = [*unit_feeds(case, fleet), *others]
        add_balance(model, case, network, feeds)
        add_reserve(model, case, fleet, others, elastic=elastic)
        if Feature.RESERVE_DOWN in case.features:
            add_reserve_down(model, case, fleet, elastic=elastic)
        add_size_counts(model, groups, hours)
        overflow = 0.0
        if np.isfinite(network.limit).any():
            add_bus_supply(model, feeds, hours)
            overflow = add_flows(model, network, elastic=elastic) if with_flows else 0.0
        if tangents is None:
            model.cost = pyo.Objective(expr=_missed(model, case, overflow))
        else:
            model.cost = pyo.Objective(expr=_cost(model, case, fleet, tangents) + overflow)
        return model


def _add_units(model: Model, groups: Sequence[Group], hours: range) -> list[Generation]:
    model.group = pyo.Block(range(len(groups)))
    fleet = []
    for block, group in zip(model.group.values(), groups, strict=True):
        generation = Generation(Status(block, group, hours))
        add_ramps(generation)
        add_step_limits(generation)
        fleet.append(generation)
    return fleet


def _cost(model: Model, case: Case, fleet: Sequence[Generation], tangents: Tangents) -> Expression:
    weights = case.weights.tolist()
    cost = sum(
        fuel_cost(generation, slopes, weights) + switching_cost(generation.status)
        for generation, slopes in zip(fleet, tangents.slopes, strict=True)
    )
    cost += injection_cost(model, case) + shortfall_cost(model, case)
    return cost + storage_cost(model, case) if case.storage else cost


def _missed(model: Model, case: Case, overflow: Expression) -> Expression:
    weights = weights_of_misses(case)
    hard = [name for name in _MISSES if hasattr(model, name)]
    if Feature.RESERVE_SHORTFALL in case.features:
        hard.remove("no_reserve")
    missed = sum(weights[_MISSES[name]] * sum(model.component(name).values()) for name in hard)
    return missed + weights[Miss.LINE] * overflow
