"""A unit-commitment problem: frozen data, validated on construction. Power in MW, money in $, time in hours."""

import hashlib
import json
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import astuple, dataclass
from functools import cached_property, wraps
from itertools import pairwise
from numbers import Real
from types import MappingProxyType
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from ucverify.errors import InputError
from ucverify.features import Feature

Floats = NDArray[np.float64]
Bools = NDArray[np.bool_]
T = TypeVar("T")

MAX_UNITS = 20_000
MAX_HOURS = 8_784
_LARGEST = 1e12  # MW or hours
_MOST_MONEY = 1e24  # room for any currency, also per GW squared
_NOISE = 1e-9  # published data carries rounding noise of this relative size


@dataclass(frozen=True)
class Quadratic:
    """An hour on at p MW costs `constant + linear * p + quadratic * p**2`."""

    constant: float
    linear: float
    quadratic: float


@dataclass(frozen=True)
class Piecewise:
    """An hour on costs the straight line between (MW, $) points, which run from `p_min` to `p_max`."""

    points: tuple[tuple[float, float], ...]


@dataclass(frozen=True)
class Start:
    """The cost of a start after at least `after` hours off."""

    after: int
    cost: float


@dataclass(frozen=True, kw_only=True)
class Unit:
    """A thermal unit. A limit of None is no limit."""

    name: str
    p_min: float
    p_max: float
    fuel: Quadratic | Piecewise
    min_up: int
    min_down: int
    initial_hours: int
    starts: tuple[Start, ...]
    stop_cost: float = 0.0
    must_run: bool = False
    initial_power: float | None = None
    ramp_up: float | None = None
    ramp_down: float | None = None
    startup_limit: float | None = None
    shutdown_limit: float | None = None

    def __post_init__(self) -> None:
        at = f"unit {_name(self.name, 'unit')}, "
        for key in ("p_min", "p_max"):
            _set(self, key, _number(getattr(self, key), at + key))
        _set(self, "stop_cost", _money(self.stop_cost, at + "stop_cost"))
        for key in ("initial_power", "ramp_up", "ramp_down", "startup_limit", "shutdown_limit"):
            if getattr(self, key) is not None:
                _set(self, key, _number(getattr(self, key), at + key))
        for key in ("min_up", "min_down"):  # with hourly steps, 0 and 1 both mean no restriction
            _set(self, key, max(1, _whole(getattr(self, key), at + key)))
        _set(self, "initial_hours", _whole(self.initial_hours, at + "initial_hours", signed=True))
        if self.p_min > self.p_max:
            raise InputError(f"{at}p_min: {self.p_min:g} MW is above p_max, {self.p_max:g} MW")
        if self.initial_hours == 0:
            raise InputError(f"{at}initial_hours: must be hours on (positive) or off (negative), never 0")
        if self.must_run not in (True, False):
            raise InputError(f"{at}must_run: must be true or false, not {self.must_run!r}")
        _set(self, "must_run", bool(self.must_run))
        _set(self, "fuel", _fuel(self, at + "fuel"))
        _set(self, "starts", _starts(self.starts, at + "starts"))
        if self.initial_power is not None:
            low, high = (self.p_min, self.p_max) if self.initial_hours > 0 else (0.0, 0.0)
            if not _close(self.initial_power, min(max(self.initial_power, low), high), self.p_max):
                state = f"on, between {low:g} and {high:g} MW" if self.initial_hours > 0 else "off"
                raise InputError(f"{at}initial_power: is {self.initial_power:g} MW, but the unit was {state}")

    @property
    def has_ramps(self) -> bool:
        """Whether a ramp, start-up or shut-down limit is tight enough to bind."""
        steps = (limit < self.p_max - self.p_min for limit in (self.ramp_up, self.ramp_down) if limit is not None)
        ends = (limit < self.p_max for limit in (self.startup_limit, self.shutdown_limit) if limit is not None)
        return any(steps) or any(ends)


@dataclass(frozen=True)
class Renewable:
    """Free output within hourly limits. It gives no reserve."""

    name: str
    p_min: tuple[float, ...]
    p_max: tuple[float, ...]

    def __post_init__(self) -> None:
        at = f"renewable {_name(self.name, 'renewable')}, "
        for key in ("p_min", "p_max"):
            _set(self, key, _series(getattr(self, key), at + key))
        for hour, (low, high) in enumerate(zip(self.p_min, self.p_max, strict=False), 1):
            if low > high:
                raise InputError(f"{at}p_min, hour {hour}: {low:g} MW is above p_max, {high:g} MW")


@dataclass(frozen=True, kw_only=True)
class Case:
    """Units, and the demand and reserve that they must meet in each hour."""

    name: str
    demand: tuple[float, ...]
    units: tuple[Unit, ...]
    reserve_fraction: float | None = None
    reserve: tuple[float, ...] | None = None
    renewables: tuple[Renewable, ...] = ()

    def __post_init__(self) -> None:
        _name(self.name, "case")
        _set(self, "demand", _series(self.demand, "demand"))
        _set(self, "units", tuple(self.units))
        _set(self, "renewables", tuple(self.renewables))
        if not 1 <= self.hours <= MAX_HOURS:
            raise InputError(f"demand: has {self.hours:,} hours; a case has 1 to {MAX_HOURS:,}")
        if not self.units or len(self.names) > MAX_UNITS:
            count = len(self.names) if self.units else 0
            raise InputError(f"units: there are {count:,}; a case has 1 to {MAX_UNITS:,}")
        name, count = Counter(self.names).most_common(1)[0]
        if count > 1:
            raise InputError(f"units: the name {name!r} is used {count} times")
        if self.reserve_fraction is not None:
            if self.reserve is not None:
                raise InputError("reserve: give reserve or reserve_fraction, not both")
            _set(self, "reserve_fraction", _number(self.reserve_fraction, "reserve_fraction"))
        hourly = {f"renewable {r.name}, {key}": getattr(r, key) for r in self.renewables for key in ("p_min", "p_max")}
        if self.reserve is not None:
            _set(self, "reserve", _series(self.reserve, "reserve"))
            hourly["reserve"] = self.reserve
        for place, series in hourly.items():
            if len(series) != self.hours:
                raise InputError(f"{place}: has {len(series)} hours, but demand has {self.hours}")

    def __repr__(self) -> str:
        return f"<Case {self.name}: {len(self.units)} units, {len(self.renewables)} renewables, {self.hours} hours>"

    @property
    def hours(self) -> int:
        return len(self.demand)

    @property
    def names(self) -> tuple[str, ...]:
        """The units' names, then the renewables': the rows of a power table."""
        return tuple(unit.name for unit in self.units) + tuple(source.name for source in self.renewables)

    @property
    def has_ramps(self) -> bool:
        return any(unit.has_ramps for unit in self.units)

    @property
    def features(self) -> Mapping[Feature, str]:
        """What the case uses beyond the core model, each with the first place that uses it."""
        return MappingProxyType(_features(self))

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
        """A hash of all that decides the optimum. Names do not. Stored references depend on this recipe."""
        content = [
            self.demand,
            [round(mw, 9) for mw in self.required_reserve.tolist()],  # 10% of 700 is 70.00000000000001
            [_content(unit) for unit in self.units],
            [(source.p_min, source.p_max) for source in self.renewables],
        ]
        return hashlib.sha256(json.dumps(content).encode()).hexdigest()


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
        for feature, key in _unit_features(unit, case.hours):
            places.setdefault(feature, f"unit {unit.name}, {key}")
    if case.required_reserve.any():
        places[Feature.RESERVE] = "reserve"
    if case.renewables:
        places[Feature.RENEWABLES] = "renewables"
    return places


def _unit_features(unit: Unit, hours: int) -> Iterator[tuple[Feature, str]]:
    """Each with its key. A limit that cannot bind, and a start cost that cannot be paid, count for nothing."""
    if isinstance(unit.fuel, Piecewise):
        yield Feature.PIECEWISE_FUEL, "fuel"
    elif unit.fuel.quadratic:
        yield Feature.QUADRATIC_FUEL, "fuel"
    if any(start.cost for start in unit.starts):
        yield Feature.START_COSTS, "starts"
    if any(later.cost < earlier.cost for earlier, later in pairwise(reachable_starts(unit, hours))):
        yield Feature.FALLING_START_COSTS, "starts"
    if unit.stop_cost:
        yield Feature.STOP_COSTS, "stop_cost"
    if unit.must_run:
        yield Feature.MUST_RUN, "must_run"
    for key in ("ramp_up", "ramp_down"):
        if getattr(unit, key) is not None and getattr(unit, key) < unit.p_max - unit.p_min:
            yield Feature.RAMP_LIMITS, key
    for key in ("startup_limit", "shutdown_limit"):
        if getattr(unit, key) is not None and getattr(unit, key) < unit.p_max:
            yield Feature.START_STOP_LIMITS, key


def reachable_starts(unit: Unit, hours: int) -> tuple[Start, ...]:
    """The steps of a unit's start cost that a legal rest within the horizon can meet. The first is at `min_down`."""
    longest_rest = hours - 1 + max(0, -unit.initial_hours)
    steps = [Start(unit.min_down, unit.starts[0].cost if unit.starts else 0.0)]
    for start in unit.starts:
        if start.after <= unit.min_down:
            steps = [Start(unit.min_down, start.cost)]
        elif start.after <= longest_rest and start.cost != steps[-1].cost:
            steps.append(start)
    return tuple(steps)


def _content(unit: Unit) -> list[Any]:
    # The first start cost also applies below its `after`, so that number means nothing.
    starts = [(start.after if index else 0, start.cost) for index, start in enumerate(unit.starts)]
    return [
        unit.p_min, unit.p_max, astuple(unit.fuel), unit.min_up, unit.min_down, unit.initial_hours, starts,
        unit.stop_cost, unit.must_run, unit.initial_power, unit.ramp_up, unit.ramp_down, unit.startup_limit,
        unit.shutdown_limit,
    ]  # fmt: skip


def _set(frozen: object, key: str, value: object) -> None:
    object.__setattr__(frozen, key, value)


def _close(a: float, b: float, size: float) -> bool:
    return abs(a - b) <= _NOISE * size


def _name(name: object, kind: str) -> str:
    if not isinstance(name, str) or not name.strip():
        raise InputError(f"{kind} name: must be text that is not empty, not {name!r}")
    return name


def _number(value: Any, place: str, *, signed: bool = False, largest: float = _LARGEST) -> float:
    if type(value) is not float and (isinstance(value, bool) or not isinstance(value, Real)):
        raise InputError(f"{place}: must be a number, not {value!r}")
    if not abs(cast(float, value)) <= largest:
        raise InputError(f"{place}: must be a finite number of at most {largest:g}")
    number = float(value) + 0.0  # turns -0.0 into 0.0, for the fingerprint
    if number < 0 and not signed:
        raise InputError(f"{place}: must not be negative, but is {number:g}")
    return number


def _money(value: Any, place: str, *, signed: bool = False) -> float:
    return _number(value, place, signed=signed, largest=_MOST_MONEY)


def _whole(value: Any, place: str, *, signed: bool = False) -> int:
    number = _number(value, place, signed=signed)
    if not number.is_integer():
        raise InputError(f"{place}: must be a whole number of hours, not {number:g}")
    return int(number)


def _series(values: Iterable[float], place: str) -> tuple[float, ...]:
    if not isinstance(values, Iterable):
        raise InputError(f"{place}: must be a list with a value for each hour")
    return tuple(_number(value, f"{place}, hour {hour}") for hour, value in enumerate(values, 1))


def _starts(starts: Iterable[Start], place: str) -> tuple[Start, ...]:
    clean = tuple(Start(_whole(s.after, place + ".after"), _money(s.cost, place + ".cost")) for s in starts)
    for earlier, later in pairwise(clean):
        if later.after <= earlier.after:
            raise InputError(
                f"{place}: 'after' must rise from entry to entry, but {later.after} follows {earlier.after}"
            )
    return clean


def _fuel(unit: Unit, place: str) -> Quadratic | Piecewise:
    if isinstance(unit.fuel, Quadratic):
        fuel = Quadratic(*(_money(value, f"{place}.{key}", signed=True) for key, value in vars(unit.fuel).items()))
        if fuel.quadratic < 0:
            raise InputError(f"{place}: the curve is not convex: its quadratic term is {fuel.quadratic:g}")
        return fuel
    if not isinstance(unit.fuel, Piecewise):
        raise InputError(f"{place}: must be a Quadratic or a Piecewise curve")
    place += ".points"
    points = tuple((_number(mw, place), _money(cost, place, signed=True)) for mw, cost in unit.fuel.points)
    top = unit.p_max
    if not points or not _close(points[0][0], unit.p_min, top) or not _close(points[-1][0], top, top):
        raise InputError(f"{place}: must run from p_min, {unit.p_min:g} MW, to p_max, {unit.p_max:g} MW")
    if any(right[0] <= left[0] for left, right in pairwise(points)):
        raise InputError(f"{place}: MW must rise from point to point")
    for (x0, y0), (x1, y1), (x2, y2) in zip(points, points[1:], points[2:], strict=False):
        chord = y0 + (y2 - y0) * (x1 - x0) / (x2 - x0)
        if y1 > chord and not _close(y1, chord, max(abs(y0), abs(y2))):
            raise InputError(f"{place}: the curve is not convex: its slope falls at {x1:g} MW")
    return Piecewise(points)
