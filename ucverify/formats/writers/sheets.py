"""Cases and schedules as sheets of rows."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, astuple

from ucverify.case import Case, ExponentialStart, Piecewise, Quadratic, Unit
from ucverify.errors import InputError
from ucverify.formats.grid.cells import Word, label
from ucverify.formats.grid.headers import SETTINGS
from ucverify.formats.io.printing import tidy
from ucverify.schedule import HourlyRows, Schedule

Rows = Sequence[Sequence[Word]]
Sheets = Mapping[str, Rows]

_WORKSHEET_COLUMNS = 16_384
_COOLING_HEADERS = ("start_fixed", "start_cooling", "time_constant")
_FORMULA_OR_COMMENT_SIGNS = "=+-@'#%/"


def schedule_sheets(schedule: Schedule) -> Sheets:
    sheets: dict[str, Rows] = {}
    if schedule.power is not None:
        sheets["power"] = _schedule_rows(schedule.power)
    if schedule.commitment is not None:
        sheets["commitment"] = _schedule_rows(schedule.commitment)
    if schedule.claimed_cost is not None:
        sheets["claim"] = [["claimed_cost", str(schedule.claimed_cost)]]  # as text, which keeps its digits
    return sheets


def _schedule_rows(table: HourlyRows) -> Rows:
    """Hours down, unless a worksheet is too narrow for the units."""
    series = {_name_cell(name): values.tolist() for name, values in table.items()}
    if len(series) < _WORKSHEET_COLUMNS:
        return _hours_down(series)
    return _hours_across(series, corner="unit")


def _hours_across(series: Mapping[str, Sequence[float]], corner: str) -> Rows:
    hours = len(next(iter(series.values())))
    rows: list[list[Word]] = [[corner, *range(1, hours + 1)]]
    return rows + [[header, *map(tidy, values)] for header, values in series.items()]


def _hours_down(series: Mapping[str, Sequence[float]]) -> Rows:
    return list(zip(*_hours_across(series, corner="hour"), strict=True))


def case_sheets(case: Case) -> Sheets:
    """Every optional column is there, empty if need be, so that the file serves as a template."""
    headers = _unit_headers(case.units)
    series = _case_series(case)
    if max(len(headers), len(series) + 1) > _WORKSHEET_COLUMNS:
        raise InputError(f"the case needs more than {_WORKSHEET_COLUMNS:,} columns; write JSON instead")
    settings: list[list[Word]] = [[title, _name_cell(getattr(case, key))] for title, key in SETTINGS.items()]
    if case.reserve_fraction is not None:
        settings.append(["reserve_fraction", tidy(case.reserve_fraction)])
    units = [[cells.get(header, "") for header in headers] for cells in map(_unit_cells, case.units)]
    return {"units": [headers, *units], "hours": _hours_down(series), "settings": settings}


def _case_series(case: Case) -> dict[str, Sequence[float]]:
    series: dict[str, Sequence[float]] = {"demand": case.demand}
    if case.reserve is not None:
        series["reserve (MW)"] = case.reserve
    if case.reserve_down is not None:
        series["reserve_down (MW)"] = case.reserve_down
    for renewable in case.renewables:
        name = _name_cell(renewable.name)
        series[f"{name} p_min"] = renewable.p_min
        series[f"{name} p_max"] = renewable.p_max
    return series


def _unit_headers(units: Sequence[Unit]) -> list[str]:
    stepped = [unit.starts for unit in units if not isinstance(unit.starts, ExponentialStart)]
    start_steps = max([1, *map(len, stepped)])
    points = max((len(unit.fuel.points) for unit in units if isinstance(unit.fuel, Piecewise)), default=0)
    return [
        *("name", "p_min", "p_max", "constant", "linear", "quadratic", "min_up", "min_down", "initial_hours"),
        *_numbered(("start_after", "start_cost"), start_steps),
        *(_COOLING_HEADERS if len(stepped) < len(units) else ()),
        *("stop_cost", "must_run", "initial_power", "ramp_up", "ramp_down", "startup_limit", "shutdown_limit"),
        *_numbered(("mw", "cost"), points),
    ]


def _numbered(keys: Iterable[str], count: int) -> list[str]:
    return [f"{key}_{number}" for number in range(1, count + 1) for key in keys]


def _unit_cells(unit: Unit) -> dict[str, Word]:
    """By header. A value that the unit does not give has none."""
    numbers = {key: value for key, value in vars(unit).items() if isinstance(value, int | float)}
    if isinstance(unit.starts, ExponentialStart):
        numbers |= dict(zip(_COOLING_HEADERS, astuple(unit.starts), strict=True))
    else:
        for number, start in enumerate(unit.starts, 1):
            numbers[f"start_after_{number}"] = start.after
            numbers[f"start_cost_{number}"] = start.cost
    if isinstance(unit.fuel, Quadratic):
        numbers |= asdict(unit.fuel)
    else:
        for number, (mw, cost) in enumerate(unit.fuel.points, 1):
            numbers[f"mw_{number}"] = mw
            numbers[f"cost_{number}"] = cost
    words: dict[str, Word] = {"name": _name_cell(unit.name), "initial_hours": "none"}
    return {**words, **{header: tidy(value) for header, value in numbers.items()}}


def _name_cell(name: str) -> str:
    """An apostrophe keeps a spreadsheet from running a name as a formula, and our readers take it off again."""
    needs_apostrophe = name[0] in _FORMULA_OR_COMMENT_SIGNS or name[0].isspace()
    cell = "'" + name if needs_apostrophe else name
    if label(cell) != name or not name.isprintable():
        raise InputError(
            f"the name {name!r} has blanks or control characters that a table would lose; write JSON instead"
        )
    return cell
