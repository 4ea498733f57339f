"""A commitment drawn in characters: a row for each unit, a character for each hour. Lines and stores follow."""

from collections.abc import Container, Sequence
from dataclasses import dataclass
from math import isnan
from typing import TYPE_CHECKING

from rich.cells import cell_len, chop_cells

from ucverify.case import Bools, Floats
from ucverify.lines import terminal_width
from ucverify.report.terminal.console import align_left, as_shown, is_unicode, say
from ucverify.report.usage import LineUse, StoreUse, owner_of

if TYPE_CHECKING:
    from ucverify.api.check_result import CheckResult

_MOST_ROWS = 40
_MOST_HOURS = 96
_MOST_UNITS_APART = 20  # in a larger fleet, units that do the same share a row
_LONGEST_NAME = 24
_HOURS_A_TICK = 6
_MOST_GAUGES = 5  # of lines, and of stores
_VIOLATION = "x"
_FULL = "F"
_OVERFLOW = "+"
_UNKNOWN = "?"


@dataclass(frozen=True, kw_only=True)
class _Marks:
    on: str
    off: str


_BLOCKS = _Marks(on="█", off="·")
_ASCII = _Marks(on="#", off=".")


@dataclass(frozen=True)
class _Line:
    label: str
    marks: str


def show_picture(result: "CheckResult", line_uses: Sequence[LineUse] = (), stores: Sequence[StoreUse] = ()) -> None:
    names = [*(result.schedule.commitment or ()), *(f"store {use.store.name}" for use in stores)]
    hours = _hours_that_fit(result.case.hours, [*names, *(f"line {use.line.name}" for use in line_uses)])
    marks = _BLOCKS if is_unicode() else _ASCII
    unit_lines = _unit_lines(result, hours, marks)
    if len(unit_lines) > _MOST_ROWS:
        unit_lines.sort(key=lambda line: _VIOLATION not in line.marks)  # violations first, so that they are shown

    lines = [_ruler(hours, result.case.step), *unit_lines[:_MOST_ROWS]]
    system = _system_line(result, hours)
    if system.marks:
        lines.append(system)
    limited = [use for use in line_uses if use.line.limit is not None and use.has_flow]
    gauges = [_line_gauge(use, hours) for use in limited[:_MOST_GAUGES]]
    gauges += [_store_gauge(use, hours, result.tolerance) for use in stores[:_MOST_GAUGES]]
    lines += gauges
    labels = align_left([line.label for line in lines])
    for label, line in zip(labels, lines, strict=True):
        say(f"{label}  {line.marks}")
    say(_legend(result, marks, rows=len(unit_lines), hours=len(hours)), "dim")
    if gauges:
        say(_gauge_legend(gauges, lines=len(limited), stores=len(stores)), "dim")


def _hours_that_fit(horizon: int, names: Sequence[str]) -> range:
    """The first ones: in whole ticks, if not all."""
    margin = max(cell_len(_label(name)) for name in (*names, "system")) + len("  ")
    if len(names) > _MOST_UNITS_APART:
        margin += len(f" +{len(names)}")
    room = min(terminal_width() - margin, _MOST_HOURS)
    return range(1, 1 + (horizon if horizon <= room else max(room // _HOURS_A_TICK, 1) * _HOURS_A_TICK))


def _ruler(hours: range, step: str) -> _Line:
    ticks = (str(hour).ljust(_HOURS_A_TICK) for hour in hours[::_HOURS_A_TICK])
    return _Line(step, "".join(ticks).rstrip())


def _unit_lines(result: "CheckResult", hours: range, marks: _Marks) -> list[_Line]:
    violated = {(v.unit, v.hour) for v in result.violations if owner_of(v) == "unit"}

    def mark(name: str, hour: int, on: bool) -> str:
        if (name, hour) in violated:
            return _VIOLATION
        return marks.on if on else marks.off

    lines = []
    for name, status in (result.schedule.commitment or {}).items():
        row = "".join(mark(name, hour, on) for hour, on in zip(hours, status, strict=False))
        lines.append(_Line(_label(name), row))
    if len(lines) > _MOST_UNITS_APART:
        return _merge_alike(lines)
    return lines


def _label(name: str) -> str:
    return chop_cells(as_shown(name), _LONGEST_NAME)[0]


def _merge_alike(lines: list[_Line]) -> list[_Line]:
    """One line for all units with the same marks, labelled as in "G1 +9"."""
    alike: dict[str, list[str]] = {}
    for line in lines:
        alike.setdefault(line.marks, []).append(line.label)
    merged = []
    for marks, (first, *others) in alike.items():
        label = f"{first} +{len(others)}" if others else first
        merged.append(_Line(label, marks))
    return merged


def _system_line(result: "CheckResult", hours: range) -> _Line:
    """The violations that belong to no unit: balance and reserve."""
    violated = {violation.hour for violation in result.violations if violation.unit is None}
    marks = "".join(_VIOLATION if hour in violated else " " for hour in hours)
    return _Line("system", marks.rstrip())


def _legend(result: "CheckResult", marks: _Marks, *, rows: int, hours: int) -> str:
    entries = [f"{marks.on} on", f"{marks.off} off"]
    if not result.feasible:
        entries.append(f"{_VIOLATION} violation")
    if rows < len(result.case.units):
        entries.append("+n: n more units alike")
    if rows > _MOST_ROWS:
        entries.append(f"{rows - _MOST_ROWS:,} more rows not shown")
    if result.case.hours > hours:
        entries.append(f"first {hours} of {result.case.hours:,} {result.case.step}s")
    return ", ".join(entries)


def _line_gauge(use: LineUse, hours: range) -> _Line:
    over = _VIOLATION if use.line.overflow_price is None else _OVERFLOW
    marks = _gauge(use.loading, hours, full=use.is_full, flawed=set(use.is_over.nonzero()[0] + 1), flaw=over)
    return _Line(_label(f"line {use.line.name}"), marks)


def _store_gauge(use: StoreUse, hours: range, tolerance: float) -> _Line:
    is_full = use.level >= use.capacity - tolerance
    marks = _gauge(use.share, hours, full=is_full, flawed=use.violated, flaw=_VIOLATION)
    return _Line(_label(f"store {use.store.name}"), marks)


def _gauge(shares: Floats, hours: range, *, full: Bools, flawed: Container[int], flaw: str) -> str:
    """A digit for each hour: the whole tenths of a limit that are used."""

    def mark(hour: int) -> str:
        share = float(shares[hour - 1])
        if hour in flawed:
            return flaw
        if isnan(share):
            return _UNKNOWN
        return _FULL if full[hour - 1] else str(min(max(int(round(10 * share, 6)), 0), 9))

    return "".join(map(mark, hours))


def _gauge_legend(gauges: Sequence[_Line], *, lines: int, stores: int) -> str:
    used = "".join(gauge.marks for gauge in gauges)
    meanings = {_FULL: "full", _OVERFLOW: "priced overflow", _UNKNOWN: "unknown"}
    entries = ["0 to 9: tenths of the limit", *(f"{mark} {text}" for mark, text in meanings.items() if mark in used)]
    if lines > _MOST_GAUGES:
        entries.append(f"the {_MOST_GAUGES} fullest lines")
    if stores > _MOST_GAUGES:
        entries.append(f"{_MOST_GAUGES} of {stores:,} stores")
    return ", ".join(entries)
