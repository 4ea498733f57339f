"""The tables of one scenario of a solution: rows of numbers by name."""

import numpy as np

from ucverify.case import Floats, each_step
from ucverify.formats.tools.ucjl.record import Record, is_list

STATUS = "Is on"
PRODUCTION = ("Thermal production (MW)", "Production (MW)")  # since format 0.4, and before
PRODUCTION_COST = ("Thermal production cost ($)", "Production cost ($)")
STARTUP_COST = "Startup cost ($)"
PROFILED = "Profiled production (MW)"
PROFILED_COST = "Profiled production cost ($)"
LOADS = "Price-sensitive loads (MW)"
CHARGE = "Storage charging rates (MW)"
DISCHARGE = "Storage discharging rates (MW)"
STORAGE_COSTS = ("Storage charging cost ($)", "Storage discharging cost ($)")
CURTAILMENT = "Load curtail (MW)"
OVERFLOW = "Line overflow (MW)"
SHORTFALL = "Spinning reserve shortfall (MW)"
SHORTFALL_0_2 = "Reserve shortfall (MW)"

Table = dict[str, Floats]


def read_table(solution: Record, *keys: str) -> Table:
    """The first of these that the solution has, or else an empty one."""
    present = [key for key in keys if key in solution]
    if not present:
        return {}
    table = solution.record(present[0])
    return {name: _row(table, name) for name in table}


def _row(table: Record, name: str) -> Floats:
    row = table.get(name)
    if not is_list(row) or len(row) != table.steps:
        table.refuse(name, f"must be a list with a value for each of the {table.steps:,} steps")
    return each_step(table.series(name, signed=True), table.steps)


def total(table: Table) -> float:
    return float(np.sum(list(table.values())))
