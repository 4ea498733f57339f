"""What starts and stops cost, by the matching of Knueven, Ostrowski and Watson (2020)."""

from collections import defaultdict

import pyomo.core as pyo

from ucverify.models.formulation.commitment import Status
from ucverify.models.formulation.pyomo_types import Expression


def switching_cost(status: Status) -> Expression:
    """Every start is charged as cold, and gets a rebate if it is matched to a recent stop.

    Each stop is matched once. If a start's cost fell with time off, it could claim an older stop than its last one.
    """
    unit, block, hours = status.group.unit, status.block, status.hours
    cold = unit.starts[-1]
    cost = sum(cold.cost * status.start[t] + unit.stop_cost * status.stop[t] for t in hours)

    stops = {t: status.stop[t] for t in hours if t >= unit.fixed_hours}
    if not unit.was_on:  # the rest before the horizon is one more stop
        stops[-unit.hours_off] = status.group.size
    warm_pairs = [
        (stopped, started)
        for stopped in stops
        for started in range(max(0, stopped + unit.min_down), min(len(hours), stopped + cold.after))
    ]
    never_starts = unit.must_run and unit.was_on
    if not warm_pairs or never_starts:
        return cost

    block.restart = pyo.Var(warm_pairs, bounds=(0, status.group.size))
    after_stop = defaultdict(list)
    at_start = defaultdict(list)
    rebates = []
    for (stopped, started), restart in block.restart.items():
        after_stop[stopped].append(restart)
        at_start[started].append(restart)
        rebates.append((unit.start_cost(started - stopped) - cold.cost) * restart)
    block.one_start_a_stop = pyo.Constraint(list(after_stop), rule=lambda _, t: sum(after_stop[t]) <= stops[t])
    block.one_stop_a_start = pyo.Constraint(list(at_start), rule=lambda _, t: sum(at_start[t]) <= status.start[t])
    return cost + sum(rebates)
