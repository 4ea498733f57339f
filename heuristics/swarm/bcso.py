"""The binary competitive swarm optimizer of Wang, Yang, Guo, Zhou and Zhu (2019).

Particles meet in random pairs. The winner `w` stays, and the loser `l` learns from it and from the swarm's mean:

    v = clip(r1 v + r2 (x_w - x_l) + phi r3 (mean - x_l), -v_max, v_max)      (8)
    S(v) = 2 |1 / (1 + exp(-v)) - 0.5|                                        (10)
    x_l = 1 if r < S(v), else 0                                               (11)
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ucverify.case import Bools
from ucverify.heuristics.compiling.jit import lean_kernel
from ucverify.heuristics.framework.parameters import parameter
from ucverify.heuristics.framework.search import Search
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
from ucverify.heuristics.swarm.cso import Pairs, compete
from ucverify.heuristics.swarm.transfer import limited, v_shaped

ITERATIONS = 200

# The paper gives phi for its smallest and its largest case.
_PAPER_BITS = (240, 2400)
_PAPER_PHI = (0.0, 0.3)


@dataclass(frozen=True)
class Parameters:
    """The parameters of `bcso`.

    Attributes:
        population: How many particles.
        phi: The pull of the swarm's mean. If None, it is `default_phi` of the size.
        v_max: The limit on a velocity.
    """

    population: int = parameter(150, least=2)
    phi: float | None = parameter(None, most=100)
    v_max: float = parameter(4.0, most=100)


class _Swarm(NamedTuple):
    x: NDArray[np.uint8]  # particles by bits; as numbers, which are quicker to convert than Booleans
    v: Singles  # particles by bits
    mean: Singles  # scratch: the mean of x
    chance: Singles  # scratch: S(v) of one particle
    random_bits: RandomBits  # scratch
    phi: Single
    v_max: Single


def default_phi(bits: int) -> float:
    """On a straight line between the paper's two values, and level beyond them."""
    return float(np.interp(bits, _PAPER_BITS, _PAPER_PHI))


def search(run: Search[Bools], parameters: Parameters) -> None:
    """Search until the run's budget is spent."""
    rng = run.rng
    shape = parameters.population, run.size
    phi = default_phi(run.size) if parameters.phi is None else parameters.phi
    v_max = Single(parameters.v_max)
    v = v_max * (2 * rng.random(shape, Single) - 1)
    x = rng.random(shape, Single) < np.abs(np.tanh(v / 2))  # (10), (11)
    cost = run.evaluate(x)
    swarm = _Swarm(
        x=x.view(np.uint8),
        v=v,
        mean=np.empty(run.size, Single),
        chance=np.empty(run.size, Single),
        random_bits=new_random_bits(run.size),
        phi=Single(phi),
        v_max=v_max,
    )
    moved = np.empty((parameters.population // 2, run.size), bool)
    for _ in run.iterations():
        pairs = compete(cost, rng)
        _learn(swarm, pairs, new_keys(rng, len(moved)), moved)
        cost[pairs.losers] = run.evaluate(moved)
        x[pairs.losers] = moved


@lean_kernel
def _learn(swarm: _Swarm, pairs: Pairs, keys: Keys, moved: Bools) -> None:
    """Update each loser's velocity in place, and put its new position into `moved`."""
    x = swarm.x
    mean = swarm.mean
    for j in range(len(mean)):
        mean[j] = 0
    for i in range(len(x)):
        for j in range(len(mean)):
            mean[j] += Single(x[i, j])
    for j in range(len(mean)):
        mean[j] /= Single(len(x))

    for k in range(len(moved)):
        winner = x[pairs.winners[k]]
        loser = x[pairs.losers[k]]
        v = swarm.v[pairs.losers[k]]
        draw_bits(keys[k], swarm.random_bits)
        # A loop for each equation, since the processor overlaps the passes of short loops better.
        for j in range(len(v)):
            r1, r2, r3, _ = four_uniforms(swarm.random_bits, j)
            x_w = Single(winner[j])
            x_l = Single(loser[j])
            v[j] = limited(r1 * v[j] + r2 * (x_w - x_l) + swarm.phi * r3 * (mean[j] - x_l), swarm.v_max)  # (8)
        for j in range(len(v)):
            swarm.chance[j] = v_shaped(v[j])  # (10)
        for j in range(len(v)):
            _, _, _, r = four_uniforms(swarm.random_bits, j)
            moved[k, j] = r < swarm.chance[j]  # (11)
