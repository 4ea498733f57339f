"""The MILP against enumeration. The search runs in this process, with no heuristic to help it."""

from dataclasses import replace
from math import exp, inf

import numpy as np
import pytest

from support import edge_cases, enumerate_optimum, random_case, unit, with_other_rules
from support.scales import prove
from ucverify import Case, ExponentialStart, Start
from ucverify.models.diagnosis import plain_conflicts


def assert_proves(incumbent, optimum):
    if optimum is None:
        assert (incumbent.best, incumbent.lower_bound) == (None, inf)
    else:
        assert optimum - 0.005 <= incumbent.lower_bound <= optimum + 1e-4
        assert incumbent.cost == pytest.approx(optimum, abs=0.005)


@pytest.mark.parametrize("grouped", [True, False])
@pytest.mark.parametrize(
    ("case", "optimum"), edge_cases() + edge_cases("other-rules"), ids=lambda value: getattr(value, "name", "")
)
def test_edge_cases(case, optimum, grouped):
    assert_proves(prove(case, grouped=grouped), optimum)


@pytest.mark.parametrize("ramps", [False, True])
@pytest.mark.parametrize("seed", range(100))
def test_random_cases(seed, ramps):
    case = random_case(seed, ramps=ramps)
    optimum = enumerate_optimum(case)
    assert_proves(prove(case), optimum)
    assert_proves(prove(case, grouped=False), optimum)


@pytest.mark.parametrize("seed", range(150))
def test_random_mixtures_of_the_other_rules(seed):
    case = with_other_rules(random_case(seed, ramps=seed % 3 > 0), seed)
    optimum = enumerate_optimum(case)
    assert_proves(prove(case), optimum)
    assert_proves(prove(case, grouped=False, decompose_from=0 if seed % 2 else inf), optimum)
    assert optimum is None or not plain_conflicts(case)


def triplets(seed):
    """Three identical units with start-up and shut-down limits, and a dear one that keeps the case feasible."""
    rng = np.random.default_rng(seed)
    one = replace(random_case(seed, ramps=True).units[0], ramp_up=None, ramp_down=None, must_run=False)
    dear = unit("dear", p_min=0, p_max=400, fuel=replace(unit().fuel, linear=90), must_run=True)
    demand = np.round(3 * one.p_max * rng.uniform(0, 1, 9) + 3 * one.p_min * (seed % 2))
    return Case(
        name="c", demand=demand, units=[*(replace(one, name=name) for name in "abc"), dear], reserve=400 - demand / 2
    )


@pytest.mark.parametrize("seed", range(40))
def test_grouping_is_exact_with_start_up_and_shut_down_limits(seed):
    apart = prove(triplets(seed), grouped=False)
    assert_proves(prove(triplets(seed)), apart.cost if apart.best else None)


@pytest.mark.parametrize("seed", range(40))
def test_grouping_is_exact_under_the_other_rules(seed):
    case = with_other_rules(triplets(seed), seed)
    apart = prove(case, grouped=False)
    assert_proves(prove(case), apart.cost if apart.best else None)


@pytest.mark.parametrize("seed", range(30))
def test_decomposition_gives_true_bounds(seed):
    case = random_case(seed, ramps=True)
    assert_proves(prove(case, decompose_from=0, threads=1 + seed % 2), enumerate_optimum(case))


def test_a_capacity_short_by_less_than_the_solvers_tolerance_is_not_accepted():
    nearly = unit("nearly", p_max=1000 - 1e-4)
    case = Case(
        name="c", demand=[1000], units=[nearly, unit("dear", p_max=1000, starts=(Start(1, 5000),), initial_hours=-1)]
    )
    assert_proves(prove(case), 15_000)


def test_a_restart_pays_for_its_own_rest_although_a_longer_one_is_cheaper():
    falling = unit(starts=(Start(1, 100), Start(3, 10)))
    assert_proves(prove(Case(name="c", demand=[50, 0, 0, 0, 50, 0, 50], units=[falling])), 1500 + 10 + 100)


@pytest.mark.parametrize(("initial_hours", "first_start"), [(-3, 100 * (1 - exp(-2))), (None, 100)])
def test_exponential_start_costs_by_hand(initial_hours, first_start):
    cooling = unit(starts=ExponentialStart(7, 100, 2), initial_hours=initial_hours)
    optimum = 1000 + (7 + first_start) + (7 + 100 * (1 - exp(-1)))
    assert_proves(prove(Case(name="c", demand=[0, 50, 0, 0, 50], units=[cooling])), optimum)
