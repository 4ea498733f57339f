"""A matrix of units by hours to numbers: megawatts, or on and off."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ucverify.case import Bools, Case, Floats
from ucverify.errors import InputError
from ucverify.formats.grid.cells import Cells
from ucverify.formats.io.options import Quantity
from ucverify.schedule import STATUS_NOISE
from ucverify.tolerances import tolerances_of
from ucverify.wording import counted


class UnitValues(NamedTuple):
    """Hourly values by unit name, and how many of them were blank and taken as off."""

    quantity: Quantity
    rows: dict[str, Floats]
    blanks: int

    @property
    def notes(self) -> list[str]:
        return [f"{counted(self.blanks, 'empty or missing value')} taken as off"] if self.blanks else []


@dataclass(frozen=True)
class UnitMatrix:
    """The cells of one quantity, units by hours.

    Attributes:
        names: The unit of each row.
        cells: The values.
        quantity: What they are, if the table says so.
        is_unlisted: The pairs of a unit and an hour for which a long table has no row.
    """

    names: list[str]
    cells: Cells
    quantity: Quantity | None = None
    is_unlisted: Bools | None = None

    def read(self, case: Case | None, asked: Quantity | None) -> UnitValues:
        """The values, as what the table says that they are, or else the user, or else their sizes."""
        cells = self.cells
        is_blank = cells.is_empty if self.is_unlisted is None else cells.is_empty | self.is_unlisted
        values = np.zeros(cells.shape)
        values[~is_blank] = cells[~is_blank].numbers("a number, on or off")
        quantity = self.quantity or asked or self._guess_quantity(values, case)
        if quantity == "status":
            thermal = slice(len(case.units) if case else None)  # renewables have no status
            values = values[thermal]
            is_blank = is_blank[thermal]
            cells[thermal].refuse(~is_blank & ~_is_binary(values), self._not_a_status())
        else:
            cells.refuse(~is_blank & cells.is_switch & (values == 1), "stands among megawatts, but is no amount")
        if is_blank.any() and (values[~is_blank] == 0).any():
            self._refuse_blank(is_blank)
        return UnitValues(quantity, dict(zip(self.names, values, strict=False)), int(is_blank.sum()))

    def _not_a_status(self) -> str:
        cause = "is not a status, 0 or 1"
        if self.quantity:
            return cause
        return f"{cause}; if these are megawatts, say {self.cells.grid.options.keywords.advice('values', 'mw')}"

    def _guess_quantity(self, values: Floats, case: Case | None) -> Quantity:
        if not self.cells.is_number.any():
            return "status"
        if case is None:
            return "status" if _are_statuses(values) else "mw"
        if _are_statuses(values):
            if _mostly_meets_demand(values, case):
                advice = self.cells.grid.options.keywords.advice("values", "status", "mw")
                raise InputError(f"the 0s and 1s could be on/off or megawatts; say {advice}")
            return "status"
        if (case.injections or case.storage) and len(values) > len(case.units):  # the sums below would say nothing
            return "mw"
        # A stray 0.51 or 2 among statuses is a fault in that cell, not a dispatch of 1 MW a unit.
        sizes = np.abs(values[values != 0])
        energy = np.sum(case.demand)
        far_too_little = np.median(sizes) <= 1 and values.sum() < energy / 2
        far_too_much = np.mean(sizes == 1) > 0.5 and values.sum() > 2 * energy
        return "status" if far_too_little or far_too_much else "mw"

    def _refuse_blank(self, is_blank: Bools) -> None:
        """A blank means off only in a table that has no other way of saying so."""
        unit, hour = np.argwhere(is_blank)[0]
        pair = f"unit {self.names[unit]} in hour {hour + 1}"
        if self.is_unlisted is not None and self.is_unlisted[unit, hour]:
            raise InputError(f"has no row for {pair}; is the file truncated?")
        self.cells[unit, hour].fail(f"stands for {pair}; write 0 if it is off")


def seeming_quantity(cells: Cells) -> Quantity:
    """What the cells look like, whatever they are called. Those that cannot be read are passed over."""
    return "status" if _are_statuses(cells.rough_numbers()[cells.is_readable]) else "mw"


def _is_binary(values: Floats) -> Bools:
    return (np.abs(values) <= STATUS_NOISE) | (np.abs(values - 1) <= STATUS_NOISE)


def _are_statuses(values: Floats) -> bool:
    """Values that are all tiny are the outputs of a tiny case, not a solver's noise."""
    all_tiny = values.any() and not (values > STATUS_NOISE).any()
    return bool(_is_binary(values).all() and not all_tiny)


def _mostly_meets_demand(values: Floats, case: Case) -> bool:
    """Whether the values, taken as MW, add up to the demand in at least half of the hours that have one."""
    demand = np.array(case.demand)
    is_met = np.abs(values.sum(axis=0) - demand) <= tolerances_of(case).default
    return bool(values.any() and demand.any() and is_met[demand > 0].mean() >= 0.5)
