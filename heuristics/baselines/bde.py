"""Binary differential evolution: DE/rand/1/bin, with exclusive or in the place of difference and sum."""

from dataclasses import dataclass

import numpy as np

from ucverify.case import Bools
from ucverify.heuristics.framework.parameters import parameter
from ucverify.heuristics.framework.search import Search

ITERATIONS = 200


@dataclass(frozen=True)
class Parameters:
    population: int = parameter(150, least=4)
    scale: float = parameter(0.3, most=1)  # F: the chance that a bit of the difference is applied
    crossover: float = parameter(0.5, most=1)  # CR: the chance that a bit comes from the mutant


def search(run: Search[Bools], parameters: Parameters) -> None:
    rng, count = run.rng, parameters.population
    x = rng.integers(0, 2, (count, run.size), bool)
    cost = run.evaluate(x)
    for _ in run.iterations():
        # Three distinct shifts along a shuffled ring give each member three distinct others.
        ring = rng.permutation(count)
        r1, r2, r3 = ring[(ring.argsort() + 1 + rng.choice(count - 1, (3, 1), replace=False)) % count]
        mutant = x[r1] ^ ((x[r2] ^ x[r3]) & (rng.random(x.shape, np.float32) < parameters.scale))
        taken = rng.random(x.shape, np.float32) < parameters.crossover
        taken[np.arange(count), rng.integers(run.size, size=count)] = True
        trial = (mutant & taken) | (x & ~taken)
        trial_cost = run.evaluate(trial)
        better = trial_cost <= cost
        x[better], cost[better] = trial[better], trial_cost[better]
