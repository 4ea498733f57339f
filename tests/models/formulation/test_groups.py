from dataclasses import replace

import numpy as np
import pytest

from support import unit
from ucverify import Case, Start, load_case
from ucverify.checker import verify
from ucverify.models.formulation.groups import group_units
from ucverify.models.solver.splitting import count, split


def test_identical_units_are_found_whatever_their_names_and_order():
    case = load_case("kazarlis40")
    order = np.random.default_rng(0).permutation(40)
    mixed = replace(case, units=[replace(case.units[g], name=f"n{i}") for i, g in enumerate(order)])
    assert sorted(sorted(order[list(group.members)] % 10) for group in group_units(mixed)) == [
        [g] * 4 for g in range(10)
    ]


@pytest.mark.parametrize(
    ("first", "second", "groups"),
    [
        ({"ramp_up": 20}, {"ramp_up": 20}, 2),
        ({"ramp_up": 90}, {}, 1),  # cannot bind
        ({"initial_hours": 1, "min_up": 3}, {"initial_hours": 2, "min_up": 3}, 2),
        ({"initial_hours": 3, "min_up": 3}, {"initial_hours": 9, "min_up": 3}, 1),
        ({"initial_power": 20, "shutdown_limit": 30}, {"initial_power": 40, "shutdown_limit": 30}, 2),
    ],
)
def test_units_are_grouped_only_where_that_is_exact(first, second, groups):
    assert len(group_units(Case(name="c", demand=[50] * 4, units=[unit("a", **first), unit("b", **second)]))) == groups


def test_splitting_gives_each_start_the_stop_that_is_cheapest_overall():
    # Stops in hours 1 and 3, starts in hours 4 and 6: both are hot only if the older stop goes first.
    twins = [unit(name, starts=(Start(1, 10), Start(4, 1000))) for name in "ab"]
    wasteful = np.array([[0, 0, 0, 0, 0, 1], [1, 1, 0, 1, 1, 1]], dtype=bool)
    case = Case(name="c", demand=10 * wasteful.sum(axis=0), units=twins)
    groups = group_units(case)
    on = split(groups, count(groups, wasteful))
    verdict = verify(case, on, 10.0 * on)
    assert (verdict.feasible, verdict.cost.startup) == (True, 20)
