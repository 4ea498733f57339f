"""A case's hourly data, and what becomes of them when an option gives others."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from ucverify.case import Case, Floats, Renewable
from ucverify.errors import InputError
from ucverify.formats.cases.hourly.reserve import StatedReserve
from ucverify.formats.cases.hourly.series import RENEWABLE_HEADER, SeriesByKey, read_series
from ucverify.formats.cases.questions import UnsettledError

_SMALL_PEAK = 10.0  # MW; below it, a reserve of 0.1 is as likely in MW as a share
_ROUNDING = 1e-12  # 10% of 700 is 70.00000000000001


@dataclass(frozen=True)
class HourlyData:
    """What one source gives. None is what it does not, and an empty series what it gives but cannot be read."""

    demand: Floats | None = None
    reserve: StatedReserve | None = None
    renewables: tuple[Renewable, ...] | None = None
    reserve_down: StatedReserve | None = None

    @classmethod
    def of_case(cls, case: Case) -> Self:
        """Everything that the case has, but for a reserve that it lacks."""
        reserve = None
        if case.reserve_fraction is not None:
            reserve = StatedReserve(case.reserve_fraction, is_share=True)
        elif case.reserve is not None:
            reserve = StatedReserve(np.array(case.reserve), is_share=False)
        down = None if case.reserve_down is None else StatedReserve(np.array(case.reserve_down), is_share=False)
        return cls(np.array(case.demand), reserve, case.renewables, down)

    def updated_with(self, other: Self) -> Self:
        return replace(self, **{key: value for key, value in vars(other).items() if value is not None})

    def is_changed_by(self, other: Self) -> bool:
        """Whether `other` replaces something that this has with something else."""
        if self.demand is not None and other.demand is not None and _differ(self.demand, other.demand):
            return True
        if self.renewables is not None and other.renewables not in (None, self.renewables):
            return True
        demand = self.updated_with(other).demand
        if demand is None:
            return False
        pairs = ((self.reserve, other.reserve), (self.reserve_down, other.reserve_down))
        return any(old and new and _differ(old.in_mw(demand), new.in_mw(demand)) for old, new in pairs)

    def case(self, **others: Any) -> Case:
        """`others` are the fields of `Case` that are not hourly. It checks their types."""
        assert self.demand is not None
        for stated in filter(None, (self.reserve, self.reserve_down)):
            if stated.doubtful_cell is not None and stated.amount < self.demand.max() < _SMALL_PEAK:
                stated.doubtful_cell.fail("could be MW or a share; head it 'Reserve (MW)' or 'reserve_fraction'")
        down = None if self.reserve_down is None else tuple(self.reserve_down.in_mw(self.demand))
        case = Case(demand=tuple(self.demand), renewables=self.renewables or (), reserve_down=down, **others)
        reserve = self.reserve
        if reserve is None:
            return case
        if reserve.is_share and isinstance(reserve.amount, float):
            return replace(case, reserve_fraction=reserve.amount)
        return replace(case, reserve=tuple(reserve.in_mw(self.demand)))


def _differ(old: Floats, new: Floats) -> bool:
    return old.shape != new.shape or not np.allclose(old, new, rtol=_ROUNDING, atol=0)


def demand_in(found: SeriesByKey, *, replaced: bool = False) -> Floats | None:
    """The demand among the series. One that an option has `replaced` need not be readable."""
    if "demand" not in found:
        return None
    try:
        return read_series(found["demand"], "demand")
    except (InputError, UnsettledError):
        if replaced:
            return np.empty(0)
        raise


def renewables_in(found: SeriesByKey) -> tuple[Renewable, ...] | None:
    names = dict.fromkeys(match["name"] for match in map(RENEWABLE_HEADER.fullmatch, found) if match)
    return tuple(_renewable(name, found) for name in names) or None


def _renewable(name: str, found: SeriesByKey) -> Renewable:
    headers = (f"{name} p_min", f"{name} p_max")
    for header in headers:
        if header not in found:
            raise InputError(f"renewable {name}: there is no column {header!r}")
    p_min, p_max = (tuple(read_series(found[header], header).tolist()) for header in headers)
    return Renewable(name, p_min, p_max)
