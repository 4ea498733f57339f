"""The competitive swarm optimizer of Cheng and Jin (2015), as equations 8 and 9 of the BCSO paper give it."""

from dataclasses import dataclass

import numpy as np

from ucverify.case import Floats
from ucverify.heuristics.framework.parameters import parameter
from ucverify.heuristics.framework.search import Search
from ucverify.heuristics.kernel.problem import Ints

ITERATIONS = 1000


@dataclass(frozen=True)
class Parameters:
    population: int = parameter(100, least=2)
    phi: float = parameter(0.0, most=100)  # the pull of the swarm's mean


def compete(cost: Floats, rng: np.random.Generator) -> tuple[Ints, Ints]:
    """Pair the particles at random. Returns the winners and their losers; an odd one out sits the round out."""
    first, second = rng.permutation(len(cost))[: len(cost) // 2 * 2].reshape(2, -1)
    first_wins = cost[first] <= cost[second]
    return np.where(first_wins, first, second), np.where(first_wins, second, first)


def search(run: Search[Floats], parameters: Parameters, lower: Floats, upper: Floats) -> None:
    x = run.rng.uniform(lower, upper, (parameters.population, run.size))
    v = np.zeros_like(x)
    cost = run.evaluate(x)
    for _ in run.iterations():
        winners, losers = compete(cost, run.rng)
        r1, r2, r3 = run.rng.random((3, len(losers), run.size))
        x_w, x_l = x[winners], x[losers]
        v[losers] = r1 * v[losers] + r2 * (x_w - x_l) + parameters.phi * r3 * (x.mean(axis=0) - x_l)  # (8)
        x[losers] = np.clip(x_l + v[losers], lower, upper)  # (9)
        cost[losers] = run.evaluate(x[losers])
