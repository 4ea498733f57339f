"""The optimisers as plain functions of any objective. They minimise, and use no repair."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ucverify.case import Floats
from ucverify.errors import InputError
from ucverify.heuristics.framework.parameters import read_parameters, require_number
from ucverify.heuristics.framework.search import Search, Stop, StopReason
from ucverify.heuristics.methods import load_method, refuse_oversize, with_population
from ucverify.heuristics.swarm import cso

__all__ = ["Minimum", "minimise_binary", "minimise_continuous"]

Vectors = NDArray[Any]
"""One point or rows of points: Boolean for `minimise_binary`, and floats for `minimise_continuous`."""
Objective = Callable[[Vectors], ArrayLike]


@dataclass(frozen=True, kw_only=True, eq=False)
class Minimum:
    """The best point that a run evaluated.

    Attributes:
        x: The point.
        cost: The objective's value there.
        seed: That of the run.
        evaluations: How many points were evaluated.
        seconds: The time that the search took, without compiling kernels.
        stopped: What ended the run: "iterations", "evaluations", "time_limit", "interrupted" (Ctrl-C), or "finished"
            if the method chose to end.
        history: Pairs of evaluations and best cost, at the start and after each iteration.
    """

    x: Vectors
    cost: float
    seed: int
    evaluations: int
    seconds: float
    stopped: StopReason
    history: tuple[tuple[int, float], ...] = field(repr=False)


def minimise_binary(
    objective: Objective,
    bits: int,
    *,
    method: str = "bcso",
    seed: int = 0,
    population: int | None = None,
    iterations: int | None = None,
    evaluations: int | None = None,
    time_limit: float | None = None,
    parameters: Mapping[str, object] | None = None,
    batch: bool = False,
) -> Minimum:
    """Minimise a function of Boolean vectors.

    The run ends at the first limit that it reaches, or after 200 iterations if none is given.

    Args:
        objective: Gives the cost of a point. It may be infinite, but not NaN.
        bits: The length of a point.
        method: A name of `ucverify.heuristics.METHODS`, other than "memetic".
        seed: Without a time limit, the same seed gives the same result.
        population: The same as the parameter of that name.
        iterations: A limit on the iterations after the first population.
        evaluations: A limit on the points evaluated.
        time_limit: A limit in seconds.
        parameters: The method's parameters by name; the others keep their defaults.
        batch: Whether `objective` takes rows of points, and gives a cost for each.

    Returns:
        The best point, and the record of the run.

    Raises:
        InputError: If an argument is wrong, or the objective gives anything but one number for each point.
    """
    if method == "memetic":
        raise InputError("method: memetic works on unit-commitment cases only")
    chosen = load_method(method, parameters, population)
    bits = require_number("bits", bits, int, least=1)
    refuse_oversize(chosen.parameters["population"], bits)
    stop = Stop(iterations=iterations, evaluations=evaluations, time_limit=time_limit).or_after(chosen.iterations)
    return _minimise(chosen.search, objective, batch=batch, size=bits, stop=stop, seed=seed)


def minimise_continuous(
    objective: Objective,
    lower: ArrayLike,
    upper: ArrayLike,
    *,
    seed: int = 0,
    population: int | None = None,
    iterations: int | None = None,
    evaluations: int | None = None,
    time_limit: float | None = None,
    parameters: Mapping[str, object] | None = None,
    batch: bool = False,
) -> Minimum:
    """Minimise a function within `lower <= x <= upper`, by the competitive swarm optimizer.

    The run ends at the first limit that it reaches, or after 1,000 iterations if none is given.

    Args:
        objective: Gives the cost of a point. It may be infinite, but not NaN.
        lower: The least value of each variable, or one number for all if `upper` is a vector.
        upper: The greatest, likewise.
        seed: Without a time limit, the same seed gives the same result.
        population: The same as the parameter of that name.
        iterations: A limit on the iterations after the first population.
        evaluations: A limit on the points evaluated.
        time_limit: A limit in seconds.
        parameters: `population` (100) and `phi` (0), the pull of the swarm's mean.
        batch: Whether `objective` takes rows of points, and gives a cost for each.

    Returns:
        The best point, and the record of the run.

    Raises:
        InputError: If an argument is wrong, or the objective gives anything but one number for each point.
    """
    low, high = _box(lower, upper)
    chosen = read_parameters(cso.Parameters, with_population(parameters, population), "cso")
    refuse_oversize(chosen.population, low.size)
    stop = Stop(iterations=iterations, evaluations=evaluations, time_limit=time_limit).or_after(cso.ITERATIONS)

    def search(run: Search[Floats]) -> None:
        cso.search(run, chosen, low, high)

    return _minimise(search, objective, batch=batch, size=low.size, stop=stop, seed=seed)


def _box(lower: ArrayLike, upper: ArrayLike) -> tuple[Floats, Floats]:
    try:
        low, high = np.broadcast_arrays(np.asarray(lower, float), np.asarray(upper, float))
    except (TypeError, ValueError):
        raise InputError("lower and upper: must be numbers, one of each for every variable") from None
    are_vectors = low.ndim == 1 and low.size > 0
    if not (are_vectors and np.isfinite([low, high]).all() and (low <= high).all()):
        raise InputError("lower and upper: must be finite vectors, with lower <= upper")
    return low, high


def _minimise(
    search: Callable[[Search[Vectors]], None], objective: Objective, *, batch: bool, size: int, stop: Stop, seed: int
) -> Minimum:
    def costs_of(points: Vectors) -> Floats:
        own = points.copy()  # the objective may keep or change what it is given
        answer = objective(own) if batch else [objective(point) for point in own]
        costs = np.asarray(answer, float)
        if costs.shape != (len(points),) or np.isnan(costs).any():
            raise InputError("objective: must give one number for each point, and never NaN")
        return costs

    run = Search(costs_of, size, stop, seed)
    if not batch and stop.time_limit is not None:
        run.chunk = 1  # nothing is known of the objective's speed, so look at the clock after every call of it
    run.run(search)
    if run.best is None or run.stopped is None:
        raise KeyboardInterrupt
    return Minimum(
        x=run.best,
        cost=run.best_cost,
        seed=seed,
        evaluations=run.evaluations,
        seconds=run.seconds,
        stopped=run.stopped,
        history=tuple(run.history),
    )
