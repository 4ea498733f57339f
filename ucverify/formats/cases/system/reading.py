"""Our own sheets to the fields of a case."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

import ucverify.case.hourly as hourly
import ucverify.case.values as values
from ucverify.case import Bus, Floats, Injection, Line, Network, Renewable, Storage, Unit
from ucverify.case.consistency import first_step_unlike_the_loads
from ucverify.errors import InputError
from ucverify.formats.cases.system.finding import Separated, UnitColumns
from ucverify.formats.cases.system.parts import parts_in, require_buses, values_in
from ucverify.formats.cases.system.series import SeriesByName, series_in, step_data, under_names, unit_series
from ucverify.formats.cases.system.sheet import blaming, choices, unique_names
from ucverify.formats.grid import system_sheets as layouts
from ucverify.formats.grid.cells import Cells
from ucverify.formats.grid.grid import Grid
from ucverify.formats.io.files import located
from ucverify.wording import counted, near_miss

_PART_SHEETS = (layouts.INJECTIONS, layouts.STORAGE, layouts.BUSES, layouts.LINES)


class SystemReader:
    """Reads the parts that stand alone at once, and adds to the units and the renewables when those are known."""

    def __init__(self, file: Separated) -> None:
        self._file = file
        self._sheets = sheets = file.sheets
        self._by_step: list[Cells] = []  # a column of each sheet whose rows are steps
        of_parts = (sheets[layout] for layout in _PART_SHEETS if layout in sheets)
        names = [name for sheet in of_parts for name in sheet.columns()["name"].texts()]
        series = under_names(self._series_in(layouts.SERIES), names)
        self._unit_series = self._series_in(layouts.UNIT_SERIES)
        self._network = self._read_network(series)
        self._injections = tuple(parts_in(sheets.get(layouts.INJECTIONS), Injection, series, self._network))
        self._storage = tuple(parts_in(sheets.get(layouts.STORAGE), Storage, series, self._network))
        self._refuse_unused(series)
        self._steps = self._read_steps()
        self._not_checked = self._read_not_checked()

    @property
    def fields(self) -> dict[str, Any]:
        """Those of the case that only these sheets give."""
        parts = {"network": self._network, "injections": self._injections, "storage": self._storage}
        return {**parts, **self._steps, "not_checked": self._not_checked}

    @property
    def notes(self) -> list[str]:
        """What was read, and any sheet that has one of our titles and was not."""
        sizes = [
            f"{sheet.layout.title} ({counted(len(sheet.body), 'row')})"
            for sheet in self._sheets.values()
            if len(sheet.body)
        ]
        return [*([f"also read: {', '.join(sizes)}"] if sizes else []), *self._file.notes]

    @property
    def ignored(self) -> list[str]:
        return [remark for sheet in self._sheets.values() for remark in sheet.remarks]

    @property
    def demand(self) -> Floats | None:
        """The sum of the buses' loads, if some sheet shows how many steps there are."""
        if self._network is None or not self._by_step:
            return None
        self._require_steps(len(self._by_step[0]), self._by_step[0].grid.title or "another table")
        return np.array(self._network.total_load(len(self._by_step[0])))

    def require_demand(self, demand: Floats) -> None:
        """The file's own demand must agree with these sheets."""
        self._require_steps(len(demand), "the demand")
        if self._network is None:
            return
        t = first_step_unlike_the_loads(demand.tolist(), self._network)
        if t is not None:
            loads = self._network.total_load(len(demand))
            raise InputError(
                f"{self._sheets[layouts.BUSES].place}: the loads add up to {loads[t]:.12g} MW in hour {t + 1}, but the "
                f"demand is {demand[t]:.12g} MW; where a load is a series, the demand's column may be left out"
            )

    def units(self, units: Sequence[Unit], grid: Grid) -> tuple[Unit, ...]:
        """With our own columns of their table, which is in `grid`, and with their series."""
        by_name = {unit.name: unit for unit in units}
        columns = self._file.unit_columns.get(grid)
        if self._network and not (columns and "bus" in columns.columns):
            place = self._sheets[layouts.BUSES].place
            raise InputError(f"{place}: with a network, the units need a row each, and the columns name and bus")
        if columns:
            by_name |= {unit.name: unit for unit in self._with_columns(by_name, columns)}
        for name, series in under_names(self._unit_series, by_name).items():
            first = next(iter(series.values()))
            if name not in by_name:
                first.header.fail(f"names no unit{near_miss(name, by_name)}")
            given = unit_series(by_name[name], series)
            sources = {field: column.cells for field, column in series.items()}
            fuel = next((cells for field, cells in sources.items() if field not in layouts.UNIT_SERIES_FIELDS), None)
            with blaming(f"unit {name}, series.", sources | {"fuel": fuel or first.cells}, otherwise=first.header):
                by_name[name] = replace(by_name[name], series=given)
        return tuple(by_name.values()) if len(by_name) == len(units) else tuple(units)  # the case names a repeat

    def renewables(self, renewables: Sequence[Renewable]) -> tuple[Renewable, ...]:
        """Each at its bus."""
        by_name = {renewable.name: renewable for renewable in renewables}
        if sheet := self._sheets.get(layouts.RENEWABLE_BUSES):
            columns = sheet.columns()
            buses = values_in(columns["bus"], "bus")
            for row, name in enumerate(unique_names(columns["name"])):
                if name not in by_name:
                    columns["name"][row].fail(f"names no renewable{near_miss(name, by_name)}")
                by_name[name] = replace(by_name[name], bus=buses.get(row))
                with blaming("", {}, otherwise=columns["bus"][row]):
                    require_buses(by_name[name], f"renewable {name}, ", self._network)
        for renewable in by_name.values():
            if self._network and renewable.bus is None:
                title = layouts.RENEWABLE_BUSES.title
                raise InputError(f"renewable {renewable.name}: needs a row in a sheet {title!r}, headed name and bus")
        return tuple(by_name.values())

    def _with_columns(self, units: dict[str, Unit], ours: UnitColumns) -> Iterable[Unit]:
        table = {field: values_in(cells, field) for field, cells in ours.columns.items()}
        for row, name in enumerate(ours.names.texts()):
            given = {field: column[row] for field, column in table.items() if row in column}
            sources = {field: cells[row] for field, cells in ours.columns.items()}
            if name in units:
                with blaming(f"unit {name}, ", sources, otherwise=ours.names[row]):
                    unit = replace(units[name], **given)
                    require_buses(unit, f"unit {name}, ", self._network)
                yield unit
            elif given:
                sources[next(iter(given))].fail("is in a row that was not read as a unit")

    def _series_in(self, layout: layouts.Layout) -> SeriesByName:
        sheet = self._sheets.get(layout)
        series = series_in(sheet)
        if sheet and series:
            if not len(sheet.body):
                sheet.header.fail("has no rows below it")
            self._by_step.append(sheet.body[:, 0])
        return series

    def _read_network(self, series: SeriesByName) -> Network | None:
        sheet = self._sheets.get(layouts.BUSES)
        buses = tuple(parts_in(sheet, Bus, series, None))
        network = None
        if sheet and buses:
            with located(sheet.place):
                network = Network(buses)
        lines = tuple(parts_in(self._sheets.get(layouts.LINES), Line, series, network))
        return network and Network(buses, lines)

    def _refuse_unused(self, series: SeriesByName) -> None:
        network = self._network
        parts: list[Injection | Storage | Bus | Line] = [*self._injections, *self._storage]
        if network:
            parts += [*network.buses, *network.lines]
        for name, columns in series.items():
            for field, column in columns.items():
                known = [key for part in parts if part.name == name for key in vars(part) if key != "name"]
                if known:
                    column.header.fail(f"names no field of {name}{choices(field, known)}")
                hint = near_miss(name, (part.name for part in parts))
                hint = hint or f"; a unit's series belong in the sheet {layouts.UNIT_SERIES.title!r}"
                column.header.fail(f"names no injection, store, bus or line{hint}")

    def _read_steps(self) -> dict[str, Any]:
        if layouts.STEPS not in self._sheets:
            return {}
        given, sources = step_data(self._sheets[layouts.STEPS])
        for field, value in given.items():
            check = values.money if field == "reserve_shortfall_price" else hourly.positive
            for row, entry in enumerate(value if isinstance(value, tuple) else [value]):
                check(entry, f"{sources[field][row].first_place}: {field}")
            if isinstance(value, tuple):
                self._by_step.append(sources[field])
        return given

    def _read_not_checked(self) -> tuple[str, ...]:
        sheet = self._sheets.get(layouts.NOT_CHECKED)
        return tuple(filter(None, sheet.columns()["constraint"].texts())) if sheet else ()

    def _require_steps(self, steps: int, authority: str) -> None:
        for column in self._by_step:
            if len(column) != steps:
                column[-1].fail(f"is in the last of {counted(len(column), 'step')}, but {authority} has {steps:,}")
