"""Grids to a schedule: find the tables that fit the case, read them, and say how, and what was left out."""

import numpy as np

from ucverify.case import Case
from ucverify.formats.grid.cells import Cells
from ucverify.formats.grid.grid import Grid
from ucverify.formats.grid.hours import MismatchError
from ucverify.formats.io.options import Quantity, ReadingOptions
from ucverify.formats.schedules.bits import spread_bits
from ucverify.formats.schedules.candidates import CandidateTable, RejectedTable
from ucverify.formats.schedules.claims import StatedCost, agreed_cost, find_claims, without_claims
from ucverify.formats.schedules.pairing import choose_tables, lacking_quantity, refuse_damaged_neighbours
from ucverify.formats.schedules.searching import TableSearch
from ucverify.formats.schedules.values import UnitValues
from ucverify.formats.tables.picking import pick_grid, picked_regions
from ucverify.formats.tables.power_rows import assumptions
from ucverify.schedule import Schedule
from ucverify.wording import listed

_QUANTITY_NAMES: dict[Quantity, str] = {"mw": "MW", "status": "on/off"}
_MOST_IGNORED_SHOWN = 100


def schedule_from_grids(grids: list[Grid], case: Case | None, options: ReadingOptions) -> Schedule:
    """The one schedule that the grids hold. If no table fits, the error is a `MismatchError`."""
    names = [name.strip() for name in (options.variable or "").split(",") if name.strip()]
    variables = _named_variables(grids, names, options)
    regions = picked_regions(variables or grids, options)
    named_together = variables if len(variables) > 1 else []  # one of which may be the claim, as in U,P,fval
    claims = [claim for grid in grids for claim in find_claims(grid, case, asked=grid in named_together)]

    search = TableSearch(case, options.hours, asked_columns=[] if variables else names)
    for region in regions:
        search.search(spread_bits(without_claims(region, claims), case))
    if not search.candidates:
        raise _nothing_fits(variables or grids, search.rejected)
    if variables:
        _require_a_table_in_each(search)
    chosen = choose_tables(search.candidates, case, options.values, asked=bool(variables))
    refuse_damaged_neighbours(chosen, search.rejected)

    passed_over = _not_chosen(search.candidates, chosen) + _outside(grids, regions, claims)
    own_claims = [claim for claim in claims if claim.grid in named_together]
    own_claims = own_claims or _claims_about(chosen, claims, passed_over)
    values = [matrix.read(case, options.values) for table in chosen for matrix in table.matrices]

    unread = passed_over + [table.cells for table in search.rejected]
    reading = [_summary(chosen, values, name_grids=len(grids) > 1), *_notes(chosen, values, own_claims)]
    reading += [note for read in values if case and read.quantity == "mw" for note in assumptions(case, read.rows)]
    if ignored := _ignored(grids, chosen, unread, claims, own_claims):
        reading.append(f"ignored: {listed(ignored, _MOST_IGNORED_SHOWN)}")
    rows = {read.quantity: read.rows for read in values}
    return Schedule(rows.get("status"), rows.get("mw"), agreed_cost(own_claims), "; ".join(reading))


def _named_variables(grids: list[Grid], names: list[str], options: ReadingOptions) -> list[Grid]:
    """None in a file without variables, where the names are those of a long table's columns."""
    if not any(grid.is_variable for grid in grids):
        return []
    return [pick_grid(grids, "variable", name, options.keywords.name("variable")) for name in names]


def _nothing_fits(grids: list[Grid], rejected: list[RejectedTable]) -> MismatchError:
    unread = [f"{grid.title} {' '.join(grid.notes)}".strip() for grid in grids if grid.title and not grid.codes.size]
    if not rejected:
        remark = f" (not read: {listed(unread)})" if unread else ""
        return MismatchError(f"holds no table of numbers or of on and off{remark}")
    largest = max(rejected, key=lambda table: table.cells.size)
    others = [table.cells.place for table in rejected if table is not largest] + unread
    remark = f" (nor is it in {listed(others)})" if others else ""
    return MismatchError(f"{largest}{remark}")


def _require_a_table_in_each(search: TableSearch) -> None:
    """No variable that the user named may be passed over."""
    with_candidates = {table.grid.name for table in search.candidates}
    for table in search.rejected:
        if table.cells.grid.name not in with_candidates:
            raise MismatchError(str(table))


def _not_chosen(candidates: list[CandidateTable], chosen: list[CandidateTable]) -> list[Cells]:
    taken = [table.cells for table in chosen]
    return [table.cells.trimmed() for table in candidates if table.cells not in taken]


def _outside(grids: list[Grid], regions: list[Cells], claims: list[StatedCost]) -> list[Cells]:
    """For each grid, the values that the options have left out."""
    seen = [*regions, *(claim.cells for claim in claims)]
    found = []
    for grid in grids:
        cells = grid.cells()
        is_left_out = cells.is_value.copy()
        for part in seen:
            if part.grid is grid:
                is_left_out.flat[part.positions] = False
        if is_left_out.any():
            found.append(cells[is_left_out])
    return found


def _claims_about(chosen: list[CandidateTable], claims: list[StatedCost], passed_over: list[Cells]) -> list[StatedCost]:
    """The claims that are about these tables, and not about another run in the same file."""
    if beside := _claims_beside(chosen, claims):
        return beside
    grid = chosen[0].grid
    size = chosen[0].matrices[0].cells.size
    other_runs = [cells.grid for cells in passed_over if np.count_nonzero(cells.is_value) >= size]
    other_names = {other.name for other in other_runs}
    other_structs = {other.struct for other in other_runs}
    if lacking_quantity(chosen) == "mw" and grid.struct in other_structs:
        return []  # it may be the cost of a dispatch that was left out, and not that of the best one
    unattached = [claim for claim in claims if claim.grid.name not in other_names]
    if not grid.is_variable:
        return unattached
    in_same_struct = [claim for claim in unattached if claim.grid.struct == grid.struct]
    return in_same_struct or [claim for claim in unattached if claim.grid.struct not in other_structs]


def _claims_beside(chosen: list[CandidateTable], claims: list[StatedCost]) -> list[StatedCost]:
    """Those on the tables' own sheets, and within the range if the user gave one."""
    sheets = {table.grid.name for table in chosen}
    beside = [claim for claim in claims if claim.grid.name in sheets]
    grid = chosen[0].grid
    if not grid.options.cell_range:
        return beside
    _, _, cell_range = grid.options.cell_range.rpartition("!")
    picked = grid.cells(cell_range)
    return [claim for claim in beside if claim.cells.positions[0] in picked.positions]


def _summary(chosen: list[CandidateTable], values: list[UnitValues], *, name_grids: bool) -> str:
    """As in "sheet Best: 24 hours down, 10 units across, MW"."""
    held = {read.quantity for read in values}
    quantities = " and ".join(name for quantity, name in _QUANTITY_NAMES.items() if quantity in held)
    summary = f"{chosen[0].layout}, {quantities}"
    places = " and ".join(dict.fromkeys(table.grid.title for table in chosen))
    return f"{places}: {summary}" if name_grids and places else summary


def _notes(chosen: list[CandidateTable], values: list[UnitValues], own_claims: list[StatedCost]) -> list[str]:
    notes = [note for table in chosen for note in table.notes + table.grid.notes]
    notes += [note for read in values for note in read.notes]
    notes += [f"the claim is {claim.place}" for claim in own_claims if claim.grid.is_variable]
    return list(dict.fromkeys(notes))


def _ignored(
    grids: list[Grid],
    chosen: list[CandidateTable],
    unread: list[Cells],
    claims: list[StatedCost],
    own_claims: list[StatedCost],
) -> list[str]:
    """Everything in the file that is no part of the schedule."""
    ignored = [label for table in chosen for label in table.ignored]
    ignored += [cells.place for cells in unread]
    ignored += [claim.place for claim in claims if claim not in own_claims]
    # Other sheets and variables hold something else, such as text or a stack of matrices.
    seen = [*(table.cells for table in chosen), *unread, *(claim.cells for claim in claims)]
    seen_names = {cells.grid.name for cells in seen}
    others = [grid for grid in grids if grid.name not in seen_names]
    return ignored + [grid.title for grid in others if grid.is_variable or grid.cells().is_filled.any()]
