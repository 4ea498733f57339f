"""The rules of storage. Levels follow from the flows; none is ever read from a file."""

from typing import NamedTuple

import numpy as np

from ucverify.case import Case, Floats, Storage, table_of
from ucverify.checker.operation import Operation
from ucverify.checker.violation import Violation, Violations, where

_SUM_ERROR = 4e-15  # of a level, for each step; it counts in a reservoir of many TWh
_FORGOTTEN = 0.5  # with less of the initial level left at the end, the cycle alone decides it well


class Levels(NamedTuple):
    """MWh in each store."""

    initial: Floats
    after_step: Floats  # stores by steps


def storage_rate(op: Operation, tolerance: float) -> Violations:
    """Charge, discharge and spill lie between 0 and their limits. Only what flows in can be spilt."""
    case = op.case
    names = [store.name for store in case.storage]
    for verb, rows, most in (
        ("charges", case.rows.charge, store_data(case, "max_charge")),
        ("discharges", case.rows.discharge, store_data(case, "max_discharge")),
        ("spills", case.rows.spill, np.maximum(store_data(case, "inflow"), 0.0)),
    ):
        rate = op.all_power[rows]
        excess = np.maximum(-rate, rate - most)
        for name, s, t in where(names, excess > tolerance):
            text = f"{name} {verb} {op.mw(rate[s, t])} in {op.when(t)}; its range is 0 to {op.mw(most[s, t])}"
            yield Violation("storage_rate", name, t + 1, float(excess[s, t]), text)


def storage_one_way(op: Operation, tolerance: float) -> Violations:
    """A one-way store does not charge and discharge in the same step."""
    case = op.case
    charge, discharge = op.all_power[case.rows.charge], op.all_power[case.rows.discharge]
    both = np.minimum(charge, discharge) * store_data(case, "one_way")
    for name, s, t in where([store.name for store in case.storage], both > tolerance):
        flows = f"charges {op.mw(charge[s, t])} and discharges {op.mw(discharge[s, t])}"
        text = f"{name} {flows} in {op.when(t)}; it may do only one at a time"
        yield Violation("storage_one_way", name, t + 1, float(both[s, t]), text)


def storage_level(op: Operation, tolerance: float) -> Violations:
    """The level keeps its limits, and a cyclic store ends where it began. Both to the tolerance for one step."""
    case = op.case
    if not case.storage:
        return
    initial, level = storage_levels(case, op.all_power)
    rounding = _SUM_ERROR * np.sqrt(case.hours) * np.abs(level).max(axis=1)
    allowed = tolerance * max(case.durations.max(), 1.0) + rounding
    least, most = level_limits(case)
    excess = np.maximum(least - level, level - most)
    for name, s, t in where([store.name for store in case.storage], excess > allowed[:, None]):
        if level[s, t] < least[s, t]:
            limit = f"below its minimum of {op.mw(least[s, t])}h"
        else:
            limit = f"above its maximum of {op.mw(most[s, t])}h"
        text = f"{name} holds {op.mw(level[s, t])}h after {op.when(t)}, {limit}"
        yield Violation("storage_level", name, t + 1, float(excess[s, t]), text)
    for s, gain in enumerate((level[:, -1] - initial).tolist()):
        store = case.storage[s]
        if store.initial_level is None and abs(gain) > allowed[s]:
            side = "less" if gain < 0 else "more"
            text = f"{store.name} is cyclic, but ends with {op.mw(abs(gain))}h {side} than it begins with"
            yield Violation("storage_cycle", store.name, case.hours, abs(gain), text)


def storage_levels(case: Case, power: Floats) -> Levels:
    """A level is what is left of the initial one, plus what is left of all that was gained since."""
    rows = case.rows
    stored = power[rows.charge] * store_data(case, "charge_efficiency")
    drawn = power[rows.discharge] / store_data(case, "discharge_efficiency")
    inflow = store_data(case, "inflow")
    spill = np.clip(power[rows.spill], 0.0, np.maximum(inflow, 0.0))  # what the tolerance lets through must not add up
    gain = case.durations * (stored - drawn + inflow - spill)
    retention = store_data(case, "retention")
    share_left = np.cumprod(retention, axis=1)
    gained = gain.copy()
    for t in range(1, case.hours):
        gained[:, t] += retention[:, t] * gained[:, t - 1]
    least, most = level_limits(case)
    initial = np.array(list(map(_initial_level, case.storage, share_left, gained, least, most)))
    return Levels(initial, share_left * initial[:, None] + gained)


def level_limits(case: Case) -> tuple[Floats, Floats]:
    """The least and the most MWh after each step."""
    least, most = store_data(case, "min_level"), store_data(case, "max_level")
    least[:, -1:] = np.maximum(least[:, -1:], table_of(case.storage, "final_min", 1, absent=0.0))
    most[:, -1:] = np.minimum(most[:, -1:], table_of(case.storage, "final_max", 1))
    return least, most


def store_data(case: Case, field: str) -> Floats:
    return table_of(case.storage, field, case.hours)


def _initial_level(store: Storage, share_left: Floats, gained: Floats, least: Floats, most: Floats) -> float:
    """A cyclic store gets the benefit of the doubt: of the levels that keep its limits, the one that closes best."""
    if store.initial_level is not None:
        return store.initial_level
    if share_left[-1] < _FORGOTTEN:
        return float(gained[-1] / (1 - share_left[-1]))
    lowest = ((least - gained) / share_left).max()
    highest = ((most - gained) / share_left).min()
    if lowest > highest:
        return float(lowest + highest) / 2
    closing = gained[-1] / (1 - share_left[-1]) if share_left[-1] < 1 else lowest
    return float(np.clip(closing, lowest, highest))
