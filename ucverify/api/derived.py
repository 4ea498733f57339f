"""The line flows, the storage levels and the items of cost that follow from a checked schedule, named for a reader."""

from dataclasses import dataclass
from math import isnan
from typing import TYPE_CHECKING

import numpy as np

from ucverify.case import Case, Floats
from ucverify.checker import line_flows, storage_levels
from ucverify.checker.itemised import PaidStart, costs_by_step, paid_starts
from ucverify.checker.operation import Operation
from ucverify.checker.power_flow import has_flows, supply_at_buses
from ucverify.schedule import Dispatched
from ucverify.tolerances import tolerances_of

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, kw_only=True, eq=False)
class NamedRows:
    """`values` has a row for each name, and a column for each step from `first_step` on. NaN is unknown."""

    names: tuple[str, ...]
    values: Floats
    first_step: int

    def to_dict(self) -> dict[str, list[float | None]]:
        rows = zip(self.names, self.values.tolist(), strict=True)
        return {name: [None if isnan(value) else value for value in row] for name, row in rows}

    def to_frame(self) -> "pd.DataFrame":
        """Its index is named as that of `Schedule.to_frame`, so that the two can be joined."""
        import pandas as pd

        steps = pd.RangeIndex(self.first_step, self.first_step + self.values.shape[1], name="hour")
        return pd.DataFrame(self.values.T, index=steps, columns=list(self.names), copy=True)


@dataclass(frozen=True)
class Derived:
    flows: NamedRows  # MW
    levels: NamedRows  # MWh, from before step 1


@dataclass(frozen=True)
class Items:
    costs: NamedRows  # $, by the names of `Cost`
    starts: list[PaidStart]


def itemise(case: Case, schedule: Dispatched, tolerance: float) -> Items:
    operation = Operation(case, schedule.on, schedule.power)
    costs = costs_by_step(operation, tolerance)
    rows = NamedRows(names=tuple(costs), values=np.array(list(costs.values())), first_step=1)
    return Items(rows, paid_starts(operation))


def derive(case: Case, power: Floats, tolerance: float) -> Derived:
    return Derived(_flows(case, power, tolerance), _levels(case, power))


def _flows(case: Case, power: Floats, tolerance: float) -> NamedRows:
    network = case.network
    if network is None or not network.lines:
        return NamedRows(names=(), values=np.empty((0, case.hours)), first_step=1)
    allowed = tolerance + tolerances_of(case).arithmetic
    flows = np.where(has_flows(case, supply_at_buses(case, power), allowed), line_flows(case, power), np.nan)
    return NamedRows(names=tuple(line.name for line in network.lines), values=flows, first_step=1)


def _levels(case: Case, power: Floats) -> NamedRows:
    if not case.storage:
        return NamedRows(names=(), values=np.empty((0, case.hours + 1)), first_step=0)
    initial, after_step = storage_levels(case, power)
    names = tuple(store.name for store in case.storage)
    return NamedRows(names=names, values=np.column_stack([initial, after_step]), first_step=0)
