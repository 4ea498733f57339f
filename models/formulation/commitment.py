"""When units run: the status variables, minimum up and down times, and what starts and stops cost."""

from typing import Any

import pyomo.core as pyo

from ucverify.models.formulation.groups import Group


def add_status(block: Any, group: Group, hours: range) -> None:
    """`on`, `start` and `stop` count the group's units."""
    kind, size = group.kind, group.size
    before = size * kind.was_on
    block.on = pyo.Var(hours, within=pyo.Integers, bounds=(0, size))
    block.start = pyo.Var(hours, within=pyo.Integers, bounds=(0, size))
    block.stop = pyo.Var(hours, within=pyo.Integers, bounds=(0, size))
    on, start, stop = (list(variable.values()) for variable in (block.on, block.start, block.stop))
    for t in hours:
        if kind.must_run:
            on[t].setlb(size)
        if t < kind.held or kind.first_reach < 0:
            start[t].setub(0)
        if t < kind.held or (kind.last_reach < 0 and t > 0):
            stop[t].setub(0)

    def recent(events: list[Any], t: int, length: int) -> Any:
        return sum(events[max(0, t - length + 1) : t + 1])

    block.switch = pyo.Constraint(hours, rule=lambda _, t: on[t] - (on[t - 1] if t else before) == start[t] - stop[t])
    # Rajan and Takriti's turn-on and turn-off inequalities.
    block.min_up = pyo.Constraint(hours, rule=lambda _, t: recent(start, t, kind.min_up) <= on[t])
    block.min_down = pyo.Constraint(hours, rule=lambda _, t: recent(stop, t, kind.min_down) + on[t] <= size)


def switching_cost(block: Any, group: Group, hours: range) -> Any:
    """Every start is charged as cold, and gets a rebate if it is matched to a recent stop.

    Each stop is matched once. The rest before the horizon is one more stop, at hour -rested.
    """
    kind = group.kind
    cold_after, cold = kind.starts[-1]
    cost = sum(cold * block.start[t] + kind.stop_cost * block.stop[t] for t in hours)
    stops = {t: block.stop[t] for t in hours if t >= kind.held} | ({} if kind.was_on else {-kind.rested: group.size})
    pairs = [(s, t) for s in stops for t in range(max(0, s + kind.min_down), min(len(hours), s + cold_after))]
    if not pairs or (kind.must_run and kind.was_on):
        return cost
    block.restart = pyo.Var(pairs, bounds=(0, group.size))
    leaving: dict[int, list[Any]] = {}
    arriving: dict[int, list[Any]] = {}
    for (s, t), restart in block.restart.items():
        leaving.setdefault(s, []).append(restart)
        arriving.setdefault(t, []).append(restart)
    block.one_start_a_stop = pyo.Constraint(list(leaving), rule=lambda _, s: sum(leaving[s]) <= stops[s])
    block.one_stop_a_start = pyo.Constraint(list(arriving), rule=lambda _, t: sum(arriving[t]) <= block.start[t])
    return cost + sum((kind.start_cost(t - s) - cold) * restart for (s, t), restart in block.restart.items())
