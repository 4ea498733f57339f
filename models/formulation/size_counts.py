"""Integer variables that count the running units of about one size, and of each size and less.

They cut nothing off. But units of one size stand in for each other in the reserve row, so a branch on how many run
moves the bound where a branch on which one runs does not.
"""

from collections.abc import Sequence
from itertools import accumulate

import pyomo.core as pyo

from ucverify.models.formulation.groups import Group
from ucverify.models.formulation.pyomo_types import Expression, Model

_SIZE_RATIO = 1.2  # of the largest to the smallest unit in a class
_MOST_GROUPS = 50  # in one count; longer rows only slow the simplex


def add_size_counts(model: Model, groups: Sequence[Group], hours: range) -> None:
    classes = _size_classes(groups)
    candidates = dict.fromkeys(map(tuple, [*classes, *accumulate(classes)]))
    counted = [members for members in candidates if 1 < len(members) <= _MOST_GROUPS]
    most = [sum(groups[g].size for g in members) for members in counted]

    def definition(_: Model, k: int, t: int) -> Expression:
        return sum(model.group[g].on[t] for g in counted[k]) == model.size_count[k, t]

    counts = range(len(counted))
    model.size_count = pyo.Var(counts, hours, within=pyo.Integers, bounds=lambda _, k, t: (0, most[k]))
    model.size_counts = pyo.Constraint(counts, hours, rule=definition)


def _size_classes(groups: Sequence[Group]) -> list[list[int]]:
    """The groups that are free to switch, from the smallest units to the largest."""
    p_max = [group.unit.p_min + group.unit.span for group in groups]
    free = [g for g, group in enumerate(groups) if not group.unit.must_run]
    classes: list[list[int]] = []
    for g in sorted(free, key=lambda g: p_max[g]):
        if not classes or p_max[g] > _SIZE_RATIO * p_max[classes[-1][0]]:
            classes.append([])
        classes[-1].append(g)
    return classes
