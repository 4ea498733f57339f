"""Limits on the change of a unit's output from hour to hour. A ramped unit is always alone in its group."""

from math import inf

import pyomo.core as pyo

from ucverify.models.formulation.generation import Generation


def add_ramps(generation: Generation) -> None:
    if generation.unit.ramped:
        generation.status.block.ramps = pyo.ConstraintList()
    if generation.unit.ramp_up < inf:
        _add_ramp_up(generation)
    if generation.unit.ramp_down < inf:
        _add_ramp_down(generation)


def _add_ramp_up(generation: Generation) -> None:
    """It limits reserve as well as output."""
    unit, status = generation.unit, generation.status
    rows = status.block.ramps
    if unit.initial_output is not None:
        rows.add(generation.available[0] <= (unit.initial_output + unit.ramp_up) * status.on[0])
    less_at_a_start = unit.ramp_up - generation.rising[0]
    for t in status.hours[1:]:
        most = unit.ramp_up * status.on[t] - less_at_a_start * status.start[t]
        rows.add(generation.available[t] - generation.output[t - 1] <= most)


def _add_ramp_down(generation: Generation) -> None:
    unit, status = generation.unit, generation.status
    rows = status.block.ramps
    if unit.initial_output is not None:
        rows.add(generation.output[0] >= (unit.initial_output - unit.ramp_down) * status.on[0])
    less_at_a_stop = unit.ramp_down - generation.falling[0]
    for t in status.hours[1:]:
        most = unit.ramp_down * status.on[t - 1] - less_at_a_stop * status.stop[t]
        rows.add(generation.output[t - 1] - generation.output[t] <= most)
