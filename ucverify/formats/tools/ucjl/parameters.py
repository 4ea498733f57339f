"""The section "Parameters": the format's version, the steps and the price of shedding."""

import re
from dataclasses import dataclass

from ucverify.case import MAX_HOURS, Hourly
from ucverify.formats.tools.ucjl.record import Record

_MINUTES = 60  # in an hour
_HORIZONS = {"Time horizon (min)": 1, "Time horizon (h)": _MINUTES, "Time (h)": _MINUTES}  # minutes in their units
_VERSIONS = ("0.2", "0.3", "0.4")
_SHEDDING_PRICE = 1000.0


@dataclass(frozen=True)
class Parameters:
    version: str
    steps: int
    steps_per_hour: int
    shedding_price: Hourly
    scenario: str | None


def read_parameters(record: Record) -> Parameters:
    version = _version(record)
    step_minutes = record.number("Time step (min)", _MINUTES)
    if not step_minutes.is_integer() or not step_minutes or _MINUTES % step_minutes:
        record.refuse("Time step (min)", f"must be a divisor of 60, not {step_minutes:g}")
    record.steps = _steps(record, step_minutes)
    return Parameters(
        version=version,
        steps=record.steps,
        steps_per_hour=_MINUTES // int(step_minutes),
        shedding_price=record.series("Power balance penalty ($/MW)", _SHEDDING_PRICE),
        scenario=record.text("Scenario name", "").strip() or None,
    )


def _version(record: Record) -> str:
    """Format 0.2 did not state it."""
    stated = str(record.get("Version", _VERSIONS[0]))
    match = re.fullmatch(r"v?(\d+\.\d+)(\.\d+)?", stated)
    if not match or match[1] not in _VERSIONS:
        record.refuse("Version", f"ucverify reads formats {_VERSIONS[0]} to {_VERSIONS[-1]}, not {stated!r:.60}")
    return match[1]


def _steps(record: Record, step_minutes: float) -> int:
    minutes = {key: record.number(key) * unit for key, unit in _HORIZONS.items() if key in record}
    if not minutes:
        record.refuse("Time horizon (h)", "is missing")
    key, *others = minutes
    if len(set(minutes.values())) > 1:
        record.refuse(key, f"contradicts {' or '.join(others)}")
    steps = record.whole(minutes[key] / step_minutes, key)
    if not 1 <= steps <= MAX_HOURS:
        record.refuse(key, f"makes {steps:,} steps; a case has 1 to {MAX_HOURS:,}")
    return steps
