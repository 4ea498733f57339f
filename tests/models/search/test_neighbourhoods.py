"""The search around the best schedule, in this process and with no branching beside it."""

import numpy as np

from support import OPTIMAL_10, enumerate_optimum, random_case
from support.scales import Guided
from ucverify import check, load_case
from ucverify.models.search.neighbourhoods import search_neighbourhoods
from ucverify.models.solver.milp import Milp


def test_it_comes_near_the_optimum_from_a_wasteful_schedule():
    case = load_case("kazarlis10")
    optimum = check(case, OPTIMAL_10).cost.total
    wasteful = np.array(OPTIMAL_10, dtype=bool)
    wasteful[2:5] = True
    known = Guided(case, gap=1e-3)
    known.offer(wasteful)
    known.raise_bound(optimum)
    assert optimum * 1.005 < known.cost < np.inf

    search_neighbourhoods(Milp(case), known, known.regrets())

    assert optimum - 0.01 <= known.cost <= optimum * 1.001


def test_it_ends_by_itself_mostly_at_the_optimum_and_proves_nothing():
    excesses = []
    for seed in range(30):
        case = random_case(seed, ramps=seed % 2 == 1)
        known = Guided(case, gap=0.0)
        known.offer(np.ones((len(case.units), case.hours), dtype=bool))

        search_neighbourhoods(Milp(case), known, known.regrets())

        assert known.lower_bound == -np.inf
        if known.best is not None:
            excesses.append(known.cost - enumerate_optimum(case))
    assert min(excesses) > -1e-4
    assert np.median(excesses) < 0.005
