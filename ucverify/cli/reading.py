"""The options that say how to read a file and by which rules, for every command that takes a case or a schedule."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial, wraps
from typing import TYPE_CHECKING, Annotated, Any, NewType, get_args

import typer

from ucverify.features import RampRule, ReserveRule
from ucverify.formats.io.files import StrPath
from ucverify.formats.io.options import (
    CASE_KEYWORDS,
    SCHEDULE_KEYWORDS,
    DecimalMark,
    Direction,
    Keywords,
    QuadraticColumn,
    Quantity,
)
from ucverify.variants.choices import Ignorable, StartPricing, UnitOrder, UnmodelledConstraint
from ucverify.wording import alternatives

if TYPE_CHECKING:
    from ucverify.case import Case
    from ucverify.schedule import Schedule

# The keywords of load_case and of load_schedule that the user has given.
CaseOptions = NewType("CaseOptions", dict[str, Any])
ScheduleOptions = NewType("ScheduleOptions", dict[str, Any])


@dataclass(frozen=True)
class _Flag:
    """How one keyword appears in a command's help."""

    keyword: str
    help: str
    placeholder: str | None = None
    annotation: object = str | None
    panel: str | None = None  # of the help, if not that of its group


@dataclass(frozen=True)
class _FlagGroup:
    """The flags that one parameter of a command stands for."""

    title: str
    keywords: Keywords
    flags: tuple[_Flag, ...]

    def parameters(self, prefix: str) -> list[inspect.Parameter]:
        return [self._parameter(prefix, flag) for flag in self.flags]

    def _parameter(self, prefix: str, flag: _Flag) -> inspect.Parameter:
        option = typer.Option(
            self.keywords.flags[flag.keyword],
            metavar=flag.placeholder,
            help=flag.help,
            rich_help_panel=flag.panel or self.title,
            show_default=False,
        )
        return inspect.Parameter(
            f"{prefix}_{flag.keyword}",
            inspect.Parameter.KEYWORD_ONLY,
            default=None,
            annotation=Annotated[flag.annotation, option],
        )

    def take_from(self, arguments: dict[str, object], prefix: str) -> dict[str, object]:
        """Remove the group's arguments, and return those that were given, by keyword."""
        values = {flag.keyword: arguments.pop(f"{prefix}_{flag.keyword}", None) for flag in self.flags}
        return {keyword: value for keyword, value in values.items() if value not in (None, [])}


_IGNORE_HELP = (
    f"Leave out {alternatives(get_args(Ignorable))}; or, of another tool's file, "
    f"{alternatives(get_args(UnmodelledConstraint))}. Repeatable."
)
_rule = partial(_Flag, panel="Rules")
_CASE_FLAGS = (
    _rule("ramp_rule", "Whether ramps also hold at starts and stops.", annotation=RampRule | None),
    _rule("reserve_rule", "Whether ramps and limits cut a unit's reserve.", annotation=ReserveRule | None),
    _rule("reserve", "A share of demand (0.1 or 10%), a constant (150MW), or a file of hourly MW.", "R"),
    _rule("reserve_down", "Downward reserve: MW (50), a share of demand (5%), or a file of hourly MW.", "R"),
    _rule(
        "tcold", "A start is hot within the cold-start hours alone, not min_down plus those.", annotation=bool | None
    ),
    _rule("starts", "Price every start as hot or cold; or undo --tcold.", annotation=StartPricing | None),
    _rule("ignore", _IGNORE_HELP, "NAME", list[str] | None),
    _Flag("demand", "The hourly demand in MW, if it is in a file of its own.", "FILE"),
    _Flag(
        "fields",
        "Give a field from numbers and headers, as in 'linear=[Heat rate] * [Price]'. Repeatable.",
        "NAME=EXPRESSION",
        list[str] | None,
    ),
    _Flag("columns", "Name the columns or rows of a table without headers; - skips one.", "NAME,NAME,.."),
    _Flag("quadratic", "Which of the columns a and c multiplies MW squared.", annotation=QuadraticColumn | None),
    _Flag("sheet", "The sheet that holds the units.", "NAME"),
    _Flag("cell_range", "The cells that hold the units, with their headers.", "A1:K12"),
    _Flag("variable", "The variable that holds the units, in a script or a MAT or NPZ file.", "NAME"),
    _Flag("demand_range", "The cells or the variable that hold the demand; Sheet!B2:B25 names the sheet.", "B2:B25"),
    _Flag("decimal", "The decimal mark in the case's files.", annotation=DecimalMark | None),
    _Flag("encoding", "The text encoding of the case's files, such as cp1251.", "NAME"),
)
_SCHEDULE_FLAGS = (
    _Flag("sheet", "The sheet that holds the schedule.", "NAME"),
    _Flag("cell_range", "The cells that hold the schedule, with their headers.", "A1:K25"),
    _Flag("variable", "The MAT or NPZ variables, or long table's columns, to read: U,P.", "NAME"),
    _Flag("hours", "Which way the hours run.", annotation=Direction | None),
    _Flag("values", "Whether the cells are megawatts or on/off.", annotation=Quantity | None),
    _Flag("decimal", "The decimal mark.", annotation=DecimalMark | None),
    _Flag("encoding", "The text encoding, such as cp1251.", "NAME"),
    _Flag("order", f"The units' order: names, swaps (A=B,B=A), {alternatives(get_args(UnitOrder))}.", "ORDER"),
    _Flag("scale", "The MW that a value of 1 stands for (100, 0.001), or p_max.", "MW"),
    _Flag("on_at_zero", "The units that are on although they make nothing.", "NAMES"),
)
_GROUPS = {
    CaseOptions: _FlagGroup("Reading a case from a table", CASE_KEYWORDS, _CASE_FLAGS),
    ScheduleOptions: _FlagGroup("Reading a schedule", SCHEDULE_KEYWORDS, _SCHEDULE_FLAGS),
}


def reads_tables(command: Callable[..., None]) -> Callable[..., None]:
    """Show a command's CaseOptions and ScheduleOptions parameters to Typer as the flags that they stand for."""
    parameters = []
    groups = {}
    for parameter in inspect.signature(command, eval_str=True).parameters.values():
        if parameter.annotation in (CaseOptions, ScheduleOptions):
            groups[parameter.name] = _GROUPS[parameter.annotation]
        else:
            parameters.append(parameter)
    for name, group in groups.items():
        parameters += group.parameters(name)

    @wraps(command)
    def expanded(**arguments: object) -> None:
        options = {name: group.take_from(arguments, name) for name, group in groups.items()}
        command(**arguments, **options)

    expanded.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    expanded.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return expanded


def read_case(source: StrPath, options: CaseOptions) -> tuple["Case", list[str]]:
    """The case, and lines that say how it was read, and what in it looks like a mistake."""
    from ucverify import formats

    return formats.read_case(source, **options)


def read_schedule(path: StrPath, case: "Case | None", options: ScheduleOptions) -> "Schedule":
    """The schedule; its `reading` says how a table was read."""
    from ucverify import formats

    return formats.load_schedule(path, case, **options)
