"""The DC network: what reaches each bus, and the flows that Kirchhoff's laws make of it."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import pyomo.core as pyo
from scipy import sparse

from ucverify.case import Floats
from ucverify.models.formulation.pyomo_types import Expression, Model
from ucverify.models.formulation.system.supply import Feed
from ucverify.powerflow.network import PowerFlow


def add_bus_supply(model: Model, feeds: Sequence[Feed], hours: range) -> None:
    """`supply[bus, t]`, for each bus that has any."""
    at_bus: dict[int, list[Feed]] = defaultdict(list)
    for feed in feeds:
        at_bus[feed.bus].append(feed)
    model.supply = pyo.Var(sorted(at_bus), hours)

    def definition(_: Model, bus: int, t: int) -> Expression:
        return sum(feed.mw[t] for feed in at_bus[bus]) - model.supply[bus, t] == 0

    model.bus_supply = pyo.Constraint(sorted(at_bus), hours, rule=definition)


def add_flows(model: Model, network: PowerFlow, *, elastic: bool) -> Expression:
    """Every line's flow and limit. Returns the cost of overflows; in the elastic model, the MW over hard limits."""
    laws = network.laws
    lines, hours = map(range, network.limit.shape)
    model.flow = pyo.Var(lines, hours)
    supply = dict(model.supply.items())

    def total(matrix: sparse.csr_array, row: int, t: int) -> Expression:
        entries = slice(matrix.indptr[row], matrix.indptr[row + 1])
        terms = zip(matrix.data[entries].tolist(), matrix.indices[entries].tolist(), strict=True)
        return sum(factor * model.flow[line, t] for factor, line in terms)

    def current_law(_: Model, bus: int, t: int) -> Expression:
        return total(laws.leaving, bus, t) == supply.get((bus, t), 0.0) - float(network.load[bus, t])

    def voltage_law(_: Model, cycle: int, t: int) -> Expression:
        return total(laws.cycles, cycle, t) == float(laws.shifted[cycle])

    model.current_law = pyo.Constraint(laws.free_buses, hours, rule=current_law)
    model.voltage_law = pyo.Constraint(range(len(laws.shifted)), hours, rule=voltage_law)
    is_hard = np.isinf(network.overflow_cost)
    return _add_limits(model, network, np.where(is_hard, 1.0, 0.0) if elastic else network.overflow_cost)


def _add_limits(model: Model, network: PowerFlow, overflow_cost: Floats) -> Expression:
    limited = [(line, t) for line, t in np.argwhere(np.isfinite(network.limit)).tolist()]
    model.overflow = pyo.Var([step for step in limited if overflow_cost[step] < np.inf], bounds=(0, None))
    model.line_limits = pyo.ConstraintList()
    for step in limited:
        flow, limit = model.flow[step], float(network.limit[step])
        if step in model.overflow:
            model.line_limits.add(flow - model.overflow[step] <= limit)
            model.line_limits.add(flow + model.overflow[step] >= -limit)
        else:
            flow.bounds = -limit, limit
    return sum(float(overflow_cost[step]) * overflow for step, overflow in model.overflow.items())
