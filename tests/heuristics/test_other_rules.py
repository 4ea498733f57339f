"""The searches under ramps while on, capacity and downward reserve, no history, and exponential starts."""

from dataclasses import replace

import numpy as np
import pytest

from support import edge_cases, enumerate_optimum, price_commitment, random_case, unit, with_other_rules
from support.floors import floor
from support.searches import dual_of, solved_or_none
from ucverify import Case, Quadratic, Renewable, load_case, solve
from ucverify.case import ExponentialStart, Start
from ucverify.checker import floor_at
from ucverify.heuristics import METHODS
from ucverify.heuristics.evaluator import Evaluator
from ucverify.heuristics.prices import find_prices, search_prices

DEAR = Quadratic(100, 30, 0)
BUDGETS = {"bcso": {}, "memetic": {"iterations": 12}}


def least_cost(case, method):
    result = solved_or_none(case, method=method, **BUDGETS[method])
    return None if result is None else result.cost.total


@pytest.mark.parametrize("method", BUDGETS)
@pytest.mark.parametrize(("case", "optimum"), edge_cases("other-rules"), ids=lambda value: getattr(value, "name", ""))
def test_the_known_optima_are_reached(case, optimum, method):
    assert least_cost(case, method) == pytest.approx(optimum, abs=0.005)


@pytest.mark.parametrize("method", BUDGETS)
def test_tiny_cases_against_enumeration(method):
    solvable = 0
    optimal = 0
    for seed in range(10):
        case = with_other_rules(random_case(seed, ramps=seed % 2), seed)
        optimum = enumerate_optimum(case)
        if optimum is not None:
            cost = least_cost(case, method)
            assert cost >= optimum - 1e-3, seed
            solvable += 1
            optimal += cost < optimum + 0.01
    assert optimal >= solvable - 1 > 3


@pytest.mark.parametrize("method", METHODS)
def test_every_method_takes_all_the_rules_at_once(method):
    day = load_case("kazarlis10")
    cooling = ExponentialStart(100, 900, 4)
    units = [replace(u, initial_hours=None, starts=cooling, ramp_up=u.p_max / 3, ramp_down=50) for u in day.units]
    down = [0.3 * demand for demand in day.demand]
    case = replace(day, units=units, reserve_down=down, ramp_rule="while_on", reserve_rule="capacity")
    assert solve(case, method=method, population=10, iterations=3).feasible


@pytest.mark.parametrize("on", [(1, 0, 0, 0), (0, 1, 1, 1), (1, 1, 1, 1), (0, 0, 0, 0)])
def test_with_no_history_the_first_run_or_rest_is_long_enough_and_free(on):
    starts = Start(3, 7), Start(50, 900)
    free = unit("free", min_up=3, min_down=3, initial_hours=None, starts=starts, stop_cost=40)
    case = Case(name="first", demand=(50,) * 4, units=[unit(must_run=True), free])
    result = Evaluator(case).repair([(1,) * 4, on], trim=False)
    assert tuple(result.commitment[0, 1]) == on
    assert result.cost[0] == pytest.approx(2000 + {(1, 0): 40, (0, 1): 900}.get(on[:2], 0))


def test_the_repair_stops_a_unit_to_make_room_below():
    case = Case(name="low", demand=(50,), reserve_down=(35,), units=[unit("A"), unit("B", fuel=DEAR)])
    result = Evaluator(case).repair(np.ones((2, 1)), trim=False)
    assert result.shortfall[0] == 0 and result.commitment[0, :, 0].tolist() == [1, 0]


def test_wind_gives_way_to_downward_reserve():
    case = Case(name="wind", demand=(60,), reserve_down=(25,), units=[unit()], renewables=[Renewable("W", (0,), (80,))])
    evaluator = Evaluator(case)
    on = evaluator.repair([[0]]).commitment[0]
    assert evaluator.dispatch(on)[:, 0] == pytest.approx([35, 25])


@pytest.mark.parametrize(("rule", "second_unit_runs"), [("deliverable", True), ("capacity", False)])
def test_the_repair_counts_reserve_by_the_rule_of_the_case(rule, second_unit_runs):
    units = unit("slow", ramp_up=5, initial_power=50), unit("dear", fuel=DEAR, initial_hours=-1)
    case = Case(name="reserve", demand=(50,), reserve=(40,), units=units, reserve_rule=rule)
    result = Evaluator(case).repair([[1], [0]], trim=False)
    assert result.commitment[0, 1, 0] == second_unit_runs
    assert result.cost[0] == pytest.approx(price_commitment(case, result.commitment[0]))


def test_the_dual_agrees_with_the_checkers_floor_and_has_a_subgradient():
    compared = 0
    for seed in range(80):
        rng = np.random.default_rng(seed)
        case = with_other_rules(random_case(seed, ramps=seed % 2, units=5, hours=int(rng.integers(1, 20))), seed)
        dual = dual_of(case)
        here, there = rng.normal(0, 8, (2, *dual.merit_prices.shape)).clip(0)
        here[0] = rng.normal(20, 25, case.hours)
        expected = floor(case, *here)
        if np.isfinite(expected):
            value, slope = dual(here)
            assert value == pytest.approx(expected, abs=1e-5), seed
            assert floor(case, *there) <= value + (slope * (there - here)).sum() + 1e-5, seed
            compared += 1
    assert compared > 50


def test_downward_reserve_gets_a_price_only_if_there_is_some():
    # The unit must make 25 MW at 10 $/MWh, although the wind could serve all.
    wind = Renewable("W", (0,), (80,))
    case = Case(name="wind", demand=(60,), reserve_down=(25,), units=[unit(p_min=0)], renewables=[wind])
    prices = search_prices(case)
    assert prices.reserve_down == pytest.approx([10], abs=0.01)
    assert floor_at(case, prices) == pytest.approx(250, abs=0.01)
    assert floor(case, *find_prices(case)) == pytest.approx(0, abs=0.01)
    assert search_prices(replace(case, reserve_down=(0,))).reserve_down is None
