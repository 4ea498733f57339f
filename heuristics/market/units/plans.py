"""Each unit's choice of when to run, for all units at once.

A plan is a path through starts and stops. In place of the cheapest, each plan is weighed by `exp(score)`, where its
*score* is `-cost / temperature`. That makes the answer smooth in the prices, and gives each step a chance of being on.

In each step a unit has four nodes: it starts, it stops, it is in a *long* run, or it is in a *cold* rest. A run or a
rest that is shorter has an edge of its own for each length.
"""

from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from ucverify.case import Bools, Floats, Indices, Unit
from ucverify.heuristics.market.units.paths import NEGLIGIBLE, NEVER, Edges, Paths, soft_max
from ucverify.heuristics.market.units.switching import start_costs


class ShortRuns(NamedTuple):
    """The kinds of run whose cost is not that of their start, their steps and their stop together."""

    unit: Indices
    length: Indices


class Events(NamedTuple):
    """A cost or a chance for each thing that a plan can do, by steps."""

    on: Floats  # of each unit
    start: Floats
    stop: Floats  # in its first step off
    short_run: Floats  # of each of `ShortRuns`, in the step of its stop


class Weighing(NamedTuple):
    net_cost: Floats  # of each unit
    chances: Events


class _Node(IntEnum):
    START = 0
    STOP = 1
    LONG_RUN = 2
    COLD_REST = 3
    FIRST_REST = 4  # the one that began before the horizon


class _Edge(NamedTuple):
    target: _Node
    unit: int
    source: _Node
    lag: int
    is_on: bool
    cost: float = 0.0


class Plans:
    """The rules and the costs of some units' starts and stops.

    Attributes:
        status: 1 where a unit must be on, -1 where it must be off, and 0 where it is free. Change it by `fix`.
        short_runs: All that are legal, and shorter than their unit's `long_from`.
    """

    def __init__(self, units: Sequence[Unit], status: Floats, long_from: Sequence[int]) -> None:
        count, steps = status.shape
        self.status = status
        self._stop_cost = np.array([unit.stop_cost for unit in units])
        history = np.array([unit.initial_hours or 0 for unit in units])
        self._was_on = history >= 0  # with no history, it may have been either
        self._was_off = history <= 0
        self._has_history = history != 0

        first_start, restart = start_costs(units, steps)
        edges = sorted(edge for g, unit in enumerate(units) for edge in _edges_of(unit, g, long_from[g], restart[:, g]))
        target, self._unit, source, self._lag, is_on, cost = map(np.array, zip(*edges, strict=True))
        self._is_on: Bools = is_on
        self._paths = Paths(Edges(source * count + self._unit, target * count + self._unit, self._lag), steps)
        self._cost = np.tile(cost, (steps, 1))
        self._cost[:, (source == _Node.FIRST_REST) & (target == _Node.START)] = first_start
        self._is_short = (source == _Node.START) & (target == _Node.STOP)
        self._joins_a_state = target >= _Node.LONG_RUN
        self.short_runs = ShortRuns(self._unit[self._is_short], self._lag[self._is_short])
        self._temperature = np.ones(count)
        self._apply_status()

    def fix(self, units: Indices, status: Floats) -> None:
        """Replace these units' rows of `status`."""
        self.status[units] = status
        self._apply_status()

    def set_temperature(self, temperature: Floats) -> None:
        """In $, for each unit."""
        self._temperature = temperature
        self._edge_scores = np.where(self._is_open, -self._cost / temperature[self._unit], NEVER)
        self._short_scores = self._edge_scores[:, self._is_short]

    def choose(self, costs: Events) -> Weighing:
        """Weigh all plans. `costs` are net of what is earned, and come on top of the units' start and stop costs."""
        temperature = self._temperature
        count, steps = self.status.shape
        # A start is charged for running to the horizon, and a stop gets back the part that is not run.
        running = -costs.on.T / temperature
        to_come = running[::-1].cumsum(axis=0)[::-1]
        of_nodes = np.zeros((steps, len(_Node), count))
        of_nodes[:, _Node.START] = np.maximum(to_come - costs.start.T / temperature, NEVER)
        of_nodes[:, _Node.STOP] = np.maximum(-to_come - (costs.stop.T + self._stop_cost) / temperature, NEVER)
        of_nodes[0, : _Node.LONG_RUN, ~self._has_history] = NEVER  # step 1 has no switch then
        before = np.full((len(_Node), count), NEVER)
        before[_Node.LONG_RUN] = np.where(self._was_on, to_come[0], NEVER)
        before[_Node.FIRST_REST] = np.where(self._was_off, 0.0, NEVER)
        short_costs = costs.short_run.T / temperature[self.short_runs.unit]
        self._edge_scores[:, self._is_short] = self._short_scores - short_costs
        scores = self._paths.forward(before.ravel(), self._edge_scores, of_nodes.reshape(steps, -1))

        switches = scores.reshape(of_nodes.shape)[:, : _Node.LONG_RUN]
        never_switches = before[[_Node.LONG_RUN, _Node.FIRST_REST]] + self._last_switch[0]
        endings = np.vstack([never_switches, (switches + self._last_switch).reshape(-1, count)])
        total = soft_max(endings)
        ending_chances = np.exp(np.maximum(endings - total, NEGLIGIBLE))

        ending = np.zeros_like(of_nodes)
        ending[:, : _Node.LONG_RUN] = ending_chances[2:].reshape(switches.shape)
        at_first, at_nodes, on_edges = self._paths.backward(ending.reshape(steps, -1))
        start, stop = at_nodes.reshape(of_nodes.shape)[:, : _Node.LONG_RUN].transpose(1, 2, 0)
        began_on = ending_chances[0] + at_first.reshape(before.shape)[_Node.LONG_RUN]
        on = np.clip(began_on[:, None] + (start - stop).cumsum(axis=1), 0.0, 1.0)
        return Weighing(-temperature * total, Events(on, start, stop, on_edges[:, self._is_short].T))

    def _apply_status(self) -> None:
        """Close each edge that passes a step in which the unit must be otherwise."""
        steps = self.status.shape[1]
        # Counts of the steps before each in which a unit must be on, and must be off.
        must = np.pad(np.array([self.status > 0, self.status < 0]).cumsum(axis=2), ((0, 0), (0, 0), (1, 0)))
        forbids = must[self._is_on.astype(np.intp), self._unit].T
        t = np.arange(steps)[:, None]
        first, end = np.maximum(t - self._lag, 0), t + self._joins_a_state
        self._is_open = np.take_along_axis(forbids, first, axis=0) == np.take_along_axis(forbids, end, axis=0)
        holds_to_the_end = must[::-1, :, :-1] == must[::-1, :, -1:]
        self._last_switch = np.where(holds_to_the_end.transpose(2, 0, 1), 0.0, NEVER)
        self.set_temperature(self._temperature)


def _edges_of(unit: Unit, g: int, long_from: int, restart: Floats) -> list[_Edge]:
    """`restart` is the cost of a start, by the steps of rest."""
    steps = len(restart) - 1
    legal = restart[unit.min_down :]
    cold_from = unit.min_down + int(np.flatnonzero(legal != restart[-1]).max(initial=-1)) + 1
    cold_from = min(max(cold_from, 2), steps + 1)
    long_from = min(max(long_from, unit.min_up, 2), steps + 1)
    short = range(unit.min_up, min(long_from, steps))
    warm = range(unit.min_down, min(cold_from, steps))
    return [
        _Edge(_Node.LONG_RUN, g, _Node.START, long_from - 1, is_on=True),
        _Edge(_Node.LONG_RUN, g, _Node.LONG_RUN, 1, is_on=True),
        _Edge(_Node.STOP, g, _Node.LONG_RUN, 1, is_on=True),
        *(_Edge(_Node.STOP, g, _Node.START, length, is_on=True) for length in short),
        _Edge(_Node.COLD_REST, g, _Node.STOP, cold_from - 1, is_on=False),
        _Edge(_Node.COLD_REST, g, _Node.COLD_REST, 1, is_on=False),
        _Edge(_Node.START, g, _Node.COLD_REST, 1, is_on=False, cost=restart[-1]),
        *(_Edge(_Node.START, g, _Node.STOP, length, is_on=False, cost=restart[length]) for length in warm),
        _Edge(_Node.FIRST_REST, g, _Node.FIRST_REST, 1, is_on=False),
        _Edge(_Node.START, g, _Node.FIRST_REST, 1, is_on=False),
    ]
