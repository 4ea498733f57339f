"""Put a case together from its own file and the demand and reserve that the user gives beside it."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from ucverify.case import Case
from ucverify.case.values import series
from ucverify.errors import InputError
from ucverify.formats.case_reading import CaseReading
from ucverify.formats.cases.hourly.data import HourlyData
from ucverify.formats.cases.hourly.reserve import StatedReserve, is_reserve_amount, parse_reserve, parse_reserve_down
from ucverify.formats.cases.reading import CaseFileReader, SeriesKind
from ucverify.formats.cases.remarks import Remarks
from ucverify.formats.grid.grid import Grid
from ucverify.formats.grid.headers import SETTINGS
from ucverify.formats.io.files import StrPath, located, name_of, stem_of
from ucverify.formats.io.options import CASE_KEYWORDS, ReadingOptions, Supplements
from ucverify.formats.sources import read_source
from ucverify.wording import counted


class CaseAssembly:
    """Makes one case."""

    def __init__(self, given: Supplements, options: ReadingOptions) -> None:
        self._given = given
        self._options = options
        self._remarks = Remarks()

    def from_grids(self, grids: list[Grid], path: StrPath) -> CaseReading:
        """The case whose units are in the grids of the file at `path`."""
        remarks = self._remarks
        with located(path):
            parts = CaseFileReader(grids, self._given, remarks).read_case(self._options)
        hourly = self._supplemented(parts.hourly)
        with located(path):
            case = hourly.case(**{"name": stem_of(path), **parts.settings}, units=parts.units)
        remarks.notes += dict.fromkeys(note for grid in grids for note in grid.notes)
        size = f"{counted(len(case.units), 'unit')} {parts.direction}, {counted(case.hours, 'hour')}"
        return self._reading(case, f"{size}, {_reserve_in_words(case)}")

    def from_case(self, original: Case) -> CaseReading:
        """A complete case with another demand or reserve."""
        own = HourlyData.of_case(original)
        no_reserve = StatedReserve(0.0, is_share=True)  # a complete case says so by having none
        hourly = self._supplemented(replace(own, reserve=own.reserve or no_reserve))
        if hourly.reserve is no_reserve:
            hourly = replace(hourly, reserve=None)
        replaced = " and ".join(key for key, value in vars(hourly).items() if value is not getattr(own, key))
        case = hourly.case(**{key: getattr(original, key) for key in ("units", *SETTINGS.values())})
        summary = f"{original.name} with its {replaced} replaced: {case.hours:,} hours, {_reserve_in_words(case)}"
        return self._reading(case, summary)

    def _reading(self, case: Case, summary: str) -> CaseReading:
        return CaseReading(case, tuple(self._remarks.lines(summary)), tuple(self._remarks.changes))

    def _supplemented(self, hourly: HourlyData) -> HourlyData:
        if self._given.demand is not None:
            hourly = self._with_demand(hourly, self._given.demand)
        if self._given.reserve is not None:
            hourly = self._with_reserve(hourly, self._given.reserve)
        if self._given.reserve_down is not None:
            hourly = self._with_reserve_down(hourly, self._given.reserve_down)
        return hourly

    def _with_demand(self, hourly: HourlyData, path: StrPath) -> HourlyData:
        supplied = self._read_file(path, "demand")
        # A reserve beside the demand changes nothing if the user gives yet another.
        lasting = supplied if self._given.reserve is None else replace(supplied, reserve=None)
        if hourly.is_changed_by(lasting):
            self._remarks.changes.append(" ".join(filter(None, ("demand", name_of(path), self._given.demand_range))))
        return hourly.updated_with(lasting if hourly.reserve else supplied)

    def _with_reserve(self, hourly: HourlyData, reserve: StrPath | float) -> HourlyData:
        option = CASE_KEYWORDS.name("reserve")
        if not isinstance(reserve, str | os.PathLike) or is_reserve_amount(str(reserve)):
            with located(option):
                supplied = HourlyData(reserve=parse_reserve(str(reserve)))
            source = str(supplied.reserve)
        elif os.path.exists(reserve):  # noqa: PTH110
            supplied = self._read_file(reserve, "reserve")
            source = name_of(reserve)
        else:
            raise InputError(f"{option}: {reserve} is neither a file, a share such as 0.1 or 10%, nor MW such as 150MW")
        if hourly.is_changed_by(supplied):
            self._remarks.changes.append(f"reserve {source}")
        return hourly.updated_with(supplied)

    def _with_reserve_down(self, hourly: HourlyData, given: StrPath | float | Sequence[float]) -> HourlyData:
        option = CASE_KEYWORDS.name("reserve_down")
        if isinstance(given, Iterable) and not isinstance(given, str):
            reserve_down: StatedReserve | None = StatedReserve(np.array(series(given, option)), is_share=False)
            source = "by the hour"
        elif not isinstance(given, str | os.PathLike) or is_reserve_amount(str(given)):
            with located(option):
                reserve_down = parse_reserve_down(str(given))
            source = str(reserve_down)
        elif os.path.exists(given):  # noqa: PTH110
            reserve_down = self._read_file(given, "reserve_down").reserve_down
            source = name_of(given)
        else:
            raise InputError(f"{option}: {given} is neither a file, MW such as 50, nor a share such as 5%")
        supplied = HourlyData(reserve_down=reserve_down)
        none = HourlyData(reserve_down=StatedReserve(0.0, is_share=False))
        if none.updated_with(hourly).is_changed_by(supplied):
            self._remarks.changes.append(f"reserve down {source}")
        return hourly.updated_with(supplied)

    def _read_file(self, path: StrPath, kind: SeriesKind) -> HourlyData:
        with located(path):
            grids = read_source(path, replace(self._options, sheet=None, cell_range=None, is_series=True))
            if not isinstance(grids, list):
                raise InputError(f"is a JSON object, but the {kind} must be a table or a list of numbers")
            return CaseFileReader(grids, self._given, self._remarks).read_supplement(kind, name_of(path))


def _reserve_in_words(case: Case) -> str:
    downward = "" if case.reserve_down is None else ", downward reserve in MW for each hour"
    if case.reserve_fraction is not None:
        return f"reserve {case.reserve_fraction * 100:g}% of demand{downward}"
    if case.reserve is None:
        return f"no upward reserve{downward}" if downward else "no reserve"
    return f"reserve in MW for each hour{downward}"
