"""An upper limit on the cost of any schedule. A floor above it proves that there is none."""

from math import fsum

import numpy as np

from ucverify.case import Case, Floats, dearest_start, each_step, once_per_case, table_of
from ucverify.checker.floor.lagrangian import FLOOR
from ucverify.checker.power_flow import flow_sensitivity, load_at_buses, wiring
from ucverify.checker.pricing import fuel_cost
from ucverify.checker.storage import store_data


@once_per_case
def dearest(case: Case) -> float:
    """No schedule costs more: as if everything, in every hour, ran at its dearest, and every unit also switched."""
    FLOOR.require(case)
    hours = case.hours
    running = [each_step(case.reserve_shortfall_price, hours, absent=0.0) * case.required_reserve]
    for unit in case.units:  # a convex curve is highest at an end
        running += [fuel_cost(unit, np.full((2, hours), [[unit.p_min], [unit.p_max]])).max(axis=0)]
    price, least, most = (table_of(case.injections, key, hours) for key in ("price", "p_min", "p_max"))
    running += list(np.maximum(price * least, price * most))
    running += list(store_data(case, "charge_cost") * store_data(case, "max_charge"))
    running += list(store_data(case, "discharge_cost") * store_data(case, "max_discharge"))
    running += list(_dearest_overflows(case))
    switching = fsum(max(unit.stop_cost, dearest_start(unit.starts)) for unit in case.units)
    return fsum(np.maximum(running, 0.0) @ case.weights) + hours * switching


def _dearest_overflows(case: Case) -> Floats:
    """$/h, lines by steps, as if all that is at every bus pushed each line the same way."""
    hours = case.hours
    if case.network is None or all(line.overflow_price is None for line in case.network.lines):
        return np.empty((0, hours))
    parts = [*case.units, *case.renewables, *case.injections]
    largest = np.maximum(-table_of(parts, "p_min", hours), table_of(parts, "p_max", hours))
    largest = np.vstack([largest, store_data(case, "max_charge"), store_data(case, "max_discharge")])
    connections = wiring(case)
    at_buses = np.abs(load_at_buses(case))
    np.add.at(at_buses, connections.bus, np.abs(connections.factor) * largest[connections.row])
    sensitivity = flow_sensitivity(case.network)
    flows = np.abs(sensitivity.to_injection) @ at_buses + np.abs(sensitivity.from_shifters)[:, None]
    return np.asarray(table_of(case.network.lines, "overflow_price", hours, absent=0.0) * flows)
