"""The rules of docs/model.md, one function each."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ucverify.case import Bools, Floats
from ucverify.checker.operation import Operation, column


@dataclass(frozen=True)
class Violation:
    """One breach of a rule.

    Attributes:
        constraint: The rule's name, as in docs/model.md.
        unit: The unit or renewable that breaks it; None for the system as a whole.
        hour: When, counted from 1; None for a claim.
        amount: By how much: in hours for minimum times and must-run, in $ for a claim, and otherwise in MW.
        message: The same in a sentence.
    """

    constraint: str
    unit: str | None
    hour: int | None
    amount: float
    message: str


Violations = Iterator[Violation]


def balance(op: Operation, tolerance: float) -> Violations:
    """Output equals demand in every hour."""
    for t, (made, demand) in enumerate(zip(op.all_power.sum(axis=0).tolist(), op.case.demand, strict=True)):
        miss = abs(made - demand)
        if miss > tolerance:
            side = "short of" if made < demand else "above"
            text = f"Output in hour {t + 1} is {op.mw(made)}, {op.mw(miss)} {side} the demand of {op.mw(demand)}"
            yield Violation("balance", None, t + 1, miss, text)


def reserve(op: Operation, tolerance: float) -> Violations:
    """The units' room between output and their lowest ceiling adds up to the reserve required."""
    return _shortfalls(op, "reserve", "Reserve", reserve_held(op, tolerance), op.case.required_reserve, tolerance)


def reserve_held(op: Operation, tolerance: float) -> Floats:
    ceiling = op.p_max
    if op.case.reserve_rule == "deliverable":
        by_ramp = op.p_min + op.above_minimum_before + column(op.case, "ramp_up")
        ceiling = np.where(op.under_ramps, np.fmin(ceiling, by_ramp), ceiling)
        ceiling = np.where(op.starts, np.minimum(ceiling, column(op.case, "startup_limit")), ceiling)
        ceiling = np.where(op.last_of_run, np.minimum(ceiling, column(op.case, "shutdown_limit")), ceiling)
    return _total_room(op, np.where(op.on, ceiling, 0.0) - op.power, tolerance)


def reserve_down(op: Operation, tolerance: float) -> Violations:
    """The units' room between output and their highest floor adds up to the downward reserve required."""
    if op.case.reserve_down is None:
        return iter(())
    held = reserve_down_held(op, tolerance)
    return _shortfalls(op, "reserve_down", "Downward reserve", held, op.case.required_reserve_down, tolerance)


def reserve_down_held(op: Operation, tolerance: float) -> Floats:
    floor = op.p_min
    if op.case.reserve_rule == "deliverable":
        by_ramp = op.power_before - column(op.case, "ramp_down")
        floor = np.where(op.stays_on, np.fmax(floor, by_ramp), floor)
    return _total_room(op, op.power - np.where(op.on, floor, 0.0), tolerance)


def output_limit(op: Operation, tolerance: float) -> Violations:
    """A unit that is on stays within its limits, one that is off makes nothing; a renewable has hourly limits."""
    least, most = op.case.renewable_limits
    least = np.vstack([op.p_min * op.on, least])
    most = np.vstack([op.p_max * op.on, most])
    excess = np.maximum(least - op.all_power, op.all_power - most)
    for name, g, t in _where(op, excess > tolerance):
        made = op.all_power[g, t]
        if g < len(op.on) and not op.on[g, t]:
            limit = "but is off"
        elif made < least[g, t]:
            limit = f"below its minimum of {op.mw(least[g, t])}"
        else:
            limit = f"above its maximum of {op.mw(most[g, t])}"
        text = f"{name} makes {op.mw(made)} in hour {t + 1}, {limit}"
        yield Violation("output_limit", name, t + 1, float(excess[g, t]), text)


def minimum_times(op: Operation, tolerance: float) -> Violations:
    """A unit stops only after `min_up` hours on, and starts only after `min_down` hours off."""
    for rule, changes, verb, state in (("min_up", op.stops, "stops", "on"), ("min_down", op.starts, "starts", "off")):
        least = column(op.case, rule)
        for name, g, t in _where(op, changes & (op.held < least)):
            held, needed = int(op.held[g, t]), int(least[g, 0])
            text = f"{name} {verb} in hour {t + 1} after {held} h {state}; its minimum is {needed} h"
            yield Violation(rule, name, t + 1, float(needed - held), text)


def must_run(op: Operation, tolerance: float) -> Violations:
    """A must-run unit is on in every hour."""
    for name, _, t in _where(op, (column(op.case, "must_run") > 0) & ~op.on):
        yield Violation("must_run", name, t + 1, 1.0, f"{name} is off in hour {t + 1}, but must run in every hour")


def ramps(op: Operation, tolerance: float) -> Violations:
    """Where ramps hold, output above minimum (0 when off) rises by at most `ramp_up` and falls by `ramp_down`."""
    rise = np.where(op.under_ramps, op.above_minimum - op.above_minimum_before, 0.0)
    output = "output" if op.case.ramp_rule == "while_on" else "output above minimum"
    for rule, change, verb in (("ramp_up", rise, "raises"), ("ramp_down", -rise, "lowers")):
        limit = column(op.case, rule)
        for name, g, t in _where(op, change - limit > tolerance):
            step, most = float(change[g, t]), float(limit[g, 0])
            text = f"{name} {verb} its {output} by {op.mw(step)} into hour {t + 1}; its limit is {op.mw(most)}"
            yield Violation(rule, name, t + 1, step - most, text)


def startup_limit(op: Operation, tolerance: float) -> Violations:
    """Output in the first hour of a run is at most `startup_limit`."""
    limit = column(op.case, "startup_limit")
    for name, g, t in _where(op, op.starts & (op.power - limit > tolerance)):
        made, most = float(op.power[g, t]), float(limit[g, 0])
        text = f"{name} starts in hour {t + 1} at {op.mw(made)}; its start-up limit is {op.mw(most)}"
        yield Violation("startup_limit", name, t + 1, made - most, text)


def shutdown_limit(op: Operation, tolerance: float) -> Violations:
    """Output in the last hour of a run is at most `shutdown_limit`. A stop in hour 1 is judged on `initial_power`."""
    limit = column(op.case, "shutdown_limit")
    for name, g, t in _where(op, op.stops & (op.power_before - limit > tolerance)):
        made, most = float(op.power_before[g, t]), float(limit[g, 0])
        when = f"in hour {t}" if t else "before hour 1"
        text = f"{name} makes {op.mw(made)} {when} and then stops; its shut-down limit is {op.mw(most)}"
        yield Violation("shutdown_limit", name, max(t, 1), made - most, text)


RULES = (balance, reserve, reserve_down, output_limit, minimum_times, must_run, ramps, startup_limit, shutdown_limit)


def _total_room(op: Operation, room: Floats, tolerance: float) -> Floats:
    """A larger overshoot is another rule's breach. A tolerated one counts against the reserve, so it gains nothing."""
    is_a_breach = (room < -tolerance) | (~op.on & (room > tolerance))
    return np.asarray(np.where(is_a_breach, 0.0, room).sum(axis=0))


def _shortfalls(op: Operation, rule: str, title: str, total: Floats, required: Floats, tolerance: float) -> Violations:
    for t, (held, needed) in enumerate(zip(total.tolist(), required.tolist(), strict=True)):
        miss = needed - held
        if needed > 0 and miss > tolerance:
            text = f"{title} in hour {t + 1} is {op.mw(held)}, {op.mw(miss)} short of the {op.mw(needed)} required"
            yield Violation(rule, None, t + 1, miss, text)


def _where(op: Operation, breach: Bools) -> Iterator[tuple[str, int, int]]:
    names = op.case.names
    return ((names[g], g, t) for g, t in np.argwhere(breach).tolist())
