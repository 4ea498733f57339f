"""A generational genetic algorithm: tournaments, two-point crossover, bit-flip mutation, and the best kept."""

from dataclasses import dataclass

import numpy as np

from ucverify.case import Bools
from ucverify.heuristics.framework.parameters import parameter
from ucverify.heuristics.framework.search import Search

ITERATIONS = 200


@dataclass(frozen=True)
class Parameters:
    population: int = parameter(150, least=2)
    tournament: int = parameter(2, least=1, most=100)  # rivals for each parent's place
    crossover: float = parameter(0.9, most=1)  # the share of children with two parents
    mutations: float = parameter(1.0)  # bits flipped in a child, on average


def search(run: Search[Bools], parameters: Parameters) -> None:
    rng, count, bits = run.rng, parameters.population, np.arange(run.size, dtype=np.int32)
    x = rng.integers(0, 2, (count, run.size), bool)
    cost = run.evaluate(x)
    for _ in run.iterations():
        rivals = rng.integers(count, size=(2 * count, parameters.tournament))
        mother, father = rivals[np.arange(2 * count), cost[rivals].argmin(axis=1)].reshape(2, count)
        left, right = np.sort(rng.integers(0, run.size + 1, (2, count, 1), np.int32), axis=0)
        crossed = (left <= bits) & (bits < right) & (rng.random((count, 1)) < parameters.crossover)
        children = (x[father] & crossed) | (x[mother] & ~crossed)
        flips = rng.binomial(children.size, min(1.0, parameters.mutations / run.size))
        children.reshape(-1)[rng.choice(children.size, flips, replace=False)] ^= True
        child_cost = run.evaluate(children)
        best, worst = cost.argmin(), child_cost.argmax()
        children[worst], child_cost[worst] = x[best], cost[best]
        x, cost = children, child_cost
