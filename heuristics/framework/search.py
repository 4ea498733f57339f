"""One run of a method: its generator, its budget, the best point so far and the history. No method keeps these."""

import signal
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from math import inf
from threading import current_thread, main_thread
from typing import Any, Generic, Literal, TypeVar

import numpy as np
from numpy.typing import NDArray

from ucverify.case import Floats
from ucverify.heuristics import COMPILING
from ucverify.heuristics.framework.parameters import require
from ucverify.heuristics.kernel.jit import watch_compiler
from ucverify.progress import Progress

__all__ = ["Search", "Stop"]

Reason = Literal["iterations", "evaluations", "time_limit", "interrupted", "finished"]
Points = TypeVar("Points", bound=NDArray[Any])

_CHUNK = 1_000_000  # variables


@dataclass(frozen=True, kw_only=True)
class Stop:
    """A run ends at the first of these limits that it reaches."""

    iterations: int | None = None
    evaluations: int | None = None
    time_limit: float | None = None

    def __post_init__(self) -> None:
        for name, kind, least in (("iterations", int, 0), ("evaluations", int, 1), ("time_limit", float, 0)):
            if getattr(self, name) is not None:
                object.__setattr__(self, name, require(name, getattr(self, name), kind, least))

    def or_after(self, iterations: int) -> "Stop":
        """This rule, or that many iterations if it sets no limit."""
        return Stop(iterations=iterations) if self == Stop() else self


class _Spent(Exception):
    """Unwinds a method when its budget is gone, so that no method has to test for that."""


class Search(Generic[Points]):
    """What a method sees: `size`, `rng`, `evaluate` and `iterations`. `objective` maps rows of points to costs."""

    def __init__(
        self, objective: Callable[[Points], Floats], size: int, stop: Stop, seed: int, progress: Progress | None = None
    ) -> None:
        self.size, self.stop = size, stop
        self.seed = require("seed", seed, int, 0)
        self.rng = np.random.default_rng(self.seed)
        self.evaluations = self.iteration = 0
        self.best: Points | None = None
        self.best_cost = inf
        self.chunk = max(1, _CHUNK // size)  # points evaluated between two looks at the clock
        self.history: list[tuple[int, float]] = []
        self.stopped: Reason | None = None
        self._started = time.perf_counter()
        self._objective, self._progress = objective, progress
        self._held_back = 0.0  # seconds that the work after the search will need

    @property
    def seconds(self) -> float:
        """Since the run began, without the time taken to compile or load kernels."""
        return time.perf_counter() - self._started

    @property
    def seconds_left(self) -> float:
        return inf if self.stop.time_limit is None else self.stop.time_limit - self._held_back - self.seconds

    @property
    def done(self) -> float:
        """The share of the budget that is spent, from 0 to 1."""
        stop = self.stop
        used = (self.iteration, stop.iterations), (self.evaluations, stop.evaluations), (self.seconds, stop.time_limit)
        return min(1.0, max((spent / limit for spent, limit in used if limit), default=0.0))

    def evaluate(self, points: Points) -> Floats:
        """The cost of each row. The objective may repair rows in place. When the budget is gone, the run ends here."""
        costs, first = np.empty(len(points)), 0
        while first < len(points):
            self.check_budget()
            count = self.chunk
            if self.stop.evaluations is not None:
                count = min(count, self.stop.evaluations - self.evaluations)
            part: Any = points[first : first + count]
            costs[first : first + count] = found = self._objective(part)
            self.evaluations += len(part)
            best = found.argmin()
            if found[best] < self.best_cost or self.best is None:
                self.best, self.best_cost = part[best].copy(), float(found[best])
            first += count
        return costs

    def iterations(self) -> Iterator[float]:
        """The method's main loop. Yields the share of the budget spent, for parameters that change over a run."""
        while True:
            self._record()
            if self.iteration == self.stop.iterations:
                self.stopped = self.stopped or "iterations"
                return
            self.check_budget()
            yield self.done
            self.iteration += 1

    def check_budget(self) -> None:
        """End the run if it is out of evaluations or time, or was interrupted. One evaluation is always allowed."""
        if self.stopped is None and self.evaluations:
            if self.stop.evaluations is not None and self.evaluations >= self.stop.evaluations:
                self.stopped = "evaluations"
            elif self.seconds_left <= 0:
                self.stopped = "time_limit"
        if self.stopped is not None:
            raise _Spent

    def run(self, method: Callable[[Any], None]) -> None:
        """Let `method(self)` search until it returns, the budget is gone, or Ctrl-C is pressed."""
        watching = watch_compiler(self._announce_compiling, self._stop_clock)
        try:
            with suppress(_Spent), watching, self.catching_ctrl_c():
                method(self)
        except KeyboardInterrupt:
            self.stopped = "interrupted"
        except Exception:
            if self.stopped != "interrupted":  # else it is what Numba made of a KeyboardInterrupt
                raise
        self.stopped = self.stopped or "finished"
        if not self.history or self.history[-1][0] < self.evaluations:
            self._record()

    @contextmanager
    def catching_ctrl_c(self) -> Iterator[None]:
        """Let Ctrl-C set `stopped`, so that the best point is kept. It raises if there is none, or if pressed again."""

        def interrupt(*_: object) -> None:
            impatient = self.stopped == "interrupted" or not self.evaluations
            self.stopped = "interrupted"
            if impatient:
                raise KeyboardInterrupt

        ours = current_thread() is main_thread() and signal.getsignal(signal.SIGINT) is signal.default_int_handler
        if ours:
            signal.signal(signal.SIGINT, interrupt)
        try:
            yield
        finally:
            if ours:
                signal.signal(signal.SIGINT, signal.default_int_handler)

    def _announce_compiling(self) -> None:
        if self._progress:
            self._progress(None, COMPILING)

    def _stop_clock(self, seconds: float) -> None:
        self._started += seconds

    def _record(self) -> None:
        cost = self._reported_cost()
        self.history.append((self.evaluations, cost))
        if self._progress:
            self._progress(self.done, f"best {cost:,.2f}" if cost < inf else "nothing feasible yet")

    def _reported_cost(self) -> float:
        return self.best_cost
