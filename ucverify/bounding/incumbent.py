"""The best that a bounding run knows: the cheapest schedule that the checker accepted, and the highest bound."""

from math import inf, isfinite

from ucverify.bounding.gaps import exact_cost
from ucverify.case import Bools, Case, Floats
from ucverify.dispatch import dispatch
from ucverify.schedule import Dispatched
from ucverify.tolerances import tolerances_of


class Incumbent:
    """`gap` is the one that the run is to reach."""

    def __init__(self, case: Case, gap: float) -> None:
        self.case = case
        self.gap = gap
        self.best: Dispatched | None = None
        self.cost = inf
        self.proved_bound = -inf
        self.running_bound = -inf  # of a solve that has not ended, and may yet end in an error
        self.doubt: str | None = None  # why a bound from HiGHS was weakened or set aside

    @property
    def lower_bound(self) -> float:
        return max(self.proved_bound, self.running_bound)

    def offer(self, on: Bools) -> Floats | None:
        """Dispatch a commitment and have it checked. Returns the dispatch if it passes."""
        power = dispatch(self.case, on)
        return power if self.enter(Dispatched(on, power)) < inf else None

    def enter(self, schedule: Dispatched) -> float:
        """Have a schedule checked. Returns its cost, which is infinite if it fails."""
        cost = exact_cost(self.case, schedule.on, schedule.power)
        if cost is None:
            return inf
        if cost < self.cost:
            self.best = Dispatched(schedule.on.copy(), schedule.power.copy())
            self.cost = cost
        return cost

    def raise_bound(self, value: float) -> None:
        self.proved_bound = max(self.proved_bound, value)

    def set_running_bound(self, value: float) -> None:
        self.running_bound = value

    def distrust(self, reason: str) -> None:
        self.doubt = reason

    def allowance(self) -> float:
        """$ that may remain between the bounds."""
        size = abs(self.lower_bound) if isfinite(self.lower_bound) else 0.0
        return max(self.gap * size, tolerances_of(self.case).proof)

    def gap_reached(self) -> bool:
        return self.best is not None and self.cost - self.lower_bound <= self.allowance()
