"""A case's network as the solvers use it: loads, limits, flows and the rows that limit them."""

import numpy as np
from scipy import sparse

from ucverify.case import Bools, Bus, Case, Floats, Network, table_of
from ucverify.powerflow.connections import connections_of
from ucverify.powerflow.kirchhoff import kirchhoffs_laws

_NEW_LIMITS_A_STEP = 8  # one limit often mends its neighbours, and each is a dense row
_ONE_BUS = Network((Bus("system"),))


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
        self.connections = connections_of(case)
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
