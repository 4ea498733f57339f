"""The commitment that comes nearest to serving a case that has no schedule, or the units that have no plan at all."""

from bisect import bisect_left
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from math import inf

from ucverify.case import Bools, Case, Floats, Unit, UnitSeries
from ucverify.models.formulation.groups import group_units
from ucverify.models.formulation.model import formulate
from ucverify.models.solver.highs import solve_mip
from ucverify.models.solver.matrix import compile_model
from ucverify.models.solver.scaling import ScaledCase
from ucverify.models.solver.splitting import split

_NEAR_ENOUGH = {"mip_rel_gap": 0.01, "mip_max_nodes": 1000}


def nearest_commitments(case: Case, threads: int, report: Callable[[Bools], None]) -> None:
    """Report commitments that obey every unit's own rules, and miss demand and reserve by ever fewer MW."""
    scaled = ScaledCase(case).case
    groups = group_units(scaled)
    matrix, index = compile_model(formulate(scaled, groups, tangents=None))

    def found(solution: Floats) -> None:
        report(split(groups, index.counts(solution)))

    outcome = solve_mip(matrix, {"threads": threads, **_NEAR_ENOUGH}, on_solution=found)
    if outcome.solution is not None:
        found(outcome.solution)


def units_without_a_plan(case: Case) -> Iterator[str]:
    """A sentence for each unit whose own limits, floors and fixed status contradict each other."""
    scaled = ScaledCase(case).case
    for unit in scaled.units:
        may_conflict = unit.series or unit.startup_floor or unit.shutdown_floor
        if may_conflict and _has_no_plan(scaled, unit, scaled.hours):
            steps = range(1, scaled.hours + 1)
            last = steps[bisect_left(steps, True, key=partial(_has_no_plan, scaled, unit))]
            yield f"{unit.name} cannot keep its own limits, ramps and status up to {case.step} {last}"


def _has_no_plan(case: Case, unit: Unit, steps: int) -> bool:
    """Within the first `steps`."""
    series = unit.series and UnitSeries(**{key: values and values[:steps] for key, values in vars(unit.series).items()})
    alone = Case(
        name="alone", demand=(0.0,) * steps, units=(replace(unit, series=series, bus=None),), ramp_rule=case.ramp_rule
    )
    matrix, _ = compile_model(formulate(alone, group_units(alone), tangents=None))
    return solve_mip(matrix, {"threads": 1, "mip_max_improving_sols": 1}).bound == inf
