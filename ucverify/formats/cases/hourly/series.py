"""The cells of an hourly series, and their numbers in order of time."""

import re
from dataclasses import dataclass

import numpy as np

from ucverify.case import Floats
from ucverify.errors import InputError
from ucverify.formats.cases.fields import SERIES
from ucverify.formats.cases.questions import Question, UnsettledError
from ucverify.formats.grid.cells import Cells
from ucverify.formats.grid.headers import HOURLY_KEYS, field_of
from ucverify.formats.grid.hours import HOURS_IN_A_DAY, order_hours
from ucverify.formats.grid.labels import foreign_measure, is_extra
from ucverify.formats.io.options import CASE_KEYWORDS
from ucverify.formats.io.printing import PLACE_WIDTH
from ucverify.formats.tables.picking import range_of
from ucverify.wording import listed

RENEWABLE_HEADER = re.compile(r"(?P<name>.+) (p_min|p_max)", re.DOTALL)
# Such as 85O or ~850: meant as a number, and no title, note or date.
MISTYPED_NUMBER = re.compile(r"(?:(?:about|approx\.?|ca\.?|[~≈<>]) ?)?(?!\d+\.\d+\.\d+$)[0-9][\w.,*?]*")
_TO_MW = {"kw": "/ 1000", "gw": "* 1000"}


@dataclass(frozen=True)
class SeriesCells:
    """A line of values under one header, with their hours' labels if there are any."""

    header: str
    values: Cells
    hours: list[str] | None

    @property
    def labels(self) -> list[str]:
        return self.hours or [""] * len(self.values)


# By "demand", "reserve", "reserve_fraction", "reserve_down", or a renewable's header such as `wind p_max`.
# A series may have been broken into several pieces to fit a page.
SeriesByKey = dict[str, list[SeriesCells]]


def read_series(pieces: list[SeriesCells], what: str, *, any_measure: bool = False) -> Floats:
    """The numbers in order of time. Several pieces must have labels for their hours, and must not overlap."""
    labels = [label for piece in pieces for label in piece.labels]
    if len(pieces) > 1 and (len(set(labels)) < len(labels) or not all(labels)):
        raise _several_series(pieces, what)
    for piece in pieces:
        measure = foreign_measure(piece.header)
        if measure and not any_measure and (measure != "%" or what == "demand"):
            raise _foreign_series(piece.header, measure, what)
    if not any(labels):
        _refuse_doubtful_hours(pieces[0].values, what)
    order = order_hours(labels).indices
    hours = {labels[index] for index in order}
    values = np.concatenate([_numbers(piece, hours, what) for piece in pieces])
    return values[order]


def _foreign_series(header: str, measure: str, what: str) -> InputError | UnsettledError:
    cause = f"{header!r} is given with {measure!r}; convert it to MW"
    if what not in SERIES:
        return InputError(cause)
    arithmetic = _TO_MW.get(measure.removesuffix("h"))
    return UnsettledError(Question(cause, {what: f"[{what}] {arithmetic or '* FACTOR'}"}, is_open=not arithmetic))


def _several_series(pieces: list[SeriesCells], what: str) -> InputError | UnsettledError:
    places = listed((piece.values.place for piece in pieces), width=PLACE_WIDTH)
    if what == "demand":
        cause = f"several series could be the demand: {places}; pick one with {CASE_KEYWORDS.advice('demand_range')}"
        return UnsettledError(Question(cause, options={"demand_range": range_of(pieces[0].values)}))
    return InputError(f"several series could be the {what}: {places}; give one with {CASE_KEYWORDS.advice('reserve')}")


def _numbers(piece: SeriesCells, hours: set[str], what: str) -> Floats:
    """One for each cell. Those whose label is not among `hours` must be extras such as a total, and give 0."""
    is_hour = np.array([label in hours for label in piece.labels], dtype=bool)
    is_extra_line = np.array([is_extra(label) for label in piece.labels], dtype=bool)
    cells = piece.values[is_hour]
    cells.refuse(cells.is_switch | cells.is_gap, f"is not a number ({what})")
    piece.values.refuse(~is_hour & ~is_extra_line, "has no hour")
    values = np.zeros(len(is_hour))
    values[is_hour] = cells.numbers(f"a number ({what})")
    return values


def _refuse_doubtful_hours(line: Cells, what: str) -> None:
    """Without labels, only whole days show that an empty row is spacing, and that a leading dash is an hour."""
    if len(line) % HOURS_IN_A_DAY == 0:
        return
    steps = np.diff(line.positions)
    if len(set(steps.tolist())) > 1:
        line[int(np.argmax(steps)) + 1].fail(f"follows an empty cell in the middle of the {what}")
    if what == "demand" and line.is_dash[0]:
        line.fail("could be an hour of 0 MW or a unit of measure; write 0, or remove it")


def refuse_blank_ends(line: Cells, what: str) -> None:
    """Without labels, an empty cell at either end of a series may be an hour. Whole days show that it is not."""
    grid = line.grid
    if len(line) % HOURS_IN_A_DAY == 0 or len(line) == 1 or grid.marked_up or grid.is_variable:
        return
    cells = grid.cells()
    rows, columns = np.divmod(line.positions, cells.width)
    runs_across = rows[0] == rows[1]
    if runs_across:  # turn it, so that it runs down
        cells = cells.T
        rows, columns = columns, rows
    if rows[1] > rows[0] + 1:  # double spacing, or a hole that is refused later
        return
    before = cells[: rows[0], columns[0]]
    after = cells[rows[-1] + 1 :, columns[0]]
    lacks_one_hour = (len(line) + 1) % HOURS_IN_A_DAY == 0
    cause = f"the {what}; fill it in, or remove it if no hour is missing"
    if len(before) and before.is_empty[-1]:
        is_headed = field_of(before[before.is_filled][-1:].text()) in HOURLY_KEYS
        has_margin = columns[0] > 0 or (grid.holder == "sheet" and len(before) > 1)
        if lacks_one_hour or is_headed or not (before.text() or has_margin):
            before[-1].fail(f"begins {cause}")
    if runs_across and lacks_one_hour and len(after) == 1 and after.is_empty[0]:
        after.fail(f"ends {cause}")
