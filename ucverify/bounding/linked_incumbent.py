"""A child process's view of the run: it reports each gain to the supervisor, and learns of the other child's."""

from math import inf

from ucverify.bounding.incumbent import Incumbent
from ucverify.bounding.messages import (
    BoundDoubted,
    BoundProved,
    News,
    OtherEnded,
    PricesFound,
    Report,
    RunningBound,
    ScheduleFound,
)
from ucverify.case import Case, Floats
from ucverify.checker.floor.lagrangian import regrets_at
from ucverify.models.formulation.groups import unit_types
from ucverify.process import Link
from ucverify.reference import Prices, Regrets
from ucverify.schedule import Dispatched

_MOST_WORK = 300_000  # for regrets: types of unit times hours squared, which take about a second


class LinkedIncumbent(Incumbent):
    def __init__(self, case: Case, gap: float, link: Link[News, Report]) -> None:
        super().__init__(case, gap)
        self._link = link
        self._prices: Prices | None = None
        self._chance_on: Floats | None = None
        self._regrets: Regrets | None = None
        self._other_ended = False
        self._is_sent_prices = True

    def enter(self, schedule: Dispatched) -> float:
        before = self.cost
        cost = super().enter(schedule)
        if cost < before:
            self._link.send(ScheduleFound(schedule))
        return cost

    def find_prices(self, seconds: float | None) -> None:
        from ucverify.heuristics.prices import better_prices

        self._is_sent_prices = False
        for findings in better_prices(self.case, seconds, self.gap):
            news = PricesFound(findings.prices, findings.chance_on)
            self._link.send(news)
            self._hear(news)

    def raise_bound(self, value: float) -> None:
        if self.proved_bound < value < inf:
            self._link.send(BoundProved(value))
        super().raise_bound(value)

    def set_running_bound(self, value: float) -> None:
        if value != self.running_bound and value < inf:
            self._link.send(RunningBound(value))
            super().set_running_bound(value)

    def distrust(self, reason: str) -> None:
        self._link.send(BoundDoubted(reason))

    def gap_reached(self) -> bool:
        while (news := self._link.poll()) is not None:
            self._hear(news)
        return super().gap_reached()

    def prices(self) -> Prices:
        while self._prices is None and self._is_sent_prices and not self._other_ended:
            self._hear(self._link.receive())
        return self._prices or Prices.zero(self.case.hours)

    def chance_on(self) -> Floats | None:
        while self._chance_on is None and self._is_sent_prices and not self._other_ended:
            self._hear(self._link.receive())
        return self._chance_on

    @property
    def regrets_are_quick(self) -> bool:
        return len(set(unit_types(self.case))) * self.case.hours**2 <= _MOST_WORK

    def regrets(self) -> Regrets | None:
        if self._regrets is None and self.regrets_are_quick and (chance_on := self.chance_on()) is not None:
            self._regrets = regrets_at(self.case, self.prices(), chance_on > 0.5)
        return self._regrets

    def _hear(self, news: News) -> None:
        match news:
            case ScheduleFound(schedule):
                super().enter(schedule)
            case BoundProved(value):
                super().raise_bound(value)
            case PricesFound(prices, chance_on):
                self._prices = prices
                self._chance_on = chance_on
            case OtherEnded():
                self._other_ended = True
