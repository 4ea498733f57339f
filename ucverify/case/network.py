"""A lossless DC network: buses with their loads, and the lines between them."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

import ucverify.case.hourly as hourly
import ucverify.case.values as values
from ucverify.case.hourly import Hourly
from ucverify.case.values import set_field
from ucverify.errors import InputError
from ucverify.wording import near_miss

_CANCELLED = 1e-14  # what rounding leaves of loads that add up to 0
MAX_BUSES = 10_000  # the checker holds a dense matrix of lines by buses


@dataclass(frozen=True)
class Bus:
    """A node of the network.

    Attributes:
        name: Unique among the buses.
        load: Its part of the demand, in MW: a number, or one for each step. It may be negative.
    """

    name: str
    load: Hourly = 0.0

    def __post_init__(self) -> None:
        hourly.settle(self, f"bus {values.name(self.name, 'bus')}, ", hourly.signed, "load")


@dataclass(frozen=True, kw_only=True)
class Line:
    """A line or a transformer. It carries `susceptance * (angle at from_bus - angle at to_bus - phase_shift)`.

    Attributes:
        name: Unique among the lines.
        from_bus: Where a positive flow begins.
        to_bus: Where it ends.
        susceptance: MW per radian; not 0.
        limit: The most MW in either direction: a number, or one for each step. None is no limit.
        phase_shift: In degrees.
        overflow_price: $/MWh above the limit: a number, or one for each step. With None, the limit is hard.
    """

    name: str
    from_bus: str
    to_bus: str
    susceptance: float
    limit: Hourly | None = None
    phase_shift: float = 0.0
    overflow_price: Hourly | None = None

    def __post_init__(self) -> None:
        at = f"line {values.name(self.name, 'line')}, "
        for key in ("susceptance", "phase_shift"):
            set_field(self, key, hourly.signed(getattr(self, key), at + key))
        hourly.settle(self, at, values.number, "limit", optional=True)
        hourly.settle(self, at, values.money, "overflow_price", optional=True)
        if self.susceptance == 0:
            raise InputError(f"{at}susceptance: must not be 0; leave out a line that is open")
        if self.from_bus == self.to_bus:
            raise InputError(f"{at}to_bus: must differ from from_bus")


@dataclass(frozen=True)
class Network:
    """Each set of buses that lines connect is an island, and must balance by itself.

    Attributes:
        buses: Their loads add up to the case's demand.
        lines: Several may join the same two buses.
    """

    buses: tuple[Bus, ...]
    lines: tuple[Line, ...] = ()

    def __post_init__(self) -> None:
        set_field(self, "buses", values.parts(self.buses, "buses", Bus))
        set_field(self, "lines", values.parts(self.lines, "lines", Line))
        if not 1 <= len(self.buses) <= MAX_BUSES:
            raise InputError(f"buses: there are {len(self.buses):,}; a network has 1 to {MAX_BUSES:,}")
        for key in ("buses", "lines"):
            for name, count in Counter(part.name for part in getattr(self, key)).most_common(1):
                if count > 1:
                    raise InputError(f"{key}: the name {name!r} is used {count} times")
        for line in self.lines:
            self.require_bus(line.from_bus, f"line {line.name}, from_bus")
            self.require_bus(line.to_bus, f"line {line.name}, to_bus")

    def __repr__(self) -> str:
        return f"<Network: {len(self.buses)} buses, {len(self.lines)} lines>"

    def total_load(self, steps: int) -> tuple[float, ...]:
        """The demand of a case on this network.

        Args:
            steps: The length of the horizon.
        """
        for bus in self.buses:
            if isinstance(bus.load, tuple) and len(bus.load) != steps:
                raise InputError(f"bus {bus.name}, load: has {len(bus.load)} hours, but demand has {steps}")
        loads = hourly.table_of(self.buses, "load", steps)
        total = loads.sum(axis=0)
        total[np.abs(total) <= _CANCELLED * np.abs(loads).sum(axis=0)] = 0.0
        return tuple(total.tolist())

    @cached_property
    def bus_number(self) -> Mapping[str | None, int]:
        """Each bus's place in `buses`, by its name."""
        return {bus.name: number for number, bus in enumerate(self.buses)}

    @cached_property
    def islands(self) -> tuple[tuple[int, ...], ...]:
        """The numbers of each island's buses, in order. The first of them is its reference bus."""
        import networkx as nx

        graph: nx.Graph[int] = nx.empty_graph(len(self.buses))
        graph.add_edges_from((self.bus_number[line.from_bus], self.bus_number[line.to_bus]) for line in self.lines)
        return tuple(sorted(tuple(sorted(island)) for island in nx.connected_components(graph)))

    def require_bus(self, name: object, place: str) -> None:
        """Raise `InputError` unless there is such a bus.

        Args:
            name: That of the bus.
            place: Where it is used, for the message.
        """
        if name is None:
            raise InputError(f"{place}: is needed, because the case has a network")
        if not isinstance(name, str) or name not in self.bus_number:
            hint = near_miss(str(name), (bus.name for bus in self.buses))
            raise InputError(f"{place}: the network has no bus {name!r}{hint}")
