"""The whole problem: units and renewables, and the demand and reserve that they must meet."""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property, wraps
from types import MappingProxyType
from typing import TypeVar, cast

import numpy as np

import ucverify.case.values as values
from ucverify.case.fingerprint import fingerprint_of
from ucverify.case.renewables import Renewable
from ucverify.case.units import Unit, features_of
from ucverify.case.values import Floats, set_field
from ucverify.errors import InputError
from ucverify.features import Feature

MAX_UNITS = 20_000
MAX_HOURS = 8_784

T = TypeVar("T")


@dataclass(frozen=True, kw_only=True)
class Case:
    """Units, and the demand and reserve that they must meet in each hour.

    Attributes:
        name: Its label in every output.
        demand: MW for each hour.
        units: The thermal units.
        reserve_fraction: The spinning reserve that is required, as a share of demand.
        reserve: Or else as MW for each hour. With neither, none is required.
        renewables: Sources of free output.
    """

    name: str
    demand: tuple[float, ...]
    units: tuple[Unit, ...]
    reserve_fraction: float | None = None
    reserve: tuple[float, ...] | None = None
    renewables: tuple[Renewable, ...] = ()

    def __post_init__(self) -> None:
        values.name(self.name, "case")
        set_field(self, "demand", values.series(self.demand, "demand"))
        set_field(self, "units", tuple(self.units))
        set_field(self, "renewables", tuple(self.renewables))
        _check_size_and_names(self)
        if self.reserve_fraction is not None:
            if self.reserve is not None:
                raise InputError("reserve: give reserve or reserve_fraction, not both")
            set_field(self, "reserve_fraction", values.number(self.reserve_fraction, "reserve_fraction"))
        if self.reserve is not None:
            set_field(self, "reserve", values.series(self.reserve, "reserve"))
        _check_lengths(self)

    def __repr__(self) -> str:
        return f"<Case {self.name}: {len(self.units)} units, {len(self.renewables)} renewables, {self.hours} hours>"

    @property
    def hours(self) -> int:
        """The length of the horizon."""
        return len(self.demand)

    @property
    def names(self) -> tuple[str, ...]:
        """The units' names, then the renewables': the rows of a power table."""
        return tuple(unit.name for unit in self.units) + tuple(source.name for source in self.renewables)

    @property
    def features(self) -> Mapping[Feature, str]:
        """What the case uses beyond the core model, each with the first place that uses it."""
        return MappingProxyType(_features(self))

    @property
    def has_ramps(self) -> bool:
        """Whether any ramp, start-up or shut-down limit is tight enough to bind."""
        return Feature.RAMP_LIMITS in self.features or Feature.START_STOP_LIMITS in self.features

    @property
    def required_reserve(self) -> Floats:
        """MW of reserve in each hour, however the case states it."""
        if self.reserve is not None:
            return np.array(self.reserve)
        return np.array(self.demand, dtype=np.float64) * (self.reserve_fraction or 0.0)

    @property
    def renewable_limits(self) -> tuple[Floats, Floats]:
        """Least and most output, each renewables by hours."""
        limits = np.array([(r.p_min, r.p_max) for r in self.renewables], dtype=float).reshape(-1, 2, self.hours)
        return limits[:, 0], limits[:, 1]

    @cached_property
    def fingerprint(self) -> str:
        """A hash of all that decides the optimum. Names do not."""
        return fingerprint_of(self, self.demand, self.required_reserve.tolist(), self.units, self.renewables)


def once_per_case(compute: Callable[[Case], T]) -> Callable[[Case], T]:
    """Keep a function's result on the case, as `cached_property` does for a method."""
    key = f"_{compute.__name__}"

    @wraps(compute)
    def cached(case: Case) -> T:
        if key not in vars(case):
            vars(case)[key] = compute(case)
        return cast(T, vars(case)[key])

    return cached


@once_per_case
def _features(case: Case) -> dict[Feature, str]:
    places: dict[Feature, str] = {}
    for unit in case.units:
        for feature, key in features_of(unit, case.hours):
            places.setdefault(feature, f"unit {unit.name}, {key}")
    if case.required_reserve.any():
        places[Feature.RESERVE] = "reserve"
    if case.renewables:
        places[Feature.RENEWABLES] = "renewables"
    return places


def _check_size_and_names(case: Case) -> None:
    if not 1 <= case.hours <= MAX_HOURS:
        raise InputError(f"demand: has {case.hours:,} hours; a case has 1 to {MAX_HOURS:,}")
    size = len(case.names) if case.units else 0
    if not 1 <= size <= MAX_UNITS:
        raise InputError(f"units: there are {size:,}; a case has 1 to {MAX_UNITS:,}")
    name, count = Counter(case.names).most_common(1)[0]
    if count > 1:
        raise InputError(f"units: the name {name!r} is used {count} times")


def _check_lengths(case: Case) -> None:
    hourly = {}
    for source in case.renewables:
        hourly[f"renewable {source.name}, p_min"] = source.p_min
        hourly[f"renewable {source.name}, p_max"] = source.p_max
    if case.reserve is not None:
        hourly["reserve"] = case.reserve
    for place, series in hourly.items():
        if len(series) != case.hours:
            raise InputError(f"{place}: has {len(series)} hours, but demand has {case.hours}")
