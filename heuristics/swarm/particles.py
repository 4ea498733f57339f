"""The flight that the binary particle swarms share. They differ in whom a particle follows, and in the transfer."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ucverify.case import Bools, Floats
from ucverify.heuristics.framework.parameters import parameter
from ucverify.heuristics.framework.search import Search
from ucverify.heuristics.kernel.jit import lean_kernel
from ucverify.heuristics.kernel.problem import Ints
from ucverify.heuristics.kernel.random_numbers import Keys, Single, Singles, four_uniforms, new_keys
from ucverify.heuristics.swarm.transfer import limited, logistic, v_shaped


@dataclass(frozen=True)
class Flight:
    population: int = parameter(150, least=1)
    inertia_start: float = parameter(0.9, most=100)
    inertia_end: float = parameter(0.4, most=100)
    c1: float = parameter(2.0, most=100)  # the pull of the particle's own best
    c2: float = parameter(2.0, most=100)  # the pull of its leader's best
    v_max: float = parameter(4.0, most=100)


def global_leader(best_cost: Floats) -> Ints:
    """Every particle follows the best of the swarm."""
    return np.full(len(best_cost), best_cost.argmin(), np.int64)


def fly(run: Search[Bools], flight: Flight, leaders: Callable[[Floats], Ints], *, symmetric: bool) -> None:
    rng, shape = run.rng, (flight.population, run.size)
    v = Single(flight.v_max) * (2 * rng.random(shape, Single) - 1)
    x = rng.integers(0, 2, shape, bool)
    best_cost = run.evaluate(x)
    best = x.copy()
    for done in run.iterations():
        inertia = flight.inertia_start + (flight.inertia_end - flight.inertia_start) * done
        weights = np.array([inertia, flight.c1, flight.c2, flight.v_max], Single)
        _move(x, v, best, leaders(best_cost), weights, symmetric, new_keys(rng, len(x)))
        cost = run.evaluate(x)
        better = cost < best_cost
        best[better], best_cost[better] = x[better], cost[better]


@lean_kernel
def _move(x: Bools, v: Singles, best: Bools, leaders: Ints, weights: Singles, symmetric: bool, keys: Keys) -> None:
    w, c1, c2, v_max = weights[0], weights[1], weights[2], weights[3]
    for i in range(len(x)):
        position, velocity, own, leader, key = x[i], v[i], best[i], best[leaders[i]], keys[i]
        for j in range(len(position)):
            r1, r2, rand, _ = four_uniforms(key, j)
            bit = Single(position[j])
            speed = w * velocity[j] + c1 * r1 * (Single(own[j]) - bit) + c2 * r2 * (Single(leader[j]) - bit)
            velocity[j] = speed = limited(speed, v_max)
            position[j] = rand < (v_shaped(speed) if symmetric else logistic(speed))
