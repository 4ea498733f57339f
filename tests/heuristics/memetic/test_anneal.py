"""The annealer's incremental pricing, against the checker and the exact dispatch."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from support import OPTIMAL_10, price_commitment, random_case, with_other_rules
from support.searches import unscaled
from ucverify.case import Quadratic
from ucverify.cases import bundled_case
from ucverify.errors import NoAnswerError
from ucverify.heuristics.kernel.problem import compile_problem
from ucverify.heuristics.kernel.random_numbers import new_keys
from ucverify.heuristics.lagrangian.unit_dp import respond
from ucverify.heuristics.memetic.anneal import Annealer, Batch
from ucverify.heuristics.memetic.switch_lists import Span

under_both_rules = pytest.mark.parametrize("other_rules", [False, True])


def annealer_of(case):
    """In the case's own units, with a commitment that keeps every unit's rules."""
    problem = compile_problem(case, unscaled(case))
    annealer = Annealer(problem, new_keys(np.random.default_rng(0), 1))
    annealer.load(respond(problem, np.zeros((2, case.hours))).on)
    return annealer


def possible_cases(count, other_rules, **options):
    for seed in range(count):
        case = random_case(seed, **options)
        case = with_other_rules(case, seed) if other_rules else case
        try:
            yield case, annealer_of(case)
        except NoAnswerError:  # a must-run unit that cannot start
            continue


def cost_of(annealer, on):
    """None if an hour is short, or a row was refused."""
    cost = annealer.load(on.copy())
    return cost if cost < np.inf and np.array_equal(annealer.commitment, on) else None


def every_commitment(case):
    for bits in product([False, True], repeat=len(case.units) * case.hours):
        on = np.reshape(bits, (-1, case.hours))
        if all(row.all() for row, unit in zip(on, case.units, strict=True) if unit.must_run):
            yield on


def test_the_known_optimum_is_priced_to_the_cent():
    assert cost_of(annealer_of(bundled_case("kazarlis10")), OPTIMAL_10) == pytest.approx(563_937.69, abs=0.005)


@under_both_rules
def test_without_ramps_verdict_and_cost_are_the_checkers(other_rules):
    feasible = 0
    for case, annealer in possible_cases(40, other_rules, units=2, hours=3):
        for on in every_commitment(case):
            expected = price_commitment(case, on)
            assert cost_of(annealer, on) == pytest.approx(expected, abs=1e-6), case
            feasible += expected is not None
    assert feasible > 100


def test_with_ramps_no_feasible_commitment_is_refused_or_overpriced():
    feasible = 0
    for case, annealer in possible_cases(25, other_rules=False, ramps=True, units=2, hours=3):
        for on in every_commitment(case):
            if (exact := price_commitment(case, on)) is not None:
                assert cost_of(annealer, on) <= exact + 1e-4, case
                feasible += 1
    assert feasible > 30


def test_a_thinned_grid_is_still_close():
    case = bundled_case("kazarlis1000")
    rng = np.random.default_rng(0)
    units = [
        replace(unit, fuel=Quadratic(*(value * rng.uniform(0.9, 1.1) for value in vars(unit.fuel).values())))
        for unit in case.units
    ]
    case = replace(case, units=units)
    on = np.tile(OPTIMAL_10, (100, 1))
    assert cost_of(annealer_of(case), on) == pytest.approx(price_commitment(case, on), rel=2e-6)


@under_both_rules
@pytest.mark.parametrize("ramps", [False, True])
def test_after_many_moves_the_state_equals_a_fresh_one(ramps, other_rules):
    moved = 0
    for case, annealer in possible_cases(40, other_rules, ramps=ramps, units=7, hours=14):
        free = np.flatnonzero(annealer.tables.units["on_until"] < case.hours)
        batch = Batch(
            moves=5000,
            lenient_moves=2500,
            first_temperature=1000.0,
            last_temperature=100.0,
            first_hour=0,
            candidates=np.tile(free, (case.hours, 1)),
            judged_until=case.hours,
        )
        annealer.state.weights["penalty"] = 1
        annealer.state.weights["least_penalty"] = 1
        start = annealer.commitment
        best = start.copy()
        cost = annealer.anneal(batch, best, np.inf)

        fresh = annealer_of(case)
        fresh.load(annealer.commitment)
        assert np.array_equal(fresh.state.phase, annealer.state.phase), case  # so every row keeps its unit's rules
        for name in set(fresh.state.hours.dtype.names) - {"grid_point"}:  # several points may meet the same demand
            assert fresh.state.hours[name] == pytest.approx(annealer.state.hours[name], abs=1e-6), name
        assert fresh.state.switching_cost == pytest.approx(annealer.state.switching_cost)
        if cost < np.inf:
            assert cost == pytest.approx(cost_of(fresh, best) if ramps else price_commitment(case, best))
            moved += not np.array_equal(start, best)
    assert moved > 5


@under_both_rules
@pytest.mark.parametrize("ramps", [False, True])
def test_moves_in_a_window_keep_the_rules_and_costs_of_the_whole_horizon(ramps, other_rules):
    moved = 0
    for case, annealer in possible_cases(8, other_rules, ramps=ramps, units=5, hours=90):
        fresh = annealer_of(case)
        annealer.state.weights["penalty"] = 1
        annealer.state.weights["least_penalty"] = 1
        for begin in (0, 40, 10, 50, 25):
            start = annealer.commitment
            fresh.load(start)
            annealer.load(start, Span(begin, begin + 40))
            left_out = fresh.cost - annealer.cost
            batch = Batch(
                moves=2000,
                lenient_moves=2000,
                first_temperature=1000.0,
                last_temperature=1000.0,
                first_hour=begin + 12,
                candidates=np.tile(np.arange(len(case.units)), (16, 1)),
                judged_until=case.hours,
            )
            annealer.anneal(batch, start.copy(), np.inf)

            fresh.load(annealer.commitment)
            assert np.array_equal(fresh.state.phase, annealer.state.phase), case
            assert annealer.cost + left_out == pytest.approx(fresh.cost), case
            moved += not np.array_equal(start, annealer.commitment)
    assert moved > 10
