"""The commitment that comes nearest to serving a case that has no schedule."""

from collections.abc import Callable

import numpy as np

from ucverify.case import Bools, Case, Floats
from ucverify.models.formulation.groups import group_units
from ucverify.models.formulation.model import formulate
from ucverify.models.formulation.splitting import split
from ucverify.models.formulation.tangents import Tangents
from ucverify.models.solver.highs import solve_mip
from ucverify.models.solver.matrix import compile_model
from ucverify.models.solver.scaling import ScaledCase


def nearest_commitments(case: Case, threads: int, report: Callable[[Bools], None]) -> None:
    """Report commitments that obey every unit's own rules, and miss demand and reserve by ever fewer MW."""
    case = ScaledCase(case).case
    groups = group_units(case)
    matrix, layout = compile_model(formulate(case, groups, Tangents(groups, case.hours, 1.0), elastic=True))

    def found(solution: Floats) -> None:
        report(split(groups, np.rint(solution[layout.status]).astype(np.int64)))

    outcome = solve_mip(matrix, {"threads": threads, "mip_rel_gap": 0.01, "mip_max_nodes": 1000}, on_solution=found)
    if outcome.solution is not None:
        found(outcome.solution)
