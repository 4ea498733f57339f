"""BLPSO, as we read it: BPSO in which a particle follows the best of its neighbours on a ring."""

from dataclasses import dataclass

import numpy as np

from ucverify.case import Bools, Floats
from ucverify.heuristics.framework.parameters import parameter
from ucverify.heuristics.framework.search import Search
from ucverify.heuristics.kernel.arrays import Ints
from ucverify.heuristics.swarm.particles import SwarmParameters, fly

ITERATIONS = 200


@dataclass(frozen=True)
class Parameters(SwarmParameters):
    """The parameters of `blpso`: those of any particle swarm, and one more.

    Attributes:
        neighbours: How many particles on each side one may follow.
    """

    neighbours: int = parameter(1, least=1, most=100)


def search(run: Search[Bools], parameters: Parameters) -> None:
    """Search until the run's budget is spent."""
    particles = np.arange(parameters.population, dtype=np.int64)
    offsets = np.arange(-parameters.neighbours, parameters.neighbours + 1)
    neighbourhood = (particles[:, np.newaxis] + offsets) % len(particles)

    def local_leaders(best_cost: Floats) -> Ints:
        best_neighbour = best_cost[neighbourhood].argmin(axis=1)
        return np.asarray(neighbourhood[particles, best_neighbour])

    fly(run, parameters, local_leaders, symmetric=False)
