"""Load a case or a schedule from whatever holds it. The table readers are imported late: JSON need not wait."""

import os
from collections.abc import Mapping
from dataclasses import fields
from typing import TYPE_CHECKING, Any, Literal, TypedDict, Unpack

from ucverify.case import Case
from ucverify.cases import NAMES, TCOLD, bundled_case
from ucverify.errors import InputError, near_miss
from ucverify.formats.documents import case_json, schedule_json
from ucverify.formats.documents.pglib import case_from_pglib, is_pglib
from ucverify.formats.documents.schema import check_format
from ucverify.formats.io.files import STDIN, StrPath, located, stem_of
from ucverify.formats.io.options import Direction, Mark, Options, Quantity, Supplements, choose
from ucverify.formats.sources import read_source
from ucverify.schedule import Schedule, Table

if TYPE_CHECKING:
    from ucverify.formats.grid.grid import Grid

Content = dict[str, Any] | list["Grid"]


class CaseOptions(TypedDict, total=False):
    demand: StrPath | None
    demand_range: str | None
    reserve: StrPath | float | None
    quadratic: Literal["a", "c"] | None
    tcold: bool
    sheet: str | None
    cell_range: str | None
    decimal: Mark | None
    encoding: str | None


class ScheduleOptions(TypedDict, total=False):
    sheet: str | None
    cell_range: str | None
    variable: str | None
    hours: Direction | None
    values: Quantity | None
    decimal: Mark | None
    encoding: str | None


def load_case(source: Case | StrPath, **options: Unpack[CaseOptions]) -> Case:
    """A bundled case by its name, or the case in a JSON, pglib-uc, CSV, text or XLSX file.

    The options are the command line's: `load_case("units.csv", demand="demand.csv", reserve=0.1)`.
    """
    return read_case(source, **options)[0]


def read_case(source: Case | StrPath, **options: Unpack[CaseOptions]) -> tuple[Case, list[str]]:
    """As `load_case`, with lines that say how a table was read and what was left out."""
    given, reading = _case_options(options)
    if isinstance(source, Case):
        return _amended(source, given, reading)
    if _is_bundled(source):
        return _amended(bundled_case(str(source)), given, reading)
    return _case_from(_case_content(source, reading), source, given, reading)


def load_schedule(path: StrPath, case: Case | StrPath | None = None, **options: Unpack[ScheduleOptions]) -> Schedule:
    """The schedule in a JSON, CSV, text, XLSX, MAT, NPY or NPZ file; `-` is standard input.

    The case's names and size settle most doubts about a table. The result's `reading` says how it was read.
    """
    reading = Options(**_known(options, ScheduleOptions))
    problem = None if case is None else load_case(case)
    with located(path):
        return schedule_from(read_source(path, reading, problem.names if problem else ()), problem, reading)


def load_either(
    source: StrPath, case: Case | None, case_options: CaseOptions, schedule_options: ScheduleOptions
) -> tuple[Case | Schedule, list[str]]:
    """Whichever of the two the source holds, and how it was read."""
    if _is_bundled(source) or (case_options and case is None):
        return read_case(source, **case_options)
    reading = Options(**_known(schedule_options, ScheduleOptions))
    content = _case_content(source, reading, case.names if case else ())
    with located(source):
        if case or schedule_options or not _holds_case(content):
            schedule = schedule_from(content, case, reading)
            return schedule, [schedule.reading] if schedule.reading else []
    given, reading = _case_options({})
    for grid in content if isinstance(content, list) else ():
        grid.options = reading
    return _case_from(content, source, given, reading)


def _known(options: Mapping[str, Any], kind: type) -> dict[str, Any]:
    for key in options:
        if key not in kind.__annotations__:
            raise TypeError(f"unknown option {key!r}{near_miss(key, kind.__annotations__)}")
    return dict(options)


def _case_options(options: CaseOptions) -> tuple[Supplements, Options]:
    rest = _known(options, CaseOptions)
    given = Supplements(**{field.name: rest.pop(field.name) for field in fields(Supplements) if field.name in rest})
    choose("quadratic", given.quadratic, "a", "c")
    return given, Options(prefix="--case-", **rest)


def _is_bundled(source: StrPath) -> bool:
    return isinstance(source, str) and source.removesuffix(TCOLD) in NAMES


def _case_content(source: StrPath, reading: Options, names: tuple[str, ...] = ()) -> Content:
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"a case must be a Case, a bundled name or a path, not {type(source).__name__}")
    if source != STDIN and not os.path.exists(source):  # noqa: PTH110
        raise InputError(f"{source}: no such file or bundled case{near_miss(os.fspath(source), NAMES)}")
    with located(source):
        return read_source(source, reading, names)


def _holds_case(content: Content) -> bool:
    if isinstance(content, dict):
        return is_pglib(content) or str(content.get("format")).startswith("ucverify-case") or "units" in content
    if content and content[0].version:
        return "case" in content[0].version
    from ucverify.formats.cases.records import fields_in

    keys = {key for grid in content for key in fields_in(grid.cells())[0]}
    return len(keys & {"p_min", "p_max", "min_up", "min_down", "initial_hours"}) > 2


def _check_version(grids: list["Grid"], expected: str) -> None:
    """A workbook that began as a case's template may have been given a schedule, and the other way round."""
    for grid in grids:
        if grid.version.partition("/")[0] == expected.partition("/")[0]:
            check_format({"format": grid.version}, expected)
        else:
            grid.version = ""


def _case_from(content: Content, path: StrPath, given: Supplements, reading: Options) -> tuple[Case, list[str]]:
    with located(path):
        if isinstance(content, dict):
            case = (case_from_pglib if is_pglib(content) else case_json.case_from_dict)(content, stem_of(path))
        else:
            _check_version(content, case_json.FORMAT)
    if isinstance(content, dict):
        return _amended(case, given, reading)
    from ucverify.formats.cases.case_table import case_from_grids

    return case_from_grids(content, path, stem_of(path), given, reading)


def _amended(case: Case, given: Supplements, reading: Options) -> tuple[Case, list[str]]:
    """A complete case may still be given another demand or reserve."""
    reading.refuse("the case is not a table", "sheet", "cell_range")
    if given.quadratic or given.tcold:
        hint = f"; the bundled cases have that convention as, for one, {NAMES[0]}{TCOLD}" if given.tcold else ""
        raise InputError(f"--{'tcold' if given.tcold else 'quadratic'} does not apply: the case is not a table{hint}")
    if given.demand_range and given.demand is None:
        raise InputError("--demand-range does not apply: the case is not a table, and there is no --demand")
    if given.demand is None and given.reserve is None:
        return case, []
    from ucverify.formats.cases.case_table import replace_hours

    return replace_hours(case, given, reading)


def schedule_from(content: Content, case: Case | None, reading: Options) -> Schedule:
    if isinstance(content, dict) and content and all(_is_row(*entry) for entry in content.items()):
        from ucverify.formats.grid.grid import Grid, word_of

        rows = ([word_of(value) for value in (name, *row)] for name, row in content.items())
        content, reading = [Grid.from_rows(rows, reading, separator=" ")], Options(hours="across")
    if isinstance(content, list):
        from ucverify.formats.grid.hours import MisfitError
        from ucverify.formats.schedules.schedule_table import schedule_from_grids

        _check_version(content, schedule_json.FORMAT)
        try:
            schedule = schedule_from_grids(content, case, reading)
        except MisfitError as error:
            if _holds_case(content):
                raise InputError(f"holds a case, and no table that fits as a schedule: {error}") from None
            raise
    elif is_pglib(content):
        raise InputError("is a pglib-uc case, but a schedule is needed here")
    else:
        schedule = schedule_json.schedule_from_dict(content)
        schedule = _renumbered(schedule, case) if case else schedule
    if case:
        schedule.arrays(case)  # so that a wrong name or length is reported with the file's name
    return schedule


def _is_row(name: object, row: object) -> bool:
    """Whether an entry is a unit's name and its hourly values, and not a key of the schedule file."""
    return isinstance(row, list) and name not in ("commitment", "power")


def _renumbered(schedule: Schedule, case: Case) -> Schedule:
    """A schedule for G1 to G10 also serves a case whose table calls them Unit 1 to Unit 10."""
    tables: list[Table | None] = [schedule.commitment, schedule.power]
    own = list(dict.fromkeys(name for table in tables for name in table or ()))
    if len(own) != len(case.names) or not set(own).isdisjoint(case.names):
        return schedule
    from ucverify.formats.tables.matching import names_by_number

    old, new = names_by_number(own), names_by_number(case.names)
    if not old or not new:
        return schedule
    names = dict(zip(old, new, strict=True))
    on, power = (table and {names[name]: row for name, row in table.items()} for table in tables)
    return Schedule(on, power, schedule.claimed_cost, f"units by number ({old[0]} is {new[0]})")
