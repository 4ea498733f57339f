from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from support import enumerate_optimum, random_case, unit, with_other_rules
from ucverify import Case, InputError, Quadratic, Renewable, Start
from ucverify.checker import floor, verify


def test_by_hand():
    # At 12 $/MWh and 1 for reserve the unit runs flat out: 50 + 1000 - 1200. Demand and reserve pay 600 + 5.
    case = Case(name="c", demand=[50], reserve=[5], units=[unit(fuel=Quadratic(50, 10, 0))])
    assert floor(case, [12], [1]) == pytest.approx(455)


@pytest.mark.parametrize("seed", range(120))
def test_the_dynamic_programme_finds_a_units_best_plan(seed):
    rng = np.random.default_rng(seed)
    hours = int(rng.integers(1, 7))
    one = replace(random_case(seed).units[0], p_min=20, p_max=20, fuel=Quadratic(int(rng.integers(300)), 10, 0))
    if seed % 4 == 0:
        one = replace(one, starts=(Start(1, 300), Start(3, 20)))  # falling costs too
    if seed % 4 == 1:
        one = with_other_rules(Case(name="c", demand=[0], units=[one]), seed).units[0]
    if seed % 3 == 0:
        one = replace(one, initial_hours=None)
    prices, best = rng.uniform(0, 40, hours), np.inf
    for plan in product([0, 1], repeat=hours):
        power = 20.0 * np.array([plan])
        verdict = verify(Case(name="c", demand=power[0], units=[one]), power > 0, power)
        if verdict.feasible:
            best = min(best, verdict.cost.total - prices @ power[0])
    assert floor(Case(name="c", demand=[0] * hours, units=[one]), prices, np.zeros(hours)) == pytest.approx(
        best, abs=1e-6
    )


@pytest.mark.parametrize("seed", range(60))
def test_no_prices_lift_the_floor_above_the_optimum(seed):
    case, rng = random_case(seed, ramps=seed % 2), np.random.default_rng(seed)
    optimum = enumerate_optimum(case)
    for scale in (10, 30, 30, 100, 1e14):
        value = floor(case, rng.uniform(-0.2, 1, case.hours) * scale, rng.uniform(0, 0.3, case.hours) * scale)
        assert optimum is None or value <= optimum + 1e-6


@pytest.mark.parametrize("seed", range(60))
def test_nor_do_they_under_the_other_rules(seed):
    case, rng = with_other_rules(random_case(seed, ramps=seed % 2), seed), np.random.default_rng(seed)
    optimum = enumerate_optimum(case)
    for scale in (10, 30, 30, 100, 1e14):
        energy, reserve, down = rng.uniform([[-0.2], [0], [0]], [[1], [0.3], [0.3]], (3, case.hours)) * scale
        assert optimum is None or floor(case, energy, reserve, down) <= optimum + 1e-6


def test_a_price_for_downward_reserve_by_hand():
    # Free wind could serve it all, but the unit must stay 20 MW above its minimum: 30 MW at 10 $/MWh.
    wind = Renewable("wind", (0,), (50,))
    case = Case(name="c", demand=[50], units=[unit(must_run=True)], renewables=[wind], reserve_down=[20])
    assert floor(case, [0], [0]) == pytest.approx(100)
    assert floor(case, [0], [0], [10]) == pytest.approx(300)


@pytest.mark.parametrize(("energy", "reserve"), [([1], [-1]), ([np.nan], [0]), ([1, 1], [0, 0])])
def test_prices_that_prove_nothing_are_refused(energy, reserve):
    with pytest.raises(InputError, match="prices"):
        floor(Case(name="c", demand=[50], units=[unit()]), energy, reserve)
