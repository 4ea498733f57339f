"""A table under a row of headers, and its cells as values. Every fault is named by its sheet and its cell."""

from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np

from ucverify.case import Bools
from ucverify.errors import InputError
from ucverify.formats.grid.cells import Cells
from ucverify.formats.grid.labels import axis_of, foreign_measure, simplified, without_brackets
from ucverify.formats.grid.system_sheets import STEP, Layout
from ucverify.wording import listed, near_miss

_REMARKS = ("note", "notes", "comment", "comments", "remark", "remarks", "description")
_MOST_HEADERS_SHOWN = 20


def key_of(header: str) -> str:
    """What `max_charge`, `Max charge (MW)` and `MaxCharge` have in common. `Step` and `Period` are `hour`."""
    return STEP if axis_of(header) == "hours" else simplified(without_brackets(header))


def is_remark(header: str) -> bool:
    return key_of(header) in _REMARKS


@dataclass(frozen=True)
class Sheet:
    """`body` has no empty rows, and no column is empty from its header down."""

    layout: Layout
    header: Cells
    body: Cells

    @property
    def place(self) -> str:
        grid = self.header.grid
        return grid.title if grid.holder == "sheet" else f"the table of {self.layout.title}"

    @property
    def remarks(self) -> list[str]:
        """The columns that are for people, and are not read."""
        return [f"{header} in {self.place}" for header in self.header.texts() if is_remark(header)]

    def headed_columns(self) -> Iterator[tuple[Cells, Cells]]:
        """Each header with the cells below it, but for remarks."""
        for column, header in enumerate(self.header.texts()):
            cells = self.body[:, column]
            if not header:
                cells[cells.is_filled].fail("stands under no header")
            if not is_remark(header):
                yield self.header[column], cells

    def columns(self) -> dict[str, Cells]:
        """By the layout's own headers."""
        known = {key_of(header): header for header in self.layout.headers}
        columns: dict[str, Cells] = {}
        for header, cells in self.headed_columns():
            field = known.get(key_of(header.text()))
            if field is None:
                header.fail(f"is no column of {self.layout.title}{choices(header.text(), self.layout.headers)}")
            if field in columns:
                header.fail("heads two columns")
            refuse_other_measures(header, header.text())
            columns[field] = cells
        for field in self.layout.required:
            if field not in columns:
                raise InputError(f"{self.place}: has no column {field}")
        return columns


def choices(word: str, known: Collection[str]) -> str:
    """The end of a sentence: the nearest choice, or else all of them."""
    return near_miss(word.lower(), known) or f"; there are {listed(known, _MOST_HEADERS_SHOWN)}"


def refuse_other_measures(header: Cells, text: str) -> None:
    if measure := foreign_measure(text):
        header.fail(f"is in {measure}; give MW, MWh, hours, $/MWh and shares from 0 to 1")


def numbers(cells: Cells, wanted: str = "a number") -> list[float]:
    """A dash or a `no` is refused, since it could as well mean no limit as 0."""
    cells.refuse(~cells.is_number, f"is not {wanted}")
    return list(cells.numbers().tolist())


def flags(cells: Cells, wanted: str = "yes or no") -> list[bool]:
    cells.refuse(cells.is_dash, f"is not {wanted}")
    values = cells.numbers(wanted)
    cells.refuse(~np.isin(values, (0, 1)), f"is not {wanted}")
    return [value == 1 for value in values.tolist()]


def is_word(cells: Cells, word: str) -> Bools:
    """For each cell, whether it is this lower-case word, in any capitals."""
    return np.array([text.lower() == word for text in cells.texts()], dtype=bool)


def unique_names(cells: Cells) -> list[str]:
    names = cells.texts()
    seen = set()
    for row, name in enumerate(names):
        if not name:
            cells[row].fail("leaves its row without a name")
        if name in seen:
            cells[row].fail("names two rows")
        seen.add(name)
    return names


@contextmanager
def blaming(owner: str, sources: Mapping[str, Cells], otherwise: Cells) -> Iterator[None]:
    """Add its cell to an error of the case's own checks, which begins as "line A, limit, hour 3: ".

    `owner` is what comes before the field. `sources` has each field's cell, or its cell for every step.
    """
    try:
        yield
    except InputError as error:
        place, _, _ = str(error).removeprefix(owner).partition(":")
        field, _, when = place.partition(", hour ")
        cells = sources.get(field, otherwise)
        if when.isdecimal() and cells.size >= int(when) > 1:
            cells = cells[int(when) - 1]
        raise InputError(f"{cells.first_place}: {error}") from None
