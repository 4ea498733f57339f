"""The rules of docs/model.md for units and their reserve, one function each."""

from collections.abc import Iterator

import numpy as np

from ucverify.case import Bools, Floats, table_of
from ucverify.checker.operation import Operation, column, fixed_status
from ucverify.checker.violation import Violation, Violations, where


def reserve(op: Operation, tolerance: float) -> Violations:
    """The units' room between output and their lowest ceiling adds up to the reserve required, unless that is soft."""
    if op.case.reserve_shortfall_price is not None:
        return iter(())
    return _shortfalls(op, "reserve", "Reserve", reserve_held(op, tolerance), op.case.required_reserve, tolerance)


def reserve_held(op: Operation, tolerance: float) -> Floats:
    ceiling = op.most
    if op.case.reserve_rule != "capacity":
        by_ramp = op.p_min + op.above_minimum_before + op.limit("ramp_up")
        ceiling = np.where(op.under_ramps, np.fmin(ceiling, by_ramp), ceiling)
        ceiling = np.where(op.starts, np.minimum(ceiling, op.limit("startup_limit")), ceiling)
    if op.case.reserve_rule == "deliverable":
        ceiling = np.where(op.last_of_run, np.minimum(ceiling, op.limit("shutdown_limit")), ceiling)
    if op.case.reserve_rule == "returnable":
        way_back = np.where(op.under_ramps, op.p_min + op.above_minimum + op.limit("ramp_down"), np.inf)
        ceiling = np.minimum(ceiling, np.hstack([way_back[:, 1:], np.full((len(way_back), 1), np.inf)]))
    return _total_room(op, np.where(op.on, ceiling, 0.0) - op.power, tolerance)


def reserve_down(op: Operation, tolerance: float) -> Violations:
    """The units' room between output and their highest floor adds up to the downward reserve required."""
    if op.case.reserve_down is None:
        return iter(())
    held = reserve_down_held(op, tolerance)
    return _shortfalls(op, "reserve_down", "Downward reserve", held, op.case.required_reserve_down, tolerance)


def reserve_down_held(op: Operation, tolerance: float) -> Floats:
    floor = op.least
    if op.case.reserve_rule != "capacity":
        by_ramp = op.power_before - op.limit("ramp_down")
        floor = np.where(op.stays_on, np.fmax(floor, by_ramp), floor)
    return _total_room(op, op.power - np.where(op.on, floor, 0.0), tolerance)


def output_limit(op: Operation, tolerance: float) -> Violations:
    """A unit that is on stays within its limits, and one that is off makes nothing. The others have hourly limits."""
    others = [*op.case.renewables, *op.case.injections]
    least = np.vstack([op.least * op.on, table_of(others, "p_min", op.case.hours)])
    most = np.vstack([op.most * op.on, table_of(others, "p_max", op.case.hours)])
    power = op.all_power[: len(least)]
    excess = np.maximum(least - power, power - most)
    for name, g, t in _where(op, excess > tolerance):
        made = power[g, t]
        if g < len(op.on) and not op.on[g, t]:
            limit = "but is off"
        elif made < least[g, t]:
            limit = f"below its minimum of {op.mw(least[g, t])}"
        else:
            limit = f"above its maximum of {op.mw(most[g, t])}"
        verb = "makes" if g < op.case.rows.injections.start else "is at"
        text = f"{name} {verb} {op.mw(made)} in {op.when(t)}, {limit}"
        yield Violation("output_limit", name, t + 1, float(excess[g, t]), text)


def minimum_times(op: Operation, tolerance: float) -> Violations:
    """A unit stops only after `min_up` hours on, and starts only after `min_down` hours off."""
    for rule, changes, verb, state in (("min_up", op.stops, "stops", "on"), ("min_down", op.starts, "starts", "off")):
        least = column(op.case, rule)
        for name, g, t in _where(op, changes & (op.held < least)):
            held, needed = int(op.held[g, t]), int(least[g, 0])
            switch = f"{name} {verb} in {op.when(t)} after {op.lasting(held)} {state}"
            text = f"{switch}; its minimum is {op.lasting(needed)}"
            yield Violation(rule, name, t + 1, float(needed - held), text)


def must_run(op: Operation, tolerance: float) -> Violations:
    """A must-run unit is on in every hour."""
    for name, _, t in _where(op, (column(op.case, "must_run") > 0) & ~op.on):
        text = f"{name} is off in {op.when(t)}, but must run in every {op.case.step}"
        yield Violation("must_run", name, t + 1, 1.0, text)


def fixed(op: Operation, tolerance: float) -> Violations:
    """A unit has the status that its series fixes."""
    for g, unit in enumerate(op.case.units):
        if unit.series and not unit.must_run:
            for t in np.flatnonzero(fixed_status(unit, op.case.hours) == ~op.on[g]).tolist():
                state, other = ("on", "off") if op.on[g, t] else ("off", "on")
                text = f"{unit.name} is {state} in {op.when(t)}, where it is fixed to be {other}"
                yield Violation("fixed_status", unit.name, t + 1, 1.0, text)


def ramps(op: Operation, tolerance: float) -> Violations:
    """Where ramps hold, output above minimum (0 when off) rises by at most `ramp_up` and falls by `ramp_down`."""
    rise = np.where(op.under_ramps, op.above_minimum - op.above_minimum_before, 0.0)
    output = "output" if op.case.ramp_rule == "while_on" else "output above minimum"
    for rule, change, verb in (("ramp_up", rise, "raises"), ("ramp_down", -rise, "lowers")):
        limit = op.limit(rule)
        for name, g, t in _where(op, change - limit > tolerance):
            step, most = float(change[g, t]), float(limit[g, t])
            text = f"{name} {verb} its {output} by {op.mw(step)} into {op.when(t)}; its limit is {op.mw(most)}"
            yield Violation(rule, name, t + 1, step - most, text)


def startup_limit(op: Operation, tolerance: float) -> Violations:
    """Output in the first hour of a run is at most `startup_limit`."""
    limit = op.limit("startup_limit")
    for name, g, t in _where(op, op.starts & (op.power - limit > tolerance)):
        made, most = float(op.power[g, t]), float(limit[g, t])
        text = f"{name} starts in {op.when(t)} at {op.mw(made)}; its start-up limit is {op.mw(most)}"
        yield Violation("startup_limit", name, t + 1, made - most, text)


def shutdown_limit(op: Operation, tolerance: float) -> Violations:
    """Output in the last hour of a run is at most `shutdown_limit`. A stop in hour 1 is judged on `initial_power`."""
    limit = _in_the_hour_before(op, "shutdown_limit", np.inf)
    for name, g, t in _where(op, op.stops & (op.power_before - limit > tolerance)):
        made, most = float(op.power_before[g, t]), float(limit[g, t])
        text = f"{name} makes {op.mw(made)} {_before(op, t)} and then stops; its shut-down limit is {op.mw(most)}"
        yield Violation("shutdown_limit", name, max(t, 1), made - most, text)


def startup_floor(op: Operation, tolerance: float) -> Violations:
    """Output in the first hour of a run is at least `startup_floor`."""
    floor = op.limit("startup_floor", -np.inf)
    for name, g, t in _where(op, op.starts & (floor - op.power > tolerance)):
        made, least = float(op.power[g, t]), float(floor[g, t])
        text = f"{name} starts in {op.when(t)} at {op.mw(made)}; its start-up floor is {op.mw(least)}"
        yield Violation("startup_floor", name, t + 1, least - made, text)


def shutdown_floor(op: Operation, tolerance: float) -> Violations:
    """Output in the last hour of a run is at least `shutdown_floor`. A stop in hour 1 is judged on `initial_power`."""
    floor = _in_the_hour_before(op, "shutdown_floor", -np.inf)
    for name, g, t in _where(op, op.stops & (floor - op.power_before > tolerance)):
        made, least = float(op.power_before[g, t]), float(floor[g, t])
        text = f"{name} makes {op.mw(made)} {_before(op, t)} and then stops; its shut-down floor is {op.mw(least)}"
        yield Violation("shutdown_floor", name, max(t, 1), least - made, text)


def _in_the_hour_before(op: Operation, field: str, absent: float) -> Floats:
    """Before the horizon, the unit's own value holds."""
    return np.hstack([column(op.case, field, absent), op.limit(field, absent)[:, :-1]])


def _before(op: Operation, t: int) -> str:
    return f"in {op.when(t - 1)}" if t else f"before {op.when(0)}"


def _total_room(op: Operation, room: Floats, tolerance: float) -> Floats:
    """A larger overshoot is another rule's breach. A tolerated one counts against the reserve, so it gains nothing."""
    is_a_breach = (room < -tolerance) | (~op.on & (room > tolerance))
    counts = ~is_a_breach & (column(op.case, "gives_reserve") > 0)
    return np.asarray(np.where(counts, room, 0.0).sum(axis=0))


def _shortfalls(op: Operation, rule: str, title: str, total: Floats, required: Floats, tolerance: float) -> Violations:
    for t, (held, needed) in enumerate(zip(total.tolist(), required.tolist(), strict=True)):
        miss = needed - held
        if needed > 0 and miss > tolerance:
            text = f"{title} in {op.when(t)} is {op.mw(held)}, {op.mw(miss)} short of the {op.mw(needed)} required"
            yield Violation(rule, None, t + 1, miss, text)


def _where(op: Operation, breach: Bools) -> Iterator[tuple[str, int, int]]:
    return where(op.case.names, breach)
