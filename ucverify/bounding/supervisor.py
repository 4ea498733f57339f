"""Run the scout and the prover side by side, hand each one's gains to the other, and enforce the deadline."""

import time
from math import inf
from queue import Empty, SimpleQueue

from ucverify.bounding import tasks
from ucverify.bounding.gaps import refuse_false_bound, relative_gap
from ucverify.bounding.incumbent import Ledger
from ucverify.bounding.infeasible_prices import explain_by_prices, proves_infeasible
from ucverify.bounding.workers import Message, Worker
from ucverify.case import Case, Floats
from ucverify.checker import floor
from ucverify.models.formulation.groups import kinds_of
from ucverify.progress import Progress
from ucverify.reference import Prices
from ucverify.tolerances import tolerances_of

_NO_SOLUTION = "No schedule exists: the MILP has no solution (this rests on HiGHS)."
_SCOUT_ITERATIONS = 150  # when there is one core
_SCOUT_SHARE = 0.4  # of a time limit, when there is one core and the prover must wait


class Supervisor(Ledger):
    """Believes the workers' bounds from HiGHS, but has the checker see every schedule and every set of prices."""

    def __init__(self, case: Case, gap: float, time_limit: float | None, progress: Progress | None) -> None:
        super().__init__(case, gap)
        self.began, self.time_limit, self.progress = time.monotonic(), time_limit or inf, progress
        self.prices: Prices | None = None
        self.floor = -inf
        self.infeasible: str | None = None  # the verdict, and what it rests on
        self.nearest: list[str] = []  # what the nearest schedule breaks
        self.failure: str | None = None
        self.cut_short: str | None = None  # time_limit or interrupted
        self._events: SimpleQueue[Message] = SimpleQueue()
        self._scout: Worker | None = None
        self._prover: Worker | None = None
        self._phase = "starting"

    @property
    def seconds(self) -> float:
        return time.monotonic() - self.began

    def enter_prices(self, energy: Floats, reserve: Floats) -> None:
        value = floor(self.case, energy, reserve)
        if proves_infeasible(self.case, value):
            self.infeasible = explain_by_prices(self.case, energy, reserve)
        elif value > self.floor:
            self.floor, self.prices = value, Prices(tuple(energy.tolist()), tuple(reserve.tolist()))
            self.raise_bound(value)

    def run(self, *, milp: bool, threads: int) -> None:
        try:
            self._supervise(milp, threads)
        except KeyboardInterrupt:
            self.cut_short = "interrupted"
        finally:
            for worker in filter(None, (self._scout, self._prover)):
                worker.stop()

    def _supervise(self, milp: bool, threads: int) -> None:
        for_prices = None if self.time_limit == inf else self.time_limit * (0.2 if milp else 0.7)
        self._scout = Worker(self._events, tasks.scout, self.case, for_prices, self._scouting(threads) if milp else 0)
        to_prove = milp
        while self._scout or self._prover or to_prove:
            if self.prices and self.satisfied():
                return
            if self.seconds >= self.time_limit:
                self.cut_short = "time_limit"
                return
            if to_prove and (threads > 1 or not self._scout or self.seconds > _SCOUT_SHARE * self.time_limit):
                to_prove = False
                self._start_prover(threads)
            proof_over = milp and not (self._prover or to_prove)
            if proof_over and (self.infeasible or (self.prices and self.best)):
                return
            if self.infeasible and self._scout:  # it would search in vain
                self._scout.stop()
                self._scout = None
                self._tell(("scouted",))
                continue
            self._show()
            try:
                self._hear(self._events.get(timeout=0.05), milp)
            except Empty:
                continue
            if self.best is not None:
                refuse_false_bound(self.case, self.lower_bound, self.cost)

    def _scouting(self, threads: int) -> int:
        """Iterations. With a core of its own the scout goes on longer where there are more kinds of unit to arrange."""
        kinds = len(set(kinds_of(self.case)))
        return min(_SCOUT_ITERATIONS, 15 * kinds) if threads == 1 else 15 * kinds

    def _start_prover(self, threads: int) -> None:
        if threads == 1 and self._scout:
            self._scout.stop()
            self._scout = None
        self._prover = Worker(self._events, tasks.prove, self.case, self.gap, threads)
        self._phase = "building the model"
        self._tell_bound()
        if self.best:
            self._tell(("schedule", *self.best))
        if self.prices:
            self._tell(("prices", self.prices.energy, self.prices.reserve))
        if not self._scout:
            self._tell(("scouted",))

    def _hear(self, event: Message, milp: bool) -> None:
        worker: Worker = event[0]
        message = event[1:]
        if worker is not self._scout and worker is not self._prover:
            return
        match message:
            case ("schedule", on, power):
                self.enter(on, power)
            case ("prices", energy, reserve):
                self.enter_prices(energy, reserve)
                self._tell_bound()
            case ("bound", value):
                self.raise_bound(value)
            case ("phase", text):
                self._phase = text
            case ("running bound", value):
                self.set_running_bound(value)
            case ("doubt", reason):
                self.distrust(reason)
            case ("infeasible",):
                self.infeasible = self.infeasible or _NO_SOLUTION
            case ("nearest", lines):
                self.nearest = lines
            case ("failed", error) if worker is self._prover or not milp:
                self.set_running_bound(-inf)
                self.failure = f"the solver failed: {error}"
        if message[0] in ("done", "failed"):
            worker.stop()
            if worker is self._prover:
                self._prover = None
            else:  # if it failed, the proof can do without it
                self._scout = None
                self._tell(("scouted",))
        elif worker is self._scout:
            self._tell(message)

    def _tell_bound(self) -> None:
        self._tell(("bound", inf if self.infeasible else self.settled_bound))

    def _tell(self, message: Message) -> None:
        if self._prover:
            self._prover.send(message)

    def _show(self) -> None:
        if self.progress:
            money = tolerances_of(self.case).money
            text = self._phase + (f", bound {money(self.lower_bound)}" if self.lower_bound > -inf else "")
            gap = (
                relative_gap(self.case, self.cost, self.lower_bound) if self.best and self.lower_bound > -inf else None
            )
            share = self.seconds / self.time_limit if self.time_limit < inf else None
            self.progress(share, text + ("" if gap is None else f", gap {gap:.4%}"))
