"""The MILP. `build_model` hands it to you as a Pyomo model; docs/bounds.md names its components."""

from typing import Any

from ucverify.case import Case

__all__ = ["build_model"]


def build_model(case: Case, *, grouped: bool = False, fuel_error: float = 1e-5) -> Any:
    """A Pyomo `ConcreteModel` whose optimum is a lower bound on the case's, and equals it for piecewise costs.

    `model.group[g]` is a block for unit g or, if `grouped`, for the identical units named in its `members`.
    Quadratic curves get tangents until they are within `fuel_error` times an hour's cost at full output (12 at most).
    """
    import pyomo.environ  # noqa: F401 (registers the file writers and solvers)

    from ucverify.models.formulation.groups import group_units
    from ucverify.models.formulation.model import formulate
    from ucverify.models.formulation.tangents import Tangents

    groups = group_units(case, grouped=grouped)
    model = formulate(case, groups, Tangents(groups, case.hours, fuel_error))
    for block, group in zip(model.group.values(), groups, strict=True):
        block.members = tuple(case.units[index].name for index in group.members)
    return model
