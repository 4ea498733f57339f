"""The same case in other units of money and power gets the same answers."""

import numpy as np
import pytest

from support import FIELD, OPTIMAL_10, ROOT, edge_cases, unit
from support.floors import floor
from support.scales import disagreements, draw, prove, rescaled
from ucverify import Case, InputError, Piecewise, Quadratic, Schedule, Start, bound, check, load_case, solve
from ucverify.cases.generated import ramped_fleet
from ucverify.heuristics.evaluator import Evaluator
from ucverify.heuristics.prices import find_prices
from ucverify.tolerances import tolerances_of

KAZARLIS = load_case("kazarlis10")
OPTIMUM = 563_937.6875
SCALES = [(1e-6, 1), (1e9, 1), (1, 1e-3), (1, 1e3), (1e-6, 1e-4), (1e9, 1e-4), (1e-6, 1e3), (16_000, 1e3)]


# On these the proof once stalled a hair below the optimum, or the dispatch LP failed.
HARD_SEEDS = [1364, 2199, 3299, 4081, 7134, 7613, 7645, 7676, 8210, 9113, 13114, 16649]


@pytest.mark.parametrize("seed", [*range(200), *HARD_SEEDS])
def test_random_cases_at_random_scales_agree_with_enumeration(seed):
    assert list(disagreements(draw(seed))) == []


@pytest.mark.parametrize("seed", range(80))
def test_and_so_they_do_under_the_other_rules(seed):
    assert list(disagreements(draw(2 * seed + 1, other_rules=True))) == []


@pytest.mark.parametrize("case", [KAZARLIS, *(case for case, _ in edge_cases())], ids=lambda case: case.name)
def test_an_ordinary_case_keeps_the_usual_thresholds(case):
    tolerances = tolerances_of(case)
    assert (tolerances.default, tolerances.strict, tolerances.half_cent) == (0.01, 1e-6, 0.005)


@pytest.mark.parametrize(("money", "power"), SCALES)
@pytest.mark.long
def test_the_ten_unit_optimum_is_proved_without_a_warm_start(money, power):
    proof = prove(rescaled(KAZARLIS, money, power))
    assert [proof.lower_bound / money, proof.cost / money] == pytest.approx([OPTIMUM] * 2, abs=0.1)
    assert (proof.best[0] == OPTIMAL_10).all()


@pytest.mark.parametrize("method", ["bcso", "memetic"])
@pytest.mark.parametrize(("money", "power"), SCALES)
def test_the_searches_find_the_ten_unit_optimum(money, power, method):
    result = solve(rescaled(KAZARLIS, money, power), method=method, iterations=60)
    assert result.cost.total / money == pytest.approx(OPTIMUM, abs=1e-3)
    assert result.history[-1][1] == pytest.approx(result.cost.total)


@pytest.mark.parametrize(("money", "power"), SCALES)
def test_the_floor_and_the_evaluator_answer_in_the_users_units(money, power):
    case = rescaled(KAZARLIS, money, power)
    assert floor(case, *find_prices(case)) / money == pytest.approx(559_406, rel=1e-5)
    evaluator = Evaluator(case)
    assert evaluator.repair(OPTIMAL_10, trim=False).cost[0] / money == pytest.approx(OPTIMUM)
    assert evaluator.dispatch(OPTIMAL_10).sum(axis=0) == pytest.approx(case.demand)
    assert evaluator.repair(np.zeros_like(OPTIMAL_10)).shortfall[0] == 0


@pytest.mark.parametrize(("money", "power"), [(1e9, 1e-4), (1e-6, 1e3)])
def test_a_ramped_fleet_is_dispatched_at_its_peers_cost(money, power):
    case = ramped_fleet()
    theirs = check(case, ROOT / "tests" / "data" / "ramped70-egret.json")
    result = check(rescaled(case, money, power), Schedule(theirs.schedule.commitment))
    assert result.feasible
    assert result.cost.total / money == pytest.approx(theirs.cost.total, abs=0.02)


@pytest.mark.parametrize(("miss", "feasible"), [(0.009, True), (0.011, False)])
@pytest.mark.parametrize("power", [1, 1e-3, 1e-6])
def test_a_miss_gets_the_same_verdict_in_mw_gw_and_tw(power, miss, feasible):
    on, output = check(KAZARLIS, OPTIMAL_10).schedule.arrays(KAZARLIS)
    output[1, 0] -= miss
    case = rescaled(KAZARLIS, power=power)
    assert check(case, Schedule.from_arrays(case, on, output * power)).feasible == feasible
    assert check(case, Schedule.from_arrays(case, power=output * power)).feasible == feasible


@pytest.mark.parametrize("money", [1, 1e-3, 1e-6])
def test_a_cent_is_the_same_sum_in_dollars_thousands_and_millions(money):
    assert tolerances_of(rescaled(KAZARLIS, money)).cent / money == pytest.approx(0.01)


@pytest.mark.parametrize("power", [1, 1e-6])
def test_messages_show_no_floating_point_noise(power):
    case = rescaled(Case(name="c", demand=[0.3 * 1000], units=[unit(p_max=300)], reserve=[7]), power=power)
    result = check(case, Schedule(power={"G": [(0.1 + 0.2) * 1000 * power]}))
    assert result.violations[0].message.startswith("Reserve in hour 1 is 0 MW,")


def test_a_schedule_is_judged_even_where_its_case_cannot_be_scaled():
    case = Case(name="c", demand=[1e-3], units=[unit(p_min=0, p_max=1e12, ramp_up=1)])
    result = check(case, Schedule(power={"G": [1e-3]}))
    assert result.feasible
    assert "too large beside the case's other numbers" in result.notes[0]


def test_a_dark_microgrid_is_infeasible_unless_the_user_allows_that_much():
    case, dark = FIELD / "micro.json", FIELD / "micro.alloff.json"
    assert not check(case, dark).feasible
    allowed = check(case, dark, tolerance=0.01)
    assert (allowed.feasible, allowed.tolerance) == (True, 0.01)


def test_a_grid_connection_of_any_size_does_not_hide_a_microgrid():
    grid = unit("grid", p_min=0, p_max=1e6, fuel=Quadratic(0, 400, 0))
    case = Case(name="c", demand=[0.004, 0.009], units=[grid])
    assert not check(case, Schedule({"grid": [0, 0]})).feasible
    assert bound(case, gap=0).lower_bound == pytest.approx(0.013 * 400)


@pytest.mark.parametrize(
    ("name", "optimum"), [("big_c", 70_608_005_644.03), ("idr_ramped", 31_452_170_000), ("micro", 6.45)]
)
def test_cases_from_the_field_get_their_enumerated_optima(name, optimum):
    case = load_case(FIELD / f"{name}.json")
    cold = prove(case)
    result = bound(case, gap=0)
    assert result.status == "optimal"
    assert [cold.cost, result.upper_bound] == pytest.approx([optimum] * 2, rel=1e-12)
    assert optimum * (1 - 1e-8) <= cold.lower_bound <= optimum * (1 + 1e-12)
    assert check(case, result.schedule).violations == ()


def test_one_cost_that_dwarfs_the_rest_weakens_the_bound_and_that_is_said():
    never = unit("never", initial_hours=-1, fuel=Quadratic(0, 1, 0), starts=(Start(1, 1e13),))
    small = unit("small", p_min=40, p_max=60, fuel=Quadratic(300, 2, 0))
    case = Case(name="c", demand=[30, 130], units=[unit(), small, never])
    optimum = 300 + (300 + 2 * 60 + 700)
    result = bound(case, gap=0)
    assert result.lower_bound <= optimum == pytest.approx(result.upper_bound)
    assert result.status == "bound_only"
    assert "span too many orders of magnitude" in result.reason


def test_a_limit_that_doubles_cannot_hold_beside_the_rest_is_refused_by_name():
    case = Case(name="c", demand=[1e-6], units=[unit("vast", p_min=1e11, p_max=1e12)])
    with pytest.raises(InputError, match=r"unit vast, p_m..: is too large beside the case's other numbers"):
        solve(case)


@pytest.mark.parametrize("money", [1e-12, 1, 1e9])
def test_a_curve_that_is_not_convex_is_refused_in_any_currency(money):
    with pytest.raises(InputError, match="not convex"):
        unit(fuel=Piecewise(((10, 100 * money), (55, 560 * money), (100, 1000 * money))))


def test_rounding_is_recognised_in_a_microgrid():
    thirds = [unit(name, p_min=0, p_max=0.01, fuel=Quadratic(0, 1, 1)) for name in "abc"]
    rounded = Schedule(power=dict.fromkeys("abc", (0.00133,)))
    assert "tolerance=1e-05 would accept" in check(Case(name="c", demand=[0.004], units=thirds), rounded).notes[0]
