"""Which of the candidate tables are the schedule: one, or a commitment and its power. No advice may part those two."""

from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np

from ucverify.case import Case
from ucverify.errors import InputError
from ucverify.formats.grid.cells import Cells
from ucverify.formats.grid.labels import is_corner, is_extra, quantity_of, words
from ucverify.formats.io.options import Quantity
from ucverify.formats.io.printing import PLACE_WIDTH
from ucverify.formats.schedules.candidates import CandidateTable, RejectedTable
from ucverify.formats.schedules.values import seeming_quantity
from ucverify.wording import listed

_USUAL_VARIABLES = ("u", "p", "commitment", "power", "status", "dispatch")
_AGREEMENT = 0.9  # less than all, so that a faulty schedule is still recognised
_MOST_TRIED = 12  # tables of each quantity


class _Pair(NamedTuple):
    commitment: CandidateTable
    power: CandidateTable

    @property
    def is_in_one_struct(self) -> bool:
        return self.commitment.grid.struct == self.power.grid.struct

    def agrees(self, case: Case | None) -> bool:
        """Whether the units that are on are those that produce, and what they produce is about the demand."""
        status, power = (np.nan_to_num(table.matrices[0].cells.rough_numbers()) for table in self)
        thermal_power = power[: len(status)]
        if thermal_power.shape != status.shape or np.mean((status > 0.5) == (thermal_power > 0)) < _AGREEMENT:
            return False
        if case is None or case.injections or case.storage:  # whose rows do not add up to the demand
            return True
        energy = sum(case.demand)
        return bool(_AGREEMENT * energy <= power.sum() <= energy / _AGREEMENT)


def choose_tables(
    tables: list[CandidateTable], case: Case | None, wanted: Quantity | None, *, asked: bool
) -> list[CandidateTable]:
    """With `asked`, the user has named these variables."""
    if len(tables) > 1 and wanted:
        tables = [table for table in tables if _by_values(table) == wanted] or tables
    if len(tables) == 1:
        (only,) = tables
        return [_taken_as(only, _by_title(only)) if only.grid.is_ours else only]
    if all(len(table.matrices) == 1 for table in tables):
        pair = _pair_by_values(tables, case, asked=asked) or _pair_by_titles(tables, case, asked=asked)
        if pair:
            return pair
    places = listed((table.place for table in tables), 12, width=PLACE_WIDTH)
    raise InputError(f"{len(tables)} tables could be the schedule: {places}; {_advice(tables, case)}")


def lacking_quantity(tables: list[CandidateTable]) -> Quantity | None:
    """The half of a schedule that none of these tables gives."""
    held = {matrix.quantity or _by_values(table) for table in tables for matrix in table.matrices}
    if "status" not in held:
        return "status"
    return None if "mw" in held else "mw"


def refuse_damaged_neighbours(chosen: list[CandidateTable], rejected: list[RejectedTable]) -> None:
    """A damaged table must not leave its neighbour to be checked in its place."""
    sound = chosen[0].cells.trimmed()
    lacking = lacking_quantity(chosen)
    for table in rejected:
        cells = table.cells
        is_ours = sound.grid.is_ours and is_corner(cells[0, :1].text())
        is_plainly_a_half = is_ours or _is_named_as(lacking, cells, sound)
        if not is_plainly_a_half and not _is_nearly_as_large(cells, sound):
            continue
        is_a_half = is_plainly_a_half or seeming_quantity(cells[1:, 1:]) == lacking
        option = _option_to_pick(chosen, [cells])
        if is_a_half or option is None:
            raise InputError(f"{table}; mend it, or remove it if it is no part of the schedule")
        places = " and ".join(other.place for other in chosen)
        raise InputError(f"{table}; to read only {places}, say {option}")


def _is_named_as(quantity: Quantity | None, cells: Cells, sound: Cells) -> bool:
    """Whether the cells are a matrix variable of that name, with one side as long as one of the sound table's."""
    if quantity is None or not cells.grid.is_variable or quantity_of(cells.grid.own_name, symbols=True) != quantity:
        return False
    return min(cells.shape) > 1 and not set(cells.shape).isdisjoint(sound.shape)


def _is_nearly_as_large(cells: Cells, sound: Cells) -> bool:
    """Each side may differ by a quarter, and by two lines at most."""
    sides = zip(sorted(cells.shape), sorted(sound.shape), strict=True)
    return all(abs(side - sound_side) <= min(2, sound_side // 4) for side, sound_side in sides)


def _pair_by_values(tables: list[CandidateTable], case: Case | None, *, asked: bool) -> list[CandidateTable] | None:
    if len(tables) != 2 or set(map(_by_values, tables)) != {"status", "mw"}:
        return None
    if asked or any(pair.agrees(case) for pair in _possible_pairs(tables)):
        return [_taken_as(table, _by_values(table)) for table in tables]
    return None


def _pair_by_titles(tables: list[CandidateTable], case: Case | None, *, asked: bool) -> list[CandidateTable] | None:
    titled = [table for table in tables if _by_title(table)]
    if len(tables) > 2:
        titled = [table for table in titled if not _is_something_else(table)]
    by_quantity = {_by_title(table): table for table in titled}
    if len(titled) != 2 or len(by_quantity) != 2:
        return None
    pair = _Pair(by_quantity["status"], by_quantity["mw"])
    if pair.commitment.grid.is_variable:
        has_usual_names = all(table.grid.own_name.lower() in _USUAL_VARIABLES for table in pair)
        belong_together = (has_usual_names and (asked or pair.is_in_one_struct)) or pair.agrees(case)
    else:
        belong_together = pair.commitment.grid.is_ours or all(_by_title(table) == _by_values(table) for table in pair)
    return [_taken_as(table, _by_title(table)) for table in titled] if belong_together else None


def _possible_pairs(tables: list[CandidateTable]) -> list[_Pair]:
    """Each way to take one table for the commitment and another for the power."""
    halves = [table for table in tables if len(table.matrices) == 1 and not _is_something_else(table)]
    commitments = [table for table in halves if _by_values(table) == "status"]
    powers = [table for table in halves if _by_values(table) == "mw"]
    return [_Pair(*pair) for pair in product(commitments[:_MOST_TRIED], powers[:_MOST_TRIED])]


def _advice(tables: list[CandidateTable], case: Case | None) -> str:
    pairs = _possible_pairs(tables)
    if not pairs:
        fullest = max(tables, key=lambda table: len(table.matrices))
        others = [table.cells for table in tables if table is not fullest]
        return f"pick one, as in {_option_to_pick([fullest], others)}"
    pairs = [pair for pair in pairs if pair.is_in_one_struct] or pairs
    best = next((pair for pair in pairs if pair.agrees(case)), pairs[0])
    others = [table.cells for table in tables if table not in best]
    if option := _option_to_pick(list(best), others):
        return f"pick a commitment and its power, as in {option}"
    return "to have a commitment and its power read together, title those two, and no others, Commitment and Power"


def _option_to_pick(wanted: list[CandidateTable], others: list[Cells]) -> str | None:
    """The options that pick all the wanted tables and none of the others, if there are any."""
    grids = list(dict.fromkeys(table.grid for table in wanted))
    first = grids[0]
    keywords = first.options.keywords
    if not any(other.grid in grids for other in others):
        if first.is_variable:
            return keywords.advice("variable", ",".join(grid.name for grid in grids))
        if first.holder == "sheet" and len(grids) == 1:
            return keywords.advice("sheet", first.name)
    if len(wanted) > 1:
        return None
    cell_range = wanted[0].cells.trimmed().cell_range
    if all(other.grid is first for other in others):
        return keywords.advice("cell_range", cell_range)
    return keywords.advice_on_all({first.holder: first.name, "cell_range": cell_range})


def _taken_as(table: CandidateTable, quantity: Quantity | None) -> CandidateTable:
    matrices = [replace(matrix, quantity=matrix.quantity or quantity) for matrix in table.matrices]
    return replace(table, matrices=matrices)


def _by_values(table: CandidateTable) -> Quantity:
    """What the table holds, to judge by its values."""
    return seeming_quantity(table.matrices[-1].cells)


def _by_title(table: CandidateTable) -> Quantity | None:
    """What the table holds, to judge by its header, its title or the name of its sheet or variable."""
    by_name = quantity_of(table.grid.own_name, symbols=table.grid.is_variable)
    return table.matrices[0].quantity or quantity_of(table.title) or by_name


def _is_something_else(table: CandidateTable) -> bool:
    """Whether its title says that it only has a schedule's shape, as each unit's reserve or cost does."""
    title = table.title or table.grid.own_name
    return is_extra(title) and {"dispatch", "commitment"}.isdisjoint(words(title))  # as in `Load dispatch`
