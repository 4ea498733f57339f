"""A table that fits a case, before its cells are read as megawatts or as on and off."""

from dataclasses import dataclass, field

import numpy as np

from ucverify.case import Bools, Case, Floats
from ucverify.errors import InputError
from ucverify.formats.grid.cells import DASH, EMPTY, NUMBER, SWITCH
from ucverify.formats.grid.grid import Cells
from ucverify.formats.grid.hours import MisfitError, is_time, style_of
from ucverify.formats.grid.labels import HOUR_WORDS, UNIT_WORDS, counted, listed
from ucverify.formats.io.options import Quantity
from ucverify.formats.tables.matching import named
from ucverify.tolerances import tolerances_of

_NOISE = 1e-6


@dataclass(frozen=True)
class Part:
    """Units by hours. `absent` marks the pairs that a long table does not list."""

    names: list[str]
    cells: Cells
    quantity: Quantity | None = None
    absent: Bools | None = None

    def read(
        self, case: Case | None, quantity: Quantity | None, notes: list[str]
    ) -> tuple[Quantity, dict[str, Floats]]:
        cells = self.cells
        blank = (cells.kinds == EMPTY) | (False if self.absent is None else self.absent)
        values = np.zeros(cells.shape)
        values[~blank] = cells[~blank].numbers("a number, on or off")
        thermal = len(case.units) if case else len(values)
        quantity = self.quantity or quantity or self._guess(values, case)
        if quantity == "status":
            cells, blank, values = cells[:thermal], blank[:thermal], values[:thermal]
            advice = "" if self.quantity else "; if these are megawatts, say --values mw"
            cells.refuse(~blank & ~_binary(values), f"is not a status, 0 or 1{advice}")
        else:
            cells.refuse(~blank & (cells.kinds == SWITCH) & (values == 1), "stands among megawatts, but is no amount")
        if blank.any():
            self._allow_blanks(blank, zeros=bool((values[~blank] == 0).any()))
            notes.append(f"{counted(int(blank.sum()), 'empty or missing value')} taken as off")
        return quantity, dict(zip(self.names, values, strict=False))

    def _guess(self, values: Floats, case: Case | None) -> Quantity:
        if (self.cells.kinds == NUMBER).sum() == 0:
            return "status"
        if case is None:
            return "status" if _is_status(values) else "mw"
        demand = np.array(case.demand)
        if _is_status(values):
            served = np.abs(values.sum(axis=0) - demand) <= tolerances_of(case).default
            if values.any() and 2 * served[demand > 0].sum() >= np.count_nonzero(demand) > 0:
                raise InputError("the 0s and 1s could be on/off or megawatts; say --values status or --values mw")
            return "status"
        # A stray 0.51 or 2 among statuses is a fault in that cell, not a dispatch of 1 MW a unit.
        sizes = np.abs(values[values != 0])
        far_too_little = np.median(sizes) <= 1 and 2 * values.sum() < demand.sum()
        far_too_much = np.mean(sizes == 1) > 0.5 and values.sum() > 2 * demand.sum()
        return "status" if far_too_little or far_too_much else "mw"

    def _allow_blanks(self, blank: Bools, *, zeros: bool) -> None:
        """A blank means off only in a table that has no other way of saying so."""
        if not zeros:
            return
        unit, hour = np.argwhere(blank)[0]
        if self.absent is not None and self.absent[unit, hour]:
            raise InputError(f"has no row for unit {self.names[unit]} in hour {hour + 1}; is the file truncated?")
        self.cells[unit, hour].fail(f"stands for unit {self.names[unit]} in hour {hour + 1}; write 0 if it is off")


@dataclass(frozen=True)
class Fit:
    parts: list[Part]
    layout: str
    source: Cells
    title: str = ""
    notes: list[str] = field(default_factory=list)
    ignored: list[str] = field(default_factory=list)


def _binary(values: Floats) -> Bools:
    return (np.abs(values) <= _NOISE) | (np.abs(values - 1) <= _NOISE)


def _is_status(values: Floats) -> bool:
    """Values that are all tiny are the outputs of a tiny case, not a solver's noise."""
    return bool(_binary(values).all() and ((values > _NOISE).any() or not values.any()))


def looks_like_status(cells: Cells) -> bool:
    return _is_status(cells.rough()[cells.kinds >= DASH])


def unit_likeness(labels: list[str], case: Case | None) -> int:
    """From -2, surely hours, to 2, surely units."""
    style = style_of(labels)
    if style != "" and case and 2 * len(named(labels, case.names)) > min(len(labels), len(case.units)):
        return 2
    if is_time(style) or style in HOUR_WORDS:
        return -1 if style in ("h", "t") else -2  # hydro and thermal units are numbered so too
    if style in UNIT_WORDS:
        return 2
    return int(style is None and 2 * len(set(labels) - {""}) > len(labels))


def check_hours(
    labels: list[str], order: list[int], first: float | None, case: Case | None, before: Cells
) -> tuple[list[int], list[str]]:
    """The hours to keep, and what to say about them. `before` holds the units' values in the first."""
    if case is None or len(order) == case.hours:
        return order, [f"hour {first:g} taken as the first"] if first is not None and first > 1 else []
    if first == 0 and len(order) == case.hours + 1:
        was_on = [unit.initial_hours > 0 for unit in case.units]
        if (before.rough()[: len(was_on)] > 0).tolist() == was_on:
            return order[1:], ["hour 0 is the initial state"]
    aside = [repr(labels[at]) for at in sorted(set(range(len(labels))) - set(order)) if any(labels)]
    hint = f"; not taken for hours: {listed(aside)}" if aside and len(order) < case.hours else ""
    raise MisfitError(f"has {counted(len(order), 'hour')}, but {case.name} has {case.hours:,}{hint}")
