"""The optimisers as plain functions of any objective. They minimise, and use no repair."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ucverify.case import Floats
from ucverify.errors import InputError
from ucverify.heuristics.framework.parameters import read_parameters, require
from ucverify.heuristics.framework.search import Reason, Search, Stop
from ucverify.heuristics.methods import load_method, refuse_oversize, with_population
from ucverify.heuristics.swarm import cso

__all__ = ["Minimum", "minimise_binary", "minimise_continuous"]

Objective = Callable[[NDArray[Any]], Any]


@dataclass(frozen=True, kw_only=True, eq=False)
class Minimum:
    """The best point that a run evaluated."""

    x: NDArray[Any]
    cost: float
    seed: int
    evaluations: int
    seconds: float
    stopped: Reason
    history: tuple[tuple[int, float], ...] = field(repr=False)  # (evaluations, best cost)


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
    """Minimise `objective(x)` over Boolean vectors. With `batch`, it takes rows of points and gives a cost for each."""
    if method == "memetic":
        raise InputError("method: memetic works on unit-commitment cases only")
    chosen, bits = load_method(method, parameters, population), require("bits", bits, int, 1)
    refuse_oversize(chosen.parameters["population"], bits)
    stop = Stop(iterations=iterations, evaluations=evaluations, time_limit=time_limit).or_after(chosen.iterations)
    return _minimise(chosen.search, objective, batch, bits, stop, seed)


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
    """Minimise `objective(x)` within `lower <= x <= upper` by the competitive swarm optimizer."""
    try:
        low, high = np.broadcast_arrays(np.asarray(lower, float), np.asarray(upper, float))
    except (TypeError, ValueError):
        raise InputError("lower and upper: must be numbers, one of each for every variable") from None
    if low.ndim != 1 or not low.size or not (np.isfinite([low, high]).all() and (low <= high).all()):
        raise InputError("lower and upper: must be finite vectors, with lower <= upper")
    chosen = read_parameters(cso.Parameters, with_population(parameters, population), "cso")
    refuse_oversize(chosen.population, low.size)
    stop = Stop(iterations=iterations, evaluations=evaluations, time_limit=time_limit).or_after(cso.ITERATIONS)
    return _minimise(lambda run: cso.search(run, chosen, low, high), objective, batch, low.size, stop, seed)


def _minimise(
    search: Callable[[Any], None], objective: Objective, batch: bool, size: int, stop: Stop, seed: int
) -> Minimum:
    def costs(points: NDArray[Any]) -> Floats:
        own = points.copy()  # the objective may keep or change what it is given
        found = np.asarray(objective(own) if batch else [objective(point) for point in own], float)
        if found.shape != (len(points),) or np.isnan(found).any():
            raise InputError("objective: must give one number for each point, and never NaN")
        return found

    # Nothing is known of the objective's speed, so look at the clock after every call of it.
    run: Search[NDArray[Any]] = Search(costs, size, stop, seed)
    if not batch and stop.time_limit is not None:
        run.chunk = 1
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
