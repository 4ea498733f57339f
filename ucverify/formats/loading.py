"""Load a case or a schedule from a file, or a case by its bundled name."""

import inspect
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import wraps
from typing import Any, ParamSpec, TypeVar

from ucverify.case import Case
from ucverify.cases import NAMES, TCOLD, bundled_case
from ucverify.errors import InputError
from ucverify.features import RampRule, ReserveRule
from ucverify.formats.case_reading import CaseReading
from ucverify.formats.documents.document import Document
from ucverify.formats.interpreting import case_from, holds_case, schedule_from, supplemented
from ucverify.formats.io.files import STDIN, StrPath, located, suffix_of
from ucverify.formats.io.options import (
    CASE_KEYWORDS,
    TABLE_OPTIONS,
    CaseRequest,
    DecimalMark,
    Direction,
    FieldExpressions,
    QuadraticColumn,
    Quantity,
    ReadingOptions,
    SeriesSource,
    Supplements,
    ToolObject,
    UnitData,
)
from ucverify.formats.registry.entry import Content
from ucverify.formats.sources import read_object, read_source
from ucverify.schedule import Schedule
from ucverify.spelling import option, spelt
from ucverify.variants.cases import CaseVariant, parts_to_ignore
from ucverify.variants.choices import StartPricing
from ucverify.variants.schedules import ScheduleVariant
from ucverify.wording import near_miss

_IN_MEMORY = "units"  # in the place of a file's name
_RULES = ("ramp_rule", "reserve_rule", "starts", "ignore")
_SCRIPTS = (".m", ".py")

Parameters = ParamSpec("Parameters")
Loaded = TypeVar("Loaded")


def _suggests_keywords(load: Callable[Parameters, Loaded]) -> Callable[Parameters, Loaded]:
    """Answer a misspelt keyword with the nearest one, which Python itself does only from 3.13."""
    known = inspect.signature(load).parameters

    @wraps(load)
    def checked(*arguments: Parameters.args, **keywords: Parameters.kwargs) -> Loaded:
        for keyword in keywords:
            if keyword not in known:
                raise TypeError(f"unknown option {keyword!r}{near_miss(keyword, known)}")
        return load(*arguments, **keywords)

    return checked


@_suggests_keywords
def load_case(
    source: "Case | StrPath | UnitData | ToolObject",
    *,
    demand: "SeriesSource | None" = None,
    demand_range: str | None = None,
    reserve: "SeriesSource | float | None" = None,
    fields: FieldExpressions | None = None,
    columns: str | Sequence[str] | None = None,
    quadratic: QuadraticColumn | None = None,
    tcold: bool = False,
    sheet: str | None = None,
    cell_range: str | None = None,
    variable: str | None = None,
    decimal: DecimalMark | None = None,
    encoding: str | None = None,
    reserve_down: "SeriesSource | float | None" = None,
    ramp_rule: RampRule | None = None,
    reserve_rule: ReserveRule | None = None,
    starts: StartPricing | None = None,
    ignore: str | Sequence[str] | None = None,
) -> Case:
    """Load a case, as in `load_case("units.csv", demand="demand.csv", reserve=0.1)`.

    Args:
        source: A bundled name such as "kazarlis10", a `Case`, or the path of a JSON, pglib-uc, CSV, text or XLSX file.
            "-" is standard input. Or a unit table in memory: a frame, an array, a list of rows or of dicts, or a dict
            of columns. Or a file, a folder or an object of PyPSA, Egret or UnitCommitment.jl.
        demand: Hourly demand in MW: a list, an array or a series; or a file or a frame, with a reserve or renewables
            beside it if it has them. It replaces any demand that the case has, unless that is given bus by bus.
        demand_range: The cells that hold the demand, such as "B2:B25", or "Load!B2:B25" to name a sheet; or the name
            of its variable. They are in the file `demand` if that is given.
        reserve: A share of demand (0.1 or "10%"), a constant ("150MW"), or hourly MW in any form that `demand` takes.
            It replaces any reserve that the case has.
        fields: For a field of a unit table, or the demand, an expression of numbers, [headers], + - * / and round
            brackets: `{"linear": "[Heat rate] * [Fuel price]", "initial_hours": -24}`. None leaves a field unset.
        columns: The headers of a unit table that has none, in order, as a list or between commas. "-" skips a column.
        quadratic: Which of a unit table's columns, "a" or "c", multiplies MW squared. By default the headers or the
            sizes of the numbers must show it.
        tcold: Whether a start is hot within the cold-start hours alone, and not within min_down plus those.
        sheet: The sheet that holds the units.
        cell_range: The cells that hold the units, with their headers, such as "A1:K12".
        variable: The variable that holds the units, in a script or a MAT or NPZ file; or several, between commas.
        decimal: The decimal mark in the case's files, "point" or "comma". By default their numbers must show it.
        encoding: The text encoding of the case's files, such as "cp1251". By default it is Unicode, or else guessed.
        reserve_down: The downward reserve: a constant in MW, a share of demand ("5%"), or a file or list of hourly MW.
        ramp_rule: "above_minimum" or "while_on", in the place of the case's own.
        reserve_rule: "deliverable", "capacity" or "returnable", likewise.
        starts: Price every start as "hot" or as "cold"; or with "after_min_down", undo `tcold`.
        ignore: What to leave out of every unit: any of "ramps", "start_stop_limits", "min_up", "min_down", "must_run",
            "fixed_status", "p_min", "history", "start_cost", "stop_cost" and "no_load_cost". Or a constraint in another
            tool's file that ucverify cannot check, such as "outages"; the case then lists it in `not_checked`.

    Returns:
        The case. An option that changed it becomes part of its name, as in "kazarlis10 (reserve 0)".

    Raises:
        InputError: A file is missing, damaged or could be read in two ways, or an option does not apply to it.
    """
    case, _ = read_case(
        source,
        demand=demand,
        demand_range=demand_range,
        reserve=reserve,
        fields=fields,
        columns=columns,
        quadratic=quadratic,
        tcold=tcold,
        sheet=sheet,
        cell_range=cell_range,
        variable=variable,
        decimal=decimal,
        encoding=encoding,
        reserve_down=reserve_down,
        ramp_rule=ramp_rule,
        reserve_rule=reserve_rule,
        starts=starts,
        ignore=ignore,
    )
    return case


@_suggests_keywords
def read_case(
    source: "Case | StrPath | UnitData | ToolObject",
    *,
    demand: "SeriesSource | None" = None,
    demand_range: str | None = None,
    reserve: "SeriesSource | float | None" = None,
    fields: FieldExpressions | None = None,
    columns: str | Sequence[str] | None = None,
    quadratic: QuadraticColumn | None = None,
    tcold: bool = False,
    sheet: str | None = None,
    cell_range: str | None = None,
    variable: str | None = None,
    decimal: DecimalMark | None = None,
    encoding: str | None = None,
    reserve_down: "SeriesSource | float | None" = None,
    ramp_rule: RampRule | None = None,
    reserve_rule: ReserveRule | None = None,
    starts: StartPricing | None = None,
    ignore: str | Sequence[str] | None = None,
) -> tuple[Case, list[str]]:
    """Load a case as `load_case` does, and say how it was read.

    Args:
        source: A bundled name such as "kazarlis10", a `Case`, or the path of a JSON, pglib-uc, CSV, text or XLSX file.
            "-" is standard input. Or a unit table in memory: a frame, an array, a list of rows or of dicts, or a dict
            of columns. Or a file, a folder or an object of PyPSA, Egret or UnitCommitment.jl.
        demand: Hourly demand in MW: a list, an array or a series; or a file or a frame, with a reserve or renewables
            beside it if it has them. It replaces any demand that the case has, unless that is given bus by bus.
        demand_range: The cells that hold the demand, such as "B2:B25", or "Load!B2:B25" to name a sheet; or the name
            of its variable. They are in the file `demand` if that is given.
        reserve: A share of demand (0.1 or "10%"), a constant ("150MW"), or hourly MW in any form that `demand` takes.
            It replaces any reserve that the case has.
        fields: For a field of a unit table, or the demand, an expression of numbers, [headers], + - * / and round
            brackets: `{"linear": "[Heat rate] * [Fuel price]", "initial_hours": -24}`. None leaves a field unset.
        columns: The headers of a unit table that has none, in order, as a list or between commas. "-" skips a column.
        quadratic: Which of a unit table's columns, "a" or "c", multiplies MW squared. By default the headers or the
            sizes of the numbers must show it.
        tcold: Whether a start is hot within the cold-start hours alone, and not within min_down plus those.
        sheet: The sheet that holds the units.
        cell_range: The cells that hold the units, with their headers, such as "A1:K12".
        variable: The variable that holds the units, in a script or a MAT or NPZ file; or several, between commas.
        decimal: The decimal mark in the case's files, "point" or "comma". By default their numbers must show it.
        encoding: The text encoding of the case's files, such as "cp1251". By default it is Unicode, or else guessed.
        reserve_down: The downward reserve: a constant in MW, a share of demand ("5%"), or a file or list of hourly MW.
        ramp_rule: "above_minimum" or "while_on", in the place of the case's own.
        reserve_rule: "deliverable", "capacity" or "returnable", likewise.
        starts: Price every start as "hot" or as "cold"; or with "after_min_down", undo `tcold`.
        ignore: What to leave out of every unit: any of "ramps", "start_stop_limits", "min_up", "min_down", "must_run",
            "fixed_status", "p_min", "history", "start_cost", "stop_cost" and "no_load_cost". Or a constraint in another
            tool's file that ucverify cannot check, such as "outages"; the case then lists it in `not_checked`.

    Returns:
        The case, and lines that say how its tables were understood and what was left out. Its `notes` come last.

    Raises:
        InputError: A file is missing, damaged or could be read in two ways, or an option does not apply to it.
    """
    keywords = {
        "demand": demand,
        "demand_range": demand_range,
        "reserve": reserve,
        "fields": fields,
        "columns": columns,
        "quadratic": quadratic,
        "tcold": tcold,
        "sheet": sheet,
        "cell_range": cell_range,
        "variable": variable,
        "decimal": decimal,
        "encoding": encoding,
        "reserve_down": reserve_down,
        "ramp_rule": ramp_rule,
        "reserve_rule": reserve_rule,
        "starts": starts,
        "ignore": ignore,
    }
    case, lines, _ = _read_case(source, keywords)
    return case, lines


@_suggests_keywords
def load_schedule(
    path: StrPath | ToolObject,
    case: Case | StrPath | ToolObject | None = None,
    *,
    sheet: str | None = None,
    cell_range: str | None = None,
    variable: str | None = None,
    hours: Direction | None = None,
    values: Quantity | None = None,
    decimal: DecimalMark | None = None,
    encoding: str | None = None,
    order: str | None = None,
    scale: float | str | None = None,
    on_at_zero: str | None = None,
) -> Schedule:
    """Load a schedule. The options are needed only where the file could be read in two ways.

    Args:
        path: A JSON, CSV, text, XLSX, MAT, NPY or NPZ file. "-" is standard input. Or a solution of PyPSA, Egret or
            UnitCommitment.jl, as a file, a folder or an object.
        case: The case that the schedule is for, as `load_case` takes it. Its names and size settle most doubts about
            a table. Without it, the table's labels are the units' names.
        sheet: The sheet that holds the schedule.
        cell_range: The cells that hold the schedule, with their headers, such as "A1:K25".
        variable: The MAT or NPZ variables, or the columns of a long table, to read. "U,P" reads a commitment and its
            power, and "U,P,fval" a claimed cost too.
        hours: Which way the hours run, "down" or "across".
        values: Whether the cells are megawatts ("mw") or on and off ("status").
        decimal: The decimal mark, "point" or "comma". By default the numbers must show it.
        encoding: The text encoding, such as "cp1251". By default it is Unicode, or else guessed.
        order: The order of the schedule's units, if it is not the case's: their names between commas, swaps such as
            "A=B,B=A", or "largest", "smallest", "cheapest" or "dearest" first, "reversed" or "alphabetical".
        scale: The MW that a value of 1 stands for, such as 100 for per unit or 0.001 for kW; or "p_max" for each
            unit's own.
        on_at_zero: The units, between commas, that are on although they make nothing. For outputs without a status.

    Returns:
        The schedule. Its `reading` says how a table was understood and what was left out.

    Raises:
        InputError: The file is missing, damaged, does not fit the case or could be read in two ways, or an option
            does not apply to it.
    """
    options = ReadingOptions(
        sheet=sheet,
        cell_range=cell_range,
        variable=variable,
        hours=hours,
        values=values,
        decimal=decimal,
        encoding=encoding,
    )
    loaded_case = None if case is None else load_case(case)
    with located(_place_of(path)):
        if isinstance(path, str | os.PathLike):
            content = read_source(path, options, loaded_case.names if loaded_case else ())
        elif (held := read_object(path, options)) is not None:
            content = held
        else:
            raise InputError("is neither a path nor another tool's solution; as_schedule takes arrays and frames")
        schedule = schedule_from(content, loaded_case, options)
        return ScheduleVariant(order=order, scale=scale, on_at_zero=on_at_zero).of(schedule, loaded_case)


def load_both(
    source: "Case | StrPath | ToolObject", case_options: Mapping[str, Any], schedule_options: Mapping[str, Any]
) -> tuple[Case, list[str], Schedule]:
    """The case in a source, how it was read, and the schedule beside it. A document is parsed once.

    The options are the keywords of `load_case` and of `load_schedule`.
    """
    case, lines, content = _read_case(source, case_options)
    place = case.name if isinstance(source, Case) else _place_of(source)
    advice = f"give the schedule too, as in {spelt(python='check(case, schedule)', shell='check CASE SCHEDULE')}"
    if isinstance(content, list) and isinstance(source, str | os.PathLike) and source != STDIN:
        try:  # tables are found anew, since the schedule's options decide how
            return case, lines, load_schedule(source, case, **schedule_options)
        except InputError as error:
            raise InputError(f"{error}; if it is in another file, {advice}") from None
    with located(place):
        if not (isinstance(content, Document) and content.holds_schedule):
            raise InputError(f"holds a case, but no schedule; {advice}")
        options, variant = _schedule_request(schedule_options)
        options.refuse(*TABLE_OPTIONS, because="the schedule is not a table")
        return case, lines, variant.of(schedule_from(content, case, options), case)


def load_either(
    source: StrPath, case: Case | None, case_options: Mapping[str, Any], schedule_options: Mapping[str, Any]
) -> tuple[Case | Schedule, list[str]]:
    """Whichever of the two the source holds, and how it was read. It is read once, since it may be standard input.

    The options are the keywords of `load_case` and of `load_schedule`. Giving any says which of the two is meant.
    """
    if _is_bundled(source) or (case_options and case is None):
        loaded, lines, held = _read_case(source, case_options)
        return loaded, [*lines, *_schedule_left_behind(held)]
    if not (case or schedule_options) and _is_script_of_a_case(source):
        return read_case(source)
    options, variant = _schedule_request(schedule_options)
    content = _content_of(source, options, case.names if case else ())
    with located(source):
        if case or schedule_options or not holds_case(content):
            schedule = variant.of(schedule_from(content, case, options), case)
            return schedule, [schedule.reading] if schedule.reading else []
    options = ReadingOptions(keywords=CASE_KEYWORDS)
    if isinstance(content, list):
        for grid in content:
            grid.options = options  # so that its messages name the options of a case
    loaded, lines = case_from(content, source, CaseRequest(source, Supplements(), options, {})).finished()
    return loaded, [*lines, *_schedule_left_behind(content)]


def _schedule_left_behind(content: "Content | None") -> list[str]:
    if isinstance(content, Document) and content.holds_schedule:
        return [f"Note: it holds a schedule too; for that, name it again after {option('case')}."]
    return []


def _read_case(source: object, keywords: Mapping[str, Any]) -> tuple[Case, list[str], "Content | None"]:
    """As `read_case`, and what the source holds, unless it is a case already."""
    request, variant = _case_request(source, keywords)
    content = None
    if isinstance(source, Case):
        read = supplemented(CaseReading(source), request)
    elif not isinstance(source, str | os.PathLike):
        content, place = _content_in_memory(source, request.options)
        read = case_from(content, place, request)
    elif _is_bundled(source):
        read = supplemented(CaseReading(bundled_case(str(source))), request)
    else:
        content = _content_of(source, request.options)
        read = case_from(content, source, request)
    return *read.under(variant).finished(), content


def _case_request(source: object, keywords: Mapping[str, Any]) -> tuple[CaseRequest, CaseVariant]:
    """Sort the keywords of `load_case` by what they act on."""
    # Some are read more than once.
    keywords = {key: list(value) if isinstance(value, Iterator) else value for key, value in keywords.items()}
    given = Supplements(**{key: value for key, value in keywords.items() if key in vars(Supplements())})
    rules: dict[str, Any] = {key: keywords.get(key) for key in _RULES}
    variant = CaseVariant(**{**rules, "ignore": parts_to_ignore(rules["ignore"])})
    layout = {key: value for key, value in keywords.items() if key not in vars(given) and key not in rules}
    options = ReadingOptions(**layout, keywords=CASE_KEYWORDS)
    return CaseRequest(source, given, options, rules, variant.ignore), variant


def _schedule_request(keywords: Mapping[str, Any]) -> tuple[ReadingOptions, ScheduleVariant]:
    """Sort the keywords of `load_schedule` likewise."""
    changes = {key: value for key, value in keywords.items() if key in vars(ScheduleVariant())}
    layout = {key: value for key, value in keywords.items() if key not in changes}
    return ReadingOptions(**layout), ScheduleVariant(**changes)


def _place_of(source: object) -> StrPath:
    """An object's class stands in the place of a file's name."""
    return source if isinstance(source, str | os.PathLike) else type(source).__name__


def _is_bundled(source: StrPath) -> bool:
    return isinstance(source, str) and source.removesuffix(TCOLD) in NAMES


def _is_script_of_a_case(source: StrPath) -> bool:
    """A script is searched for its matrices only as a case's file."""
    if suffix_of(source) not in _SCRIPTS:
        return False
    from ucverify.formats.cases.reading import has_unit_variables

    content = _content_of(source, ReadingOptions(keywords=CASE_KEYWORDS))
    return holds_case(content) or (isinstance(content, list) and has_unit_variables(content))


def _content_in_memory(source: object, options: ReadingOptions) -> tuple[Content, StrPath]:
    """With what stands for its file's name."""
    from ucverify.formats.documents.ours import OurDocument

    if isinstance(source, Mapping) and "units" in source and "demand" in source:  # a parsed case file
        return OurDocument(dict(source)), _IN_MEMORY
    with located(_place_of(source)):
        if (content := read_object(source, options)) is not None:
            return content, _place_of(source)
    from ucverify.formats.readers.objects import units_grid

    with located(_IN_MEMORY):
        return [units_grid(source, options)], _IN_MEMORY


def _content_of(source: StrPath, options: ReadingOptions, names: tuple[str, ...] = ()) -> Content:
    """Of a file whose name might have been meant as that of a bundled case."""
    if source != STDIN and not os.path.exists(source):  # noqa: PTH110
        raise InputError(f"{source}: no such file or bundled case{near_miss(os.fspath(source), NAMES)}")
    with located(source):
        return read_source(source, options, names)
