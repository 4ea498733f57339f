"""What must agree between the parts of a case: names, lengths and buses."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np

from ucverify.case.hourly import table_of
from ucverify.case.injections import Injection
from ucverify.case.network import Network
from ucverify.case.renewables import Renewable
from ucverify.case.storage import Storage
from ucverify.errors import InputError

if TYPE_CHECKING:
    from ucverify.case.system import Case

MAX_UNITS = 20_000
MAX_HOURS = 8_784
_OWN_SERIES = ("reserve", "reserve_down", "step_hours", "cost_weights", "reserve_shortfall_price")
_SUM_NOISE = 1e-12


def check_consistency(case: "Case") -> None:
    _check_size_and_names(case)
    for place, series in _all_series(case):
        if isinstance(series, tuple) and len(series) != case.hours:
            raise InputError(f"{place}: has {len(series)} hours, but demand has {case.hours}")
    _check_buses(case)
    _check_loads(case)


def _check_size_and_names(case: "Case") -> None:
    if not 1 <= case.hours <= MAX_HOURS:
        raise InputError(f"demand: has {case.hours:,} hours; a case has 1 to {MAX_HOURS:,}")
    size = len(case.units) + len(case.renewables) if case.units else 0
    if not 1 <= size <= MAX_UNITS:
        raise InputError(f"units: there are {size:,}; a case has 1 to {MAX_UNITS:,}")
    name, count = Counter([*case.names, *(store.name for store in case.storage)]).most_common(1)[0]
    if count > 1:
        raise InputError(f"units: the name {name!r} is used {count} times")


def _all_series(case: "Case") -> Iterator[tuple[str, object]]:
    """Every field that may be a series, with its place."""
    lines = case.network.lines if case.network else ()
    parts = [*_suppliers_without_commitment(case), *((f"line {line.name}", line) for line in lines)]
    for place, part in parts:
        yield from ((f"{place}, {key}", value) for key, value in vars(part).items())
    for unit in case.units:
        if unit.series:
            yield from ((f"unit {unit.name}, series.{key}", value) for key, value in vars(unit.series).items())
    yield from ((key, getattr(case, key)) for key in _OWN_SERIES)


def _suppliers_without_commitment(case: "Case") -> Iterator[tuple[str, Renewable | Injection | Storage]]:
    yield from ((f"renewable {source.name}", source) for source in case.renewables)
    yield from ((f"injection {injection.name}", injection) for injection in case.injections)
    yield from ((f"storage {store.name}", store) for store in case.storage)


def _check_buses(case: "Case") -> None:
    buses = {f"unit {unit.name}": unit.bus for unit in case.units}
    buses |= {place: part.bus for place, part in _suppliers_without_commitment(case)}
    for place, bus in buses.items():
        if case.network:
            case.network.require_bus(bus, f"{place}, bus")
        elif bus is not None:
            raise InputError(f"{place}, bus: the case has no network")
    for link in case.injections:
        if link.kind != "link":
            continue
        if case.network is None:
            raise InputError(f"injection {link.name}, to_bus: the case has no network")
        case.network.require_bus(link.to_bus, f"injection {link.name}, to_bus")


def _check_loads(case: "Case") -> None:
    if case.network is None:
        return
    t = first_step_unlike_the_loads(case.demand, case.network)
    if t is not None:
        total = case.network.total_load(case.hours)[t]
        cause = f"is {case.demand[t]:.14g} MW, but the buses' loads add up to {total:.14g}"
        raise InputError(f"demand, hour {t + 1}: {cause}")


def first_step_unlike_the_loads(demand: Sequence[float], network: Network) -> int | None:
    total = network.total_load(len(demand))
    gross = np.abs(table_of(network.buses, "load", len(demand))).sum(axis=0)
    differs = np.abs(np.subtract(total, demand)) > _SUM_NOISE * gross
    return int(differs.argmax()) if differs.any() else None
