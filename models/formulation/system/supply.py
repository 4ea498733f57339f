"""What reaches the buses beside the units' output: renewables and priced injections."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pyomo.core as pyo

from ucverify.case import Case, Floats, table_of
from ucverify.models.formulation.pyomo_types import Expression, Model
from ucverify.powerflow.network import PowerFlow


class Feed(NamedTuple):
    """What one part of the case brings to one bus. It is negative where the part draws power."""

    bus: int
    mw: list[Expression]  # for each hour
    most: Floats
    is_slack: bool = False


def add_renewables(model: Model, case: Case, network: PowerFlow) -> Iterator[Feed]:
    """Those at one bus share a variable: `renewable[t]`, or on a network `renewable[bus, t]`."""
    hours = range(case.hours)
    sources: dict[int, list[int]] = defaultdict(list) if case.network else {0: []}
    for source, bus in enumerate(network.connections.bus[case.rows.renewables].tolist()):
        sources[bus].append(source)
    least, most = ({bus: limit[here].sum(axis=0) for bus, here in sources.items()} for limit in case.renewable_limits)
    model.renewable = pyo.Var(list(sources), hours) if case.network else pyo.Var(hours)
    for bus in sources:
        variables = [model.renewable[(bus, t) if case.network else t] for t in hours]
        yield Feed(bus, with_bounds(variables, least[bus], most[bus]), most[bus])


def add_injections(model: Model, case: Case, network: PowerFlow) -> Iterator[Feed]:
    hours = range(case.hours)
    least, most = (table_of(case.injections, key, case.hours) for key in ("p_min", "p_max"))
    model.injection = pyo.Var(range(len(case.injections)), hours)
    variables = [with_bounds([model.injection[i, t] for t in hours], least[i], most[i]) for i in range(len(least))]
    for row, bus, factor in zip(*network.connections, strict=True):
        i = row - case.rows.injections.start
        if 0 <= i < len(variables):
            mw = [share * variable for share, variable in zip(factor.tolist(), variables[i], strict=True)]
            yield Feed(int(bus), mw, np.maximum(factor * least[i], factor * most[i]), case.injections[i].is_slack)


def injection_cost(model: Model, case: Case) -> Expression:
    return priced(model.injection, table_of(case.injections, "price", case.hours) * case.weights)


def with_bounds(variables: list[Expression], least: Floats | float, most: Floats) -> list[Expression]:
    lows = np.broadcast_to(least, most.shape).ravel().tolist()
    for variable, low, high in zip(variables, lows, most.ravel().tolist(), strict=True):
        variable.bounds = low, high
    return variables


def priced(variables: Expression, prices: Floats) -> Expression:
    """The cost of an indexed variable, whose entries are in the order of `prices`."""
    terms = zip(prices.ravel().tolist(), variables.values(), strict=True)
    return sum(price * variable for price, variable in terms if price)
