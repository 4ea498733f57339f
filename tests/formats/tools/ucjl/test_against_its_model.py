"""Random instances, beside UnitCommitment.jl's equations in a MILP of their own."""

from contextlib import suppress

import numpy as np
import pytest

from support.ucjl_model import random_instance, solve
from ucverify import InputError, Schedule, check, load_case

SEEDS = range(24)


def test_most_instances_are_compared():
    compared = 0
    for instance in map(random_instance, SEEDS):
        with suppress(InputError):
            load_case(instance)
            compared += solve(instance) is not None
    assert compared >= len(SEEDS) / 2


@pytest.mark.parametrize("seed", SEEDS)
def test_its_optimum_checks_and_each_commitment_costs_the_same(seed):
    instance = random_instance(seed)
    try:
        case = load_case(instance)
    except InputError as error:
        assert "changing minimum" in str(error) or "outside the unit's limits" in str(error)
        return
    solved = solve(instance)
    if solved is None:
        return
    objective, solution = solved
    result = check(case, solution, tolerance=1e-5, reference=False)
    assert result.violations == ()
    assert result.cost.total == pytest.approx(objective, abs=5e-3)
    assert float(result.claimed_cost) == pytest.approx(objective, abs=0.011)

    rng = np.random.default_rng(seed)
    for flips in (0.0, 0.1, 0.1, 0.2):
        on = {name: (np.round(row) != (rng.random(4) < flips)).tolist() for name, row in solution["Is on"].items()}
        theirs = solve(instance, on)
        ours = check(case, Schedule(on), tolerance=1e-5, reference=False)
        assert ours.feasible == (theirs is not None)
        if theirs:
            assert ours.cost.total == pytest.approx(theirs[0], abs=5e-3)
