"""Cases and schedules as sheets of rows."""

from collections.abc import Iterable, Sequence
from dataclasses import astuple

from ucverify.case import Case, ExponentialStart, Piecewise, Unit
from ucverify.errors import InputError
from ucverify.formats.grid.headers import SETTINGS
from ucverify.formats.grid.words import Word
from ucverify.formats.io.printing import tidy
from ucverify.formats.writers.rows import WORKSHEET_COLUMNS, Rows, Sheets, cell, hours_across, hours_down, name_cell
from ucverify.formats.writers.system import fuel_numbers, system_sheets, unit_columns
from ucverify.schedule import HourlyRows, Schedule

_COOLING_HEADERS = ("start_fixed", "start_cooling", "time_constant")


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
    series = {name_cell(name): values.tolist() for name, values in table.items()}
    if len(series) < WORKSHEET_COLUMNS:
        return hours_down(series)
    return hours_across(series, corner="unit")


def case_sheets(case: Case) -> Sheets:
    """Every optional column of a fleet on one bus is there, empty if need be, so that the file serves as a template."""
    headers = _unit_headers(case.units)
    ours = unit_columns(case)
    for header in ours:
        headers.insert(1 if header == "bus" else len(headers), header)
    settings: list[list[Word]] = [[title, name_cell(getattr(case, key))] for title, key in SETTINGS.items()]
    if case.reserve_fraction is not None:
        settings.append(["reserve_fraction", tidy(case.reserve_fraction)])
    units = []
    for unit in case.units:
        cells = _unit_cells(unit) | {key: cell(getattr(unit, key)) for key in ours}
        units.append([cells.get(header, "") for header in headers])
    sheets: dict[str, Rows] = {"settings": settings, "units": [headers, *units]}
    if series := _case_series(case):  # in a CSV file, only the hours can part the units from settings below them
        sheets = {"units": sheets["units"], "hours": hours_down(series), "settings": settings}
    sheets |= system_sheets(case)
    if any(len(rows[0]) > WORKSHEET_COLUMNS for rows in sheets.values()):
        raise InputError(f"the case needs more than {WORKSHEET_COLUMNS:,} columns; write JSON instead")
    return sheets


def _loads_give_the_demand(case: Case) -> bool:
    """Then it is left out, so that a load can be changed in one place."""
    network = case.network
    if network is None or not any(isinstance(bus.load, tuple) for bus in network.buses):
        return False
    return network.total_load(case.hours) == case.demand


def _case_series(case: Case) -> dict[str, Sequence[float]]:
    series: dict[str, Sequence[float]] = {} if _loads_give_the_demand(case) else {"demand": case.demand}
    if case.reserve is not None:
        series["reserve (MW)"] = case.reserve
    if case.reserve_down is not None:
        series["reserve_down (MW)"] = case.reserve_down
    for renewable in case.renewables:
        name = name_cell(renewable.name)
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
    numbers |= fuel_numbers(unit.fuel)
    words: dict[str, Word] = {"name": name_cell(unit.name), "initial_hours": "none"}
    return {**words, **{header: tidy(value) for header, value in numbers.items()}}
