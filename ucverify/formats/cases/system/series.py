"""The sheets that have a row for each step: the series of the parts, those of the units, and the steps themselves."""

import re
from collections import defaultdict
from collections.abc import Collection
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from ucverify.case import Hourly, Piecewise, Quadratic, Unit, UnitSeries
from ucverify.errors import InputError
from ucverify.formats.cases.system.sheet import (
    Sheet,
    choices,
    flags,
    is_word,
    key_of,
    numbers,
    refuse_other_measures,
)
from ucverify.formats.grid.cells import Cells
from ucverify.formats.grid.labels import numbered
from ucverify.formats.grid.system_sheets import EVERY_STEP, FREE, STEP, STEP_FIELDS, UNIT_SERIES_FIELDS

_MEASURE = re.compile(r"\s*[(\[][^()\[\]]*[)\]]$")
_POINT = re.compile(r"(?:mw|cost)_([1-9][0-9]{0,3})")
_TERMS = ("constant", "linear", "quadratic")


@dataclass(frozen=True)
class SeriesColumn:
    """`cells` has one for every step."""

    header: Cells
    cells: Cells


SeriesByName = dict[str, dict[str, SeriesColumn]]
"""By the name of a unit or another part, and then by its field."""


def series_in(sheet: Sheet | None) -> SeriesByName:
    """The columns that are headed by a name and a field, as in `battery inflow`."""
    found: SeriesByName = defaultdict(dict)
    if sheet is None:
        return found
    columns = list(sheet.headed_columns())
    steps = [cells for header, cells in columns if key_of(header.text()) == STEP]
    if not steps:
        raise InputError(f"{sheet.place}: has no column {STEP}")
    require_counting(steps[0])
    for header, cells in columns:
        if cells is steps[0]:
            continue
        name, field = _name_and_field(header)
        if field in found[name]:
            header.fail("heads two columns")
        found[name][field] = SeriesColumn(header, cells)
    return found


def _name_and_field(header: Cells) -> tuple[str, str]:
    """The field is the last word before any unit of measure, as in `N-S limit (MW)`."""
    text = _MEASURE.sub("", header.text())
    refuse_other_measures(header, header.text().removeprefix(text))
    if len(text.split()) < 2:
        header.fail("must be a name and a field, as in 'G1 p_max'")
    name, field = text.rsplit(None, 1)
    return name, field.lower()


def under_names(series: SeriesByName, names: Collection[str]) -> SeriesByName:
    """A header may have other capitals than its name, and a field in two words, where that leaves no doubt."""
    spellings = defaultdict(set)
    for known in names:
        spellings[known.casefold()].add(known)

    def meant(written: str) -> str | None:
        alike = spellings[written.casefold()]
        if written in alike:
            return written
        return next(iter(alike)) if len(alike) == 1 else None

    renamed: SeriesByName = defaultdict(dict)
    for written, columns in series.items():
        name, prefix = meant(written), ""
        shorter, _, word = written.rpartition(" ")
        if name is None and (name := meant(shorter)):  # `tie Overflow price` was taken for the price of `tie Overflow`
            prefix = f"{word.lower()}_"
        for field, column in columns.items():
            if renamed[name or written].setdefault(prefix + field, column) is not column:
                column.header.fail("heads two columns")
    return renamed


def require_counting(labels: Cells) -> None:
    """A row that is lost or moved would shift every value after it."""
    for row, text in enumerate(labels.texts()):
        label = numbered(text)
        if label is None or label.number != row + 1:
            labels[row].fail(f"stands where {row + 1} must: the rows count from 1, in order")


def unit_series(unit: Unit, columns: dict[str, SeriesColumn]) -> UnitSeries:
    """A column with nothing in it is no series."""
    values: dict[str, Any] = {}
    fuel = {}
    for field, column in columns.items():
        if field in _TERMS or _POINT.fullmatch(field):
            fuel[field] = column.cells
        elif field not in UNIT_SERIES_FIELDS:
            column.header.fail(f"names no series of a unit{choices(field, (*UNIT_SERIES_FIELDS, *_TERMS))}")
        elif column.cells.is_filled.any():
            values[field] = _statuses(column.cells) if field == "status" else numbers(column.cells)
    if any(cells.is_filled.any() for cells in fuel.values()):
        values["fuel"] = _fuel_curves(unit, fuel)
    return UnitSeries(**values)


def _statuses(cells: Cells) -> list[bool | None]:
    is_fixed = cells.is_filled & ~is_word(cells, FREE)
    fixed = iter(flags(cells[is_fixed], f"on, off or {FREE}"))
    return [next(fixed) if flag else None for flag in is_fixed]


def _fuel_curves(unit: Unit, columns: dict[str, Cells]) -> list[Quadratic | Piecewise]:
    """In each step, either points or terms. A term that has no column is that of the unit's own curve."""
    table = {field: _numbers_by_step(cells) for field, cells in columns.items()}
    own = asdict(unit.fuel) if isinstance(unit.fuel, Quadratic) else dict.fromkeys(_TERMS, 0.0)
    curves: list[Quadratic | Piecewise] = []
    for step in range(len(next(iter(columns.values())))):
        given = {field: values[step] for field, values in table.items() if step in values}
        points = sorted({int(match[1]) for match in map(_POINT.fullmatch, given) if match})
        needed = [f"{axis}_{point}" for point in points for axis in ("mw", "cost")]
        needed = needed or [term for term in _TERMS if term in columns] or list(columns)
        for field in needed:
            if field not in given:
                nearest = field if field in columns else next(iter(given))
                columns[nearest][step].fail(f"leaves this step without {field}")
        for field in given.keys() - needed:
            columns[field][step].fail("stands beside points; give points, or constant, linear and quadratic")
        pairs = tuple((given[f"mw_{point}"], given[f"cost_{point}"]) for point in points)
        curves.append(Piecewise(pairs) if points else Quadratic(**own | given))
    return curves


def _numbers_by_step(cells: Cells) -> dict[int, float]:
    return dict(zip(np.flatnonzero(cells.is_filled).tolist(), numbers(cells[cells.is_filled]), strict=True))


def step_data(sheet: Sheet) -> tuple[dict[str, Hourly], dict[str, Cells]]:
    """The case's fields, and the cells that they are from: one in the row `all`, or else one for each step."""
    columns = sheet.columns()
    labels = columns.get(STEP)
    is_for_all = np.full(len(sheet.body), len(sheet.body) == 1) if labels is None else is_word(labels, EVERY_STEP)
    if labels is not None:
        labels.refuse(is_for_all & (is_for_all.cumsum() > 1), "names two rows")
        require_counting(labels[~is_for_all])
    values: dict[str, Hourly] = {}
    sources: dict[str, Cells] = {}
    for field in filter(columns.__contains__, STEP_FIELDS):
        constant, by_step = columns[field][is_for_all], columns[field][~is_for_all]
        if constant.is_filled.any():
            by_step.refuse(by_step.is_filled, f"stands below a value for {EVERY_STEP} steps; clear one or the other")
            values[field] = numbers(constant)[0]
            sources[field] = constant
        elif by_step.is_filled.any():
            values[field] = tuple(numbers(by_step))
            sources[field] = by_step
    return values, sources
