"""The two workers of a bounding run. The scout proposes prices and schedules; the prover runs the MILP.

Messages, in both directions: ("schedule", on, power), ("prices", energy, reserve), ("bound", value).
To the parent also ("running bound", value), ("doubt", reason), ("phase", text), ("infeasible",) and
("nearest", lines); to the prover ("scouted",).
"""

import time
from contextlib import suppress
from math import inf
from queue import Empty

import numpy as np

from ucverify.api.ledger import Ledger
from ucverify.api.workers import Link, Message
from ucverify.case import Bools, Case, Floats
from ucverify.checker import verify
from ucverify.dispatch import dispatch
from ucverify.tolerances import tolerances_of

_PATIENCE = 0.5  # seconds that the prover waits for a scout at work: a good start saves more


class Reporter(Ledger):
    """A ledger that tells the parent of every gain, and learns of the scout's."""

    def __init__(self, case: Case, gap: float, link: Link) -> None:
        super().__init__(case, gap)
        self._link, self._scouted, self._heard = link, False, False
        self._prices: tuple[Floats, Floats] | None = None

    def enter(self, on: Bools, power: Floats) -> float:
        before, cost = self.cost, super().enter(on, power)
        if cost < before:
            self._link.send(("schedule", on, power))
        return cost

    def raise_bound(self, value: float) -> None:
        if self.settled_bound < value < inf:
            self._link.send(("bound", value))
        super().raise_bound(value)

    def set_running_bound(self, value: float) -> None:
        if value != self.running_bound and value < inf:
            self._link.send(("running bound", value))
            super().set_running_bound(value)

    def distrust(self, reason: str) -> None:
        self._link.send(("doubt", reason))

    def satisfied(self) -> bool:
        while not self._link.inbox.empty():
            self._hear(self._link.inbox.get())
        return super().satisfied()

    def catch_up(self) -> None:
        # A scout that has found nothing yet may be compiling, which takes longer than most proofs.
        deadline = time.monotonic() + _PATIENCE
        with suppress(Empty):
            while not self.satisfied() and self._heard and not self._scouted:
                self._hear(self._link.inbox.get(timeout=max(deadline - time.monotonic(), 0.0)))

    def prices(self) -> tuple[Floats, Floats]:
        while self._prices is None and not self._scouted:
            self._hear(self._link.inbox.get())
        return self._prices or (np.zeros(self.case.hours), np.zeros(self.case.hours))

    def _hear(self, message: Message) -> None:
        match message:
            case ("schedule", on, power):
                self._heard = True
                super().enter(on, power)
            case ("bound", value):
                super().raise_bound(value)
            case ("prices", energy, reserve):
                self._prices = np.array(energy), np.array(reserve)
            case ("scouted",):
                self._scouted = True


def scout(link: Link, case: Case, seconds: float | None, iterations: int) -> None:
    """Find hourly prices within `seconds`, then schedules with so many iterations of the memetic search."""
    from ucverify.heuristics.prices import find_prices

    link.send(("prices", *find_prices(case, seconds)))
    if iterations:
        from ucverify.heuristics.framework.commitment import CommitmentSearch
        from ucverify.heuristics.framework.search import Stop
        from ucverify.heuristics.methods import load_method

        ledger = Reporter(case, 0.0, link)

        def judge(on: Bools, power: Floats | None) -> tuple[float, Floats]:
            power = dispatch(case, on) if power is None else power
            return ledger.enter(on, power), power

        CommitmentSearch(case, judge, Stop(iterations=iterations), 0, None).run(
            load_method("memetic", None, None).search
        )


def prove(link: Link, case: Case, gap: float, threads: int) -> None:
    from ucverify.models.search import Search, Settings

    ledger = Reporter(case, gap, link)
    search = Search(case, ledger, Settings(gap, threads))
    link.send(("phase", "solving"))
    search.run()
    if ledger.lower_bound == inf:
        _explain(link, ledger, threads)


def _explain(link: Link, ledger: Reporter, threads: int) -> None:
    """Say where the nearest schedule fails. If it fails nowhere, the parent learns that HiGHS was wrong."""
    from ucverify.models.diagnosis import shortened, suspects
    from ucverify.models.elastic import nearest_commitments

    case, exact = ledger.case, tolerances_of(ledger.case).exact

    def report(on: Bools) -> None:
        power = dispatch(case, on)
        ledger.enter(on, power)
        lines = []
        for breach in verify(case, on, power, exact).violations:
            hour = breach.hour or 1
            surplus = power[:, hour - 1].sum() > case.demand[hour - 1] + exact
            lines.append(f"{breach.constraint}: {breach.message}{suspects(case, on, hour, surplus=surplus)}")
        if lines:
            link.send(("nearest", shortened(lines)))

    link.send(("infeasible",))
    if ledger.best is None:
        nearest_commitments(case, threads, report)
