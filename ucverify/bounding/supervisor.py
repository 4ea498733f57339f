"""Run the heuristic and the MILP side by side, hand the first one's gains to the second, and enforce the deadline."""

import time
from collections.abc import Callable
from functools import partial
from math import inf
from typing import Literal

from ucverify.bounding import tasks
from ucverify.bounding.gaps import refuse_false_bound, relative_gap
from ucverify.bounding.incumbent import Incumbent
from ucverify.bounding.infeasible_prices import explain_by_prices, proves_infeasible
from ucverify.bounding.messages import (
    BoundDoubted,
    BoundProved,
    HeuristicEnded,
    ModelBuilt,
    NearestSchedule,
    News,
    NoSolution,
    PricesFound,
    Report,
    RunningBound,
    ScheduleFound,
    UnitsWithoutAPlan,
)
from ucverify.case import Case
from ucverify.checker import floor_at
from ucverify.models.formulation.groups import unit_types
from ucverify.process import Child, Died, Ended, Failed, Finished, Inbox, Letter, Link
from ucverify.progress import Progress
from ucverify.reference import Prices
from ucverify.tolerances import tolerances_of

_NO_SOLUTION = "No schedule exists: the MILP has no solution (this rests on HiGHS)."
_POLL_SECONDS = 0.05
_ITERATIONS_A_UNIT_TYPE = 15  # of the memetic search
_MOST_ITERATIONS_ON_ONE_CORE = 150
# Shares of a time limit:
_PRICE_SEARCH_BESIDE_MILP = 0.2
_PRICE_SEARCH_ALONE = 0.7
_HEURISTIC_ON_ONE_CORE = 0.4
# Idle BLAS threads would spin on the cores that the solver needs, whatever the user's own setting is meant for.
_ONE_BLAS_THREAD = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}


class Supervisor(Incumbent):
    """Believes the MILP's bounds, but has the checker see every schedule and every set of prices."""

    def __init__(self, case: Case, gap: float, time_limit: float | None, progress: Progress | None) -> None:
        super().__init__(case, gap)
        self.began = time.monotonic()
        self.time_limit = time_limit or inf
        self.prices: Prices | None = None
        self.floor = -inf
        self.infeasible: str | None = None  # the verdict, and what it rests on
        self.nearest: list[str] = []  # what the nearest schedule breaks
        self.failure: str | None = None
        self.cut_short: Literal["time_limit", "interrupted"] | None = None
        self._progress = progress
        self._phase = "starting"
        self._inbox: Inbox[Report] = Inbox()
        self._heuristic: Child[News, Report] | None = None
        self._milp: Child[News, Report] | None = None

    @property
    def seconds(self) -> float:
        return time.monotonic() - self.began

    def enter_prices(self, prices: Prices) -> None:
        """Have the checker compute their floor."""
        value = floor_at(self.case, prices)
        if proves_infeasible(self.case, value):
            self.infeasible = explain_by_prices(self.case, prices)
        elif value > self.floor:
            self.floor = value
            self.prices = prices
            self.raise_bound(value)

    def run(self, *, milp: bool, threads: int) -> None:
        """Without `milp`, only prices are searched for."""
        try:
            if milp:
                self._run_both(threads)
            else:
                self._run_price_search()
        except KeyboardInterrupt:
            self.cut_short = "interrupted"
        finally:
            for child in filter(None, (self._heuristic, self._milp)):
                child.stop()

    def _run_price_search(self) -> None:
        self._start_heuristic(_PRICE_SEARCH_ALONE, iterations=0)
        while self._heuristic and self._may_go_on():
            self._listen(needs_heuristic=True)

    def _run_both(self, threads: int) -> None:
        # With a core of its own the heuristic goes on longer where there are more types of unit to arrange.
        iterations = _ITERATIONS_A_UNIT_TYPE * len(set(unit_types(self.case)))
        if threads == 1:
            iterations = min(iterations, _MOST_ITERATIONS_ON_ONE_CORE)
        self._start_heuristic(_PRICE_SEARCH_BESIDE_MILP, iterations)
        if threads == 1:
            while self._heuristic and self.seconds <= _HEURISTIC_ON_ONE_CORE * self.time_limit and self._may_go_on():
                self._listen()
            self._stop_heuristic()
        if self._may_go_on():
            self._start_milp(threads)
        while self._is_waiting() and self._may_go_on():
            self._listen()

    def _is_waiting(self) -> bool:
        """For the MILP; or, once that has ended, for the floor or a first schedule."""
        if self._milp:
            return True
        return self._heuristic is not None and (self.prices is None or self.best is None)

    def _may_go_on(self) -> bool:
        if self.prices and self.gap_reached():
            return False
        if self.seconds >= self.time_limit:
            self.cut_short = "time_limit"
            return False
        return True

    def _start(self, task: Callable[[Link[News, Report]], None]) -> Child[News, Report]:
        return Child(task, inbox=self._inbox, environment=_ONE_BLAS_THREAD)

    def _start_heuristic(self, price_share: float, iterations: int) -> None:
        seconds = None if self.time_limit == inf else price_share * self.time_limit
        task = partial(tasks.run_heuristic, case=self.case, price_seconds=seconds, iterations=iterations)
        self._heuristic = self._start(task)

    def _stop_heuristic(self) -> None:
        if self._heuristic:
            self._heuristic.stop()
            self._heuristic = None
            self._tell_milp(HeuristicEnded())

    def _start_milp(self, threads: int) -> None:
        self._milp = self._start(partial(tasks.run_milp, case=self.case, gap=self.gap, threads=threads))
        self._phase = "building the model"
        self._tell_milp_the_bound()
        if self.best:
            self._tell_milp(ScheduleFound(self.best))
        if self.prices:
            self._tell_milp(PricesFound(self.prices))
        if not self._heuristic:
            self._tell_milp(HeuristicEnded())

    def _tell_milp(self, news: News) -> None:
        if self._milp:
            self._milp.send(news)

    def _tell_milp_the_bound(self) -> None:
        self._tell_milp(BoundProved(inf if self.infeasible else self.proved_bound))

    def _listen(self, *, needs_heuristic: bool = False) -> None:
        """Wait a moment for one message. Beside the MILP, a heuristic that fails is no failure of the run."""
        self._show_progress()
        letter = self._inbox.get(_POLL_SECONDS)
        if letter is None:
            return
        if letter.sender is self._heuristic:
            self._hear_heuristic(letter.message)
            if needs_heuristic:
                self._note_failure(letter)
        elif letter.sender is self._milp:
            self._hear_milp(letter.message)
            self._note_failure(letter)
        if self.infeasible:
            self._stop_heuristic()  # it would search in vain
        if self.best is not None:
            refuse_false_bound(self.case, self.lower_bound, self.cost)

    def _hear_heuristic(self, message: Report | Ended) -> None:
        match message:
            case ScheduleFound(schedule):
                self.enter(schedule)
                self._tell_milp(message)
            case PricesFound(prices):
                self.enter_prices(prices)
                self._tell_milp_the_bound()
                self._tell_milp(message)
            case Finished() | Failed() | Died():
                self._stop_heuristic()

    def _hear_milp(self, message: Report | Ended) -> None:
        match message:
            case ScheduleFound(schedule):
                self.enter(schedule)
            case BoundProved(value):
                self.raise_bound(value)
            case RunningBound(value):
                self.set_running_bound(value)
            case BoundDoubted(reason):
                self.distrust(reason)
            case ModelBuilt():
                self._phase = "solving"
            case NoSolution():
                self.infeasible = self.infeasible or _NO_SOLUTION
            case NearestSchedule(breaches):
                self.nearest = breaches
            case UnitsWithoutAPlan(conflicts):
                self.infeasible = "\n".join([_NO_SOLUTION, *conflicts])
            case Finished() | Failed() | Died():
                assert self._milp is not None
                self._milp.stop()
                self._milp = None
                self.set_running_bound(-inf)

    def _note_failure(self, letter: Letter[Report]) -> None:
        match letter.message:
            case Failed(cause):
                self.failure = f"the solver failed: {cause}"
            case Died(exit_code):
                self.failure = f"the solver failed: its process died with exit code {exit_code}"
                if last_words := letter.sender.last_line():
                    self.failure += f": {last_words}"

    def _show_progress(self) -> None:
        if self._progress is None:
            return
        parts = [self._phase]
        if self.lower_bound > -inf:
            parts.append(f"bound {tolerances_of(self.case).money(self.lower_bound)}")
            if self.best and (gap := relative_gap(self.case, self.cost, self.lower_bound)) is not None:
                parts.append(f"gap {gap:.4%}")
        share = None if self.time_limit == inf else self.seconds / self.time_limit
        self._progress(share, ", ".join(parts))
