"""The annealer's own book-keeping, against the checker and the exact dispatch."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from support import OPTIMAL_10, price_commitment, random_case
from ucverify.case import Quadratic
from ucverify.cases import bundled_case
from ucverify.errors import NoAnswerError
from ucverify.heuristics.kernel.problem import compile_problem
from ucverify.heuristics.kernel.random_numbers import new_keys
from ucverify.heuristics.lagrangian.unit_dp import respond
from ucverify.heuristics.memetic.anneal import anneal
from ucverify.heuristics.memetic.state import FUEL, NOW, SHORT, load, new_ledger
from ucverify.heuristics.memetic.tables import build_tables


def books(case):
    problem = compile_problem(case)
    tables, renewables = build_tables(problem)
    ledger = new_ledger(problem, tables, renewables)
    load(tables, ledger, respond(problem, np.zeros((2, case.hours)))[1])
    return tables, ledger


def possible_cases(count, **options):
    for seed in range(count):
        case = random_case(seed, **options)
        try:
            yield case, *books(case)
        except NoAnswerError:  # a must-run unit that cannot start
            continue


def booked_cost(ledger):
    if ledger.hourly[NOW, :, SHORT].any():
        return None
    return ledger.hourly[NOW, :, FUEL].sum() + ledger.switching[: len(ledger.band)].sum()


def cost_of(tables, ledger, on):
    load(tables, ledger, on.copy())
    return booked_cost(ledger) if np.array_equal(ledger.band > 0, on) else None


def every_commitment(case):
    for bits in product([False, True], repeat=len(case.units) * case.hours):
        on = np.reshape(bits, (-1, case.hours))
        if all(row.all() for row, unit in zip(on, case.units, strict=True) if unit.must_run):
            yield on


def test_the_known_optimum_is_priced_to_the_cent():
    assert cost_of(*books(bundled_case("kazarlis10")), OPTIMAL_10) == pytest.approx(563_937.69, abs=0.005)


def test_without_ramps_verdict_and_cost_are_the_checkers():
    feasible = 0
    for case, tables, ledger in possible_cases(40, units=2, hours=3):
        for on in every_commitment(case):
            expected = price_commitment(case, on)
            assert cost_of(tables, ledger, on) == pytest.approx(expected, abs=1e-6), case
            feasible += expected is not None
    assert feasible > 100


def test_with_ramps_no_feasible_commitment_is_refused_or_overpriced():
    feasible = 0
    for case, tables, ledger in possible_cases(25, ramps=True, units=2, hours=3):
        for on in every_commitment(case):
            if (exact := price_commitment(case, on)) is not None:
                assert cost_of(tables, ledger, on) <= exact + 1e-4, case
                feasible += 1
    assert feasible > 30


def test_a_thinned_ladder_is_still_close():
    case, rng = bundled_case("kazarlis1000"), np.random.default_rng(0)
    units = [
        replace(unit, fuel=Quadratic(*(value * rng.uniform(0.9, 1.1) for value in vars(unit.fuel).values())))
        for unit in case.units
    ]
    case, on = replace(case, units=units), np.tile(OPTIMAL_10, (100, 1))
    assert cost_of(*books(case), on) == pytest.approx(price_commitment(case, on), rel=2e-6)


@pytest.mark.parametrize("ramps", [False, True])
def test_after_many_moves_the_books_equal_fresh_ones(ramps):
    moved = 0
    for case, tables, ledger in possible_cases(40, ramps=ramps, units=7, hours=14):
        free = np.flatnonzero(tables.units["on_until"] < case.hours)
        picks, weight = np.tile(free, (case.hours, 1)), np.ones(case.hours)
        start, key = ledger.band > 0, new_keys(np.random.default_rng(0), 1)
        ledger.weight[:] = weight
        best = start.copy()
        cost = anneal(tables, ledger, 0, picks, weight, 5000, 1000.0, 100.0, key, best, np.inf, 2500)

        _, fresh = books(case)
        load(tables, fresh, ledger.band > 0)
        assert np.array_equal(fresh.band, ledger.band), case  # so every row keeps its unit's rules
        assert fresh.hourly[NOW] == pytest.approx(ledger.hourly[NOW], abs=1e-6)
        assert fresh.switching[:7] == pytest.approx(ledger.switching[:7])
        if cost < np.inf:
            assert cost == pytest.approx(cost_of(tables, fresh, best) if ramps else price_commitment(case, best))
            moved += not np.array_equal(start, best)
    assert moved > 5
