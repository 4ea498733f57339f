"""The commitment that comes nearest to serving a case that has no schedule."""

from collections.abc import Callable

from ucverify.case import Bools, Case, Floats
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
