"""Tables that could be the schedule, and the tests of units and hours that wide and long ones share."""

from dataclasses import dataclass, field
from enum import IntEnum
from typing import NamedTuple

from ucverify.case import Case
from ucverify.formats.grid.cells import Cells
from ucverify.formats.grid.grid import Grid
from ucverify.formats.grid.hours import BARE_NUMBER, HourOrder, MismatchError, is_time, style_of
from ucverify.formats.grid.labels import HOUR_WORDS, UNIT_WORDS
from ucverify.formats.schedules.values import UnitMatrix
from ucverify.formats.tables.matching import match_by_name
from ucverify.wording import counted, listed


@dataclass(frozen=True, eq=False)
class CandidateTable:
    """A table whose units and hours fit the case. Its values have not been read yet.

    Attributes:
        matrices: One, or two if it gives both status and output.
        layout: How it lies, as in "24 hours down, 10 units across".
        cells: All of the table, with its labels.
        title: The text above it.
        notes: What was assumed to make it fit.
        ignored: Its rows and columns that are no part of the schedule.
    """

    matrices: list[UnitMatrix]
    layout: str
    cells: Cells
    title: str = ""
    notes: list[str] = field(default_factory=list)
    ignored: list[str] = field(default_factory=list)

    @property
    def grid(self) -> Grid:
        return self.cells.grid

    @property
    def place(self) -> str:
        return self.cells.trimmed().place


@dataclass(frozen=True, eq=False)
class RejectedTable:
    """A table that does not fit the case, and why."""

    cells: Cells
    cause: str

    def __str__(self) -> str:
        return f"{self.cells.place}: {self.cause}"


class Likeness(IntEnum):
    """What a line of labels seems to list. The difference between two lines says which of them is the units."""

    SURELY_HOURS = -2
    PROBABLY_HOURS = -1
    EITHER = 0
    PROBABLY_UNITS = 1
    SURELY_UNITS = 2


def likeness_of(labels: list[str], case: Case | None) -> Likeness:
    style = style_of(labels)
    if case and style != BARE_NUMBER:
        unit_names = match_by_name(labels, case.names)
        if len(unit_names) > min(len(labels), len(case.units)) / 2:
            return Likeness.SURELY_UNITS
    if style in ("h", "t"):  # hydro and thermal units are numbered so too
        return Likeness.PROBABLY_HOURS
    if is_time(style) or style in HOUR_WORDS:
        return Likeness.SURELY_HOURS
    if style in UNIT_WORDS:
        return Likeness.SURELY_UNITS
    are_distinct_words = style is None and len(set(labels) - {""}) > len(labels) / 2
    return Likeness.PROBABLY_UNITS if are_distinct_words else Likeness.EITHER


class Horizon(NamedTuple):
    """The indices of the labels that are the case's hours, in order, and what must be said about them."""

    indices: list[int]
    notes: list[str]


def horizon_in(labels: list[str], order: HourOrder, case: Case | None, first_hour: Cells) -> Horizon:
    """The table must have the case's hours, and may have an hour 0. `first_hour` holds the units' first values."""
    hours = order.indices
    if case is None or len(hours) == case.hours:
        if order.first_number is not None and order.first_number > 1:
            return Horizon(hours, [f"hour {order.first_number:g} taken as the first"])
        return Horizon(hours, [])
    if order.first_number == 0 and len(hours) == case.hours + 1 and _is_initial_state(first_hour, case):
        return Horizon(hours[1:], ["hour 0 is the initial state"])
    cause = f"has {counted(len(hours), case.step)}, but {case.name} has {case.hours:,}"
    others = [repr(labels[index]) for index in indices_without(len(labels), hours)]
    if others and any(labels) and len(hours) < case.hours:
        cause += f"; not taken for hours: {listed(others)}"
    raise MismatchError(cause)


def _is_initial_state(values: Cells, case: Case) -> bool:
    was_on = [None if unit.initial_hours is None else unit.initial_hours > 0 for unit in case.units]
    return bool((values.rough_numbers()[: len(was_on)] > 0).tolist() == was_on)


def indices_without(count: int, taken: list[int]) -> list[int]:
    return sorted(set(range(count)) - set(taken))
