"""The rows of a unit whose limits vary in time, or that has floors. They tighten those of its own limits."""

import pyomo.core as pyo

from ucverify.models.formulation.generation import Generation


def add_step_limits(generation: Generation) -> None:
    unit, status = generation.unit, generation.status
    if not unit.steps:
        return
    rows = status.block.step_limits = pyo.ConstraintList()
    for t, limits in enumerate(unit.steps):
        on, output, available = status.on[t], generation.output[t], generation.available[t]
        starts = status.start[t]
        stops = status.stop[t + 1] if t + 1 < len(unit.steps) else None
        if limits.status is not None:
            on.setlb(int(limits.status))
            on.setub(int(limits.status))
        if limits.least:
            rows.add(output >= limits.least * on)
        if limits.most < unit.span:
            rows.add(available <= limits.most * on)
        if limits.startup_floor:
            rows.add(output >= limits.startup_floor * starts)
        if limits.startup_ceiling < min(unit.startup_ceiling, limits.most):
            rows.add(available <= limits.most * on - (limits.most - limits.startup_ceiling) * starts)
        if stops is None:
            continue
        if limits.shutdown_floor:
            rows.add(output >= limits.shutdown_floor * stops)
        if limits.shutdown_ceiling < min(unit.shutdown_ceiling, limits.most):
            rows.add(available <= limits.most * on - (limits.most - limits.shutdown_ceiling) * stops)
        if limits.last_output < min(unit.last_output, limits.shutdown_ceiling, limits.most):
            rows.add(output <= limits.most * on - (limits.most - limits.last_output) * stops)
