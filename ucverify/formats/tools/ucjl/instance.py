"""An instance as a case."""

from collections.abc import Mapping

import numpy as np

from ucverify.case import Case
from ucverify.formats.documents.reader_log import ReaderLog
from ucverify.formats.tools.ucjl.grid import Grid
from ucverify.formats.tools.ucjl.parameters import read_parameters
from ucverify.formats.tools.ucjl.record import Record
from ucverify.formats.tools.ucjl.reserve import SHORTFALL_PENALTY, read_reserve
from ucverify.formats.tools.ucjl.resources import read_priced_load, read_profiled, read_storage, shedding_at
from ucverify.formats.tools.ucjl.row_names import RowNames
from ucverify.formats.tools.ucjl.thermal import read_thermal


def case_of(data: Mapping[str, object], default_name: str, log: ReaderLog) -> Case:
    instance = Record(data, "", log)
    parameter_record = instance.record("Parameters")
    parameters = read_parameters(parameter_record)
    instance.steps = parameters.steps
    thermal, profiled = _generators(instance)
    loads = instance.members("Price-sensitive loads")
    stores = instance.members("Storage units")
    reserve = read_reserve(instance, parameter_record, parameters.version, thermal)
    parameter_record.finish(descriptive=("Scenario weight",), unused=(SHORTFALL_PENALTY, "Flexiramp penalty ($/MW)"))
    instance.finish(descriptive=("Buses", "Transmission lines", "Contingencies", "SOURCE", "LICENSE"))
    grid = Grid(instance)
    names = RowNames(thermal=thermal, profiled=profiled, loads=loads, stores=stores, buses=grid.buses)

    units = [
        read_thermal(name, unit, parameters.steps_per_hour, bus=grid.bus_of(unit), reserve=reserve)
        for name, unit in thermal.items()
    ]
    injections = [read_profiled(names.profiled[name], unit, grid.bus_of(unit)) for name, unit in profiled.items()]
    injections += [read_priced_load(names.loads[name], load, grid.bus_of(load)) for name, load in loads.items()]
    injections += [
        shedding_at(bus, names.shedding[name], parameters.shedding_price, has_network=grid.network is not None)
        for name, bus in grid.buses.items()
        if np.max(bus.load) > 0
    ]
    case = Case(
        name=parameters.scenario or default_name,
        demand=grid.demand,
        units=tuple(units),
        reserve=reserve.amount,
        reserve_rule="returnable",
        reserve_shortfall_price=reserve.shortfall_price,
        injections=tuple(injections),
        storage=tuple(read_storage(names.stores[name], store, grid.bus_of(store)) for name, store in stores.items()),
        network=grid.network,
        step_hours=1 / parameters.steps_per_hour,
        cost_weights=None if parameters.steps_per_hour == 1 else 1.0,  # every price is for a step, however short
    )
    grid.set_outages_aside(case)
    return case


def _generators(instance: Record) -> tuple[dict[str, Record], dict[str, Record]]:
    """The thermal and the profiled ones. Before format 0.4 all were thermal, and had no type."""
    by_type: dict[str, dict[str, Record]] = {"thermal": {}, "profiled": {}}
    for name, generator in instance.members("Generators").items():
        kind = generator.text("Type", "thermal")
        if kind.lower() not in by_type:
            generator.refuse("Type", f"must be Thermal or Profiled, not {kind!r:.60}")
        by_type[kind.lower()][name] = generator
    if not by_type["thermal"]:
        instance.refuse("Generators", "there is no thermal unit, and a case needs one")
    return by_type["thermal"], by_type["profiled"]
