"""Simulated annealing: one chain, moves that overwrite a few neighbouring bits, and geometric cooling.

After Simopoulos, Kavatza and Vournas (2006). The first iteration only descends, and measures the median rise in cost.
"""

from dataclasses import dataclass
from math import inf

import numpy as np

from ucverify.case import Bools
from ucverify.heuristics.framework.parameters import parameter
from ucverify.heuristics.framework.search import Search

ITERATIONS = 200


@dataclass(frozen=True)
class Parameters:
    """The parameters of `sa`.

    Attributes:
        population: The moves at each temperature, so that an iteration costs what a swarm's does.
        span: The most bits in a move.
        temperature_start: The first temperature, as a multiple of the median rise in cost first seen.
        temperature_end: The last, likewise.
    """

    population: int = parameter(150, least=1)
    span: int = parameter(4, least=1, most=10_000)
    temperature_start: float = parameter(0.3, least=1e-12)
    temperature_end: float = parameter(0.01, least=1e-12)


def search(run: Search[Bools], parameters: Parameters) -> None:
    """Search until the run's budget is spent."""
    rng = run.rng
    moves = parameters.population
    x = rng.integers(0, 2, (1, run.size), bool)
    cost = float(run.evaluate(x)[0])
    typical_rise = 0.0
    for spent in run.iterations():
        temperature = typical_rise * parameters.temperature_start ** (1 - spent) * parameters.temperature_end**spent
        places = rng.integers(run.size, size=moves)
        spans = rng.integers(1, parameters.span + 1, moves)
        # A rise is below an exponential draw with probability exp(-rise / temperature): the Metropolis rule.
        allowed_rises = rng.exponential(temperature, moves)
        rises = []
        for place, span, allowed_rise in zip(places, spans, allowed_rises, strict=True):
            trial = x.copy()
            trial[0, place : place + span] = not x[0, place]
            trial_cost = float(run.evaluate(trial)[0])
            if 0 < trial_cost - cost < inf:
                rises.append(trial_cost - cost)
            if trial_cost <= cost + allowed_rise:
                x = trial
                cost = trial_cost
        if rises and not typical_rise:
            typical_rise = float(np.median(rises))
