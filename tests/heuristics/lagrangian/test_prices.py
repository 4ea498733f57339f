from dataclasses import replace

import numpy as np
import pytest

from support import SHARED, enumerate_optimum, needs_shared, random_case, unit
from support.floors import floor
from support.peer import PEER_BOUND, PEER_COST
from support.searches import dual_of
from ucverify.case import Case, Quadratic
from ucverify.cases import bundled_case
from ucverify.cases.generated import ramped_fleet
from ucverify.formats import load_case
from ucverify.heuristics.prices import find_prices


@pytest.mark.parametrize("ramps", [False, True])
def test_the_dynamic_programme_agrees_with_the_checkers_at_any_prices(ramps):
    compared = 0
    for seed in range(150):
        rng = np.random.default_rng(seed)
        case = random_case(seed, ramps=ramps, units=5, hours=int(rng.integers(1, 20)))
        prices = np.array([rng.normal(20, 25, case.hours), rng.normal(0, 4, case.hours).clip(0)])
        expected = floor(case, *prices)
        if np.isfinite(expected):
            assert dual_of(case)(prices).floor == pytest.approx(expected, abs=1e-6), seed
            compared += 1
    assert compared > 100


def test_the_slope_is_a_subgradient():
    for seed in range(60):
        rng, dual = np.random.default_rng(seed), dual_of(random_case(seed, units=4, hours=9))
        here = rng.uniform(0, [[50], [5]], (2, 9))
        value, slope = dual(here)
        for size in (1e-3, 1, 30):
            there = (here + size * rng.normal(size=here.shape)).clip([[-np.inf], [0]])
            assert dual(there).floor <= value + (slope * (there - here)).sum() + 1e-6, seed


def test_one_marginal_unit_sets_the_price():
    units = unit("cheap", p_min=0), unit("dear", p_min=0, fuel=Quadratic(0, 20, 0.05))
    energy, _ = find_prices(Case(name="two", demand=(50, 150), units=units))
    assert energy == pytest.approx([10, 25], abs=0.01)


@pytest.mark.parametrize(
    ("name", "optimum", "gap"), [("kazarlis100", 5_597_770.34, 7e-4), ("kazarlis1000", 55_946_150.35, 2e-4)]
)
def test_the_floor_is_close_under_the_optimum(name, optimum, gap):
    case = bundled_case(name)
    assert optimum / (1 + gap) < floor(case, *find_prices(case)) < optimum


def test_no_nearby_prices_do_better_and_the_floor_is_under_the_optimum():
    for seed in range(25):
        case, rng = random_case(seed), np.random.default_rng(seed)
        prices, optimum = np.array(find_prices(case)), enumerate_optimum(case)
        assert np.isfinite(prices).all() and (prices[1] >= 0).all()
        if optimum is not None:
            found = floor(case, *prices)
            assert found <= optimum + 1e-6
            for _ in range(10):
                nearby = (prices + rng.normal(0, 0.3, prices.shape)).clip([[-np.inf], [0]])
                assert floor(case, *nearby) <= found + 1e-3, seed


@pytest.mark.parametrize(
    "changes",
    [{"p_max": 20}, {"p_min": 90, "must_run": True}, {"must_run": True, "initial_hours": -1, "min_down": 3}],
)
def test_an_infeasible_case_gets_finite_prices(changes):
    case = Case(name="none", demand=(50, 60), units=(unit(**changes),))
    assert np.isfinite(find_prices(case)).all()
    assert floor(case, *find_prices(case)) > 1e6


def test_a_long_horizon_is_as_tight_as_a_day():
    day = bundled_case("kazarlis100")
    week = replace(day, demand=day.demand * 7)
    assert floor(week, *find_prices(week)) > 0.998 * 7 * floor(day, *find_prices(day))


def test_prices_repeat_and_a_time_limit_of_zero_still_gives_some():
    case = bundled_case("kazarlis10")
    assert np.array_equal(find_prices(case), find_prices(case))
    assert 0 < floor(case, *find_prices(case, time_limit=0)) < floor(case, *find_prices(case))


def test_the_floor_of_a_ramped_fleet_is_within_a_percent_of_a_peers_bound():
    case = ramped_fleet()
    assert 0.99 * PEER_BOUND < floor(case, *find_prices(case)) < PEER_COST


@needs_shared
def test_a_real_system():
    case = load_case(SHARED / "data/pglib-uc/ca/2014-09-01_reserves_3.json")
    assert 48_380 < floor(case, *find_prices(case)) < 48_430.44
