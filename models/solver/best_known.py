"""What the MILP search needs from its caller. It proposes commitments and bounds, and prices nothing itself."""

from math import inf
from typing import Protocol

from ucverify.case import Bools, Floats
from ucverify.reference import Prices, Regrets
from ucverify.schedule import Dispatched


class BestKnown(Protocol):
    """The best schedule and the best bound so far, in the units of the user's case."""

    gap: float
    """The one that is to be reached."""
    best: Dispatched | None
    """The cheapest schedule that has passed the checker."""
    cost: float
    """Of `best`, or infinite."""

    @property
    def lower_bound(self) -> float: ...

    def offer(self, on: Bools) -> Floats | None:
        """The dispatch of a commitment, if it passes the checker."""

    def raise_bound(self, value: float) -> None:
        """Take the bound of a solve that has ended well."""

    def set_running_bound(self, value: float) -> None:
        """Take the bound of the solve in progress, in place of its last one. It is withdrawn with -inf."""

    def distrust(self, reason: str) -> None:
        """Learn why a bound from HiGHS was weakened or set aside."""

    def allowance(self) -> float:
        """$ that may remain between the bounds."""

    def gap_reached(self) -> bool: ...

    def prices(self) -> Prices:
        """Good hourly prices, once there are any."""

    def chance_on(self) -> Floats | None:
        """That of each unit in each step, once the search for prices has ended. None if it has failed."""

    def regrets(self) -> Regrets | None:
        """Those at the last prices, as the checker computes them. None if there are none, or they would take long."""


def is_settled(known: BestKnown) -> bool:
    """Whether the gap is reached, or there is no schedule."""
    return known.gap_reached() or known.lower_bound == inf
