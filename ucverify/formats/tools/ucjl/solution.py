"""A solution as a schedule. Only its decisions are read: the checker derives flows, levels and reserves itself."""

from collections.abc import Mapping

import numpy as np

import ucverify.formats.tools.ucjl.tables as tables
from ucverify.case import Case, Floats
from ucverify.errors import InputError
from ucverify.formats.documents.reader_log import ReaderLog
from ucverify.formats.tools.ucjl.objective import claimed_cost
from ucverify.formats.tools.ucjl.record import Record, is_list
from ucverify.formats.tools.ucjl.row_names import RowNames
from ucverify.formats.tools.ucjl.tables import Table, read_table
from ucverify.schedule import Schedule
from ucverify.spelling import option
from ucverify.wording import listed

_DECISIONS = (tables.STATUS, *tables.PRODUCTION)
_LATER_FORMAT = ("Thermal: Is on", "Thermal: Production (MW)")
_STATUS_NOISE = 1e-4  # solvers leave up to 1e-5, and the file has five decimals
_NO_CURTAILMENT = 1e-4  # MW


def schedule_of(data: Mapping[str, object], case: Case | None) -> Schedule:
    log = ReaderLog()
    log.note("a UnitCommitment.jl solution")
    solution = _scenario(Record(data, "", log), case)
    for key in _LATER_FORMAT:
        if key in solution:
            solution.refuse(key, "is of a later format; ucverify reads formats 0.2 to 0.4")
    solution.steps = _steps(solution, case)
    status = {name: _without_noise(row) for name, row in read_table(solution, tables.STATUS).items()}
    schedule = Schedule(status or None, _power(solution, case) or None)
    claim = None
    if case is None:
        log.note(f"no claimed cost, since its penalties need {option('case')}")
    elif (power := schedule.arrays(case)[1]) is not None:
        claim = claimed_cost(solution, case, power)
    return Schedule(schedule.commitment, schedule.power, claim, "; ".join(log.notes))


def _scenario(file: Record, case: Case | None) -> Record:
    """A solution of several scenarios has one more level. Each is named after its instance's file, or by that file."""
    if any(key in file for key in (*_DECISIONS, *_LATER_FORMAT)):
        return file
    scenarios = list(file)
    # Options add to a case's name, in brackets.
    own = [name for name in scenarios if case and (case.name == name or case.name.startswith(f"{name} ("))]
    if len(scenarios) == 1:
        return file.record(scenarios[0])
    if not own:
        advice = f"give {option('case')}"
        if case:
            advice = f"this is {case.name}, so rename its file, as in {scenarios[0]}.json, or set its 'Scenario name'"
        raise InputError(f"holds the scenarios {listed(scenarios)}, and the one named like the case is read; {advice}")
    name = max(own, key=len)
    file.log.note(f"scenario {name} of {len(scenarios)}, judged alone although they share one commitment")
    return file.record(name)


def _steps(solution: Record, case: Case | None) -> int:
    key = next(key for key in _DECISIONS if key in solution)
    table = solution.record(key)
    first_row = next((table.get(name) for name in table), None)
    if first_row is None or not is_list(first_row) or not len(first_row):
        solution.refuse(key, "must give each unit a list with a value for each step")
    if case and case.hours != len(first_row):
        solution.refuse(key, f"has {len(first_row):,} steps, but {case.name} has {case.hours:,}")
    return len(first_row)


def _without_noise(status: Floats) -> Floats:
    return np.where(np.abs(status - status.round()) <= _STATUS_NOISE, status.round(), status)


def _power(solution: Record, case: Case | None) -> Table:
    """Empty for a commitment alone."""
    power = read_table(solution, *tables.PRODUCTION)
    if not power:
        return power
    profiled = read_table(solution, tables.PROFILED)
    loads = read_table(solution, tables.LOADS)
    flows = {"charge": read_table(solution, tables.CHARGE), "discharge": read_table(solution, tables.DISCHARGE)}
    curtailment = read_table(solution, tables.CURTAILMENT)
    stores = {*flows["charge"], *flows["discharge"]}
    names = RowNames(thermal=power, profiled=profiled, loads=loads, stores=stores, buses=curtailment)

    power |= {names.profiled[name]: row for name, row in profiled.items()}
    power |= {names.loads[name]: row for name, row in loads.items()}
    for flow, table in flows.items():
        power |= {f"{names.stores[name]}.{flow}": row for name, row in table.items()}
    rows = set(case.names) if case else set()
    for bus, row in curtailment.items():
        sheds = (np.abs(row) > _NO_CURTAILMENT).any()
        if names.shedding[bus] in rows or (sheds and case is None):
            power[names.shedding[bus]] = row
        elif sheds and case:
            solution.record(tables.CURTAILMENT).refuse(bus, f"is not 0, but {case.name} has no load to shed there")
    return power
