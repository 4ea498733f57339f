"""Quantum-inspired binary PSO: each bit is an angle, is 1 with probability sin², and turns towards the best."""

from dataclasses import dataclass
from math import pi

import numpy as np

from ucverify.case import Bools
from ucverify.heuristics.framework.parameters import parameter
from ucverify.heuristics.framework.search import Search

ITERATIONS = 200


@dataclass(frozen=True)
class Parameters:
    population: int = parameter(150, least=1)
    turn_start: float = parameter(0.05 * pi, most=pi)  # radians an iteration
    turn_end: float = parameter(0.01 * pi, most=pi)
    margin: float = parameter(0.01 * pi, most=pi / 4)  # kept from 0 and pi/2, so that no bit is ever certain


def search(run: Search[Bools], parameters: Parameters) -> None:
    angle = np.full((parameters.population, run.size), pi / 4, np.float32)

    def observe() -> Bools:
        return np.asarray(run.rng.random(angle.shape, np.float32) < np.sin(angle) ** 2)

    x = observe()
    cost = run.evaluate(x)
    best, best_cost = x.copy(), cost.copy()
    for done in run.iterations():
        turn = parameters.turn_start + (parameters.turn_end - parameters.turn_start) * done
        leader = best_cost.argmin()
        to_own = (cost > best_cost)[:, None] * (best.view(np.int8) - x)
        to_leader = (cost > best_cost[leader])[:, None] * (best[leader].view(np.int8) - x)
        angle += np.float32(turn) * (to_own + to_leader)
        angle.clip(parameters.margin, pi / 2 - parameters.margin, out=angle)
        x = observe()
        cost = run.evaluate(x)
        better = cost < best_cost
        best[better], best_cost[better] = x[better], cost[better]
