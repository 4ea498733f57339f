"""The grids of one file to the parts of a case: its units and hourly data, or only a demand or a reserve."""

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from ucverify.case import Floats, Unit
from ucverify.errors import InputError
from ucverify.formats.cases.caveats import account_for_changes, ask_about_computed_reserve
from ucverify.formats.cases.field_map import FieldMap
from ucverify.formats.cases.fields import SERIES, in_field, parse_fields
from ucverify.formats.cases.fleet.finding import find_fleet
from ucverify.formats.cases.fleet.table import UnitTable
from ucverify.formats.cases.fleet.unheaded import column_names
from ucverify.formats.cases.hourly.bare import find_bare_series
from ucverify.formats.cases.hourly.computed import NoSuchSeriesError, computed_series
from ucverify.formats.cases.hourly.data import HourlyData, demand_in, renewables_in
from ucverify.formats.cases.hourly.guesses import demand_by_its_name
from ucverify.formats.cases.hourly.headed import find_headed_series, find_renewables
from ucverify.formats.cases.hourly.reserve import StatedReserve, account_for_unread_reserve, reserve_down_in, reserve_in
from ucverify.formats.cases.hourly.series import SeriesByKey, SeriesCells
from ucverify.formats.cases.questions import Question, UnsettledError
from ucverify.formats.cases.remarks import Remarks
from ucverify.formats.cases.system.finding import separate
from ucverify.formats.cases.system.reading import SystemReader
from ucverify.formats.cases.units.reading import read_units
from ucverify.formats.cases.usage import CellUsage
from ucverify.formats.grid.cells import Cells
from ucverify.formats.grid.grid import Grid
from ucverify.formats.grid.headers import HOURLY_KEYS, LETTER_KEYS, RESERVE_KEYS, SETTINGS, describes_units, field_of
from ucverify.formats.grid.labels import simplified
from ucverify.formats.io.options import CASE_KEYWORDS, Direction, ReadingOptions, Supplements
from ucverify.formats.tables.picking import picked_regions, regions_in
from ucverify.wording import listed

SeriesKind = Literal["demand", "reserve", "reserve_down"]

_TELLING_FIELDS = {"p_min", "p_max", "min_up", "min_down", "initial_hours"}
_ANY_RESERVE = RESERVE_KEYS | {"reserve_down"}
_FLEET_NAMES = ("units", "unit_data", "unitdata", "gen_data", "gendata", "generators")
_SETTING_FIELDS = {simplified(label): field for label, field in SETTINGS.items()}
_MOST_VARIABLES = 30  # that are named
_MOST_SETTINGS = 50  # rows of a label and a value that are searched for settings


@dataclass(frozen=True)
class CaseParts:
    """What a case's own file gives. Its demand may still have to come from another."""

    settings: dict[str, Any]  # the case's other fields
    units: tuple[Unit, ...]
    direction: Direction
    hourly: HourlyData


def has_unit_headers(grids: list[Grid]) -> bool:
    """Whether the grids have most of the headers that unit tables have, or the output limits and a cost."""
    keys = {key for grid in grids for key in FieldMap(grid.cells()).keys}
    others = set(filter(describes_units, keys)) - _TELLING_FIELDS
    if "hour" in keys and "demand" not in keys:  # a schedule's units may be named A, B and C
        others -= LETTER_KEYS
    return len(keys & _TELLING_FIELDS) > len(_TELLING_FIELDS) / 2 or bool({"p_min", "p_max"} <= keys and others)


def has_unit_variables(grids: list[Grid]) -> bool:
    """Whether a script's variables are named as units, or as their limits."""
    names = [grid.own_name for grid in grids if grid.is_variable and grid.codes.size > 1]
    return {"p_min", "p_max"} <= set(map(field_of, names)) or any(name.lower() in _FLEET_NAMES for name in names)


class CaseFileReader:
    """Reads one file of a case, and keeps track of what it leaves unread."""

    def __init__(self, grids: list[Grid], given: Supplements, remarks: Remarks) -> None:
        self._grids = grids
        self._regions = [grid.cells() for grid in grids]
        self._given = given
        self._remarks = remarks
        self._usage = CellUsage()
        self._fields = parse_fields(given.fields)

    def read_case(self, options: ReadingOptions) -> CaseParts:
        """The file as one that holds the units."""
        file = separate(self._grids)
        system = SystemReader(file)
        self._grids = file.rest
        self._regions = [grid.cells() for grid in file.rest]
        picked = picked_regions(self._grids, options)
        fields = {key: expression for key, expression in self._fields.items() if key not in SERIES}
        table = find_fleet(
            picked,
            self._regions if options.variable else picked,
            self._usage,
            columns=self._given.columns,
            mentioned=[header for expression in fields.values() for header in expression.headers],
        )
        self._say_how_it_was_found(table)
        units = read_units(table, fields, self._given, self._usage, self._remarks)
        of_units = self._grids_read()
        self._remarks.notes += account_for_changes(of_units, "variable", options.variable)
        settings = self._settings()
        hourly = self._hourly_data(picked_sheet=picked[0].grid if options.sheet else None, loads=system.demand)
        of_hours = [grid for grid in self._grids_read() if grid not in of_units and not self._is_replaced(grid)]
        self._account_for_changed_series(of_hours, "demand")
        self._remarks.ignored += self._usage.left_over(self._regions)
        self._remarks.ignored += system.ignored
        self._remarks.notes += system.notes
        if not self._remarks.has_open_question:
            units = system.units(units, table.outline.grid)
        hourly = replace(hourly, renewables=system.renewables(hourly.renewables or ()) or None)
        if hourly.demand is not None and self._given.demand is None:
            system.require_demand(hourly.demand)
        return CaseParts(settings | system.fields, units, table.direction, hourly)

    def read_supplement(self, kind: SeriesKind, file_name: str) -> HourlyData:
        """The file as one that the user gave for the demand or the reserve."""
        found = self._with_computed(self._supplement_series(kind), with_demand=kind == "demand")
        self._account_for_changed_series(self._grids_read(), kind)
        unused = []
        if kind == "demand":
            reserve = self._reserve(found, self._regions)
            hourly = HourlyData(demand_in(found), reserve, renewables_in(found), reserve_down_in(found))
        elif kind == "reserve":
            hourly = HourlyData(None, reserve_in(found), renewables_in(found), reserve_down_in(found))
            unused = [piece.header or piece.values.place for piece in found.get("demand", [])]
        else:
            hourly = HourlyData(reserve_down=reserve_down_in(found))
            unused = [piece.header or piece.values.place for key in found if key != kind for piece in found[key]]
        unused += self._usage.left_over(self._regions)
        self._remarks.ignored += [f"{label} in {file_name}" for label in unused]
        self._remarks.notes += [f"{kind}: {note}" for grid in self._grids for note in grid.notes]
        return hourly

    def _say_how_it_was_found(self, table: UnitTable) -> None:
        if table.outline.grid.is_variable:
            cells = [table.outline, *(column.pieces[0] for column in table.columns if column.key)]
            variables = listed((piece.grid.title for piece in cells), _MOST_VARIABLES)
            self._remarks.notes.append(f"the units are in {variables}")
        if self._given.columns is not None:
            self._remarks.notes.append(f"columns as given: {', '.join(column_names(self._given.columns))}")

    def _grids_read(self) -> list[Grid]:
        return [region.grid for region in self._regions if self._usage.is_used(region).any()]

    def _account_for_changed_series(self, grids: list[Grid], kind: SeriesKind) -> None:
        """The grids hold hourly series: this kind, unless their names say otherwise."""
        demands = [grid for grid in grids if kind == "demand" and field_of(grid.own_name) not in _ANY_RESERVE]
        account_for_changes([grid for grid in grids if grid not in demands], keyword=None, named=None)
        self._remarks.notes += account_for_changes(demands, "demand_range", self._given.demand_range)

    def _is_replaced(self, grid: Grid) -> bool:
        """Whether it is a series of the case's own file, and an option gives another."""
        given = self._given
        has_other_demand = given.demand is not None or given.demand_range not in (None, grid.name)
        if field_of(grid.own_name) == "demand":
            return has_other_demand and not (given.demand_range or "").startswith(f"{grid.name}!")
        return field_of(grid.own_name) in RESERVE_KEYS and given.reserve is not None

    def _with_computed(self, found: SeriesByKey, *, with_demand: bool) -> SeriesByKey:
        """A reserve's expression is for whichever file has its headers."""
        if with_demand and "demand" in self._fields:
            try:
                found = self._computed("demand", found)
            except NoSuchSeriesError as error:
                with in_field("demand"):
                    raise error
        for key in filter(self._fields.__contains__, ("reserve", "reserve_down")):
            with suppress(NoSuchSeriesError):
                found = self._computed(key, found)
        return found

    def _computed(self, key: str, found: SeriesByKey) -> SeriesByKey:
        expression = self._fields[key]
        series = computed_series(key, expression, found, self._regions, self._usage)
        self._remarks.computed.add(key)
        self._remarks.notes.append(f"{key} = {expression.text}")
        replaced = RESERVE_KEYS if key == "reserve" else {key}
        return {other: pieces for other, pieces in found.items() if other not in replaced} | {key: [series]}

    def _settings(self) -> dict[str, str]:
        """By the case's field. Each is in a row of two cells, of which either is the label."""
        settings: dict[str, str] = {}
        for region in self._regions:
            is_setting = (region.is_filled.sum(axis=1) == 2) & region.is_text.any(axis=1)
            for row in np.flatnonzero(is_setting)[:_MOST_SETTINGS]:
                setting = region[row][region.is_filled[row]]
                left, right = setting.texts()
                for label, value in ((left, right), (right, left)):
                    field = _SETTING_FIELDS.get(simplified(label))
                    if field and field not in settings:
                        self._usage.use(setting)
                        settings[field] = value
                        break
        return self._rules_among_other_cells() | settings

    def _rules_among_other_cells(self) -> dict[str, str]:
        """A rule whose row holds more, such as a remark, must not pass for the default."""
        rules = {}
        for region in self._regions:
            is_unread = region.mentions("rule") & ~self._usage.is_used(region)
            for row, column in np.argwhere(is_unread)[:_MOST_SETTINGS].tolist():
                label, value = region[row, column], region[row, column + 1 :][:1]
                if field := _SETTING_FIELDS.get(simplified(label.text())):
                    if not value.text():
                        label.fail("has no rule in the cell after it")
                    self._usage.use(label, value)
                    rules[field] = value.text()
        return rules

    def _hourly_data(self, picked_sheet: Grid | None, loads: Floats | None) -> HourlyData:
        """`loads` is the sum of those of the buses, which stands for a demand that is not given."""
        given = self._given
        found, searched = self._series_beside_units(picked_sheet)
        if loads is not None and "demand" not in found:
            found |= find_renewables(searched, self._usage)
        is_replaced = given.demand is not None or bool(given.demand_range)
        found = self._with_computed(found, with_demand=not is_replaced)
        hourly = HourlyData(
            demand=demand_in(found, replaced=is_replaced),
            reserve=self._reserve(found, searched),
            renewables=renewables_in(found),
            reserve_down=reserve_down_in(found),
        )
        if given.demand is not None:
            return hourly
        if given.demand_range:
            return self._with_picked_demand(hourly, found.get("demand", []), given.demand_range)
        if hourly.demand is None and loads is not None:
            return replace(hourly, demand=loads)
        if hourly.demand is None:
            advice = f"add a row or column headed Demand, or give a file with {CASE_KEYWORDS.advice('demand')}"
            guess = demand_by_its_name(self._regions, self._usage, "has nothing that is named as the demand")
            raise UnsettledError(
                guess or Question(f"has no demand: {advice}", options={"demand": "FILE"}, is_open=True)
            )
        return hourly

    def _series_beside_units(self, picked_sheet: Grid | None) -> tuple[SeriesByKey, list[Cells]]:
        """The series, and where they were looked for. A sheet that was picked for its units is the first place."""
        own = [region for region in self._regions if region.grid is picked_sheet]
        others = [region for region in self._regions if region.grid is not picked_sheet]
        found = self._find_series(own, "demand")
        wanted = HOURLY_KEYS
        if found.keys() & RESERVE_KEYS:
            wanted -= RESERVE_KEYS
        if "reserve_down" in found:
            wanted -= {"reserve_down"}
        if "demand" in found:
            wanted -= {"demand"}
            # Other sheets with units or a demand are other cases, but one of settings holds for all.
            others = [region for region in others if FieldMap(region).keys.isdisjoint({"demand", "p_max"})]
        return self._find_series(others, "demand", wanted) | found, own + others

    def _find_series(self, regions: list[Cells], kind: SeriesKind, wanted: frozenset[str] = HOURLY_KEYS) -> SeriesByKey:
        """Series by their headers, or by the name of their sheet or variable."""
        found: SeriesByKey = {}
        for region in regions:
            own = find_headed_series(region, self._usage, wanted)
            key = field_of(region.grid.own_name)
            is_named_as_wanted = key in (kind, "reserve", "reserve_down") and key in wanted
            if key and is_named_as_wanted and not own and not self._usage.is_used(region).any():
                own = {key: find_bare_series(region, self._usage, key)}
            for key, pieces in own.items():
                found.setdefault(key, []).extend(pieces)
        return {key: pieces for key, pieces in found.items() if pieces}

    def _reserve(self, found: SeriesByKey, searched: list[Cells]) -> StatedReserve | None:
        replaced = self._given.reserve is not None
        reserve = reserve_in(found, replaced=replaced)
        if reserve is None:
            account_for_unread_reserve(searched, self._usage, replaced=replaced)
            ask_about_computed_reserve(() if replaced else self._grids)
        return reserve

    def _with_picked_demand(self, hourly: HourlyData, headed: list[SeriesCells], demand_range: str) -> HourlyData:
        """The demand in the user's range takes the place of any that was found by its header."""
        found = self._with_computed({"demand": self._series_in(demand_range)}, with_demand=True)
        picked = HourlyData(demand_in(found))
        if hourly.demand is not None and hourly.demand.size and hourly.is_changed_by(picked):
            self._remarks.changes.append(f"demand {demand_range}")
        regions = self._regions_in(demand_range)
        self._remarks.ignored += [piece.values.place for piece in headed if not _overlaps(piece.values, regions)]
        return hourly.updated_with(picked)

    def _regions_in(self, demand_range: str) -> list[Cells]:
        return regions_in(self._grids, demand_range, option=CASE_KEYWORDS.name("demand_range"))

    def _series_in(self, demand_range: str) -> list[SeriesCells]:
        regions = self._regions_in(demand_range)
        pieces = [piece for region in regions for piece in find_bare_series(region, self._usage, "demand")]
        if not pieces:
            raise InputError(f"{CASE_KEYWORDS.name('demand_range')}: {demand_range} holds no numbers")
        return pieces

    def _ask_for_the_variable(self) -> None:
        vectors = [region for region in self._regions if region.size > 1]
        guess = demand_by_its_name(vectors, self._usage, "several variables could be the demand")
        if guess and len(vectors) > 1:
            raise UnsettledError(guess)

    def _supplement_series(self, kind: SeriesKind) -> SeriesByKey:
        """In the user's range, or else by their headers, or else whatever numbers the file has."""
        if kind == "demand" and self._given.demand_range:
            demand = self._series_in(self._given.demand_range)
            return {"demand": demand} | self._find_series(self._regions, "reserve", HOURLY_KEYS - {"demand"})
        found = self._find_series(self._regions, kind)
        is_computed = kind in self._fields and kind not in self._fields[kind].headers
        if is_computed or found.keys() & (RESERVE_KEYS if kind == "reserve" else {kind}):
            return found
        if kind == "demand" and len(self._grids) > 1 and self._grids[0].is_variable:
            self._ask_for_the_variable()
        pieces = [piece for region in self._regions for piece in find_bare_series(region, self._usage, kind)]
        if len(pieces) > 1:  # then a single number is something else, such as a total
            self._remarks.ignored += [piece.values.place for piece in pieces if len(piece.values) == 1]
            pieces = [piece for piece in pieces if len(piece.values) > 1]
        if not pieces:
            raise InputError(f"holds no numbers for the {kind}")
        return found | {kind: pieces}


def _overlaps(cells: Cells, regions: list[Cells]) -> bool:
    return any(region.grid is cells.grid and np.isin(cells.positions, region.positions).any() for region in regions)
