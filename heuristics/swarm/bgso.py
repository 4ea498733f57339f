"""Binary glowworm swarm, after Li, Wang, Gong, Liu and Jiang (2014), with Krishnanand and Ghose's equations.

A glowworm's neighbours are the brighter ones within its range. It picks one, and moves towards it:

    glow = (1 - decay) glow + fitness
    chance of neighbour j = (glow_j - glow) / the sum of that over its neighbours
    range = clip(range + range_gain (neighbours wanted - neighbours), 0, 1)

Our reading for bits: distance is the share of them that differ, and a move copies each with the chance `step`.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ucverify.case import Bools, Floats
from ucverify.heuristics.framework.parameters import parameter
from ucverify.heuristics.framework.search import Search
from ucverify.heuristics.kernel.arrays import Ints
from ucverify.heuristics.kernel.random_numbers import Single

ITERATIONS = 200

_MOST_SURPLUS = 0.3  # of capacity, in a first commitment
_SURPLUSES = 16


@dataclass(frozen=True)
class Parameters:
    """The parameters of `bgso`.

    Attributes:
        population: How many glowworms. Each is compared with all the others.
        decay: The share of its glow that a glowworm loses in an iteration.
        neighbours: How many it wants within its range.
        range_gain: How far its range grows for each one that it lacks, as a share of the bits.
        step: The chance that it copies a bit of its neighbour's.
        mutations: The bits that flip in a move, on average.
    """

    population: int = parameter(150, least=1, most=3000)
    decay: float = parameter(0.4, most=1)
    neighbours: int = parameter(5, least=1)
    range_gain: float = parameter(0.002, most=1)
    step: float = parameter(0.5, most=1)
    mutations: float = parameter(2.0)


class Following(NamedTuple):
    followed: Ints  # by each glowworm; itself, if it has no neighbour
    neighbours: Ints  # how many it has


def search(run: Search[Bools], parameters: Parameters) -> None:
    """Search until the run's budget is spent."""
    rng = run.rng
    x = _first_swarm(run, parameters.population)
    cost = run.evaluate(x)
    glow = np.zeros(len(x))
    ranges = np.ones(len(x))
    for _ in run.iterations():
        glow = (1 - parameters.decay) * glow + fitness(cost)
        choice = choose_neighbours(x, glow, ranges, rng)
        x = np.where(rng.random(x.shape, Single) < parameters.step, x[choice.followed], x)
        x ^= rng.random(x.shape, Single) < parameters.mutations / run.size
        ranges = (ranges + parameters.range_gain * (parameters.neighbours - choice.neighbours)).clip(0, 1)
        cost = run.evaluate(x)


def fitness(cost: Floats) -> Floats:
    """The share of the swarm that costs more. The costs themselves would let one infeasible point dwarf the rest."""
    return np.asarray((cost > cost[:, np.newaxis]).mean(axis=1))


def choose_neighbours(x: Bools, glow: Floats, ranges: Floats, rng: np.random.Generator) -> Following:
    """By roulette."""
    signs = 2 * x.astype(Single) - 1
    distance = (1 - signs @ signs.T / x.shape[1]) / 2
    attraction = (glow - glow[:, np.newaxis]).clip(0) * (distance <= ranges[:, np.newaxis])
    wheel = attraction.cumsum(axis=1)
    picked = (wheel > rng.random((len(x), 1)) * wheel[:, -1:]).argmax(axis=1)
    neighbours = np.count_nonzero(attraction, axis=1)
    return Following(np.where(neighbours > 0, picked, np.arange(len(x))), neighbours)


def _first_swarm(run: Search[Bools], count: int) -> Bools:
    """Commitments by the priority list, with more or less surplus for the repair to take away; or else coin tosses."""
    listed = [run.priority_commitment(surplus) for surplus in np.linspace(0, _MOST_SURPLUS, _SURPLUSES)]
    commitments = np.array([point for point in listed if point is not None])
    if not len(commitments):
        return run.rng.integers(0, 2, (count, run.size), bool)
    return np.asarray(commitments[run.rng.integers(len(commitments), size=count)])
