"""The MILP. `build_model` hands it to you as a Pyomo model; docs/bounds.md names its components."""

from ucverify.case import Case
from ucverify.models.formulation.pyomo_types import Model

__all__ = ["build_model"]


def build_model(case: Case, *, grouped: bool = False, fuel_error: float = 1e-5) -> Model:
    """Build the MILP of a case, in the case's own units.

    Args:
        case: The problem.
        grouped: Whether identical units share one integer variable an hour, which solves much faster.
        fuel_error: A quadratic curve gets tangents, 12 at most, until they are within this share of an hour's cost at
            full output.

    Returns:
        A Pyomo `ConcreteModel` whose optimum is a lower bound on the case's, and equals it for piecewise costs.
        `model.group[g]` is the block of the units named in its `members`.

    Raises:
        InputError: The case uses a feature that the MILP does not support.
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
