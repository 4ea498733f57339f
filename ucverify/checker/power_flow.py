"""Where each row of a schedule enters the network, and the flows that follow. No flow is ever read from a file."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ucverify.case import Case, Floats, Network, each_step, once_per_case, table_of
from ucverify.errors import InputError

_BALANCE_NOISE = 1e-7  # MW at a bus, for each MW that is sent


class Wiring(NamedTuple):
    """An entry for each connection: a MW in `row` brings `factor` MW to `bus`. A link has two, and spill has none."""

    row: NDArray[np.intp]
    bus: NDArray[np.intp]
    factor: Floats  # connections by steps


@once_per_case
def wiring(case: Case) -> Wiring:
    """Without a network, all is at bus 0."""
    rows = case.rows
    ends: list[tuple[int, str | None, float | tuple[float, ...]]] = []
    ends += [(row, unit.bus, 1.0) for row, unit in enumerate(case.units)]
    ends += [(row, source.bus, 1.0) for row, source in enumerate(case.renewables, rows.renewables.start)]
    ends += [(row, store.bus, -1.0) for row, store in enumerate(case.storage, rows.charge.start)]
    ends += [(row, store.bus, 1.0) for row, store in enumerate(case.storage, rows.discharge.start)]
    for row, injection in enumerate(case.injections, rows.injections.start):
        ends.append((row, injection.bus, 1.0 if injection.kind in ("source", "shed") else -1.0))
        if injection.kind == "link":
            ends.append((row, injection.to_bus, injection.efficiency))
    return Wiring(
        row=np.array([row for row, _, _ in ends]),
        bus=np.array([case.network.bus_number[bus] if case.network else 0 for _, bus, _ in ends]),
        factor=np.array([each_step(factor, case.hours) for _, _, factor in ends]),
    )


def supply_at_buses(case: Case, power: Floats) -> Floats:
    """The net MW that a schedule brings to each bus, buses by steps."""
    if not (case.network or case.injections or case.storage):
        return np.asarray(power.sum(axis=0, keepdims=True))
    connections = wiring(case)
    supply = np.zeros((len(case.network.buses) if case.network else 1, case.hours))
    np.add.at(supply, connections.bus, connections.factor * power[connections.row])
    return supply


def load_at_buses(case: Case) -> Floats:
    return table_of(case.network.buses, "load", case.hours) if case.network else np.array([case.demand])


def islands(case: Case) -> list[list[int]]:
    return [list(island) for island in case.network.islands] if case.network else [[0]]


def line_flows(case: Case, power: Floats) -> Floats:
    """MW, lines by steps. What an island lacks is made up at its reference bus."""
    if case.network is None:
        return np.empty((0, case.hours))
    net = supply_at_buses(case, power) - load_at_buses(case)
    sensitivity = flow_sensitivity(case.network)
    return sensitivity.to_injection @ net + sensitivity.from_shifters[:, None]


class FlowSensitivity(NamedTuple):
    to_injection: Floats  # lines by buses: the flow of a MW that goes from a bus to its reference bus
    from_shifters: Floats  # the flow that the phase shifts drive when nothing is injected


@lru_cache(maxsize=2)
def flow_sensitivity(network: Network) -> FlowSensitivity:
    """Solve Kirchhoff's current law for the angles, with each reference bus at 0."""
    buses = len(network.buses)
    begins = np.array([network.bus_number[line.from_bus] for line in network.lines], dtype=int)
    ends = np.array([network.bus_number[line.to_bus] for line in network.lines], dtype=int)
    susceptance = np.array([line.susceptance for line in network.lines])
    laplacian = np.zeros((buses, buses))
    for here, there in ((begins, ends), (ends, begins)):
        np.add.at(laplacian, (here, here), susceptance)
        np.add.at(laplacian, (here, there), -susceptance)

    free = [bus for island in network.islands for bus in island[1:]]
    angles = np.zeros((buses, buses))  # for a MW at each bus
    try:
        angles[np.ix_(free, free)] = np.linalg.inv(laplacian[np.ix_(free, free)])
    except np.linalg.LinAlgError:
        angles[:] = np.nan
    to_injection = susceptance[:, None] * (angles[begins] - angles[ends])

    leaving = np.zeros((buses, buses))
    np.add.at(leaving, begins, to_injection)
    np.subtract.at(leaving, ends, to_injection)
    if not (np.abs(leaving - np.eye(buses))[free] <= _BALANCE_NOISE).all():
        raise InputError("lines: their susceptances cancel, or span too much, so the flows cannot be computed")

    pushed = susceptance * np.radians([line.phase_shift for line in network.lines])
    as_injections = np.bincount(begins, pushed, buses) - np.bincount(ends, pushed, buses)
    return FlowSensitivity(to_injection, to_injection @ as_injections - pushed)
