"""The titles, headers and words of the sheets for a power system, which their writer and their reader share."""

from dataclasses import dataclass, fields

from ucverify.case import Bus, Injection, Line, Storage, UnitSeries

IN_SERIES = "series"
"""Stands in a cell whose value varies in time, and is in the sheet of that name."""
CYCLIC = "cyclic"
EVERY_STEP = "all"
FREE = "free"
STEP = "hour"
"""The first header of the sheets that have a row for each step."""

UNIT_COLUMNS = ("startup_floor", "shutdown_floor", "gives_reserve", "bus")
"""What the table of units has beyond the columns that anyone's table may have."""
UNIT_SERIES_FIELDS = tuple(field.name for field in fields(UnitSeries) if field.name != "fuel")


@dataclass(frozen=True)
class Layout:
    """One kind of sheet.

    Attributes:
        title: Its name.
        headers: All that it may have, in order; for a sheet of series, only the first.
        required: Those that it must have.
        telling: Any of these shows that a table with the required ones is of this kind, whatever its sheet is called.
    """

    title: str
    headers: tuple[str, ...]
    required: tuple[str, ...]
    telling: tuple[str, ...] = ()


def _headers(part: type, *first: str) -> tuple[str, ...]:
    return tuple(dict.fromkeys(["name", *first, *(field.name for field in fields(part))]))


INJECTIONS = Layout("injections", _headers(Injection, "kind", "bus", "to_bus", "p_min"), ("name", "p_max"), ("to_bus",))
STORAGE = Layout(
    "storage",
    _headers(Storage, "bus"),
    ("name", "max_charge", "max_discharge", "max_level", "initial_level"),
    ("max_level",),
)
BUSES = Layout("buses", _headers(Bus), ("name",))
LINES = Layout("lines", _headers(Line), ("name", "from_bus", "to_bus", "susceptance"), ("susceptance",))
RENEWABLE_BUSES = Layout("renewable buses", ("name", "bus"), ("name", "bus"))
STEP_FIELDS = ("step_hours", "cost_weights", "reserve_shortfall_price")
STEPS = Layout("steps", (STEP, *STEP_FIELDS), (), STEP_FIELDS)
SERIES = Layout("series", (STEP,), (STEP,))
UNIT_SERIES = Layout("unit series", (STEP,), (STEP,))
NOT_CHECKED = Layout("not checked", ("constraint",), ("constraint",))

LAYOUTS = (INJECTIONS, STORAGE, BUSES, LINES, RENEWABLE_BUSES, STEPS, SERIES, UNIT_SERIES, NOT_CHECKED)
