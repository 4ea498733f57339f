"""Limits on the change of a unit's output from hour to hour. A ramped unit is always alone in its group."""

from collections.abc import Sequence
from math import inf

import pyomo.core as pyo

from ucverify.models.formulation.generation import Generation
from ucverify.models.formulation.pyomo_types import Expression


def add_ramps(generation: Generation) -> None:
    if generation.unit.ramped:
        generation.status.block.ramps = pyo.ConstraintList()
    if generation.unit.ramp_up < inf:
        _add_ramp_up(generation)
    if generation.unit.ramp_down < inf:
        limit_fall(generation, generation.output)


def _add_ramp_up(generation: Generation) -> None:
    """It limits reserve as well as output."""
    unit, status = generation.unit, generation.status
    rows = status.block.ramps
    if unit.initial_output is not None:
        rows.add(generation.available[0] <= (unit.initial_output + unit.ramp_up) * status.on[0])
    less_at_a_start = unit.ramp_up - max(unit.startup_ceiling, 0.0)
    for t in status.hours[1:]:
        most = unit.ramp_up * status.on[t] - less_at_a_start * status.start[t]
        rows.add(generation.available[t] - generation.output[t - 1] <= most)


def limit_fall(generation: Generation, level: Sequence[Expression]) -> None:
    """Hold each hour's `level` within a ramp down of the output in the hour before."""
    unit, status = generation.unit, generation.status
    rows = status.block.ramps
    if unit.initial_output is not None:
        rows.add(level[0] >= (unit.initial_output - unit.ramp_down) * status.on[0])
    less_at_a_stop = unit.ramp_down - max(unit.last_output, 0.0)
    for t in status.hours[1:]:
        most = unit.ramp_down * status.on[t - 1] - less_at_a_stop * status.stop[t]
        rows.add(generation.output[t - 1] - level[t] <= most)
