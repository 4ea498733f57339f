"""The options that say how to read a table, shared by every command that takes a case or a schedule."""

import inspect
from collections.abc import Callable
from functools import wraps
from typing import TYPE_CHECKING, Annotated, Any, Literal, NewType

import typer

if TYPE_CHECKING:
    from ucverify.case import Case
    from ucverify.formats.io.files import StrPath
    from ucverify.schedule import Schedule

CaseOptions = NewType("CaseOptions", dict[str, Any])
ScheduleOptions = NewType("ScheduleOptions", dict[str, Any])

_Mark = Literal["point", "comma"]

# For each keyword of load_case and load_schedule: its type, flag, placeholder and help.
_CASE: dict[str, tuple[Any, str, str | None, str]] = {
    "demand": (str, "--demand", "FILE", "The hourly demand in MW, if it is in a file of its own."),
    "reserve": (str, "--reserve", "R", "A share of demand (0.1 or 10%), a constant (150MW), or a file of hourly MW."),
    "quadratic": (Literal["a", "c"], "--quadratic", None, "Which of the columns a and c multiplies MW squared."),
    "tcold": (bool, "--tcold", None, "A start is hot within the cold-start hours alone, not min_down plus those."),
    "sheet": (str, "--case-sheet", "NAME", "The sheet that holds the units."),
    "cell_range": (str, "--case-range", "A1:K12", "The cells that hold the units, with their headers."),
    "demand_range": (str, "--demand-range", "B2:B25", "The cells that hold the demand; Sheet!B2:B25 names the sheet."),
    "decimal": (_Mark, "--case-decimal", None, "The decimal mark in the case's files."),
    "encoding": (str, "--case-encoding", "NAME", "The text encoding of the case's files, such as cp1251."),
}
_SCHEDULE: dict[str, tuple[Any, str, str | None, str]] = {
    "sheet": (str, "--sheet", "NAME", "The sheet that holds the schedule."),
    "cell_range": (str, "--range", "A1:K25", "The cells that hold the schedule, with their headers."),
    "variable": (str, "--variable", "NAME", "The MAT or NPZ variables, or long table's columns, to read: U,P."),
    "hours": (Literal["down", "across"], "--hours", None, "Which way the hours run."),
    "values": (Literal["mw", "status"], "--values", None, "Whether the cells are megawatts or on/off."),
    "decimal": (_Mark, "--decimal", None, "The decimal mark."),
    "encoding": (str, "--encoding", "NAME", "The text encoding, such as cp1251."),
}
_GROUPS = {CaseOptions: ("Reading a case from a table", _CASE), ScheduleOptions: ("Reading a schedule", _SCHEDULE)}


def reads_tables(command: Callable[..., None]) -> Callable[..., None]:
    """Show a command's CaseOptions and ScheduleOptions parameters to Typer as the flags that they stand for."""
    own = inspect.signature(command, eval_str=True).parameters.values()
    groups = {p.name: _GROUPS[p.annotation] for p in own if p.annotation in tuple(_GROUPS)}
    parameters = [p for p in own if p.name not in groups]
    for group, (panel, options) in groups.items():
        for key, (kind, flag, metavar, text) in options.items():
            option = typer.Option(flag, metavar=metavar, help=text, rich_help_panel=panel, show_default=False)
            annotation = Annotated[kind | None, option]  # type: ignore[valid-type]
            parameters.append(
                inspect.Parameter(f"{group}_{key}", inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation)
            )

    @wraps(command)
    def expanded(**arguments: Any) -> None:
        for group, (_, options) in groups.items():
            given = {key: arguments.pop(f"{group}_{key}", None) for key in options}
            arguments[group] = {key: value for key, value in given.items() if value is not None}
        command(**arguments)

    expanded.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    expanded.__annotations__ = {p.name: p.annotation for p in parameters}
    return expanded


def read_case(source: "StrPath", options: CaseOptions) -> tuple["Case", list[str]]:
    """The case, and lines that say how it was read (none for our own JSON and for bundled cases)."""
    from ucverify import formats

    return formats.read_case(source, **options)


def read_schedule(path: "StrPath", case: "Case | None", options: ScheduleOptions) -> "Schedule":
    """The schedule; its `reading` says how a table was read."""
    from ucverify import formats

    return formats.load_schedule(path, case, **options)
