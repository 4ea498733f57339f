"""The whole problem: units and renewables, and the demand and reserve that they must meet."""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property, wraps
from types import MappingProxyType
from typing import TypeVar, cast, get_args

import numpy as np

import ucverify.case.values as values
from ucverify.case.fingerprint import fingerprint_of
from ucverify.case.likely_mistakes import likely_mistakes
from ucverify.case.renewables import Renewable
from ucverify.case.rules_line import rules_line
from ucverify.case.units import Unit, features_of, ramps_matter_at_switches
from ucverify.case.values import Floats, set_field
from ucverify.errors import InputError
from ucverify.features import Feature, RampRule, ReserveRule

MAX_UNITS = 20_000
MAX_HOURS = 8_784
_HOURLY_RESERVES = ("reserve", "reserve_down")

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
        reserve_down: The downward reserve that is required, as MW for each hour.
        ramp_rule: With "above_minimum", ramps limit the change of output above `p_min`, also at a start and a stop.
            With "while_on", they hold only between two hours on.
        reserve_rule: With "deliverable", a unit's reserve is what its ramps and limits let it reach in that hour. With
            "capacity", it is the distance from its output to `p_max`, or down to `p_min`.
    """

    name: str
    demand: tuple[float, ...]
    units: tuple[Unit, ...]
    reserve_fraction: float | None = None
    reserve: tuple[float, ...] | None = None
    renewables: tuple[Renewable, ...] = ()
    reserve_down: tuple[float, ...] | None = None
    ramp_rule: RampRule = "above_minimum"
    reserve_rule: ReserveRule = "deliverable"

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
        for key in _HOURLY_RESERVES:
            if getattr(self, key) is not None:
                set_field(self, key, values.series(getattr(self, key), key))
        values.choice(self.ramp_rule, "ramp_rule", get_args(RampRule))
        values.choice(self.reserve_rule, "reserve_rule", get_args(ReserveRule))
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
    def rules(self) -> str:
        """Its conventions for ramps, reserve, starts and history, in one line."""
        return rules_line(self)

    @property
    def notes(self) -> tuple[str, ...]:
        """A sentence on each piece of its data that is legal, but most likely a mistake."""
        return tuple(likely_mistakes(self.units, self.ramp_rule))

    @property
    def required_reserve(self) -> Floats:
        """MW of reserve in each hour, however the case states it."""
        if self.reserve is not None:
            return np.array(self.reserve)
        return np.array(self.demand, dtype=np.float64) * (self.reserve_fraction or 0.0)

    @property
    def required_reserve_down(self) -> Floats:
        """MW of downward reserve in each hour; 0 if the case states none."""
        return np.zeros(self.hours) if self.reserve_down is None else np.array(self.reserve_down)

    @property
    def renewable_limits(self) -> tuple[Floats, Floats]:
        """Least and most output, each renewables by hours."""
        limits = np.array([(r.p_min, r.p_max) for r in self.renewables], dtype=float).reshape(-1, 2, self.hours)
        return limits[:, 0], limits[:, 1]

    @cached_property
    def fingerprint(self) -> str:
        """A hash of all that decides the optimum. Names do not, and nor do rules that have nothing to act on."""
        idle = set() if self.has_ramps else {"ramp_rule", "reserve_rule"}
        if not self.required_reserve_down.any():
            idle.add("reserve_down")
        return fingerprint_of(self, self.demand, self.required_reserve.tolist(), self.units, self.renewables, idle)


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
    if case.required_reserve_down.any():
        places[Feature.RESERVE_DOWN] = "reserve_down"
    if case.renewables:
        places[Feature.RENEWABLES] = "renewables"
    if case.ramp_rule == "while_on" and any(map(ramps_matter_at_switches, case.units)):
        places[Feature.RAMPS_WHILE_ON] = "ramp_rule"
    has_reserve = Feature.RESERVE in places or Feature.RESERVE_DOWN in places
    if case.reserve_rule == "capacity" and has_reserve and any(unit.has_ramps for unit in case.units):
        places[Feature.CAPACITY_RESERVE] = "reserve_rule"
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
    hourly |= {key: getattr(case, key) for key in _HOURLY_RESERVES if getattr(case, key) is not None}
    for place, series in hourly.items():
        if len(series) != case.hours:
            raise InputError(f"{place}: has {len(series)} hours, but demand has {case.hours}")
