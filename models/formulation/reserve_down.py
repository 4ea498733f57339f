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
    rooms = [_room_below(generation, deliverable=case.reserve_rule == "deliverable") for generation in fleet]
    if elastic:
        model.no_reserve_down = pyo.Var(hours, bounds=(0, None))
        rooms.append(list(model.no_reserve_down.values()))
    model.reserve_down = pyo.Constraint(hours, rule=lambda _, t: sum(room[t] for room in rooms) >= required[t])


def _room_below(generation: Generation, *, deliverable: bool) -> list[Expression]:
    if not deliverable or generation.unit.ramp_down == inf:
        return generation.output
    block = generation.status.block
    block.lowest = pyo.Var(generation.status.hours, bounds=(0, generation.unit.span))
    lowest = list(block.lowest.values())
    limit_fall(generation, lowest)
    return [output - least for output, least in zip(generation.output, lowest, strict=True)]
