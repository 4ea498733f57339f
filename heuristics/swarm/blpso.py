"""BLPSO, as we read it: BPSO in which a particle follows the best of its neighbours on a ring."""

from dataclasses import dataclass

import numpy as np

from ucverify.case import Bools, Floats
from ucverify.heuristics.framework.parameters import parameter
from ucverify.heuristics.framework.search import Search
from ucverify.heuristics.kernel.problem import Ints
from ucverify.heuristics.swarm.particles import Flight, fly

ITERATIONS = 200


@dataclass(frozen=True)
class Parameters(Flight):
    neighbours: int = parameter(1, least=1, most=100)  # on each side


def search(run: Search[Bools], parameters: Parameters) -> None:
    particles = np.arange(parameters.population, dtype=np.int64)
    ring = (particles[:, None] + np.arange(-parameters.neighbours, parameters.neighbours + 1)) % len(particles)

    def local_leaders(best_cost: Floats) -> Ints:
        return np.asarray(ring[particles, best_cost[ring].argmin(axis=1)])

    fly(run, parameters, local_leaders, symmetric=False)
