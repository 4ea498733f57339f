"""The sheets that have a row for each injection, store, bus or line."""

from collections.abc import Iterator
from typing import Any, TypeVar

import numpy as np

from ucverify.case import Bus, Injection, Line, Network, Storage
from ucverify.errors import InputError
from ucverify.formats.cases.system.series import SeriesByName, SeriesColumn
from ucverify.formats.cases.system.sheet import Sheet, blaming, flags, is_word, numbers, unique_names
from ucverify.formats.grid.cells import Cells
from ucverify.formats.grid.system_sheets import BUSES, CYCLIC, IN_SERIES, SERIES

Part = TypeVar("Part", Injection, Storage, Bus, Line)

_NOUNS = {Injection: "injection", Storage: "storage", Bus: "bus", Line: "line"}  # as their own checks call them
_BUS_FIELDS = ("bus", "from_bus", "to_bus")
_FLAGS = ("one_way", "gives_reserve")
_OPTIONAL_CONSTANTS = ("final_min", "final_max", "startup_floor", "shutdown_floor")
_CONSTANTS = ("initial_level", "susceptance", "phase_shift", *_OPTIONAL_CONSTANTS)
_MAY_BE_NONE = ("limit", "overflow_price", *_OPTIONAL_CONSTANTS)
_NEVER_VARYING = ("name", "kind", *_BUS_FIELDS, *_CONSTANTS, "gives_reserve")
_VARIES = object()


def parts_in(sheet: Sheet | None, kind: type[Part], series: SeriesByName, buses: Network | None) -> Iterator[Part]:
    """An empty cell is the field's default. Each column that is used is taken out of `series`."""
    if sheet is None:
        return
    columns = sheet.columns()
    names = unique_names(columns["name"])
    for field in sheet.layout.required:
        words = f"; give its MWh, or write {CYCLIC}" if field == "initial_level" else ""
        columns[field].refuse(~columns[field].is_filled, f"leaves its row without {field}{words}")
    table = {field: values_in(cells, field) for field, cells in columns.items()}
    for row, name in enumerate(names):
        given = {field: values[row] for field, values in table.items() if row in values}
        sources = {field: cells[row] for field, cells in columns.items()}
        for field in sheet.layout.headers:
            column = series.get(name, {}).pop(field, None)
            if column:
                if given.get(field, _VARIES) is not _VARIES and field not in _NEVER_VARYING:
                    rival = column.header.first_place
                    sources[field].fail(f"gives {field}, and so does {rival}; write {IN_SERIES}, or remove that column")
                given[field] = _series(column, field)
                sources[field] = column.cells
            elif given.get(field) is _VARIES:
                sources[field].fail(f"refers to a column '{name} {field}' in the sheet {SERIES.title}, which has none")
        owner = f"{_NOUNS[kind]} {name}, "
        with blaming(owner, sources, otherwise=sources["name"]):
            part = kind(**given)
            if kind is not Bus:
                require_buses(part, owner, buses)
        yield part


def _series(column: SeriesColumn, field: str) -> tuple[float, ...]:
    if field in _NEVER_VARYING:
        column.header.fail("cannot vary in time")
    return tuple(flags(column.cells) if field in _FLAGS else numbers(column.cells))


def values_in(cells: Cells, field: str) -> dict[int, Any]:
    """By row, for the cells that are not empty."""
    rows = np.flatnonzero(cells.is_filled).tolist()
    if field in ("name", *_BUS_FIELDS):
        return dict(zip(rows, cells[rows].texts(), strict=True))
    if field == "kind":
        return {row: text.lower() for row, text in zip(rows, cells[rows].texts(), strict=True)}
    words: dict[str, object] = {}
    if field not in _NEVER_VARYING:
        words[IN_SERIES] = _VARIES
    if field in _MAY_BE_NONE:
        words["none"] = None
    if field == "initial_level":
        words[CYCLIC] = None
    values = {int(row): meaning for word, meaning in words.items() for row in np.flatnonzero(is_word(cells, word))}
    rows = [row for row in rows if row not in values]
    read, wanted = (flags, "yes, no") if field in _FLAGS else (numbers, "a number")
    wanted = " or ".join(", ".join([wanted, *(f"the word {word}" for word in words)]).rsplit(", ", 1))
    return values | dict(zip(rows, read(cells[rows], wanted), strict=True))


def require_buses(part: object, owner: str, network: Network | None) -> None:
    """The case checks this too, but cannot name the cell."""
    for field in _BUS_FIELDS:
        bus = getattr(part, field, None)
        is_needed = hasattr(part, field) and field != "to_bus"
        if network is None and bus is not None:
            raise InputError(f"{owner}{field}: there is no sheet of {BUSES.title}")
        if network is not None and (is_needed or bus is not None):
            network.require_bus(bus, owner + field)
