"""Stores: their flows, their levels, and the direction of those that are one-way."""

from collections.abc import Iterator

import numpy as np
import pyomo.core as pyo

from ucverify.case import Case, Floats, table_of
from ucverify.case.storage import one_way_rates
from ucverify.models.formulation.pyomo_types import Expression, Model
from ucverify.models.formulation.system.supply import Feed, priced, with_bounds


def add_storage(model: Model, case: Case, *, elastic: bool) -> Iterator[Feed]:
    """The elastic model may gain or lose energy from nowhere."""
    stores, hours = range(len(case.storage)), range(case.hours)
    most_in, most_out = _data(case, "max_charge"), _data(case, "max_discharge")
    for name, most in (("charge", most_in), ("discharge", most_out), ("spill", _data(case, "inflow").clip(0))):
        model.add_component(name, pyo.Var(stores, hours))
        with_bounds(list(model.component(name).values()), 0.0, most)
    _add_levels(model, case, elastic=elastic)
    _add_directions(model, case)
    for s, store in enumerate(case.storage):
        bus = case.network.bus_number[store.bus] if case.network else 0
        yield Feed(bus, [model.discharge[s, t] - model.charge[s, t] for t in hours], most_out[s])


def storage_cost(model: Model, case: Case) -> Expression:
    charging = priced(model.charge, _data(case, "charge_cost") * case.weights)
    return charging + priced(model.discharge, _data(case, "discharge_cost") * case.weights)


def _add_levels(model: Model, case: Case, *, elastic: bool) -> None:
    stores, hours = range(len(case.storage)), range(case.hours)
    last = case.hours - 1
    model.level = pyo.Var(stores, hours)
    with_bounds(list(model.level.values()), _data(case, "min_level"), _data(case, "max_level"))
    for s, store in enumerate(case.storage):
        final = model.level[s, last]
        final.setub(min(final.ub, np.inf if store.final_max is None else store.final_max))
        final.setlb(max(final.lb, store.final_min or 0.0))
    if elastic:
        model.level_gain = pyo.Var(stores, hours, bounds=(0, None))
        model.level_loss = pyo.Var(stores, hours, bounds=(0, None))

    retention = _data(case, "retention").tolist()
    stored = (case.durations * _data(case, "charge_efficiency")).tolist()
    drawn = (case.durations / _data(case, "discharge_efficiency")).tolist()
    inflow = _data(case, "inflow").tolist()
    duration = case.durations.tolist()

    def level_change(_: Model, s: int, t: int) -> Expression:
        initial = case.storage[s].initial_level
        before = initial if t == 0 and initial is not None else model.level[s, (t - 1) % case.hours]
        gain = stored[s][t] * model.charge[s, t] - drawn[s][t] * model.discharge[s, t]
        gain += duration[t] * (inflow[s][t] - model.spill[s, t])
        if elastic:
            gain += model.level_gain[s, t] - model.level_loss[s, t]
        return model.level[s, t] == retention[s][t] * before + gain

    model.level_change = pyo.Constraint(stores, hours, rule=level_change)


def _add_directions(model: Model, case: Case) -> None:
    can_do_both = (_data(case, "max_charge") > 0) & (_data(case, "max_discharge") > 0)
    steps = [(s, t) for s, t in np.argwhere(can_do_both & (_data(case, "one_way") > 0)).tolist()]
    model.charging = pyo.Var(steps, within=pyo.Binary)
    model.one_way = pyo.ConstraintList()
    rates = [one_way_rates(store, case.durations) for store in case.storage]
    for (s, t), charging in model.charging.items():
        most_in, most_out = (float(rate[t]) for rate in rates[s])
        model.one_way.add(model.charge[s, t] <= most_in * charging)
        model.one_way.add(model.discharge[s, t] + most_out * charging <= most_out)


def _data(case: Case, field: str) -> Floats:
    return table_of(case.storage, field, case.hours)
