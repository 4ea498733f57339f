"""What a bounding run proved about one case, in the form that is stored."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from ucverify.schedule import Schedule


@dataclass(frozen=True)
class Prices:
    """$/MWh for each hour. From these the checker recomputes a lower bound without a solver."""

    energy: tuple[float, ...]
    reserve: tuple[float, ...]
    reserve_down: tuple[float, ...] | None = None  # only for a case that requires some

    @staticmethod
    def zero(hours: int) -> "Prices":
        return Prices((0.0,) * hours, (0.0,) * hours)


@dataclass(frozen=True, kw_only=True)
class Reference:
    """Nothing here is trusted until the checker has seen it, but for `lower_bound`, which may rest on HiGHS."""

    fingerprint: str
    names: tuple[str, ...]  # the case's rows in order, so that a renamed copy of the case can use the schedule
    lower_bound: float
    rests_on: Literal["highs", "prices"]
    schedule: Schedule | None
    prices: Prices | None
    solver: Mapping[str, str | float | None]
