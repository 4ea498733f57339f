"""The price of a schedule item by item, so that a user can find where another sum differs."""

from dataclasses import dataclass

import numpy as np

from ucverify.case import ExponentialStart, Floats, Unit
from ucverify.checker.operation import Operation, column
from ucverify.checker.pricing import fuel_cost, injection_rates, start_cost, storage_rates
from ucverify.checker.slack import misses
from ucverify.tolerances import tolerances_of


@dataclass(frozen=True)
class PaidStart:
    unit: str
    hour: int  # from 1
    hours_off: int | None  # None after a rest with no known beginning
    kind: str | None  # "hot", "warm" or "cold", where the cost has several steps
    cost: float


def costs_by_step(op: Operation, tolerance: float) -> dict[str, Floats]:
    """Under the names of `Cost`. A start or a stop is paid in the first step of the new status."""
    case = op.case
    nothing = np.zeros(case.hours)
    units = list(enumerate(case.units))
    allowed = tolerance + tolerances_of(case).arithmetic
    parts = {
        "fuel": sum((op.weights * fuel_cost(unit, op.power[g]) * op.on[g] for g, unit in units), nothing),
        "startup": sum((start_cost(unit, op.held[g]) * op.starts[g] for g, unit in units), nothing),
        "shutdown": (column(case, "stop_cost") * op.stops).sum(axis=0),
        "injections": op.weights * injection_rates(op).sum(axis=0),
        "storage": op.weights * storage_rates(op).sum(axis=0),
        "penalties": sum((op.weights * miss.price * miss.mw for miss in misses(op, allowed)), nothing),
    }
    return {"total": sum(parts.values(), nothing), **parts}


def paid_starts(op: Operation) -> list[PaidStart]:
    """In order of time."""
    starts = []
    for t, g in np.argwhere(op.starts.T).tolist():
        unit, rest = op.case.units[g], op.held[g, t]
        hours_off = int(rest) if np.isfinite(rest) else None
        cost = start_cost(unit, np.array([rest])).item()
        starts.append(PaidStart(unit.name, t + 1, hours_off, _kind(unit, rest), cost))
    return starts


def _kind(unit: Unit, hours_off: float) -> str | None:
    if isinstance(unit.starts, ExponentialStart) or len(unit.starts) < 2:
        return None
    if hours_off < unit.starts[1].after:
        return "hot"
    return "cold" if hours_off >= unit.starts[-1].after else "warm"
