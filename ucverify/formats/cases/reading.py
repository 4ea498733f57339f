"""The grids of one file to the parts of a case: its units and hourly data, or only a demand or a reserve."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from ucverify.case import Unit
from ucverify.errors import InputError
from ucverify.formats.cases.field_map import FieldMap
from ucverify.formats.cases.fleet.headed import UnitTable, find_unit_tables
from ucverify.formats.cases.fleet.joining import join_unit_tables
from ucverify.formats.cases.hourly.bare import find_bare_series
from ucverify.formats.cases.hourly.data import HourlyData, demand_in, renewables_in
from ucverify.formats.cases.hourly.headed import find_headed_series
from ucverify.formats.cases.hourly.reserve import StatedReserve, account_for_unread_reserve, reserve_down_in, reserve_in
from ucverify.formats.cases.hourly.series import SeriesByKey, SeriesCells
from ucverify.formats.cases.remarks import Remarks
from ucverify.formats.cases.units.rows import read_units
from ucverify.formats.cases.usage import CellUsage
from ucverify.formats.grid.grid import Cells, Grid
from ucverify.formats.grid.headers import HOURLY_KEYS, RESERVE_KEYS, SETTINGS, field_of
from ucverify.formats.grid.labels import simplified
from ucverify.formats.io.options import CASE_KEYWORDS, Direction, ReadingOptions, Supplements
from ucverify.formats.tables.picking import picked_regions, regions_in

SeriesKind = Literal["demand", "reserve", "reserve_down"]

_TELLING_FIELDS = {"p_min", "p_max", "min_up", "min_down", "initial_hours"}
_SETTING_FIELDS = {simplified(label): field for label, field in SETTINGS.items()}
_MOST_SETTINGS = 50  # rows of a label and a value that are searched for settings


@dataclass(frozen=True)
class CaseParts:
    """What a case's own file gives. Its demand may still have to come from another."""

    settings: dict[str, str]
    units: tuple[Unit, ...]
    direction: Direction
    hourly: HourlyData


def has_unit_headers(grids: list[Grid]) -> bool:
    """Whether the grids have most of the headers that every unit table needs."""
    keys = {key for grid in grids for key in FieldMap(grid.cells()).keys}
    return len(keys & _TELLING_FIELDS) > len(_TELLING_FIELDS) / 2


class CaseFileReader:
    """Reads one file of a case, and keeps track of what it leaves unread."""

    def __init__(self, grids: list[Grid], given: Supplements, remarks: Remarks) -> None:
        self._grids = grids
        self._regions = [grid.cells() for grid in grids]
        self._given = given
        self._remarks = remarks
        self._usage = CellUsage()

    def read_case(self, options: ReadingOptions) -> CaseParts:
        """The file as one that holds the units."""
        picked = picked_regions(self._grids, options)
        table = self._unit_table(picked)
        not_understood = [
            column.name for column in self._usage.unread if not field_of(column.name) and column.values.is_filled.any()
        ]
        units = read_units(table, not_understood, self._given, self._remarks)
        settings = self._settings()
        hourly = self._hourly_data(picked_sheet=picked[0].grid if options.sheet else None)
        self._remarks.ignored += self._usage.left_over(self._regions)
        return CaseParts(settings, units, table.direction, hourly)

    def read_supplement(self, kind: SeriesKind, file_name: str) -> HourlyData:
        """The file as one that the user gave for the demand or the reserve."""
        found = self._supplement_series(kind)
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

    def _unit_table(self, regions: list[Cells]) -> UnitTable:
        tables = [table for region in regions for table in find_unit_tables(region, self._usage)]
        if not tables:
            raise InputError("holds no unit table: that needs headers such as Pmin, Pmax, a, b, c, min_up and min_down")
        return join_unit_tables(tables)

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
        return settings

    def _hourly_data(self, picked_sheet: Grid | None) -> HourlyData:
        given = self._given
        found, searched = self._series_beside_units(picked_sheet)
        hourly = HourlyData(
            demand=demand_in(found, replaced=given.demand is not None or bool(given.demand_range)),
            reserve=self._reserve(found, searched),
            renewables=renewables_in(found),
            reserve_down=reserve_down_in(found),
        )
        if given.demand is not None:
            return hourly
        if given.demand_range:
            return self._with_picked_demand(hourly, found.get("demand", []), given.demand_range)
        if hourly.demand is None:
            advice = f"add a row or column headed Demand, or give a file with {CASE_KEYWORDS.advice('demand')}"
            raise InputError(f"has no demand: {advice}")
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
            key = field_of(region.grid.name)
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
        return reserve

    def _with_picked_demand(self, hourly: HourlyData, headed: list[SeriesCells], demand_range: str) -> HourlyData:
        """The demand in the user's range takes the place of any that was found by its header."""
        picked = HourlyData(demand_in({"demand": self._series_in(demand_range)}))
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

    def _supplement_series(self, kind: SeriesKind) -> SeriesByKey:
        """In the user's range, or else by their headers, or else whatever numbers the file has."""
        if kind == "demand" and self._given.demand_range:
            demand = self._series_in(self._given.demand_range)
            return {"demand": demand} | self._find_series(self._regions, "reserve", HOURLY_KEYS - {"demand"})
        found = self._find_series(self._regions, kind)
        if found.keys() & (RESERVE_KEYS if kind == "reserve" else {kind}):
            return found
        pieces = [piece for region in self._regions for piece in find_bare_series(region, self._usage, kind)]
        if len(pieces) > 1:  # then a single number is something else, such as a total
            self._remarks.ignored += [piece.values.place for piece in pieces if len(piece.values) == 1]
            pieces = [piece for piece in pieces if len(piece.values) > 1]
        if not pieces:
            raise InputError(f"holds no numbers for the {kind}")
        return found | {kind: pieces}


def _overlaps(cells: Cells, regions: list[Cells]) -> bool:
    return any(region.grid is cells.grid and np.isin(cells.positions, region.positions).any() for region in regions)
