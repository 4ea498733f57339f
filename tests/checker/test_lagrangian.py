from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from support import enumerate_optimum, random_case, unit, with_other_rules
from support.floors import floor
from ucverify import Case, InputError, Quadratic, Renewable, Start
from ucverify.bounding.gaps import exact_cost
from ucverify.checker import floor_at, verify
from ucverify.checker.floor.lagrangian import regrets_at
from ucverify.reference import Prices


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


def with_ramp_prices(energy, reserve, up, down, reserve_down=None):
    def by_unit(table):
        return dict(enumerate(map(tuple, table)))

    below = None if reserve_down is None else tuple(reserve_down)
    return Prices(tuple(energy), tuple(reserve), below, ramp_up=by_unit(up), ramp_down=by_unit(down))


def test_a_ramp_price_by_hand():
    # The cheap unit makes 20 MW and can then rise to only 50, so the dear one makes 30: 200 + 500 + 900.
    cheap = unit("cheap", p_min=0, fuel=Quadratic(0, 10, 0), initial_hours=5, ramp_up=30)
    case = Case(name="c", demand=[20, 80], units=[cheap, unit("dear", p_min=0, fuel=Quadratic(0, 30, 0))])
    assert floor(case, [-10, 30], [0, 0]) == pytest.approx(200)
    assert floor_at(case, with_ramp_prices([-10, 30], [0, 0], [[0, 20]], [])) == pytest.approx(1600)


@pytest.mark.parametrize("seed", range(60))
def test_with_ramps_free_of_charge_the_programme_follows_every_trajectory(seed):
    rng = np.random.default_rng(seed)
    hours = int(rng.integers(1, 9))
    up, down, first, last = rng.choice([10, 25, 40, 90], 4).tolist()
    limits = {"ramp_up": up, "ramp_down": down, "startup_limit": first, "shutdown_limit": last}
    times = {"min_up": int(rng.integers(1, 5)), "min_down": int(rng.integers(1, 3)), "initial_hours": -5}
    one = unit(p_min=10, p_max=70, fuel=Quadratic(150, 10, 0), starts=(Start(1, 20), Start(3, 90)), **limits, **times)
    prices, best = rng.uniform(5, 25, hours), np.inf
    for plan in product([0, 1], repeat=hours):
        power = np.zeros(hours)
        for t in np.flatnonzero(plan):
            since = [*plan[t::-1], 0].index(0) - 1
            until = [*plan[t:], *[1] * 9, 0].index(0) - 1
            most = min(70, min(first, 10 + up) + since * up, min(last, 10 + down) + until * down)
            power[t] = most if prices[t] > 10 else 10
        free = Case(name="c", demand=power, units=[replace(one, **dict.fromkeys(limits))])
        verdict = verify(free, np.array([plan]), power[None])
        if verdict.feasible:
            best = min(best, verdict.cost.total - prices @ power)
    case = Case(name="c", demand=[0] * hours, units=[one])
    assert floor_at(case, with_ramp_prices(prices, [0] * hours, [], [])) == pytest.approx(best, abs=1e-6)


@pytest.mark.parametrize("seed", range(80))
def test_nor_do_any_prices_of_ramps(seed):
    case, rng = random_case(seed, ramps=True), np.random.default_rng(seed)
    if seed % 2:
        case = with_other_rules(case, seed)
    optimum = enumerate_optimum(case)
    for scale in (3, 10, 30, 100, 1e14):
        energy, reserve, down = rng.uniform([[-0.2], [0], [0]], [[1], [0.3], [0.3]], (3, case.hours))
        ramps = rng.uniform(-1, 1, (2, len(case.units), case.hours)).clip(0) * scale
        system_scale = rng.choice([30, scale])
        prices = with_ramp_prices(energy * system_scale, reserve * system_scale, *ramps, down * system_scale)
        assert optimum is None or floor_at(case, prices) <= optimum + 1e-6


@pytest.mark.parametrize("seed", range(15))
def test_no_schedule_costs_less_than_the_floor_and_its_regret(seed):
    case, rng = random_case(seed, ramps=True), np.random.default_rng(seed)
    energy, reserve = rng.uniform([[0], [0]], [[30], [5]], (2, case.hours))
    ramps = rng.uniform(-5, 5, (2, len(case.units), case.hours)).clip(0)
    regrets = regrets_at(case, with_ramp_prices(energy, reserve, *ramps), rng.random(ramps[0].shape) < 0.5)
    for on in rng.random((25, len(case.units), case.hours)) < rng.uniform(0.6, 1, (25, 1, 1)):
        if (cost := exact_cost(case, on)) is not None:
            assert regrets.floor + np.where(on, regrets.if_on, regrets.if_off).max(axis=1).sum() <= cost + 1e-6


def test_regrets_by_hand():
    # An hour on loses 30 $ at the first price, and earns 450 $ at the second.
    case = Case(name="c", demand=[0, 0], units=[unit(fuel=Quadratic(50, 10, 0), p_min=20, p_max=100, starts=())])
    regrets = regrets_at(case, Prices((10.2, 15.0), (0.0, 0.0)), np.array([[False, True]]))
    assert regrets.floor == pytest.approx(-450)
    assert (regrets.if_on[0], regrets.if_off[0]) == (pytest.approx([30, 0]), pytest.approx([0, 450]))


@pytest.mark.parametrize("ramp_up", [{0: (-1.0,)}, {0: (np.inf,)}, {0: (1.0, 1.0)}, {1: (1.0,)}, {-1: (1.0,)}])
def test_ramp_prices_that_prove_nothing_are_refused(ramp_up):
    with pytest.raises(InputError, match="prices"):
        floor_at(Case(name="c", demand=[50], units=[unit()]), Prices((1.0,), (0.0,), ramp_up=ramp_up))
