from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from support import edge_cases, enumerate_optimum, random_case, unit, with_other_rules
from support.enumeration import STRICT
from ucverify import Case, Piecewise, Quadratic, Renewable
from ucverify.checker import verify
from ucverify.dispatch import approximations, dispatch
from ucverify.dispatch.lambda_iteration import dispatch_hourly
from ucverify.dispatch.whole_system import dispatch_by_lp


def all_on(demand, *units, **extras):
    case = Case(name="c", demand=demand, units=units, **extras)
    return dispatch(case, np.ones((len(units), len(demand)), bool))


def test_marginal_costs_are_equal():
    # 10 + 0.2 a = 14 + 0.4 b with a + b = 80
    power = all_on([80], unit("a", fuel=Quadratic(0, 10, 0.1)), unit("b", fuel=Quadratic(0, 14, 0.2)))
    assert power.ravel() == pytest.approx([60, 20], abs=1e-12)


def test_a_flat_cost_sets_the_price_for_a_curved_one():
    power = all_on([120], unit("flat", fuel=Quadratic(0, 20, 0)), unit("curved", fuel=Quadratic(0, 10, 0.1)))
    assert power.ravel() == pytest.approx([70, 50])


def test_ties_share_and_fixed_output_stays():
    assert all_on([130], unit("a"), unit("b"), unit("fixed", p_min=30, p_max=30)).ravel() == pytest.approx([50, 50, 30])


def test_pieces_load_in_merit_order():
    steps = unit("steps", fuel=Piecewise(((10, 0), (40, 150), (100, 1350))))
    assert all_on([30, 100, 170], steps, unit("flat"))[0] == pytest.approx([20, 40, 70])


def test_wind_makes_room_for_reserve_even_when_a_unit_is_paid_to_run():
    wind = Renewable("wind", (0,), (50,))
    power = all_on([100], unit(fuel=Quadratic(0, -5, 0)), renewables=[wind], reserve=[30])
    assert power.ravel() == pytest.approx([70, 30])


def test_wind_is_curtailed_to_keep_downward_reserve():
    power = all_on([60], unit(), renewables=[Renewable("wind", (0,), (50,))], reserve_down=[25])
    assert power.ravel() == pytest.approx([35, 25])


def test_each_approximation_brackets_the_best_dispatch():
    # As in the first test, 960 $ + 360 $ at 60 and 20 MW; the ramp only makes it take the LP.
    units = [unit("a", fuel=Quadratic(0, 10, 0.1), ramp_up=89), unit("b", fuel=Quadratic(0, 14, 0.2))]
    case, on = Case(name="c", demand=[80], units=units), np.ones((2, 1), bool)
    steps = [(verify(case, on, power).cost.total, excess) for power, excess in approximations(case, on)]
    assert all(cost - excess - 1e-6 <= 1320 <= cost + 1e-6 for cost, excess in steps)
    assert steps[0][1] > 1 and steps[-1][1] < 1e-6


def test_a_ramp_makes_a_dear_unit_climb_early():
    slow = unit("slow", fuel=Quadratic(0, 30, 0), ramp_up=20)
    assert all_on([70, 160], slow, unit("cheap"))[0] == pytest.approx([40, 60])


@pytest.mark.parametrize("seed", range(60))
def test_lambda_iteration_and_the_lp_agree(seed):
    case = random_case(seed, units=6, hours=4)
    if seed % 2:
        case = with_other_rules(case, seed)
    on = np.random.default_rng(seed).random((6, 4)) < 0.8
    first, second = (verify(case, on, method(case, on), STRICT) for method in (dispatch_hourly, dispatch_by_lp))
    missed = [{v.hour for v in verdict.violations if v.unit is None} for verdict in (first, second)]
    assert missed[0] == missed[1]
    assert missed[0] or first.cost.total == pytest.approx(second.cost.total, abs=1e-4)


@pytest.mark.parametrize("seed", range(100))
def test_no_dispatch_on_a_grid_beats_the_lp(seed):
    case = random_case(seed, ramps=True, units=2, hours=2)
    case = replace(with_other_rules(case, seed) if seed >= 40 else case, renewables=())
    on = np.array([[True, seed % 3 > 0], [seed % 5 > 0, True]])
    ours = verify(case, on, dispatch(case, on), STRICT)
    grids = [
        np.arange(0, min(mw, 100) + 1, 5) if on[:, t].all() else [mw * on[0, t]] for t, mw in enumerate(case.demand)
    ]
    for first in product(*grids):
        other = verify(case, on, np.array([first, np.subtract(case.demand, first)], float), STRICT)
        assert not other.feasible or (ours.feasible and ours.cost.total <= other.cost.total + 1e-4)


@pytest.mark.parametrize(
    ("case", "optimum"), edge_cases() + edge_cases("other-rules"), ids=lambda value: getattr(value, "name", "")
)
def test_enumeration_gives_the_edge_cases_optima(case, optimum):
    assert enumerate_optimum(case) == (None if optimum is None else pytest.approx(optimum, abs=1e-4))
