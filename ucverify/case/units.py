"""A thermal unit, with its fuel curve and its start costs."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise

import ucverify.case.values as values
from ucverify.case.values import is_close, set_field
from ucverify.errors import InputError
from ucverify.features import Feature


@dataclass(frozen=True)
class Quadratic:
    """An hour on at p MW costs `constant + linear * p + quadratic * p**2`.

    Attributes:
        constant: The no-load cost, in $/h.
        linear: $/MWh.
        quadratic: $/MW²h; not negative, so that the curve is convex.
    """

    constant: float
    linear: float
    quadratic: float


@dataclass(frozen=True)
class Piecewise:
    """An hour on costs the straight line between two points of a convex curve.

    Attributes:
        points: (MW, $/h), from `p_min` to `p_max`.
    """

    points: tuple[tuple[float, float], ...]


@dataclass(frozen=True)
class Start:
    """One category of start, such as hot or cold.

    Attributes:
        after: The hours off from which it applies.
        cost: $ for each such start.
    """

    after: int
    cost: float


@dataclass(frozen=True, kw_only=True)
class Unit:
    """A thermal unit. A limit of None is no limit.

    Attributes:
        name: Unique in its case.
        p_min: The least MW when it is on.
        p_max: The most MW.
        fuel: What an hour on costs.
        min_up: The hours for which it must stay on after a start.
        min_down: The hours for which it must stay off after a stop.
        initial_hours: Hours on (positive) or off (negative) before hour 1; never 0.
        starts: A start costs the last entry whose `after` the rest has reached, or else the first. Empty: free.
        stop_cost: $ for each stop.
        must_run: Whether it must be on in every hour.
        initial_power: MW in the hour before hour 1. Without it, a unit that was on enters hour 1 free of ramps.
        ramp_up: The most MW by which output above minimum may rise in an hour, also in the hour of a start.
        ramp_down: The most by which it may fall, also in the hour of a stop.
        startup_limit: The most MW in the first hour of a run.
        shutdown_limit: The most MW in the last hour of a run.
    """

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
        at = f"unit {values.name(self.name, 'unit')}, "
        for key in ("p_min", "p_max"):
            set_field(self, key, values.number(getattr(self, key), at + key))
        set_field(self, "stop_cost", values.money(self.stop_cost, at + "stop_cost"))
        for key in ("initial_power", "ramp_up", "ramp_down", "startup_limit", "shutdown_limit"):
            if getattr(self, key) is not None:
                set_field(self, key, values.number(getattr(self, key), at + key))
        for key in ("min_up", "min_down"):  # with hourly steps, 0 and 1 both mean no restriction
            set_field(self, key, max(1, values.hours(getattr(self, key), at + key)))
        set_field(self, "initial_hours", values.hours(self.initial_hours, at + "initial_hours", signed=True))
        if self.p_min > self.p_max:
            raise InputError(f"{at}p_min: {self.p_min:g} MW is above p_max, {self.p_max:g} MW")
        if self.initial_hours == 0:
            raise InputError(f"{at}initial_hours: must be hours on (positive) or off (negative), never 0")
        if self.must_run not in (True, False):
            raise InputError(f"{at}must_run: must be true or false, not {self.must_run!r}")
        set_field(self, "must_run", bool(self.must_run))
        set_field(self, "fuel", _valid_fuel(self, at + "fuel"))
        set_field(self, "starts", _valid_starts(self.starts, at + "starts"))
        _check_initial_power(self, at + "initial_power")

    @property
    def has_ramps(self) -> bool:
        """Whether a ramp, start-up or shut-down limit is tight enough to bind."""
        return any(_binding_limits(self))


def features_of(unit: Unit, hours: int) -> Iterator[tuple[Feature, str]]:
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
    yield from _binding_limits(unit)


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


def _binding_limits(unit: Unit) -> Iterator[tuple[Feature, str]]:
    for key, ramp in (("ramp_up", unit.ramp_up), ("ramp_down", unit.ramp_down)):
        if ramp is not None and ramp < unit.p_max - unit.p_min:
            yield Feature.RAMP_LIMITS, key
    for key, limit in (("startup_limit", unit.startup_limit), ("shutdown_limit", unit.shutdown_limit)):
        if limit is not None and limit < unit.p_max:
            yield Feature.START_STOP_LIMITS, key


def _check_initial_power(unit: Unit, place: str) -> None:
    if unit.initial_power is None:
        return
    was_on = unit.initial_hours > 0
    nearest_legal = min(max(unit.initial_power, unit.p_min), unit.p_max) if was_on else 0.0
    if not is_close(unit.initial_power, nearest_legal, unit.p_max):
        state = f"on, between {unit.p_min:g} and {unit.p_max:g} MW" if was_on else "off"
        raise InputError(f"{place}: is {unit.initial_power:g} MW, but the unit was {state}")


def _valid_starts(starts: Iterable[Start], place: str) -> tuple[Start, ...]:
    valid = tuple(
        Start(values.hours(start.after, place + ".after"), values.money(start.cost, place + ".cost"))
        for start in starts
    )
    for earlier, later in pairwise(valid):
        if later.after <= earlier.after:
            raise InputError(
                f"{place}: 'after' must rise from entry to entry, but {later.after} follows {earlier.after}"
            )
    return valid


def _valid_fuel(unit: Unit, place: str) -> Quadratic | Piecewise:
    if isinstance(unit.fuel, Quadratic):
        return _valid_quadratic(unit.fuel, place)
    if isinstance(unit.fuel, Piecewise):
        return _valid_piecewise(unit.fuel, unit.p_min, unit.p_max, place + ".points")
    raise InputError(f"{place}: must be a Quadratic or a Piecewise curve")


def _valid_quadratic(fuel: Quadratic, place: str) -> Quadratic:
    terms = {key: values.money(value, f"{place}.{key}", signed=True) for key, value in vars(fuel).items()}
    valid = Quadratic(**terms)
    if valid.quadratic < 0:
        raise InputError(f"{place}: the curve is not convex: its quadratic term is {valid.quadratic:g}")
    return valid


def _valid_piecewise(fuel: Piecewise, p_min: float, p_max: float, place: str) -> Piecewise:
    points = tuple((values.number(mw, place), values.money(cost, place, signed=True)) for mw, cost in fuel.points)
    outputs = [mw for mw, _ in points]
    if not outputs or not is_close(outputs[0], p_min, p_max) or not is_close(outputs[-1], p_max, p_max):
        raise InputError(f"{place}: must run from p_min, {p_min:g} MW, to p_max, {p_max:g} MW")
    if any(right <= left for left, right in pairwise(outputs)):
        raise InputError(f"{place}: MW must rise from point to point")
    for (x0, y0), (x1, y1), (x2, y2) in zip(points, points[1:], points[2:], strict=False):
        chord = y0 + (y2 - y0) * (x1 - x0) / (x2 - x0)
        if y1 > chord and not is_close(y1, chord, max(abs(y0), abs(y2))):
            raise InputError(f"{place}: the curve is not convex: its slope falls at {x1:g} MW")
    return Piecewise(points)
