"""Quantum-inspired binary PSO: each bit is an angle, is 1 with probability sin², and turns towards the best.

After Jeong, Park, Jang and Lee (2010). g1 and g2 are 1 where that best is cheaper than x, and else 0:

    angle += turn (g1 (own best - x) + g2 (swarm's best - x))
    x = 1 if r < sin²(angle), else 0
"""

from dataclasses import dataclass
from math import pi

import numpy as np

from ucverify.case import Bools
from ucverify.heuristics.framework.parameters import parameter
from ucverify.heuristics.framework.search import Search

ITERATIONS = 200


@dataclass(frozen=True)
class Parameters:
    """The parameters of `qbpso`.

    Attributes:
        population: How many particles.
        turn_start: The radians of a turn at the start. They change in a straight line over the run's budget.
        turn_end: Those at the end.
        margin: The radians that an angle keeps from 0 and pi/2, so that no bit is ever certain.
    """

    population: int = parameter(150, least=1)
    turn_start: float = parameter(0.05 * pi, most=pi)
    turn_end: float = parameter(0.01 * pi, most=pi)
    margin: float = parameter(0.01 * pi, most=pi / 4)


def search(run: Search[Bools], parameters: Parameters) -> None:
    """Search until the run's budget is spent."""
    angle = np.full((parameters.population, run.size), pi / 4, np.float32)

    def observe() -> Bools:
        return np.asarray(run.rng.random(angle.shape, np.float32) < np.sin(angle) ** 2)

    x = observe()
    cost = run.evaluate(x)
    best = x.copy()
    best_cost = cost.copy()
    for share_spent in run.iterations():
        turn = parameters.turn_start + (parameters.turn_end - parameters.turn_start) * share_spent
        leader = best_cost.argmin()
        g1 = (cost > best_cost)[:, np.newaxis]
        g2 = (cost > best_cost[leader])[:, np.newaxis]
        to_own = g1 * (best.view(np.int8) - x)
        to_leader = g2 * (best[leader].view(np.int8) - x)
        angle += np.float32(turn) * (to_own + to_leader)
        angle.clip(parameters.margin, pi / 2 - parameters.margin, out=angle)
        x = observe()
        cost = run.evaluate(x)
        better = cost < best_cost
        best[better] = x[better]
        best_cost[better] = cost[better]
