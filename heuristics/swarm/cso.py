"""The competitive swarm optimizer of Cheng and Jin (2015), as equations 8 and 9 of the BCSO paper give it."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ucverify.case import Floats
from ucverify.heuristics.framework.parameters import parameter
from ucverify.heuristics.framework.search import Search
from ucverify.heuristics.kernel.arrays import Ints

ITERATIONS = 1000


@dataclass(frozen=True)
class Parameters:
    """The parameters of the continuous swarm.

    Attributes:
        population: How many particles.
        phi: The pull of the swarm's mean.
    """

    population: int = parameter(100, least=2)
    phi: float = parameter(0.0, most=100)


class Pairs(NamedTuple):
    """The particles that won a round, and the one that each of them beat."""

    winners: Ints
    losers: Ints


def compete(cost: Floats, rng: np.random.Generator) -> Pairs:
    """Pair the particles at random, and let the cheaper of each pair win. An odd one out sits the round out."""
    pairs = len(cost) // 2
    shuffled = rng.permutation(len(cost))
    first = shuffled[:pairs]
    second = shuffled[pairs : 2 * pairs]
    first_wins = cost[first] <= cost[second]
    return Pairs(winners=np.where(first_wins, first, second), losers=np.where(first_wins, second, first))


def search(run: Search[Floats], parameters: Parameters, lower: Floats, upper: Floats) -> None:
    """Search within `lower <= x <= upper` until the run's budget is spent."""
    x = run.rng.uniform(lower, upper, (parameters.population, run.size))
    v = np.zeros_like(x)
    cost = run.evaluate(x)
    for _ in run.iterations():
        winners, losers = compete(cost, run.rng)
        r1, r2, r3 = run.rng.random((3, len(losers), run.size))
        x_w = x[winners]
        x_l = x[losers]
        v[losers] = r1 * v[losers] + r2 * (x_w - x_l) + parameters.phi * r3 * (x.mean(axis=0) - x_l)  # (8)
        x[losers] = np.clip(x_l + v[losers], lower, upper)  # (9)
        cost[losers] = run.evaluate(x[losers])
