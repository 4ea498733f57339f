"""From a group's counts back to units."""

from collections import defaultdict
from collections.abc import Sequence

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from ucverify.case import Bools
from ucverify.models.formulation.groups import Group

Counts = NDArray[np.int64]
"""Units on, starting and stopping: 3 by groups by hours."""


def count(groups: Sequence[Group], on: Bools) -> Counts:
    counts = np.zeros((3, len(groups), on.shape[1]), dtype=np.int64)
    for g, group in enumerate(groups):
        rows = on[list(group.members)].astype(int)
        change = np.diff(rows, prepend=int(group.kind.was_on))
        counts[:, g] = rows.sum(axis=0), (change > 0).sum(axis=0), (change < 0).sum(axis=0)
    return counts


def split(groups: Sequence[Group], counts: Counts) -> Bools:
    """A commitment that has these counts and the least start cost."""
    on = np.zeros((sum(group.size for group in groups), counts.shape[2]), dtype=bool)
    for g, group in enumerate(groups):
        running, starts, stops = counts[:, g]
        if group.size == 1 or not (starts.any() or stops.any()):
            on[list(group.members)] = running > 0
        else:
            _assign(group, starts.tolist(), stops.tolist(), on)
    return on


def _assign(group: Group, starts: list[int], stops: list[int], on: Bools) -> None:
    kind = group.kind
    running = [(-kind.min_up, unit) for unit in group.members if kind.was_on]  # (hour started, unit), oldest first
    resting: dict[int, list[int]] = defaultdict(list, {} if kind.was_on else {-kind.rested: list(group.members)})
    restarts = _match(group, starts, stops)
    for t, stopping in enumerate(stops):
        # The newest run that may end does, so that a start-up and a shut-down limit fall on the same unit if they can.
        free = sum(t - started >= kind.min_up for started, _ in running)
        resting[t] = [unit for _, unit in running[free - stopping : free]]
        del running[free - stopping : free]
        running += [(t, resting[stopped].pop()) for stopped in restarts[t]]
        on[[unit for _, unit in running], t] = True


def _match(group: Group, starts: list[int], stops: list[int]) -> dict[int, list[int]]:
    """For each hour, the hours in which the units that start had stopped: a min-cost matching."""
    kind = group.kind
    rests = {t: n for t, n in enumerate(stops) if n} | ({} if kind.was_on else {-kind.rested: group.size})
    graph: nx.DiGraph[object] = nx.DiGraph()
    graph.add_node("stays off", demand=sum(rests.values()) - sum(starts))
    graph.add_nodes_from((("start", t), {"demand": n}) for t, n in enumerate(starts) if n)
    for s, n in rests.items():
        graph.add_node(("stop", s), demand=-n)
        graph.add_edge(("stop", s), "stays off")
        for t in range(max(0, s + kind.min_down), len(starts)):
            if starts[t]:  # the network simplex is exact only on integers
                graph.add_edge(("stop", s), ("start", t), weight=round(kind.start_cost(t - s) * 1e9))
    flow = nx.min_cost_flow(graph)
    return {t: [s for s in rests for _ in range(flow["stop", s].get(("start", t), 0))] for t in range(len(starts))}
