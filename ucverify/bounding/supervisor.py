"""Run the heuristic and the MILP side by side, hand the first one's gains to the second, and enforce the deadline."""

import time
from dataclasses import replace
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
    NearestSchedule,
    News,
    NoSolution,
    OtherEnded,
    PricesFound,
    Report,
    RunningBound,
    ScheduleFound,
    UnitsWithoutAPlan,
)
from ucverify.bounding.workers import SPARE, Heard, Role, Workers
from ucverify.case import Case, Floats
from ucverify.checker import floor_at
from ucverify.features import is_power_system
from ucverify.models.formulation.groups import unit_types
from ucverify.process import Died, Ended, Failed, Finished, exit_in_words
from ucverify.progress import Progress
from ucverify.reference import Prices
from ucverify.tolerances import tolerances_of

_NO_SOLUTION = "No schedule exists: the MILP has no solution (this rests on HiGHS)."
_POLL_SECONDS = 0.05
_TINY = 300  # unit-hours: the MILP is solved before a search could be loaded, and the workers are kept
_ROUGH = 0.01  # the gap for which the prices of a tiny case are searched
_ITERATIONS_A_UNIT_TYPE = 15  # of the memetic search
_MOST_ITERATIONS_ON_ONE_CORE = 150
_LONG = 168  # hours, beyond which the MILP is slow to find a schedule
_ITERATIONS_OF_A_QUICK_SOLVE = 300  # the default of `solve --method memetic`
# Shares of a time limit:
_PRICE_SEARCH_BESIDE_MILP = 0.3
_PRICE_SEARCH_ALONE = 0.7
_HEURISTIC_ON_ONE_CORE = 0.4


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
        self._chance_on: Floats | None = None
        self._workers = Workers()
        self._milp_finds_prices = False
        self._is_tiny = len(case.units) * case.hours <= _TINY

    @property
    def seconds(self) -> float:
        return time.monotonic() - self.began

    def enter_prices(self, prices: Prices) -> None:
        """Have the checker compute their floor."""
        value = floor_at(self.case, prices)
        if proves_infeasible(self.case, value):
            self.infeasible = explain_by_prices(self.case, prices)
        elif value >= self.floor:
            self.floor = value
            self.prices = prices
            self.raise_bound(value)
        elif self.prices and not prices.are_rough:  # a whole search has found none better
            self.prices = replace(self.prices, are_rough=False)

    def run(self, *, milp: bool, threads: int) -> None:
        """Without `milp`, only prices are searched for."""
        self._workers = SPARE.take()
        worth_keeping = False
        try:
            if milp:
                self._run_both(threads)
            else:
                self._run_price_search()
            worth_keeping = self._is_tiny and not self.cut_short
        except KeyboardInterrupt:
            self.cut_short = "interrupted"
        finally:
            if worth_keeping:
                SPARE.keep(self._workers)
            else:
                self._workers.stop(*Role)

    def _run_price_search(self) -> None:
        self._start_heuristic(self._price_search(_PRICE_SEARCH_ALONE), gap=0.0, iterations=0, own_core=False)
        while self._workers.is_busy(Role.HEURISTIC) and self._may_go_on():
            self._listen(needed=Role.HEURISTIC)

    def _run_both(self, threads: int) -> None:
        # With a core of its own the heuristic goes on longer where there are more types of unit to arrange.
        iterations = _ITERATIONS_A_UNIT_TYPE * len(set(unit_types(self.case)))
        if threads == 1:
            iterations = min(iterations, _MOST_ITERATIONS_ON_ONE_CORE)
        if self.case.hours > _LONG and not is_power_system(self.case):
            iterations = max(iterations, _ITERATIONS_OF_A_QUICK_SOLVE)
        prices = self._price_search(_PRICE_SEARCH_BESIDE_MILP)
        self._milp_finds_prices = threads > 1 and self._can_search_at_once()
        if self._is_tiny:
            self._start_heuristic(prices, _ROUGH, iterations=0, own_core=False)
        else:
            self._start_heuristic(
                None if self._milp_finds_prices else prices, self.gap, iterations, own_core=threads > 1
            )
        if threads == 1:
            turn = _HEURISTIC_ON_ONE_CORE * self.time_limit
            while self._workers.is_busy(Role.HEURISTIC) and self.seconds <= turn and self._may_go_on():
                self._listen(needed=Role.MILP)
            self._stop_heuristic()
        if self._may_go_on():
            self._start_milp(threads, prices if self._milp_finds_prices else None)
        while self._is_waiting() and self._may_go_on():
            self._listen(needed=Role.MILP)

    def _can_search_at_once(self) -> bool:
        """The memetic search finds rough prices of its own."""
        return not self._is_tiny and not is_power_system(self.case) and tasks.memetic_may_be_compiled()

    def _price_search(self, share_of_time: float) -> tasks.PriceSearch:
        return tasks.PriceSearch(None if self.time_limit == inf else share_of_time * self.time_limit)

    def _is_waiting(self) -> bool:
        """For the MILP; or, once that has ended, for the floor or a first schedule."""
        if self._workers.is_busy(Role.MILP):
            return True
        awaits_prices = self.prices is None and not self._milp_finds_prices
        return self._workers.is_busy(Role.HEURISTIC) and (awaits_prices or self.best is None)

    def _may_go_on(self) -> bool:
        if self.prices and self.gap_reached():
            return False
        if self.seconds >= self.time_limit:
            self.cut_short = "time_limit"
            return False
        return True

    def _start_heuristic(
        self, prices: tasks.PriceSearch | None, gap: float, iterations: int, *, own_core: bool
    ) -> None:
        task = partial(
            tasks.run_heuristic,
            case=self.case,
            gap=gap,
            prices=prices,
            iterations=iterations,
            own_core=own_core,
        )
        self._workers.start(Role.HEURISTIC, task)

    def _stop_heuristic(self) -> None:
        if self._workers.is_busy(Role.HEURISTIC):
            self._workers.stop(Role.HEURISTIC)
        self._tell_milp(OtherEnded())

    def _start_milp(self, threads: int, prices: tasks.PriceSearch | None) -> None:
        task = partial(
            tasks.run_milp, case=self.case, gap=self.gap, threads=threads, is_tiny=self._is_tiny, prices=prices
        )
        self._workers.start(Role.MILP, task)
        self._tell_the_bound()
        if self.best:
            self._tell_milp(ScheduleFound(self.best))
        if self.prices and not prices:
            self._tell_milp(PricesFound(self.prices, self._chance_on))
        if not self._workers.is_busy(Role.HEURISTIC):
            self._tell_milp(OtherEnded())

    def _tell_milp(self, news: News) -> None:
        self._workers.tell(Role.MILP, news)

    def _tell_the_bound(self) -> None:
        for role in Role:
            self._workers.tell(role, BoundProved(inf if self.infeasible else self.proved_bound))

    def _listen(self, *, needed: Role) -> None:
        """Wait a moment for one message. Only a failure of the worker that is needed is one of the run."""
        self._show_progress()
        heard = self._workers.hear(_POLL_SECONDS)
        if heard is None:
            return
        if heard.role is Role.HEURISTIC:
            self._hear_heuristic(heard.message)
        else:
            self._hear_milp(heard.message)
        if heard.role is needed:
            self._note_failure(heard)
        if self.infeasible:
            self._stop_heuristic()  # it would search in vain
        if self.best is not None:
            refuse_false_bound(self.case, self.lower_bound, self.cost)

    def _hear_heuristic(self, message: Report | Ended) -> None:
        match message:
            case ScheduleFound(schedule):
                self.enter(schedule)
                self._tell_milp(message)
            case PricesFound():
                self._pass_on_prices(message, Role.MILP)
            case Finished() | Failed() | Died():
                self._stop_heuristic()

    def _hear_milp(self, message: Report | Ended) -> None:
        match message:
            case ScheduleFound(schedule):
                self.enter(schedule)
                self._workers.tell(Role.HEURISTIC, message)
            case PricesFound():
                self._pass_on_prices(message, Role.HEURISTIC)
            case BoundProved(value):
                self.raise_bound(value)
            case RunningBound(value):
                self.set_running_bound(value)
            case BoundDoubted(reason):
                self.distrust(reason)
            case NoSolution():
                self.infeasible = self.infeasible or _NO_SOLUTION
            case NearestSchedule(breaches):
                self.nearest = breaches
            case UnitsWithoutAPlan(conflicts):
                self.infeasible = "\n".join([_NO_SOLUTION, *conflicts])
            case Finished() | Failed() | Died():
                self.set_running_bound(-inf)
                self._workers.tell(Role.HEURISTIC, OtherEnded())

    def _pass_on_prices(self, news: PricesFound, other: Role) -> None:
        self._workers.tell(other, news)  # first, as it may be waiting
        self._chance_on = news.chance_on
        self.enter_prices(news.prices)
        self._tell_the_bound()

    def _note_failure(self, heard: Heard) -> None:
        match heard.message:
            case Failed(cause):
                self.failure = f"the solver failed: {cause}"
            case Died(exit_code):
                self.failure = f"the solver failed: its process {exit_in_words(exit_code)}"
                if heard.last_words:
                    self.failure += f": {heard.last_words}"

    def _show_progress(self) -> None:
        if self._progress is None:
            return
        parts = ["searching for prices"]
        if self.lower_bound > -inf:
            parts = [f"bound {tolerances_of(self.case).money(self.lower_bound)}"]
            if self.best and (gap := relative_gap(self.case, self.cost, self.lower_bound)) is not None:
                parts.append(f"gap {gap:.4%}")
        share = None if self.time_limit == inf else self.seconds / self.time_limit
        self._progress(share, ", ".join(parts))
