"""A schedule as a matrix, with hours down or across."""

from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ucverify.case import MAX_HOURS, MAX_UNITS, Case
from ucverify.errors import InputError
from ucverify.formats.grid.cells import Cells
from ucverify.formats.grid.hours import MismatchError, order_steps
from ucverify.formats.grid.labels import axis_of, foreign_measure, is_extra, quantity_of, without_quantity
from ucverify.formats.io.limits import limit
from ucverify.formats.io.options import Direction, Quantity
from ucverify.formats.schedules.candidates import CandidateTable, Likeness, horizon_in, indices_without, likeness_of
from ucverify.formats.schedules.values import UnitMatrix, seeming_quantity
from ucverify.formats.tables.finding import GridTable
from ucverify.formats.tables.margins import Division, Margin, divisions
from ucverify.formats.tables.matching import UnitMatch, match_units
from ucverify.formats.tables.power_rows import expected_rows, row_counts, row_orders, rows_in_words
from ucverify.wording import counted

_LONGEST_SIDE = 2 * MAX_UNITS + 200  # a status and an output for each unit, and lines such as totals
_MOST_UNLABELLED_EXTRAS = 8
_TOTAL_TOLERANCE = 1e-3  # printed totals are rounded
_OTHER_POWER_MEASURES = ("kw", "kwh", "gw", "gwh", "p.u", "pu")

# The weight of the evidence that hours run one way. If it is conclusive, the other way is not tried.
_SLIGHT = 1
_CONCLUSIVE = 2


@dataclass(frozen=True)
class _Orientation:
    """One way to turn a table. `values` are units by hours."""

    direction: Direction
    evidence: int
    values: Cells
    units: Margin
    hours: Margin


class _Success(NamedTuple):
    evidence: int
    table: CandidateTable


class _Failure(NamedTuple):
    orientation: _Orientation
    error: MismatchError


def read_wide(table: GridTable, case: Case | None, direction: Direction | None) -> CandidateTable:
    """Every way to divide and turn the table is tried, and exactly one must remain."""
    if max(table.cells.shape) > _LONGEST_SIDE:
        raise MismatchError(
            f"has {len(table.cells):,} rows; the limits are {MAX_UNITS:,} units and {MAX_HOURS:,} hours"
        )
    successes = []
    mismatch = MismatchError("its labels and its values do not line up")
    for division in divisions(table, case):
        failures = []
        for orientation in _orientations(division, case, direction):
            try:
                successes.append(_Success(orientation.evidence, _candidate(table, orientation, case)))
            except MismatchError as error:
                failures.append(_Failure(orientation, error))
        if failures:
            mismatch = _likeliest_cause(failures, division.values, case)
    if not successes:
        raise mismatch
    strongest = max(success.evidence for success in successes)
    best = [success.table for success in successes if success.evidence == strongest]
    _refuse_rival_readings(best, table, case)
    return best[0]


def _orientations(division: Division, case: Case | None, direction: Direction | None) -> list[_Orientation]:
    """Those that the user and the labels leave open."""
    values, above, beside = division
    if direction is None:
        evidence = _evidence_for_down(above, beside, case)
    else:
        evidence = _CONCLUSIVE if direction == "down" else -_CONCLUSIVE
    both = (
        _Orientation("down", evidence, values.T, units=above, hours=beside),
        _Orientation("across", -evidence, values, units=beside, hours=above),
    )
    return [orientation for orientation in both if orientation.evidence > -_CONCLUSIVE]


def _evidence_for_down(above: Margin, beside: Margin, case: Case | None) -> int:
    """Positive if the hours seem to run down, and negative if across."""
    corner = axis_of(beside.captions[0]) if beside.captions else None
    if corner and above.cells.grid.is_ours:
        return _CONCLUSIVE if corner == "hours" else -_CONCLUSIVE
    header = likeness_of(above.labels, case)
    if header is Likeness.PROBABLY_UNITS and not corner and _may_be_title(above, case):
        header = Likeness.EITHER
    evidence = header - likeness_of(beside.labels, case)
    if not evidence and corner and not any(above.labels):
        return _SLIGHT if corner == "hours" else -_SLIGHT
    return evidence


def _may_be_title(above: Margin, case: Case | None) -> bool:
    """Where blanks separate the cells, a title may happen to have a word for each column."""
    if above.cells.grid.separator != " ":
        return False
    line = " ".join(above.labels)
    is_sentence = line == line.capitalize() and not any(map(str.isdecimal, line))
    return case is not None or is_sentence


def _likeliest_cause(failures: list[_Failure], values: Cells, case: Case | None) -> MismatchError:
    """The error of the way that the labels or the sizes favour. If they favour neither, only the sizes are named."""

    def likelihood(failure: _Failure) -> tuple[int, bool]:
        return failure.orientation.evidence, _has_a_right_side(failure.orientation.values, case)

    if case and len(failures) > 1 and len(set(map(likelihood, failures))) == 1:
        return MismatchError(
            f"has {counted(len(values), 'row')} and {counted(values.width, 'column')} of values, "
            f"but {case.name} has {counted(len(case.units), 'unit')} and {counted(case.hours, 'hour')}"
            f"{expected_rows(case)}"
        )
    return max(failures, key=likelihood).error


def _has_a_right_side(values: Cells, case: Case | None) -> bool:
    return case is not None and (len(values) in row_counts(case) or values.width == case.hours)


def _refuse_rival_readings(readings: list[CandidateTable], table: GridTable, case: Case | None) -> None:
    if len({reading.matrices[0].cells.positions.tobytes() for reading in readings}) == 1:
        return
    keywords = table.cells.grid.options.keywords
    if len({reading.layout for reading in readings}) == 1:
        advice = f"give the values' {keywords.advice('cell_range')}"
        raise InputError(f"{table.place}: its first row or column could be labels or values; {advice}")
    advice = f"say {keywords.advice('hours', 'down', 'across')}"
    if case is None:
        advice += f", or name the case with {keywords.advice('case')}"
    raise InputError(f"{table.place}: nothing shows which way the hours run; {advice}")


def _candidate(table: GridTable, orientation: _Orientation, case: Case | None) -> CandidateTable:
    """The table, turned this way, if its units and hours are the case's."""
    values = orientation.values
    hour_labels = orientation.hours.labels
    order = order_steps(hour_labels, case)
    if not any(hour_labels):
        order = order._replace(indices=_without_extras(values.T, wanted=case.hours if case else None))
    if not order.indices:
        raise MismatchError("has no hours")
    matches = _match_rows(values[:, order.indices], orientation.units, case)
    rows = {quantity: list(match.index_of.values()) for quantity, match in matches.items()}
    first_rows = next(iter(rows.values()))
    horizon = horizon_in(hour_labels, order, case, first_hour=values[first_rows, order.indices[0]])
    if case is None:
        limit(len(horizon.indices), MAX_HOURS, "hours")
        limit(len(first_rows), MAX_UNITS, "units")
    _refuse_other_measures(table, orientation.units, first_rows[0], case)
    matrices = [
        UnitMatrix(list(match.index_of), values[rows[quantity]][:, horizon.indices], quantity)
        for quantity, match in matches.items()
    ]
    unit_count = max(len(matrix.names) for matrix in matrices)
    unit_notes = dict.fromkeys(match.note for match in matches.values() if match.note)
    return CandidateTable(
        matrices=matrices,
        layout=_layout(orientation.direction, unit_count, len(horizon.indices), case),
        cells=table.cells,
        title=table.title,
        notes=[*horizon.notes, *unit_notes],
        ignored=_unused_lines(orientation, [row for found in rows.values() for row in found], horizon.indices),
    )


def _layout(direction: Direction, unit_count: int, hour_count: int, case: Case | None) -> str:
    units = rows_in_words(unit_count, case)
    hours = counted(hour_count, case.step if case else "hour")
    return f"{hours} down, {units} across" if direction == "down" else f"{units} down, {hours} across"


def _unused_lines(orientation: _Orientation, unit_rows: list[int], hour_columns: list[int]) -> list[str]:
    """By their labels, or else by their cells."""
    values = orientation.values
    rows = indices_without(len(values), unit_rows)
    columns = indices_without(values.width, hour_columns)
    return [
        *(orientation.units.labels[row] or values[row].cell_range for row in rows),
        *(orientation.hours.labels[column] or values[:, column].cell_range for column in columns),
    ]


def _refuse_other_measures(table: GridTable, units: Margin, first_unit: int, case: Case | None) -> None:
    first_labels = [units.labels[first_unit], *(line[first_unit] for line in units.lines)]
    for text in (table.cells.grid.own_name, table.title, *first_labels):
        measure = foreign_measure(text)
        if measure in _OTHER_POWER_MEASURES and not (case and text in case.names):
            raise InputError(f"{table.place}: {text[:60]!r} gives the values in {measure}; convert them to MW")


def _match_rows(values: Cells, units: Margin, case: Case | None) -> dict[Quantity | None, UnitMatch]:
    """One set of units, or two if the table gives both their status and their output."""
    if not any(units.labels):
        return {None: _match_unlabelled(values, case)}
    is_status = _status_rows(units, case)
    fewest = len(case.units) if case else 1
    if fewest <= sum(is_status) <= len(is_status) / 2 and seeming_quantity(values[is_status]) == "status":
        with suppress(MismatchError):
            return _match_both_quantities(units.labels, is_status, case)
    return {None: match_units(units.labels, case, verbatim=values.grid.is_ours)}


def _match_unlabelled(values: Cells, case: Case | None) -> UnitMatch:
    if case:
        counts = [len(order) for order in row_orders(case)]
        wanted = max(counts) if len(values) >= max(counts) else min(counts)
        rows = _without_extras(values, wanted=wanted, demand=case.demand)
    else:
        rows = _without_extras(values, wanted=None)
    match = match_units([""] * len(rows), case)
    return UnitMatch({name: rows[index] for name, index in match.index_of.items()}, match.note)


def _status_rows(units: Margin, case: Case | None) -> list[bool]:
    """For each label, whether it or the heading over it says "status". A unit's own name says nothing."""
    names = set(case.names if case else ())
    if units.cells.grid.is_ours:
        names = set(units.labels)
    found = []
    for label, spanning in zip(units.labels, units.spanning_quantities(), strict=True):
        own = None if label in names else quantity_of(label, symbols=True)
        found.append((own or spanning) == "status")
    return found


def _match_both_quantities(
    labels: list[str], is_status: list[bool], case: Case | None
) -> dict[Quantity | None, UnitMatch]:
    status_labels = [label if flag else "" for label, flag in zip(labels, is_status, strict=True)]
    power_labels = ["" if flag else label for label, flag in zip(labels, is_status, strict=True)]
    status = match_units(status_labels, case)
    power = match_units(power_labels, case)
    if case is None:
        status = _named_as(status, power)
    return {"status": status, "mw": power}


def _named_as(status: UnitMatch, power: UnitMatch) -> UnitMatch:
    """The statuses under the names of the outputs: `u1` goes with `p1`, and `G1_on` with `G1_MW`."""

    def unit_of(label: str) -> str:
        return without_quantity(label).lstrip("upx")

    name_of = {unit_of(name): name for name in power.index_of}
    if any(unit_of(label) not in name_of for label in status.index_of):
        raise MismatchError("has a status without an output")
    return UnitMatch({name_of[unit_of(label)]: index for label, index in status.index_of.items()})


def _without_extras(lines: Cells, wanted: int | None, demand: tuple[float, ...] = ()) -> list[int]:
    """Of lines without labels, drop those at either end that are a note, the demand, or the sum of the others."""
    kept = list(range(len(lines)))
    filled = lines.is_filled.sum(axis=1)

    def is_extra_line(index: int) -> bool:
        line = lines[index]
        if line.is_text[0] and (is_extra(line[0].text()) or filled[index] <= len(line) / 2):
            return True
        if wanted is None:
            return False
        is_stray_cell = filled[index] == 1 and np.median(filled) == len(line) > 2
        return bool(is_stray_cell) or _is_total(line, lines[kept], demand)

    fewest = max(wanted or 1, len(lines) - _MOST_UNLABELLED_EXTRAS)
    while len(kept) > fewest and is_extra_line(kept[-1]):
        del kept[-1]
    while len(kept) > fewest and is_extra_line(kept[0]):
        del kept[0]
    return kept


def _is_total(line: Cells, lines: Cells, demand: tuple[float, ...]) -> bool:
    """Whether one of the lines is the sum of the others, or the demand. Among a few numbers that could be chance."""
    values = np.nan_to_num(line.rough_numbers())
    if np.count_nonzero(values) <= 2:
        return False
    totals = []
    if len(lines) > 3:
        totals.append(np.nansum(lines.rough_numbers(), axis=0) - values)
    if len(demand) == len(values):
        totals.append(np.array(demand))
    return any(np.allclose(values, total, rtol=_TOTAL_TOLERANCE, atol=0) for total in totals)
