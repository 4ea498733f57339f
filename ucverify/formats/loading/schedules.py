"""Load a schedule from a file, or from another tool's solution."""

import os

from ucverify.case import Case
from ucverify.errors import InputError
from ucverify.formats.interpreting import schedule_from
from ucverify.formats.io.files import StrPath, located
from ucverify.formats.io.options import (
    DecimalMark,
    Direction,
    Quantity,
    ReadingOptions,
    ToolObject,
)
from ucverify.formats.loading.cases import load_case
from ucverify.formats.loading.contents import source_name
from ucverify.formats.loading.keywords import suggests_keywords
from ucverify.formats.sources import read_object, read_source
from ucverify.schedule import Schedule
from ucverify.variants.schedules import ScheduleVariant


@suggests_keywords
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
    with located(source_name(path)):
        if isinstance(path, str | os.PathLike):
            content = read_source(path, options, loaded_case.names if loaded_case else ())
        elif (held := read_object(path, options)) is not None:
            content = held
        else:
            raise InputError("is neither a path nor another tool's solution; as_schedule takes arrays and frames")
        schedule = schedule_from(content, loaded_case, options)
        return ScheduleVariant(order=order, scale=scale, on_at_zero=on_at_zero).of(schedule, loaded_case)
