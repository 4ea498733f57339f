"""Questions about the state before hour 1, which tables give as signed hours, as a status, or as an output."""

from collections.abc import Iterator

import numpy as np

from ucverify.formats.cases.expressions import reference_to
from ucverify.formats.cases.fields import LIMITS, RAMPS
from ucverify.formats.cases.fleet.layouts import are_whole
from ucverify.formats.cases.fleet.table import Column
from ucverify.formats.cases.questions import Question
from ucverify.formats.cases.units.guesses import alike, could_be, in_our_measure, likeliest, question
from ucverify.formats.cases.units.mapping import FieldMapping
from ucverify.formats.grid.labels import simplified

_HOURS_OR_MW_HEADERS = ("initial", "init", "ini", "initialcondition", "initcondition")
_LONG_ENOUGH = 24  # hours in a state that a status alone is guessed to stand for


def history_questions(mapping: FieldMapping) -> Iterator[Question]:
    if column := mapping.columns.get("initial_hours"):
        yield from _about_its_column(mapping, column)
    elif mapping.is_missing("initial_hours"):
        yield from _about_spare_columns(mapping)
    # Without ramps, an initial output adds nothing to the hours.
    matters = mapping.is_missing("initial_hours") or any(key in mapping for key in (*RAMPS, *LIMITS))
    if matters and mapping.is_missing("initial_power") and (power := likeliest(mapping, "initial_power")):
        guess = in_our_measure(mapping, power, "initial_power")
        yield question(f"{power.header!r} could be the MW before hour 1", {"initial_power": guess})


def _about_its_column(mapping: FieldMapping, column: Column) -> Iterator[Question]:
    """It must hold signed hours, and neither a status nor an output."""
    header = column.header
    others = alike(mapping, "initial_hours")
    if _is_status(column):
        cause = f"{header!r} must give hours on (8) or hours off (-5), not a status of 1 or 0"
        yield question(cause, {"initial_hours": _from_status(mapping, column, others)})
    elif _could_be_output(mapping, column):
        is_output = could_be(mapping, column, "initial_power")
        guess = {"initial_power" if is_output else "initial_hours": reference_to(header)}
        yield question(f"{header!r} could be the hours on or the MW before hour 1", guess)
    elif _is_unsigned_hours(column) and (status := next(filter(_is_status, others), None)):
        cause = f"{header!r} has no unit off, but {status.header!r} could say which are"
        yield question(cause, {"initial_hours": _from_status(mapping, status, [column])})
    elif (column.rough_numbers == 1).all() and (other := likeliest(mapping, "initial_hours")):
        cause = f"{header!r} could be a status of 1, and {other.header!r} the hours"
        yield question(cause, {"initial_hours": in_our_measure(mapping, other, "initial_hours")})
    elif rivals := mapping.rivals["initial_hours"][1:]:
        hours = next((rival for rival in (column, *rivals) if rival.given_numbers.min(initial=0) < 0), column)
        cause = f"{header!r}, {rivals[0].header!r} could each be initial_hours"
        yield question(cause, {"initial_hours": reference_to(hours.header)})


def _about_spare_columns(mapping: FieldMapping) -> Iterator[Question]:
    missing = "the unit table has no column for initial_hours"
    columns = alike(mapping, "initial_hours")
    for on in alike(mapping, "hours_on")[:1]:
        for off in alike(mapping, "hours_off")[:1]:
            if np.nan_to_num(on.rough_numbers - off.rough_numbers).all():
                yield question(missing, {"initial_hours": f"{reference_to(on.header)} - {reference_to(off.header)}"})
    for column in columns + mapping.spare:
        if (column.given_numbers < 0).any() and (column.given_numbers > 0).any() and _could_be_hours(mapping, column):
            yield question(missing, {"initial_hours": reference_to(column.header)})
    for status in filter(_is_status, columns):
        yield question(missing, {"initial_hours": _from_status(mapping, status, columns)})
    for column in columns:
        if _could_be_hours(mapping, column) and not could_be(mapping, column, "initial_power"):
            yield question(missing, {"initial_hours": in_our_measure(mapping, column, "initial_hours")})


def _could_be_hours(mapping: FieldMapping, column: Column) -> bool:
    return could_be(mapping, column, "initial_hours")


def _is_status(column: Column) -> bool:
    is_switched = all(cells.is_switch.all() for cells in column.pieces)
    return is_switched or set(column.rough_numbers.tolist()) in ({0}, {0, 1})


def _is_unsigned_hours(column: Column) -> bool:
    return bool((column.rough_numbers > 0).all()) and are_whole(column.rough_numbers) and not _is_status(column)


def _could_be_output(mapping: FieldMapping, column: Column) -> bool:
    values = column.rough_numbers
    is_vague = simplified(column.header) in _HOURS_OR_MW_HEADERS
    if not is_vague or not mapping.is_missing("initial_power") or (values < 0).any():
        return False
    is_within_limits = (mapping.rough_numbers("p_min") <= values) & (values <= mapping.rough_numbers("p_max"))
    return bool(((values == 0) | is_within_limits).mean() >= 0.5)


def _from_status(mapping: FieldMapping, status: Column, others: list[Column]) -> str:
    """With the hours of another column, or else for long enough to have served the minimum times."""
    on = reference_to(status.header)
    if hours := next(filter(_is_unsigned_hours, others), None):
        return f"{reference_to(hours.header)} * (2 * {on} - 1)"
    if "initial_power" in mapping:
        return "none"
    times = np.nan_to_num([mapping.rough_numbers("min_up"), mapping.rough_numbers("min_down")], posinf=0)
    return f"{max(_LONG_ENOUGH, np.ceil(times.max())):.0f} * (2 * {on} - 1)"
