"""Cases and schedules as rows of cells, and those rows as CSV or XLSX."""

import csv
import io
from collections.abc import Mapping, Sequence
from dataclasses import astuple
from itertools import chain

from ucverify.case import Case, Piecewise, Quadratic, Unit
from ucverify.errors import InputError
from ucverify.formats.cases.case_table import NAME_KEY
from ucverify.formats.documents.jsonio import tidy
from ucverify.formats.grid.cells import label
from ucverify.formats.grid.grid import Word
from ucverify.schedule import Schedule, Table

Sheets = Mapping[str, Sequence[Sequence[Word]]]

_WIDEST = 16_384  # columns in a worksheet
_LIMITS = ("initial_power", "ramp_up", "ramp_down", "startup_limit", "shutdown_limit")


def schedule_sheets(schedule: Schedule) -> Sheets:
    tables = {"power": schedule.power, "commitment": schedule.commitment}
    sheets = {name: _hourly(table) for name, table in tables.items() if table is not None}
    claim = [["claimed_cost", str(schedule.claimed_cost)]]  # as text, which keeps its digits
    return sheets if schedule.claimed_cost is None else {**sheets, "claim": claim}


def _hourly(table: Table) -> Sequence[Sequence[Word]]:
    lines: list[list[Word]] = [[_name(name), *map(tidy, row.tolist())] for name, row in table.items()]
    hours = range(1, len(lines[0]))
    return [["unit", *hours], *lines] if len(lines) >= _WIDEST else list(zip(["hour", *hours], *lines, strict=True))


def case_sheets(case: Case) -> Sheets:
    """Every optional column is there, empty if need be, so that the file serves as a template."""
    starts = max(1, *(len(unit.starts) for unit in case.units))
    points = max(len(unit.fuel.points) if isinstance(unit.fuel, Piecewise) else 0 for unit in case.units)
    header: list[Word] = ["name", "p_min", "p_max", "constant", "linear", "quadratic", "min_up", "min_down"]
    header += ["initial_hours", *_numbered("start_after", "start_cost", starts), "stop_cost", "must_run", *_LIMITS]
    header += _numbered("mw", "cost", points)
    series = {"demand": case.demand} | ({} if case.reserve is None else {"reserve (MW)": case.reserve})
    series |= {f"{_name(r.name)} {key}": getattr(r, key) for r in case.renewables for key in ("p_min", "p_max")}
    if max(len(header), len(series) + 1) > _WIDEST:
        raise InputError(f"the case needs more than {_WIDEST:,} columns; write JSON instead")
    hours = zip(
        ["hour", *range(1, case.hours + 1)], *([key, *map(tidy, mw)] for key, mw in series.items()), strict=True
    )
    settings: list[list[Word]] = [[NAME_KEY, _name(case.name)]]
    settings += [] if case.reserve_fraction is None else [["reserve_fraction", tidy(case.reserve_fraction)]]
    return {
        "units": [header, *(_unit_row(unit, starts, points) for unit in case.units)],
        "hours": list(hours),
        "settings": settings,
    }


def _numbered(left: str, right: str, count: int) -> list[str]:
    return [f"{key}_{number}" for number in range(1, count + 1) for key in (left, right)]


def _unit_row(unit: Unit, starts: int, points: int) -> list[Word]:
    def padded(pairs: Sequence[tuple[float, float]], count: int) -> list[float | None]:
        return [*chain(*pairs), *[None] * (2 * (count - len(pairs)))]

    numbers = [
        unit.p_min, unit.p_max, *(astuple(unit.fuel) if isinstance(unit.fuel, Quadratic) else [None] * 3),
        unit.min_up, unit.min_down, unit.initial_hours, *padded([(s.after, s.cost) for s in unit.starts], starts),
        unit.stop_cost, int(unit.must_run), *(getattr(unit, key) for key in _LIMITS),
        *padded(unit.fuel.points if isinstance(unit.fuel, Piecewise) else (), points),
    ]  # fmt: skip
    return [_name(unit.name), *("" if number is None else tidy(number) for number in numbers)]


def _name(name: str) -> str:
    """An apostrophe keeps a spreadsheet from running a name as a formula, and our readers take it off again."""
    marked = "'" + name if name[0] in "=+-@'#%/" or name[0].isspace() else name
    if label(marked) != name or not name.isprintable():
        raise InputError(
            f"the name {name!r} has blanks or control characters that a table would lose; write JSON instead"
        )
    return marked


def to_csv(sheets: Sheets, version: str) -> str:
    """The sheets one below the other, each under its name. A mark tells Excel that other than ASCII is UTF-8."""
    file = io.StringIO()
    writer = csv.writer(file, lineterminator="\n")
    for index, (name, rows) in enumerate(sheets.items()):
        file.write(f"\n# {name}\n" if index else f"# {name} ({version})\n")
        writer.writerows(rows)
    return file.getvalue() if file.getvalue().isascii() else "\ufeff" + file.getvalue()
