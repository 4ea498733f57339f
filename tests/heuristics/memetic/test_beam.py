"""The beam search alone, against enumeration and the checker."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from support import enumerate_optimum, price_commitment, random_case, unit, with_other_rules
from support.searches import unscaled
from ucverify.case import Case, Quadratic
from ucverify.errors import NoAnswerError
from ucverify.heuristics.kernel.problem import compile_problem
from ucverify.heuristics.lagrangian.dual import Dual
from ucverify.heuristics.memetic.beam.lineups import cheapest_covers
from ucverify.heuristics.memetic.beam.search import BeamSearch
from ucverify.heuristics.memetic.kinds import Kinds
from ucverify.heuristics.memetic.tables import build_tables


def problem_and_kinds(case):
    problem = compile_problem(case, unscaled(case))
    return problem, Kinds(build_tables(problem))


def beam_search(case, width):
    problem, kinds = problem_and_kinds(case)
    beam = BeamSearch(problem, kinds, Dual(problem, np.ones(len(case.units))).merit_prices, width)
    for _ in range(case.hours):
        beam.advance()
    return beam.best()


def with_a_twin(case):
    return replace(case, units=(*case.units, replace(case.units[0], name="twin")))


@pytest.mark.parametrize("other_rules", [False, True])
def test_it_nearly_always_finds_the_optimum_of_enumeration(other_rules):
    optimal = []
    for seed in range(30):
        case = random_case(seed, units=2, hours=3)
        case = with_a_twin(with_other_rules(case, seed) if other_rules else case)
        if not case.has_ramps and (optimum := enumerate_optimum(case)) is not None:
            optimal.append(price_commitment(case, beam_search(case, width=50)) == pytest.approx(optimum))
    assert len(optimal) > 8 and np.mean(optimal) >= 0.9  # merging paths may lose the best


def test_at_a_dead_end_the_units_still_keep_their_rules():
    # No schedule serves hour 2: the unit must run in hour 1, and then for three hours.
    case = Case(name="dead end", demand=(80, 1, 80), units=[unit("only", p_min=50, min_up=3, initial_hours=-1)])
    assert beam_search(case, width=10).all()


def test_the_cheapest_cover_is_that_of_enumeration():
    rng = np.random.default_rng(0)
    sizes = [30, 30, 30, 55, 55, 80, 130, 130]
    units = [unit(f"G{u}", p_min=0, p_max=mw, fuel=Quadratic(0, 10, 0)) for u, mw in enumerate(sizes)]
    _, kinds = problem_and_kinds(Case(name="sizes", demand=(100,), units=units))
    every_lineup = np.array(list(product(*(range(size + 1) for size in kinds.size))))
    p_max = kinds.units["p_max"]
    for needed in range(0, 540, 20):
        cost = p_max * rng.uniform(-0.3, 2, len(p_max))
        covers = cheapest_covers(kinds, cost, needed, wanted=5)
        assert (covers @ p_max >= needed).all()
        assert (covers @ cost).min() == pytest.approx((every_lineup @ cost)[every_lineup @ p_max >= needed].min())


def test_one_unit_of_each_kind_gives_the_floor_of_the_whole_fleet():
    rng = np.random.default_rng(0)
    for seed in range(10):
        case = with_a_twin(random_case(seed, ramps=True))
        try:
            problem, kinds = problem_and_kinds(case)
        except NoAnswerError:  # a must-run unit that cannot start
            continue
        prices = rng.uniform(0, 40, (2, case.hours))
        whole = Dual(problem, np.ones(len(case.units)))(prices)
        merged = Dual(kinds.one_of_each(problem), kinds.size.astype(float))(prices)
        assert len(kinds.size) < len(case.units)
        assert merged.floor == pytest.approx(whole.floor) and merged.subgradient == pytest.approx(whole.subgradient)
