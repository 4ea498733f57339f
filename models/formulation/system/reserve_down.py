"""Downward reserve: the room between the units' output and the least that they could make instead."""

from collections.abc import Sequence
from math import inf

import pyomo.core as pyo

from ucverify.case import Case
from ucverify.models.formulation.generation import Generation
from ucverify.models.formulation.pyomo_types import Expression, Model
from ucverify.models.formulation.ramps import limit_fall


def add_reserve_down(model: Model, case: Case, fleet: Sequence[Generation], *, elastic: bool) -> None:
    """The elastic model may miss it."""
    hours = range(case.hours)
    required = case.required_reserve_down.tolist()
    deliverable = case.reserve_rule != "capacity"
    rooms = [_room_below(generation, deliverable=deliverable) for generation in fleet if generation.unit.gives_reserve]
    if not rooms:  # a row needs a variable
        model.no_room = pyo.Var(hours, bounds=(0, 0))
        rooms.append(list(model.no_room.values()))
    if elastic:
        model.no_reserve_down = pyo.Var(hours, bounds=(0, None))
        rooms.append(list(model.no_reserve_down.values()))
    model.reserve_down = pyo.Constraint(hours, rule=lambda _, t: sum(room[t] for room in rooms) >= required[t])


def _room_below(generation: Generation, *, deliverable: bool) -> list[Expression]:
    unit, status = generation.unit, generation.status
    lowest = [unit.in_step(t).least * status.on[t] if unit.steps else 0.0 for t in status.hours]
    if deliverable and any(unit.in_step(t).ramp_down < inf for t in status.hours):
        block = status.block
        block.lowest = pyo.Var(status.hours, bounds=(0, unit.span))
        for t in status.hours:
            if unit.in_step(t).least:
                block.ramps.add(block.lowest[t] >= lowest[t])
        lowest = list(block.lowest.values())
        limit_fall(generation, lowest)
    return [output - least for output, least in zip(generation.output, lowest, strict=True)]
