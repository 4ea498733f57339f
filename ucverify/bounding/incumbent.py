"""The score of a bounding run: the cheapest schedule that the checker accepted, and the highest bound."""

from math import inf

from ucverify.bounding.gaps import exact_cost
from ucverify.case import Bools, Case, Floats
from ucverify.dispatch import dispatch
from ucverify.tolerances import tolerances_of


class Ledger:
    def __init__(self, case: Case, gap: float) -> None:
        self.case, self.gap = case, gap
        self.best: tuple[Bools, Floats] | None = None
        self.cost = inf
        self.settled_bound = -inf
        self.running_bound = -inf  # of a solve that has not ended, and may yet end in an error
        self.doubt: str | None = None  # why a bound from HiGHS was weakened or set aside

    @property
    def lower_bound(self) -> float:
        return max(self.settled_bound, self.running_bound)

    def offer(self, on: Bools) -> Floats | None:
        """Dispatch a commitment and have it checked. Returns the dispatch if it passes."""
        power = dispatch(self.case, on)
        return power if self.enter(on, power) < inf else None

    def enter(self, on: Bools, power: Floats) -> float:
        """Have a schedule checked. Returns its cost, which is infinite if it fails."""
        cost = exact_cost(self.case, on, power)
        if cost is None:
            return inf
        if cost < self.cost:
            self.best, self.cost = (on.copy(), power.copy()), cost
        return cost

    def raise_bound(self, value: float) -> None:
        self.settled_bound = max(self.settled_bound, value)

    def set_running_bound(self, value: float) -> None:
        self.running_bound = value

    def distrust(self, reason: str) -> None:
        self.doubt = reason

    def allowance(self) -> float:
        """$ that may remain between the bounds."""
        size = abs(self.lower_bound) if abs(self.lower_bound) < inf else 0.0
        return max(self.gap * size, tolerances_of(self.case).proof)

    def satisfied(self) -> bool:
        return self.best is not None and self.cost - self.lower_bound <= self.allowance()
