"""The binary particle swarm that `bpso`, `blpso` and `nbpso` share. They differ in the leader and in the transfer T.

v = clip(w v + c1 r1 (own best - x) + c2 r2 (leader's best - x), -v_max, v_max)
x = 1 if r < T(v), else 0
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ucverify.case import Bools, Floats
from ucverify.heuristics.compiling.jit import lean_kernel
from ucverify.heuristics.framework.parameters import parameter
from ucverify.heuristics.framework.search import Search
from ucverify.heuristics.kernel.arrays import Ints
from ucverify.heuristics.kernel.random_numbers import (
    Keys,
    RandomBits,
    Single,
    Singles,
    draw_bits,
    four_uniforms,
    new_keys,
    new_random_bits,
)
from ucverify.heuristics.swarm.transfer import limited, logistic, v_shaped


@dataclass(frozen=True)
class SwarmParameters:
    """The parameters of a binary particle swarm.

    Attributes:
        population: How many particles.
        inertia_start: The inertia w at the start. It changes in a straight line over the run's budget.
        inertia_end: The inertia at the end.
        c1: The pull of the particle's own best.
        c2: The pull of its leader's best.
        v_max: The limit on a velocity.
    """

    population: int = parameter(150, least=1)
    inertia_start: float = parameter(0.9, most=100)
    inertia_end: float = parameter(0.4, most=100)
    c1: float = parameter(2.0, most=100)
    c2: float = parameter(2.0, most=100)
    v_max: float = parameter(4.0, most=100)

    def inertia(self, share_spent: float) -> float:
        """When so much of the budget is gone."""
        return self.inertia_start + (self.inertia_end - self.inertia_start) * share_spent


class _Particles(NamedTuple):
    x: Bools  # particles by bits, as are the next two
    v: Singles
    best: Bools
    random_bits: RandomBits  # scratch


class _Coefficients(NamedTuple):
    w: Single
    c1: Single
    c2: Single
    v_max: Single


def global_leader(best_cost: Floats) -> Ints:
    """Every particle follows the best of the swarm."""
    return np.full(len(best_cost), best_cost.argmin(), np.int64)


def fly(run: Search[Bools], parameters: SwarmParameters, leaders: Callable[[Floats], Ints], *, symmetric: bool) -> None:
    """Search until the run's budget is spent.

    Args:
        run: The run.
        parameters: The swarm's.
        leaders: Given the cost of each particle's best, says whom each follows.
        symmetric: Whether the transfer function is the V-shaped one, or else the logistic.
    """
    rng = run.rng
    shape = parameters.population, run.size
    v_max = Single(parameters.v_max)
    v = v_max * (2 * rng.random(shape, Single) - 1)
    x = rng.integers(0, 2, shape, bool)
    best_cost = run.evaluate(x)
    particles = _Particles(x, v, best=x.copy(), random_bits=new_random_bits(run.size))
    for share_spent in run.iterations():
        inertia = parameters.inertia(share_spent)
        coefficients = _Coefficients(Single(inertia), Single(parameters.c1), Single(parameters.c2), v_max)
        _move(particles, leaders(best_cost), coefficients, symmetric, new_keys(rng, len(x)))
        cost = run.evaluate(x)
        better = cost < best_cost
        particles.best[better] = x[better]
        best_cost[better] = cost[better]


@lean_kernel
def _move(particles: _Particles, leaders: Ints, coefficients: _Coefficients, symmetric: bool, keys: Keys) -> None:
    w, c1, c2, v_max = coefficients
    for i in range(len(leaders)):
        x = particles.x[i]
        v = particles.v[i]
        own_best = particles.best[i]
        leader_best = particles.best[leaders[i]]
        draw_bits(keys[i], particles.random_bits)
        for j in range(len(x)):
            r1, r2, r, _ = four_uniforms(particles.random_bits, j)
            to_own = Single(own_best[j]) - Single(x[j])
            to_leader = Single(leader_best[j]) - Single(x[j])
            velocity = limited(w * v[j] + c1 * r1 * to_own + c2 * r2 * to_leader, v_max)
            v[j] = velocity
            x[j] = r < (v_shaped(velocity) if symmetric else logistic(velocity))
