"""What a solution says that it costs. It has no total, so that is its cost tables, plus penalties, less revenue."""

from decimal import Decimal

import numpy as np

import ucverify.formats.tools.ucjl.tables as tables
from ucverify.case import Case, Floats, each_step, table_of
from ucverify.checker import line_flows
from ucverify.formats.tools.claims import claim_of
from ucverify.formats.tools.ucjl.grid import LINE_OUTAGE
from ucverify.formats.tools.ucjl.record import Record, is_list
from ucverify.formats.tools.ucjl.tables import Table, read_table, total
from ucverify.tolerances import tolerances_of
from ucverify.wording import listed

_ROUNDING = 1e-3  # MW. The file has five decimals, and at an overflow's price the last of them is worth cents


def claimed_cost(solution: Record, case: Case, power: Floats) -> Decimal | None:
    """None if it lacks a table of costs. `power` has the rows of `case.names`."""
    costs = 0.0
    for keys in _cost_tables(case):
        if not any(key in solution for key in keys):
            solution.log.note(f"no claimed cost, since there is no '{keys[0]}'")
            return None
        costs += total(read_table(solution, *keys))
    solution.log.note("claimed cost from its cost tables and penalties, less revenue")
    others = _shedding_less_revenue(case, power) + _shortfall(solution, case) + _overflow(solution, case, power)
    return claim_of(costs + others, case)


def _cost_tables(case: Case) -> list[tuple[str, ...]]:
    """Those that a solution of the case has, each by the names that it has had."""
    needed: list[tuple[str, ...]] = [tables.PRODUCTION_COST, (tables.STARTUP_COST,)]
    if any(injection.kind == "source" for injection in case.injections):
        needed.append((tables.PROFILED_COST,))
    if case.storage:
        needed += [(key,) for key in tables.STORAGE_COSTS]
    return needed


def _shedding_less_revenue(case: Case, power: Floats) -> float:
    mw = np.maximum(power[case.rows.injections], 0.0)
    paid = (table_of(case.injections, "price", case.hours) * mw).sum(axis=1)
    return float(paid[[injection.kind != "source" for injection in case.injections]].sum())


def _shortfall(solution: Record, case: Case) -> float:
    if case.reserve_shortfall_price is None:
        return 0.0
    by_step = solution.record(tables.SHORTFALL_0_2)
    if "1" in by_step and not is_list(by_step.get("1")):  # format 0.2 has a number under each step's own
        rows = [np.array([by_step.number(str(step), signed=True) for step in range(1, case.hours + 1)])]
    else:
        rows = list(read_table(solution, tables.SHORTFALL, tables.SHORTFALL_0_2).values())
    price = each_step(case.reserve_shortfall_price, case.hours)
    return float(sum(price @ row for row in rows))


def _overflow(solution: Record, case: Case, power: Floats) -> float:
    """As the file states it. A note says where exact flows give another."""
    lines = [] if case.network is None else case.network.lines
    if all(line.overflow_price is None for line in lines):
        return 0.0
    names = [line.name for line in lines]
    price = table_of(lines, "overflow_price", case.hours, absent=0.0)
    exact = np.maximum(np.abs(line_flows(case, power)) - table_of(lines, "limit", case.hours), 0.0)
    stated = _in_order(read_table(solution, tables.OVERFLOW), names, case.hours)
    stated = np.where(np.abs(stated - exact) <= _ROUNDING, exact, stated)

    def in_words(mw: Floats) -> str:
        on_lines = listed(name for name, row in zip(names, mw, strict=True) if row.any())
        return (
            f"overflow of up to {mw.max():.4g} MW on {on_lines}, worth {tolerances_of(case).money((price * mw).sum())}"
        )

    omitted = np.maximum(exact - stated, 0.0)
    further = np.maximum(stated - exact, 0.0)
    if omitted.any():
        solution.log.note(f"it omits {in_words(omitted)} (UnitCommitment.jl drops small shift factors)")
    if further.any() and any(LINE_OUTAGE in constraint for constraint in case.not_checked):
        solution.log.note(f"the claim leaves out {in_words(further)}, which may be due to outages")
        stated = stated - further
    elif further.any():
        solution.log.note(f"it pays for {in_words(further)}, which exact flows do not show")
    return float((price * stated).sum())


def _in_order(table: Table, names: list[str], steps: int) -> Floats:
    nothing = np.zeros(steps)
    return np.array([table.get(name, nothing) for name in names])
