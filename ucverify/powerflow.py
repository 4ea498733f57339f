"""DC power flow for the solvers, by Kirchhoff's two laws on the network's cycles.

The checker finds the same flows from bus angles, by code of its own.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from ucverify.case import Bools, Bus, Case, Floats, Network, each_step, table_of
from ucverify.errors import InputError

Indices = NDArray[np.intp]

_NEW_LIMITS_A_STEP = 8  # one limit often mends its neighbours, and each is a dense row
_ONE_BUS = Network((Bus("system"),))
_FEEDS_ITS_BUS = {"source": 1.0, "shed": 1.0, "load": -1.0, "surplus": -1.0, "link": -1.0}


class Connections(NamedTuple):
    """A MW in a schedule's `row` brings `factor` MW to `bus`. A link has two entries, and spill has none."""

    row: Indices
    bus: Indices
    factor: Floats  # connections by steps


class PowerFlow:
    """A case's network. Without one, it has a single bus.

    Attributes:
        laws: Kirchhoff's, for its buses and cycles.
        connections: Where the rows of a schedule enter. The units come first, in order.
        load: MW, buses by steps.
        island_of_bus: Each bus's island, by its number.
        limit: MW, lines by steps; infinite where there is none.
        overflow_cost: $ for a MW above the limit, lines by steps; infinite where the limit is hard.
        idle_flows: MW, lines by steps, if the reference buses served all the load.
    """

    def __init__(self, case: Case) -> None:
        network = case.network or _ONE_BUS
        self.laws = kirchhoffs_laws(network)
        self.connections = _connections(case)
        self.load = table_of(network.buses, "load", case.hours) if case.network else np.array([case.demand])
        self.islands = len(network.islands) if case.network else 1
        self.island_of_bus = np.zeros(len(network.buses), dtype=np.intp)
        for number in range(1, self.islands):
            self.island_of_bus[list(network.islands[number])] = number
        self.limit = table_of(network.lines, "limit", case.hours)
        self.overflow_cost = table_of(network.lines, "overflow_price", case.hours) * case.weights
        self.idle_flows = self.laws.flows(-self.load)

    @property
    def island_load(self) -> Floats:
        """MW, islands by steps."""
        total = np.zeros((self.islands, self.load.shape[1]))
        np.add.at(total, self.island_of_bus, self.load)
        return total

    def supply(self, power: Floats) -> Floats:
        """The net MW that a schedule's rows bring to each bus, buses by steps."""
        supply = np.zeros_like(self.load)
        np.add.at(supply, self.connections.bus, self.connections.factor * power[self.connections.row])
        return supply

    def flows(self, supply: Floats) -> Floats:
        """MW, lines by steps, from the supply at each bus. What an island lacks is made up at its reference bus."""
        return self.laws.flows(supply - self.load)

    def worst_overloads(self, supply: Floats, known: Bools, above: float) -> Bools:
        """Lines by steps: in each step the few lines, other than those `known`, that are furthest over a limit."""
        excess = np.where(known, -np.inf, np.abs(self.flows(supply)) - self.limit)
        rank = np.argsort(np.argsort(-excess, axis=0, kind="stable"), axis=0)
        return np.asarray((excess > above) & (rank < _NEW_LIMITS_A_STEP))

    def flow_rows(self, chosen: Bools) -> sparse.csr_array:
        """For each chosen line and step, in order, the flow of a MW at each bus-hour, numbered `bus * steps + step`."""
        line, step = np.nonzero(chosen)
        distinct, which = np.unique(line, return_inverse=True)
        factors = sparse.coo_array(self.laws.shift_factors(distinct)[which])
        bus_hour = factors.col * self.load.shape[1] + step[factors.row]
        return sparse.csr_array((factors.data, (factors.row, bus_hour)), (len(line), self.load.size))


class KirchhoffsLaws:
    """The flows are those for which `leaving @ flows` is each bus's net supply, and `cycles @ flows` is `shifted`.

    Attributes:
        leaving: Buses by lines: 1 where a line begins, and -1 where it ends.
        cycles: Cycles by lines: each line's reactance, signed by its direction, as a share of the cycle's largest.
        shifted: For each cycle, what its phase shifts drive.
        free_buses: All but the reference buses, whose laws follow from the others'.
    """

    def __init__(self, network: Network) -> None:
        count = len(network.lines)
        ends = [(network.bus_number[line.from_bus], network.bus_number[line.to_bus]) for line in network.lines]
        entries = np.tile([1.0, -1.0], count), (np.ravel(ends).astype(int), np.repeat(np.arange(count), 2))
        self.leaving = sparse.csr_array(entries, shape=(len(network.buses), count))
        self.cycles = sparse.csr_array((0, count))
        self.shifted: Floats = np.empty(0)
        self.free_buses: list[int] = []
        if not count:
            return
        from scipy.sparse.linalg import splu

        self.free_buses = [bus for island in network.islands for bus in island[1:]]
        directions = _cycle_basis(ends)
        if directions.shape[0]:
            reactances = directions @ sparse.diags_array([1 / line.susceptance for line in network.lines])
            largest = abs(reactances).max(axis=1).toarray().ravel()
            self.cycles = sparse.csr_array(sparse.diags_array(1 / largest) @ reactances)
            self.shifted = -(directions @ np.radians([line.phase_shift for line in network.lines])) / largest
        try:
            self._factors = splu(sparse.csc_array(sparse.vstack([self.leaving[self.free_buses], self.cycles])))
        except RuntimeError:
            raise InputError("lines: their susceptances cancel, so the flows cannot be computed") from None

    def flows(self, net_supply: Floats) -> Floats:
        """Lines by steps, from buses by steps."""
        steps = net_supply.shape[1]
        if not self.leaving.shape[1]:
            return np.empty((0, steps))
        known = np.vstack([net_supply[self.free_buses], np.repeat(self.shifted[:, None], steps, axis=1)])
        return np.asarray(self._factors.solve(known))

    def shift_factors(self, lines: ArrayLike) -> Floats:
        """These lines by buses: the flow of a MW that goes from a bus to its island's reference bus."""
        lines = np.asarray(lines, dtype=np.intp)
        buses, count = self.leaving.shape
        factors = np.zeros((len(lines), buses))
        if lines.size:
            chosen = np.equal.outer(np.arange(count), lines).astype(float)
            solved = self._factors.solve(chosen, trans="T")  # type: ignore[call-overload]  # the stubs lack `trans`
            factors[:, self.free_buses] = solved[: len(self.free_buses)].T
        return factors


def range_beside_units(case: Case) -> tuple[Floats, Floats]:
    """For each step, the least and the most MW that renewables, injections and stores bring to the system."""
    hours = case.hours
    nothing = np.zeros((len(case.storage), hours))
    rates = [table_of(case.storage, key, hours) for key in ("max_charge", "max_discharge")]
    least = np.vstack([table_of([*case.renewables, *case.injections], "p_min", hours), nothing, nothing])
    most = np.vstack([table_of([*case.renewables, *case.injections], "p_max", hours), *rates])
    connections = _connections(case)
    factor = np.zeros((len(case.names), hours))
    np.add.at(factor, connections.row, connections.factor)
    ends = factor[len(case.units) : case.rows.spill.start] * [least, most]
    return ends.min(axis=0).sum(axis=0), ends.max(axis=0).sum(axis=0)


@lru_cache(maxsize=2)
def kirchhoffs_laws(network: Network) -> KirchhoffsLaws:
    return KirchhoffsLaws(network)


def _cycle_basis(ends: list[tuple[int, int]]) -> sparse.csr_array:
    """Cycles by lines: 1 where a cycle follows a line, and -1 where it runs against it."""
    import networkx as nx

    graph: nx.Graph[int] = nx.Graph()
    cycles: list[dict[int, int]] = []

    def along(here: int, there: int) -> tuple[int, int]:
        line = graph.edges[here, there]["line"]
        return line, 1 if ends[line][0] == here else -1

    for line, (begin, end) in enumerate(ends):
        if graph.has_edge(begin, end):  # out by a parallel line, and back by the first
            cycles.append(dict([(line, 1), along(end, begin)]))
        else:
            graph.add_edge(begin, end, line=line)
    for buses in nx.cycle_basis(graph):
        cycles.append(dict(map(along, buses, [*buses[1:], buses[0]])))
    lines = np.array([line for cycle in cycles for line in cycle], dtype=np.intp)
    directions = np.array([direction for cycle in cycles for direction in cycle.values()], dtype=float)
    rows = np.repeat(np.arange(len(cycles)), [len(cycle) for cycle in cycles])
    return sparse.csr_array((directions, (rows, lines)), shape=(len(cycles), len(ends)))


def _connections(case: Case) -> Connections:
    row_of = {name: row for row, name in enumerate(case.names)}
    rows: list[int] = []
    buses: list[int] = []
    factors: list[Floats] = []

    def connect(name: str, bus: str | None, factor: float | tuple[float, ...]) -> None:
        rows.append(row_of[name])
        buses.append(case.network.bus_number[bus] if case.network else 0)
        factors.append(each_step(factor, case.hours))

    for unit in case.units:
        connect(unit.name, unit.bus, 1.0)
    for source in case.renewables:
        connect(source.name, source.bus, 1.0)
    for injection in case.injections:
        connect(injection.name, injection.bus, _FEEDS_ITS_BUS[injection.kind])
        if injection.to_bus is not None:
            connect(injection.name, injection.to_bus, injection.efficiency)
    for store in case.storage:
        connect(store.row("charge"), store.bus, -1.0)
        connect(store.row("discharge"), store.bus, 1.0)
    return Connections(np.array(rows), np.array(buses), np.array(factors))
