"""The cost that a schedule's file claims: under the label `claimed_cost`, or in a variable of that name."""

import re
from dataclasses import dataclass, replace
from decimal import Decimal

import numpy as np

from ucverify.case import Bools, Case
from ucverify.errors import InputError
from ucverify.formats.grid.cells import EMPTY, GAP, TEXT
from ucverify.formats.grid.grid import Cells, Grid
from ucverify.formats.grid.labels import is_corner, listed, simplified, without_aside
from ucverify.formats.io.limits import MAX_TABLES, limit

_IN_ONE_CELL = re.compile(r"claimed[ _]?cost *[:= ] *(\S*[0-9].*)", re.IGNORECASE)
_MEASURES = ("-", "$", "($)", "[$]")
_PLAIN = re.compile(r"-?[0-9]+(\.[0-9]+)?(E[-+]?[0-9]{1,3})?")


@dataclass(frozen=True)
class Claim:
    """`cells` are all that state it, label included. `amount` is the one that holds the number."""

    cells: Cells
    amount: Cells

    @property
    def place(self) -> str:
        grid = self.cells.grid
        return grid.title if grid.holder == "variable" else f"claimed_cost in {self.cells.place}"

    def cost(self) -> Decimal:
        """With the digits that were written, since it is judged to those."""
        value = float(self.amount.numbers("an amount of money")[0])
        text = self.amount.text().strip("$€£ ")
        spellings = (text, text.replace(",", ""), text.replace(".", "").replace(",", "."))
        exact = (digits for digits in spellings if _PLAIN.fullmatch(digits) and float(digits) == value)
        return Decimal(next(exact, repr(value)))


def find_claims(grid: Grid, case: Case | None, *, asked: bool = False) -> list[Claim]:
    """With `asked`, the user has named this variable, so a single number is the claim whatever it is called."""
    cells = grid.cells()
    filled = cells.kinds > GAP
    if filled.sum() == 1 and (asked or _is_label(grid.own_name)) and not _IN_ONE_CELL.match(cells[filled].text()):
        return [Claim(cells[filled], cells[filled])]
    codes = np.unique(cells.codes[cells.kinds == TEXT]).tolist()
    telling = [code for code in codes if "claimed" in str(grid.words[code]).lower()]
    places = np.argwhere(np.isin(cells.codes, telling)).tolist() if telling else []
    limit(len(places), MAX_TABLES, "claims")
    found = (_claim_at(cells, row, column) for row, column in places if not _is_unit(cells[row], column, case))
    return [claim for claim in found if claim]


def _is_label(text: str) -> bool:
    return simplified(without_aside(text)) == "claimedcost"


def _is_unit(row: Cells, column: int, case: Case | None) -> bool:
    if row.grid.version:
        return is_corner(row[:1].text())
    return case is not None and row[column].text() in case.names


def _claim_at(cells: Cells, row: int, column: int) -> Claim | None:
    """The amount may share the label's cell, and may be repeated, as in every row of a long table."""
    line = cells[row, column:]
    line = line[line.kinds > GAP]
    if written := _IN_ONE_CELL.fullmatch(line[0].text()):
        return Claim(line[:1], Grid.from_rows([[written[1]]], cells.grid.options).cells()[0])
    # Blanks split `Claimed cost = 5` into several cells.
    words = _run(line, line.kinds == TEXT)[:3]
    if not _is_label(words.text()):
        words = line[:1]
    if not _is_label(words.text()):
        return None
    amounts = _amounts(cells, row, column, line[len(words) :])
    if len(set(amounts.texts())) != 1:
        return None
    return Claim(Cells(cells.grid, np.concatenate((words.at, amounts.at))), amounts[:1])


def _amounts(cells: Cells, row: int, column: int, after: Cells) -> Cells:
    """The cells that go with a label: after it, or else below it, or else alone before it."""
    before, below = cells[row, :column], cells[row + 1 :, column]
    before = before[before.kinds > GAP]
    if below[:1].text() in _MEASURES:
        below = below[1:]
    for line in (after, below):
        if len(amounts := _run(line, line.kinds > TEXT)):
            return amounts
    beside = Cells(cells.grid, np.concatenate((before.at, after.at)))
    is_amount = len(beside) == 1 and re.search("[0-9]", beside.text())  # `Rp 5000` is refused when it is read
    return beside if is_amount else beside[:0]


def _run(line: Cells, wanted: Bools) -> Cells:
    """The cells before the first that is not wanted."""
    return line[: int(np.argmin(np.append(wanted, False)))]


def without_claims(region: Cells, claims: list[Claim]) -> Cells:
    """The region with the claims' cells emptied, and without the rows and columns that held nothing else."""
    own = [claim.cells.at for claim in claims if claim.cells.grid is region.grid]
    if not own:
        return region
    codes = region.grid.codes.copy()
    codes.flat[np.concatenate(own)] = EMPTY
    rest = Cells(replace(region.grid, codes=codes), region.at)
    before, after = region.kinds > GAP, rest.kinds > GAP
    return rest[before.any(axis=1) == after.any(axis=1)][:, before.any(axis=0) == after.any(axis=0)]


def one_cost(claims: list[Claim]) -> Decimal | None:
    """The cost on which the claims agree."""
    costs = [claim.cost() for claim in claims]
    if len(set(costs)) > 1:
        places = listed((claim.place for claim in claims), width=200)
        raise InputError(f"claims several costs ({places}); remove or rename those that are not this schedule's")
    return next(iter(costs), None)
