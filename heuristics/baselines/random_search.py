"""Random search: coin tosses through the same repair. What another method gains over it is that method's own."""

from dataclasses import dataclass

import numpy as np

from ucverify.case import Bools
from ucverify.heuristics.framework.parameters import parameter
from ucverify.heuristics.framework.search import Search

ITERATIONS = 200


@dataclass(frozen=True)
class Parameters:
    population: int = parameter(150, least=1)
    density: float = parameter(0.5, most=1)  # the chance that a bit is 1


def search(run: Search[Bools], parameters: Parameters) -> None:
    shape = parameters.population, run.size
    run.evaluate(run.rng.random(shape, np.float32) < parameters.density)
    for _ in run.iterations():
        run.evaluate(run.rng.random(shape, np.float32) < parameters.density)
