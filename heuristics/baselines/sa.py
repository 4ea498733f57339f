"""Simulated annealing: one chain, moves that overwrite a few neighbouring bits, and geometric cooling."""

from dataclasses import dataclass
from math import inf

import numpy as np

from ucverify.case import Bools
from ucverify.heuristics.framework.parameters import parameter
from ucverify.heuristics.framework.search import Search

ITERATIONS = 200


@dataclass(frozen=True)
class Parameters:
    population: int = parameter(150, least=1)  # moves at each temperature: an iteration costs what a swarm's does
    span: int = parameter(4, least=1, most=10_000)  # the most bits in a move
    temperature_start: float = parameter(0.3, least=1e-12)  # as multiples of the median rise in cost first seen
    temperature_end: float = parameter(0.01, least=1e-12)


def search(run: Search[Bools], parameters: Parameters) -> None:
    rng, moves = run.rng, parameters.population
    x = rng.integers(0, 2, (1, run.size), bool)
    cost, typical_rise = float(run.evaluate(x)[0]), 0.0
    for done in run.iterations():
        temperature = typical_rise * parameters.temperature_start ** (1 - done) * parameters.temperature_end**done
        places, spans = rng.integers(run.size, size=moves), rng.integers(1, parameters.span + 1, moves)
        rises = []
        # A rise is below an exponential draw with probability exp(-rise / temperature): the Metropolis rule.
        for place, span, allowed in zip(places, spans, rng.exponential(temperature, moves), strict=True):
            trial = x.copy()
            trial[0, place : place + span] = not x[0, place]
            trial_cost = float(run.evaluate(trial)[0])
            if 0 < trial_cost - cost < inf:
                rises.append(trial_cost - cost)
            if trial_cost <= cost + allowed:
                x, cost = trial, trial_cost
        if rises and not typical_rise:
            typical_rise = float(np.median(rises))
