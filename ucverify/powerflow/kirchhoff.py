"""Flows by Kirchhoff's two laws, on a basis of the network's cycles."""

from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from ucverify.case import Floats, Network
from ucverify.errors import InputError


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
