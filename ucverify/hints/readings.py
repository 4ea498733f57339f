"""The usual causes that lie in a schedule's file. These are guesses, for the checker to try."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np

from ucverify.case import Bools, Case, Floats
from ucverify.checker.operation import column
from ucverify.checker.power_flow import supply_at_buses
from ucverify.hints.assumptions import Assumption
from ucverify.schedule import Dispatched
from ucverify.tolerances import tolerances_of
from ucverify.variants.choices import UnitOrder
from ucverify.variants.schedules import SORTED
from ucverify.wording import listed

_LEAST_FACTOR = 3.0  # a smaller one is a shortage or losses, and no unit of measure
_MOST_UNITS_TO_MATCH = 2000
_LIMIT_SLACK = 0.01  # as a share of a limit, for outputs that were rounded
_ORDERS: dict[UnitOrder, str] = {
    "reversed": "in reverse order",
    "alphabetical": "in alphabetical order",
    "largest": "in another order, the largest first",
    "smallest": "in another order, the smallest first",
    "cheapest": "in another order, the cheapest at full load first",
    "dearest": "in another order, the dearest at full load first",
}


def scales(case: Case, power: Floats) -> Iterator[Assumption]:
    """A round factor that takes the outputs to the demand; and, for values up to 1, each unit's own p_max."""
    made, needed = float(supply_at_buses(case, power).sum()), sum(case.demand)
    if made <= 0 or needed <= 0:
        return
    factor = float(f"{needed / made:.2g}")
    if max(factor, 1 / factor) >= _LEAST_FACTOR:
        size = f"{factor:,g} times too small, as in per unit" if factor > 1 else f"{1 / factor:,g} times too large"
        in_kw = ", as in kW" if factor == 0.001 else ""
        value = int(factor) if factor.is_integer() else factor
        yield Assumption(kind="scale", clause=f"its values are {size}{in_kw}", keyword="scale", value=value)
    if power.max() <= 1 + _LIMIT_SLACK:
        yield Assumption(kind="scale", clause="its values are shares of each p_max", keyword="scale", value="p_max")


def zeros_as_on(case: Case, on: Bools, blamed: set[str | None]) -> Iterator[Assumption]:
    """Of the units that could run at 0 MW: those with a violation, those that ever produce, and all."""
    idle = {unit.name: status for unit, status in zip(case.units, on, strict=True) if unit.p_min == 0}
    idle = {name: status for name, status in idle.items() if not status.all()}
    with_violations = tuple(name for name in idle if name in blamed)
    producing = tuple(name for name, status in idle.items() if status.any())
    for names in filter(None, dict.fromkeys([with_violations, producing, tuple(idle)])):
        clause = f"{listed(names)} {'is' if len(names) == 1 else 'are'} on at 0 MW, which was taken as off"
        yield Assumption(kind="on_at_zero", clause=clause, keyword="on_at_zero", value=",".join(names))


def orders(case: Case, schedule: Dispatched, *, has_outputs: bool) -> Iterator[Assumption]:
    """The usual ways to sort a fleet; then the fewest swaps that give each row to a unit that could run it."""
    miss = np.abs(supply_at_buses(case, schedule.power).sum(axis=0) - case.demand)
    if has_outputs and miss.max() > _LIMIT_SLACK * max(case.demand):  # no order mends that
        return
    seen = {case.units}
    for word, phrase in _ORDERS.items():
        arranged = tuple(SORTED[word](case.units))
        if arranged not in seen:
            seen.add(arranged)
            yield Assumption(kind="unit_order", clause=f"its units are {phrase}", keyword="order", value=word)
    if len(case.units) <= _MOST_UNITS_TO_MATCH and (swaps := _swaps(case, schedule, has_outputs=has_outputs)):
        moves = listed((f"{row}'s row is {owner}'s" for row, owner in swaps.items()), most=3)
        value = ",".join(f"{row}={owner}" for row, owner in swaps.items())
        clause = f"its units are in another order ({moves})"
        yield Assumption(kind="unit_order", clause=clause, keyword="order", value=value)


def _swaps(case: Case, schedule: Dispatched, *, has_outputs: bool) -> dict[str, str]:
    fits = _Runs.of(schedule.on).fit(case)
    doubt = 2.0 - np.eye(len(fits))  # that a row is a unit's; the matching takes 0 for no edge
    if has_outputs:
        fits &= _outputs_fit(case, schedule)
        doubt += _doubt_by_outputs(case, schedule)
    if fits.diagonal().all() or not (fits.any(axis=0).all() and fits.any(axis=1).all()):
        return {}
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import min_weight_full_bipartite_matching

    try:
        rows, owners = min_weight_full_bipartite_matching(csr_array(fits * doubt))
    except ValueError:  # there is no such order
        return {}
    names = case.names
    return {names[row]: names[owner] for row, owner in zip(rows.tolist(), owners.tolist(), strict=True) if row != owner}


def _outputs_fit(case: Case, schedule: Dispatched) -> Bools:
    """Rows by units: whether the row keeps the unit's output limits, and its ramps between two hours on."""
    on, power = schedule.on, schedule.power[: len(case.units)]
    slack = _LIMIT_SLACK * column(case, "p_max").T + tolerances_of(case).default
    rise = np.where(on[:, 1:] & on[:, :-1], np.diff(power), 0.0)
    return np.asarray(
        (power.min(axis=1, where=on, initial=np.inf, keepdims=True) >= column(case, "p_min").T - slack)
        & (power.max(axis=1, keepdims=True) <= column(case, "p_max").T + slack)
        & (rise.max(axis=1, initial=0.0, keepdims=True) <= column(case, "ramp_up").T + slack)
        & (-rise.min(axis=1, initial=0.0, keepdims=True) <= column(case, "ramp_down").T + slack)
    )


def _doubt_by_outputs(case: Case, schedule: Dispatched) -> Floats:
    """Rows by units. A unit's own row mostly touches its limits; and the reserve wants large units on for longest."""
    power = schedule.power[: len(case.units)]
    p_min, p_max = column(case, "p_min").T, column(case, "p_max").T
    least = power.min(axis=1, where=schedule.on, initial=np.inf, keepdims=True)
    most = power.max(axis=1, keepdims=True)
    near = tolerances_of(case).default
    misses = np.sum([abs(least - p_min) > near, abs(most - p_max) > near, most > p_max + near], axis=0)
    capacity_on = schedule.on.mean(axis=1, keepdims=True) * p_max / max(p_max.max(), near)
    return np.asarray(2.0 * misses + (1.0 - capacity_on))


@dataclass(frozen=True, kw_only=True)
class _Runs:
    """The lengths of each row's runs and rests, as columns. One that the horizon cuts short is infinite."""

    begins_on: Bools
    first: Floats
    shortest_later_run: Floats
    shortest_later_rest: Floats

    @classmethod
    def of(cls, on: Bools) -> Self:
        first, run, rest = np.full((3, len(on), 1), np.inf)
        for row, status in enumerate(on):
            switches = np.flatnonzero(np.diff(status)) + 1
            lengths = np.diff(switches).astype(float)
            is_run = status[switches[:-1]]
            first[row] = switches[0] if switches.size else np.inf
            run[row] = lengths.min(where=is_run, initial=np.inf)
            rest[row] = lengths.min(where=~is_run, initial=np.inf)
        return cls(begins_on=on[:, :1], first=first, shortest_later_run=run, shortest_later_rest=rest)

    def fit(self, case: Case) -> Bools:
        """Rows by units: whether the row keeps the unit's minimum times, and runs if it must."""
        min_up, min_down = column(case, "min_up").T, column(case, "min_down").T
        initial_hours = column(case, "initial_hours", np.nan).T
        carries_on = self.begins_on == (initial_hours > 0)
        first = self.first + np.where(carries_on, np.abs(initial_hours), 0.0)
        may_switch_at_once = np.abs(initial_hours) >= np.where(initial_hours > 0, min_up, min_down)
        begins_well = (carries_on | may_switch_at_once) & (first >= np.where(self.begins_on, min_up, min_down))
        return np.asarray(
            (begins_well | np.isnan(initial_hours))
            & (self.shortest_later_run >= min_up)
            & (self.shortest_later_rest >= min_down)
            & ((self.begins_on & np.isinf(self.first)) | (column(case, "must_run").T == 0))
        )
