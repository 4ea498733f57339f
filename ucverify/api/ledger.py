"""The score of a bounding run: the cheapest schedule that the checker accepted, and the highest bound."""

from math import inf

from ucverify.api.gaps import EXACT, allowance
from ucverify.case import Bools, Case, Floats
from ucverify.checker import verify
from ucverify.dispatch import dispatch


class Ledger:
    def __init__(self, case: Case, gap: float) -> None:
        self.case, self.gap = case, gap
        self.best: tuple[Bools, Floats] | None = None
        self.cost, self.lower_bound = inf, -inf

    def offer(self, on: Bools) -> Floats | None:
        """Dispatch a commitment and have it checked. Returns the dispatch if it passes."""
        power = dispatch(self.case, on)
        return power if self.enter(on, power) < inf else None

    def enter(self, on: Bools, power: Floats) -> float:
        """Have a schedule checked. Returns its cost, which is infinite if it fails."""
        verdict = verify(self.case, on, power, EXACT)
        if verdict.feasible and verdict.cost.total < self.cost:
            self.best, self.cost = (on.copy(), power.copy()), verdict.cost.total
        return verdict.cost.total if verdict.feasible else inf

    def raise_bound(self, value: float) -> None:
        self.lower_bound = max(self.lower_bound, value)

    def allowance(self) -> float:
        return allowance(self.gap, self.lower_bound if abs(self.lower_bound) < inf else 0.0)

    def satisfied(self) -> bool:
        return self.best is not None and self.cost - self.lower_bound <= self.allowance()
