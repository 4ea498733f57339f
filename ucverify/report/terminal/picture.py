"""A commitment drawn in characters: a row for each unit, a character for each hour."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from ucverify.report.terminal.console import align_left, as_shown, is_unicode, say
from ucverify.wording import printable

if TYPE_CHECKING:
    from ucverify.api.check import CheckResult

_MOST_ROWS = 40
_MOST_HOURS = 96
_MOST_UNITS_APART = 20  # in a larger fleet, units that do the same share a row
_LONGEST_NAME = 24
_HOURS_A_TICK = 6
_VIOLATION = "x"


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


def show_picture(result: "CheckResult") -> None:
    hours = range(1, min(result.case.hours, _MOST_HOURS) + 1)
    marks = _BLOCKS if is_unicode() else _ASCII
    unit_lines = _unit_lines(result, hours, marks)
    if len(unit_lines) > _MOST_ROWS:
        unit_lines.sort(key=lambda line: _VIOLATION not in line.marks)  # violations first, so that they are shown

    lines = [_ruler(hours), *unit_lines[:_MOST_ROWS]]
    system = _system_line(result, hours)
    if system.marks:
        lines.append(system)
    labels = align_left([line.label for line in lines])
    for label, line in zip(labels, lines, strict=True):
        say(f"{label}  {line.marks}")
    say(_legend(result, marks, rows=len(unit_lines)), "dim")


def _ruler(hours: range) -> _Line:
    ticks = (str(hour).ljust(_HOURS_A_TICK) for hour in hours[::_HOURS_A_TICK])
    return _Line("hour", "".join(ticks).rstrip())


def _unit_lines(result: "CheckResult", hours: range, marks: _Marks) -> list[_Line]:
    violated = {(violation.unit, violation.hour) for violation in result.violations}

    def mark(name: str, hour: int, on: bool) -> str:
        if (name, hour) in violated:
            return _VIOLATION
        return marks.on if on else marks.off

    lines = []
    for name, status in (result.schedule.commitment or {}).items():
        row = "".join(mark(name, hour, on) for hour, on in zip(hours, status, strict=False))
        lines.append(_Line(as_shown(printable(name)[:_LONGEST_NAME]), row))
    if len(lines) > _MOST_UNITS_APART:
        return _merge_alike(lines)
    return lines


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


def _legend(result: "CheckResult", marks: _Marks, *, rows: int) -> str:
    entries = [f"{marks.on} on", f"{marks.off} off"]
    if not result.feasible:
        entries.append(f"{_VIOLATION} violation")
    if rows < len(result.case.units):
        entries.append("+n: n more units alike")
    if rows > _MOST_ROWS:
        entries.append(f"{rows - _MOST_ROWS:,} more rows not shown")
    if result.case.hours > _MOST_HOURS:
        entries.append(f"first {_MOST_HOURS} of {result.case.hours:,} hours")
    return ", ".join(entries)
