"""What running units can produce, and hold in reserve. All outputs are MW above minimum."""

from collections.abc import Sequence
from math import inf

import pyomo.core as pyo

from ucverify.models.formulation.commitment import Status
from ucverify.models.formulation.pyomo_types import Expression
from ucverify.models.formulation.trajectories import Weights, trajectory, weighted_rows


class Generation:
    """Adds a group's output and its limits to its block.

    Attributes:
        output: For each hour, what the group makes.
        available: The most that output plus deliverable reserve can be.
        ceiling: A limit on `available` that depends on the commitment alone.
        rising: The ceilings on output in the hours after a start.
        falling: Those in the hours before a stop, from the last hour backwards.
    """

    def __init__(self, status: Status) -> None:
        self.status = status
        self.unit = unit = status.group.unit
        block, hours = status.block, status.hours
        most = unit.span * status.group.size
        block.output = pyo.Var(hours, bounds=(0, most))
        self.output: list[Expression] = list(block.output.values())
        self.rising = trajectory(unit, unit.startup_ceiling, unit.ramp_up, len(hours))
        self.falling = trajectory(unit, unit.last_output, unit.ramp_down, len(hours))

        # A ramp down limits output, but not reserve.
        last_hour_only = trajectory(unit, unit.shutdown_ceiling, inf, 1)
        available_rows = self._rows_of_lost_capacity(last_hour_only)
        output_rows = [row for row in self._rows_of_lost_capacity(self.falling) if row not in available_rows]

        block.limits = pyo.ConstraintList()
        self.ceiling = [unit.span * status.on[t] - available_rows[0].sum_at(status, t) for t in hours]
        self.available = self.ceiling
        depends_on_outputs = unit.ramp_up < inf or (unit.returnable and unit.ramp_down < inf)
        if depends_on_outputs or unit.steps or len(available_rows) > 1:
            block.available = pyo.Var(hours, bounds=(0, most))
            self.available = list(block.available.values())
            self._limit(self.available, available_rows)
        for t in hours:
            block.limits.add(self.output[t] <= self.available[t])
        self._limit(self.output, output_rows)

    def _rows_of_lost_capacity(self, falling: Sequence[float]) -> list[Weights]:
        return weighted_rows(self.unit, self.rising, falling, lambda ceiling: self.unit.span - ceiling)

    def _limit(self, variables: Sequence[Expression], rows: Sequence[Weights]) -> None:
        status = self.status
        for row in rows:
            for t in status.hours:
                status.block.limits.add(variables[t] + row.sum_at(status, t) <= self.unit.span * status.on[t])
