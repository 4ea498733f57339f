"""One run of a method: its generator, its budget, the best point so far and the history. No method keeps these."""

import signal
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from math import inf
from threading import current_thread, main_thread
from typing import Any, Generic, Literal, Self, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from ucverify.case import Floats
from ucverify.heuristics import COMPILING
from ucverify.heuristics.compiling.compiler_watch import watch_compiler
from ucverify.heuristics.framework.parameters import require_number
from ucverify.progress import Progress
from ucverify.spelling import option

__all__ = ["Search", "Stop"]

StopReason = Literal["iterations", "evaluations", "time_limit", "interrupted", "finished"]
Points = TypeVar("Points", bound=NDArray[Any])

_CHUNK_VARIABLES = 1_000_000  # evaluated between two looks at the clock


@dataclass(frozen=True, kw_only=True)
class Stop:
    """A run ends at the first of these limits that it reaches. None is no limit.

    Attributes:
        iterations: After the first population.
        evaluations: Of points.
        time_limit: In seconds.
    """

    iterations: int | None = None
    evaluations: int | None = None
    time_limit: float | None = None

    def __post_init__(self) -> None:
        self._check("iterations", int, least=0)
        self._check("evaluations", int, least=1)
        self._check("time_limit", float, least=0)

    def or_after(self, iterations: int) -> "Stop":
        """This rule, or that many iterations if it sets no limit."""
        return Stop(iterations=iterations) if self == Stop() else self

    def _check(self, name: str, kind: type, least: int) -> None:
        value = getattr(self, name)
        if value is not None:
            object.__setattr__(self, name, require_number(option(name), value, kind, least))


def valid_seed(seed: int) -> int:
    """Or else an `InputError`."""
    return require_number(option("seed"), seed, int, least=0)


class _BudgetSpent(Exception):
    """Unwinds a method when its budget is gone, so that no method has to test for that."""


class Search(Generic[Points]):
    """A run. A method needs only its `size`, `rng`, `evaluate` and `iterations`.

    Args:
        objective: Maps rows of points to their costs. It may repair the rows in place.
        size: The variables in a point.
        stop: The budget.
        seed: For the run's generator.
        progress: Is told of each iteration, and of a compilation.

    Attributes:
        size: The variables in a point.
        rng: The source of all the run's random numbers.
        evaluations: Points evaluated so far.
        iteration: Iterations completed so far.
        best: The cheapest point evaluated, if any.
        best_cost: Its cost.
        chunk: How many points are evaluated between two looks at the clock.
        history: Evaluations and best cost, at the start and after each iteration.
        history_seconds: When each of those was recorded.
        stopped: Why the run ended; None while it goes on.
    """

    def __init__(
        self, objective: Callable[[Points], Floats], size: int, stop: Stop, seed: int, progress: Progress | None = None
    ) -> None:
        self.size = size
        self.stop = stop
        self.seed = valid_seed(seed)
        self.rng = np.random.default_rng(self.seed)
        self.evaluations = 0
        self.iteration = 0
        self.best: Points | None = None
        self.best_cost = inf
        self.chunk = max(1, _CHUNK_VARIABLES // size)
        self.history: list[tuple[int, float]] = []
        self.history_seconds: list[float] = []
        self.stopped: StopReason | None = None
        self._objective = objective
        self._progress = progress
        self._started = time.perf_counter()
        self._reserved_seconds = 0.0  # for the work after the search

    @property
    def seconds(self) -> float:
        """Since the run began, without the time taken to compile or load kernels."""
        return time.perf_counter() - self._started

    @property
    def seconds_left(self) -> float:
        """For searching; infinite without a time limit."""
        if self.stop.time_limit is None:
            return inf
        return self.stop.time_limit - self._reserved_seconds - self.seconds

    @property
    def share_spent(self) -> float:
        """Of the budget, from 0 to 1, by whichever limit is nearest."""
        shares = [0.0]
        if self.stop.iterations:
            shares.append(self.iteration / self.stop.iterations)
        if self.stop.evaluations:
            shares.append(self.evaluations / self.stop.evaluations)
        if self.stop.time_limit:
            shares.append(self.seconds / self.stop.time_limit)
        return min(1.0, max(shares))

    def evaluate(self, points: Points) -> Floats:
        """Price points, count them and keep the best. When the budget is gone, the run ends here.

        Args:
            points: One in each row. A search over commitments repairs them in place.

        Returns:
            The cost of each row.
        """
        return self._evaluate_by(lambda rows: self._objective(cast(Points, points[rows])), points)

    def evaluate_with_outputs(self, points: Points, shares: Floats) -> Floats:
        """Internal: `evaluate` for a hybrid. Only a search over commitments has a use for the outputs."""
        return self.evaluate(points)

    def priority_commitment(self, surplus: float = 0.0) -> Points | None:
        """Internal: the point that a priority list gives. Only a search over commitments has one."""
        return None

    def iterations(self) -> Iterator[float]:
        """The method's main loop. It records the history, and ends the run when the budget is gone.

        Yields:
            The share of the budget that is spent, for parameters that change over a run.
        """
        while True:
            self._record()
            if self.iteration == self.stop.iterations:
                self.stopped = self.stopped or "iterations"
                return
            self._check_budget()
            yield self.share_spent
            self.iteration += 1

    def run(self, method: Callable[[Self], None]) -> None:
        """Let `method(self)` search until it returns, the budget is gone, or Ctrl-C is pressed."""
        watching = watch_compiler(self._announce_compiling, self._stop_clock)
        try:
            with suppress(_BudgetSpent), watching, self.catching_ctrl_c():
                method(self)
        except KeyboardInterrupt:
            self.stopped = "interrupted"
        except Exception:
            if self.stopped != "interrupted":  # else it is what Numba made of a KeyboardInterrupt
                raise
        self.stopped = self.stopped or "finished"
        recorded_evaluations = self.history[-1][0] if self.history else None
        if recorded_evaluations != self.evaluations:
            self._record()

    @contextmanager
    def catching_ctrl_c(self) -> Iterator[None]:
        """Let Ctrl-C set `stopped`, so that the best point is kept. It raises if there is none, or if pressed again."""

        def interrupt(*_: object) -> None:
            at_once = self.stopped == "interrupted" or not self.evaluations
            self.stopped = "interrupted"
            if at_once:
                raise KeyboardInterrupt

        if current_thread() is not main_thread() or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
            yield  # the signal is somebody else's to handle
            return
        signal.signal(signal.SIGINT, interrupt)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, signal.default_int_handler)

    def _evaluate_by(self, costs_of: Callable[[slice], Floats], points: Points) -> Floats:
        costs = np.empty(len(points))
        first = 0
        while first < len(points):
            self._check_budget()
            count = self.chunk
            if self.stop.evaluations is not None:
                count = min(count, self.stop.evaluations - self.evaluations)
            rows = slice(first, first + count)
            costs[rows] = costs_of(rows)
            self._count(cast(Points, points[rows]), costs[rows])
            first += count
        return costs

    def _count(self, points: Points, costs: Floats) -> None:
        self.evaluations += len(points)
        best = costs.argmin()
        if costs[best] < self.best_cost or self.best is None:
            self.best = points[best].copy()
            self.best_cost = float(costs[best])

    def _check_budget(self) -> None:
        """End the run if it is out of evaluations or time, or was interrupted. One evaluation is always allowed."""
        if self.stopped is None and self.evaluations:
            if self.stop.evaluations is not None and self.evaluations >= self.stop.evaluations:
                self.stopped = "evaluations"
            elif self.seconds_left <= 0:
                self.stopped = "time_limit"
        if self.stopped is not None:
            raise _BudgetSpent

    def _announce_compiling(self) -> None:
        if self._progress:
            self._progress(None, COMPILING)

    def _stop_clock(self, seconds: float) -> None:
        self._started += seconds

    def _record(self) -> None:
        cost = self._reported_cost()
        self.history.append((self.evaluations, cost))
        self.history_seconds.append(self.seconds)
        if self._progress:
            self._progress(self.share_spent, f"best {cost:,.2f}" if cost < inf else "nothing feasible yet")

    def _reported_cost(self) -> float:
        return self.best_cost
