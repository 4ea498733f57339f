"""The cost that a schedule's file claims: under the label `claimed_cost`, or in a variable of that name."""

import re
from dataclasses import dataclass, replace
from decimal import Decimal

import numpy as np

from ucverify.case import Case
from ucverify.errors import InputError
from ucverify.formats.grid.cells import Cells, leading_count
from ucverify.formats.grid.grid import Grid
from ucverify.formats.grid.labels import is_corner, simplified, without_brackets
from ucverify.formats.grid.words import EMPTY_CODE
from ucverify.formats.io.limits import MAX_TABLES, limit
from ucverify.formats.io.printing import PLACE_WIDTH
from ucverify.wording import listed

_IN_ONE_CELL = re.compile(r"claimed[ _]?cost *[:= ] *(?P<amount>\S*[0-9].*)", re.IGNORECASE)
_MONEY_MEASURES = ("-", "$", "($)", "[$]")  # may stand in a row between a header and its values
_PLAIN_DIGITS = re.compile(r"-?[0-9]+(\.[0-9]+)?(E[-+]?[0-9]{1,3})?", re.IGNORECASE)
_MOST_LABEL_CELLS = 3  # blanks split `Claimed cost =` into this many


@dataclass(frozen=True, eq=False)
class StatedCost:
    """A claim in a file. `cells` are all that state it, label included, and `amount` is the one with the number."""

    cells: Cells
    amount: Cells

    @property
    def grid(self) -> Grid:
        return self.cells.grid

    @property
    def place(self) -> str:
        return self.grid.title if self.grid.is_variable else f"claimed_cost in {self.cells.place}"

    def cost(self) -> Decimal:
        """With the digits that were written, since it is judged to those."""
        value = float(self.amount.numbers("an amount of money")[0])
        text = self.amount.text().strip("$€£ ")
        with_decimal_point = text.replace(",", "")
        with_decimal_comma = text.replace(".", "").replace(",", ".")
        for digits in (text, with_decimal_point, with_decimal_comma):
            if _PLAIN_DIGITS.fullmatch(digits) and float(digits) == value:
                return Decimal(digits)
        return Decimal(repr(value))


def find_claims(grid: Grid, case: Case | None, *, asked: bool = False) -> list[StatedCost]:
    """With `asked`, the user has named this variable, so a single number is the claim whatever it is called."""
    cells = grid.cells()
    if cells.is_filled.sum() == 1 and (asked or _is_label(grid.own_name)):
        only = cells[cells.is_filled]
        if not _IN_ONE_CELL.match(only.text()):
            return [StatedCost(only, only)]
    mentions = np.argwhere(cells.mentions("claimed")).tolist()
    limit(len(mentions), MAX_TABLES, "claims")
    found = (_claim_at(cells, row, column) for row, column in mentions if not _names_a_unit(cells[row], column, case))
    return [claim for claim in found if claim]


def without_claims(region: Cells, claims: list[StatedCost]) -> Cells:
    """The region with the claims' cells emptied, and without the rows and columns that held nothing else."""
    positions = [claim.cells.positions for claim in claims if claim.grid is region.grid]
    if not positions:
        return region
    codes = region.grid.codes.copy()
    codes.flat[np.concatenate(positions)] = EMPTY_CODE
    rest = Cells(replace(region.grid, codes=codes), region.positions)
    kept_rows = region.is_filled.any(axis=1) == rest.is_filled.any(axis=1)
    kept_columns = region.is_filled.any(axis=0) == rest.is_filled.any(axis=0)
    return rest[kept_rows][:, kept_columns]


def agreed_cost(claims: list[StatedCost]) -> Decimal | None:
    """The cost on which the claims agree."""
    costs = [claim.cost() for claim in claims]
    if len(set(costs)) > 1:
        places = listed((claim.place for claim in claims), width=PLACE_WIDTH)
        raise InputError(f"claims several costs ({places}); remove or rename those that are not this schedule's")
    return costs[0] if costs else None


def _is_label(text: str) -> bool:
    return simplified(without_brackets(text)) == "claimedcost"


def _names_a_unit(row: Cells, column: int, case: Case | None) -> bool:
    if row.grid.is_ours:
        return is_corner(row[:1].text())
    return case is not None and row[column].text() in case.names


def _claim_at(cells: Cells, row: int, column: int) -> StatedCost | None:
    """The amount may share the label's cell, and may be repeated, as in every row of a long table."""
    line = cells[row, column:]
    line = line[line.is_filled]
    if in_one_cell := _IN_ONE_CELL.fullmatch(line[0].text()):
        amount = Grid.from_rows([[in_one_cell["amount"]]], cells.grid.options).cells()[0]
        return StatedCost(line[:1], amount)
    label = line[: min(leading_count(line.is_text), _MOST_LABEL_CELLS)]
    if not _is_label(label.text()):
        label = line[:1]
    if not _is_label(label.text()):
        return None
    amounts = _amounts_for(cells, row, column, after=line[len(label) :])
    if len(set(amounts.texts())) != 1:
        return None
    return StatedCost(label.followed_by(amounts), amounts[:1])


def _amounts_for(cells: Cells, row: int, column: int, after: Cells) -> Cells:
    """The cells that go with a label: after it, or else below it, or else alone before it."""
    below = cells[row + 1 :, column]
    if below[:1].text() in _MONEY_MEASURES:
        below = below[1:]
    for line in (after, below):
        if count := leading_count(line.is_value):
            return line[:count]
    before = cells[row, :column]
    beside = before[before.is_filled].followed_by(after)
    is_amount = len(beside) == 1 and re.search("[0-9]", beside.text())  # `Rp 5000` is refused when it is read
    return beside if is_amount else beside[:0]
