"""Random search: coin tosses through the same repair. What another method gains over it is that method's own."""

from dataclasses import dataclass

import numpy as np

from ucverify.case import Bools
from ucverify.heuristics.framework.parameters import parameter
from ucverify.heuristics.framework.search import Search

ITERATIONS = 200


@dataclass(frozen=True)
class Parameters:
    """The parameters of `random`.

    Attributes:
        population: The points drawn in an iteration.
        density: The chance that a bit is 1.
    """

    population: int = parameter(150, least=1)
    density: float = parameter(0.5, most=1)


def search(run: Search[Bools], parameters: Parameters) -> None:
    """Search until the run's budget is spent."""
    shape = parameters.population, run.size
    run.evaluate(run.rng.random(shape, np.float32) < parameters.density)
    for _ in run.iterations():
        run.evaluate(run.rng.random(shape, np.float32) < parameters.density)
