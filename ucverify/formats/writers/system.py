"""The sheets of a case beyond its units and its demand. A case has only those that it needs."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict
from typing import Any

from ucverify.case import Case, Piecewise, Quadratic, Unit
from ucverify.formats.grid import system_sheets as layouts
from ucverify.formats.grid.words import Word
from ucverify.formats.writers.rows import Rows, Sheets, cell, hours_down, name_cell

_STATUSES = {True: "on", False: "off", None: layouts.FREE}
_DEFAULTS = {"step_hours": 1.0}


def system_sheets(case: Case) -> Sheets:
    network = case.network
    parts: dict[layouts.Layout, Sequence[Any]] = {
        layouts.INJECTIONS: case.injections,
        layouts.STORAGE: case.storage,
        layouts.BUSES: network.buses if network else (),
        layouts.LINES: network.lines if network else (),
        layouts.RENEWABLE_BUSES: case.renewables if network else (),
    }
    sheets = {layout.title: _row_for_each(members, layout) for layout, members in parts.items() if members}
    if steps := _steps(case):
        sheets[layouts.STEPS.title] = steps
    if series := dict(column for layout, members in parts.items() for column in _series(members, layout)):
        sheets[layouts.SERIES.title] = hours_down(series)
    if series := dict(column for unit in case.units for column in _unit_series(unit)):
        sheets[layouts.UNIT_SERIES.title] = hours_down(series)
    if case.not_checked:
        sheets[layouts.NOT_CHECKED.title] = [layouts.NOT_CHECKED.headers, *([name_cell(t)] for t in case.not_checked)]
    return sheets


def unit_columns(case: Case) -> list[str]:
    """Those of our own that the table of units needs."""
    plain = {"gives_reserve": True}
    return [key for key in layouts.UNIT_COLUMNS if any(getattr(unit, key) != plain.get(key) for unit in case.units)]


def _row_for_each(parts: Sequence[object], layout: layouts.Layout) -> Rows:
    return [layout.headers, *([_part_cell(key, getattr(part, key)) for key in layout.headers] for part in parts)]


def _part_cell(key: str, value: Any) -> Word:
    if isinstance(value, tuple):
        return layouts.IN_SERIES
    return layouts.CYCLIC if key == "initial_level" and value is None else cell(value)


def _series(parts: Sequence[Any], layout: layouts.Layout) -> Iterator[tuple[str, Sequence[Word]]]:
    for part in parts:
        for key in layout.headers:
            if isinstance(value := getattr(part, key), tuple):
                yield f"{name_cell(part.name)} {key}", list(map(cell, value))


def _unit_series(unit: Unit) -> Iterator[tuple[str, Sequence[Word]]]:
    if unit.series is None:
        return
    name = name_cell(unit.name)
    for key in layouts.UNIT_SERIES_FIELDS:
        if (values := getattr(unit.series, key)) is not None:
            yield f"{name} {key}", [_STATUSES[value] if key == "status" else cell(value) for value in values]
    curves = list(map(fuel_numbers, unit.series.fuel or ()))
    for key in dict.fromkeys(key for curve in curves for key in curve):
        yield f"{name} {key}", [cell(curve.get(key)) for curve in curves]


def fuel_numbers(fuel: Quadratic | Piecewise) -> Mapping[str, float]:
    """By header."""
    if isinstance(fuel, Quadratic):
        return asdict(fuel)
    numbers = {}
    for number, (mw, cost) in enumerate(fuel.points, 1):
        numbers[f"mw_{number}"] = mw
        numbers[f"cost_{number}"] = cost
    return numbers


def _steps(case: Case) -> Rows:
    """A first row for what is the same in all steps, and a row for each step if anything is not."""
    values = [getattr(case, key) for key in layouts.STEP_FIELDS]
    if values == [_DEFAULTS.get(key) for key in layouts.STEP_FIELDS]:
        return []
    rows: list[Sequence[Word]] = [layouts.STEPS.headers]
    rows.append([layouts.EVERY_STEP, *("" if isinstance(value, tuple) else cell(value) for value in values)])
    if any(isinstance(value, tuple) for value in values):
        for t in range(case.hours):
            rows.append([t + 1, *(cell(value[t]) if isinstance(value, tuple) else "" for value in values)])
    return rows
