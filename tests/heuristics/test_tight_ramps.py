"""Very tight ramps, on cases that are drawn together with a schedule that the checker accepts."""

import runpy
from dataclasses import replace

import numpy as np
import pytest

from support import ROOT, unit
from support.enumeration import STRICT
from support.searches import unscaled
from ucverify import Case, NoAnswerError, Quadratic, solve
from ucverify.case import Start
from ucverify.checker import verify
from ucverify.heuristics.kernel.problem import compile_problem
from ucverify.heuristics.kernel.random_numbers import new_keys
from ucverify.heuristics.memetic.anneal import Annealer
from ucverify.heuristics.repair.look_ahead import LookAhead

tight_case = runpy.run_path(str(ROOT / "benchmarks" / "tight_ramps.py"))["tight_case"]
under_both_rules = pytest.mark.parametrize("other_rules", [False, True])


def problem_of(case):
    """In the case's own units."""
    return compile_problem(case, unscaled(case))


def slow_pair(demand):
    """The first unit can hardly move, so the second has to stop and start to follow demand."""
    shared = {"initial_hours": 2, "starts": (Start(1, 20),)}
    first = unit("G1", p_min=42, p_max=72, fuel=Quadratic(50, 20, 0.01), initial_power=47, ramp_up=2, ramp_down=3)
    second = unit("G2", p_min=9, p_max=68, fuel=Quadratic(50, 18, 0.01), initial_power=21, ramp_up=1, ramp_down=7)
    return Case(name="slow", demand=demand, units=[replace(first, **shared), replace(second, **shared)])


@under_both_rules
def test_no_estimate_refuses_or_overprices_a_feasible_commitment(other_rules):
    for seed in range(80):
        case, on, power = tight_case(seed, other_rules)
        problem = problem_of(case)
        assert not LookAhead(problem).judge(on[np.newaxis]).ruled_out[0], seed
        annealer = Annealer(problem, new_keys(np.random.default_rng(0), 1))
        assert annealer.load(on) <= verify(case, on, power, STRICT).cost.total + 1e-6, seed
        assert np.array_equal(annealer.commitment, on), seed


@under_both_rules
def test_the_checker_accepts_what_the_look_ahead_serves_at_its_cost(other_rules):
    served = 0
    for seed in range(60):
        case, on, _ = tight_case(seed, other_rules)
        look_ahead = LookAhead(problem_of(case))
        for flipped in np.random.default_rng(seed).random((3, 1, *on.shape)) < 0.03:
            outlook = look_ahead.judge(on ^ flipped)
            if outlook.cost[0] < np.inf:
                verdict = verify(case, outlook.commitment[0], look_ahead.power, STRICT)
                assert verdict.feasible, seed
                assert outlook.cost[0] == pytest.approx(verdict.cost.total, abs=1e-6), seed
                served += 1
    assert served > 60


@under_both_rules
def test_the_last_resort_finds_a_schedule_after_a_single_candidate(other_rules):
    for seed in range(8):
        result = solve(tight_case(seed, other_rules).case, evaluations=1)
        assert result.feasible and result.evaluations == 1
        assert result.history[-1] == (1, result.cost.total)


@pytest.mark.parametrize(
    ("method", "limit"), [("bcso", {"iterations": 5}), ("memetic", {"iterations": 5}), ("bcso", {"time_limit": 2})]
)
def test_a_unit_that_must_stop_and_start_to_follow_demand(method, limit):
    result = solve(slow_pair((63, 66, 53, 59, 52)), method=method, **limit)
    assert result.cost.total == pytest.approx(6339.17, abs=0.005)


def test_a_case_that_only_its_ramps_make_infeasible_is_still_no_answer():
    with pytest.raises(NoAnswerError, match="hour 3"):
        solve(slow_pair((63, 66, 100)), iterations=2)
