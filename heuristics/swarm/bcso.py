"""The binary competitive swarm optimizer of Wang, Yang, Guo, Zhou and Zhu (2019), equations 8, 10 and 11."""

from dataclasses import dataclass

import numpy as np

from ucverify.case import Bools
from ucverify.heuristics.framework.parameters import parameter
from ucverify.heuristics.framework.search import Search
from ucverify.heuristics.kernel.jit import lean_kernel
from ucverify.heuristics.kernel.problem import Ints
from ucverify.heuristics.kernel.random_numbers import Keys, Single, Singles, four_uniforms, new_keys
from ucverify.heuristics.swarm.cso import compete
from ucverify.heuristics.swarm.transfer import limited, v_shaped

ITERATIONS = 200


@dataclass(frozen=True)
class Parameters:
    population: int = parameter(150, least=2)
    phi: float | None = parameter(None, most=100)  # the pull of the swarm's mean; None: by size
    v_max: float = parameter(4.0, most=100)


def default_phi(bits: int) -> float:
    """From 0 at 240 bits to 0.3 at 2,400: the paper gives the two ends, and we join them by a line."""
    return float(np.interp(bits, (240, 2400), (0.0, 0.3)))


def search(run: Search[Bools], parameters: Parameters) -> None:
    rng, shape = run.rng, (parameters.population, run.size)
    phi = Single(default_phi(run.size) if parameters.phi is None else parameters.phi)
    v_max = Single(parameters.v_max)
    v = v_max * (2 * rng.random(shape, Single) - 1)
    x = rng.random(shape, Single) < np.abs(np.tanh(v / 2))
    cost = run.evaluate(x)
    mean, moved = np.empty(run.size, Single), np.empty((len(x) // 2, run.size), bool)
    for _ in run.iterations():
        winners, losers = compete(cost, rng)
        _learn(x, v, winners, losers, phi, v_max, new_keys(rng, len(losers)), mean, moved)
        cost[losers] = run.evaluate(moved)
        x[losers] = moved


@lean_kernel
def _learn(
    x: Bools,
    v: Singles,
    winners: Ints,
    losers: Ints,
    phi: Single,
    v_max: Single,
    keys: Keys,
    mean: Singles,
    moved: Bools,
) -> None:
    """Update each loser's velocity in place, and put its new position into `moved`."""
    for j in range(len(mean)):
        mean[j] = 0
    for i in range(len(x)):
        for j in range(len(mean)):
            mean[j] += Single(x[i, j])
    for j in range(len(mean)):
        mean[j] /= Single(len(x))

    for k in range(len(losers)):
        winner, loser, velocity, position, key = x[winners[k]], x[losers[k]], v[losers[k]], moved[k], keys[k]
        for j in range(len(mean)):
            r1, r2, r3, rand = four_uniforms(key, j)
            x_w, x_l = Single(winner[j]), Single(loser[j])
            speed = r1 * velocity[j] + r2 * (x_w - x_l) + phi * r3 * (mean[j] - x_l)  # (8)
            velocity[j] = speed = limited(speed, v_max)
            position[j] = rand < v_shaped(speed)  # (10), (11)
