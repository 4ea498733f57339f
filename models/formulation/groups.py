"""Units as the MILP sees them: limits that cannot bind are dropped, and units that are then identical are grouped."""

from dataclasses import dataclass
from math import inf

from ucverify.case import Case, Piecewise, Quadratic, Start, Unit, reachable_starts
from ucverify.features import Feature, Support
from ucverify.tolerances import tolerances_of

GROUPING = Support(
    "the grouping of identical units",
    Feature.QUADRATIC_FUEL,
    Feature.PIECEWISE_FUEL,
    Feature.START_COSTS,
    Feature.FALLING_START_COSTS,
    Feature.STOP_COSTS,
    Feature.MUST_RUN,
    Feature.RAMP_LIMITS,
    Feature.START_STOP_LIMITS,
    Feature.RESERVE,
    Feature.RENEWABLES,
)
"""The features that `UnitType` holds, or that make no two units differ."""


@dataclass(frozen=True, kw_only=True)
class UnitType:
    """All that the model needs of a unit. Outputs are MW above `p_min`."""

    p_min: float
    span: float  # from p_min to p_max
    fuel: Quadratic | Piecewise
    min_up: int
    min_down: int
    was_on: bool
    fixed_hours: int  # at the start of the horizon, in which the unit cannot change its state
    hours_off: int  # before the horizon, as far as they matter to a start's cost
    starts: tuple[Start, ...]  # from min_down on; the last is the cold start
    stop_cost: float
    must_run: bool
    ramp_up: float  # infinite if it cannot bind
    ramp_down: float
    startup_ceiling: float  # on output plus reserve in a run's first hour; negative if the unit cannot start
    shutdown_ceiling: float  # and in its last hour; negative if the unit cannot stop
    initial_output: float | None  # None if unknown, or if no ramp makes it matter

    @property
    def ramped(self) -> bool:
        return self.ramp_up < inf or self.ramp_down < inf

    @property
    def can_start(self) -> bool:
        return self.startup_ceiling >= 0

    @property
    def can_stop(self) -> bool:
        return self.shutdown_ceiling >= 0

    def start_cost(self, hours_off: int) -> float:
        return next(start.cost for start in reversed(self.starts) if start.after <= hours_off)


@dataclass(frozen=True)
class Group:
    """Units that share one integer variable an hour. `members` are their places in the case."""

    unit: UnitType
    members: tuple[int, ...]

    @property
    def size(self) -> int:
        return len(self.members)


def group_units(case: Case, *, grouped: bool = True) -> list[Group]:
    """Group where that is exact: a ramp ties each unit to its own past, so ramped units stay alone."""
    members: dict[UnitType | int, list[int]] = {}
    types = unit_types(case)
    for index, unit in enumerate(types):
        stays_alone = unit.ramped or not grouped
        members.setdefault(index if stays_alone else unit, []).append(index)
    return [Group(types[indices[0]], tuple(indices)) for indices in members.values()]


def unit_types(case: Case) -> list[UnitType]:
    GROUPING.require(case)
    noise = tolerances_of(case).arithmetic
    return [_type_of(unit, case.hours, noise) for unit in case.units]


def _type_of(unit: Unit, hours: int, noise: float) -> UnitType:
    span = unit.p_max - unit.p_min
    ramp_up = _binding(unit.ramp_up, span)
    ramp_down = _binding(unit.ramp_down, span)
    shutdown_ceiling = _above_minimum(unit, unit.shutdown_limit, noise)
    was_on = unit.initial_hours > 0
    minimum_time = unit.min_up if was_on else unit.min_down
    fixed_hours = max(0, minimum_time - abs(unit.initial_hours))
    initial_output = None
    if was_on and unit.initial_power is not None:
        initial_output = max(0.0, _above_minimum(unit, unit.initial_power, noise))
        may_stop_from = min(shutdown_ceiling, ramp_down) + noise
        fixed_hours = max(fixed_hours, _hours_to_come_down(initial_output, may_stop_from, min(ramp_down, span), hours))
    starts = reachable_starts(unit, hours)
    return UnitType(
        p_min=unit.p_min,
        span=span,
        fuel=unit.fuel,
        min_up=unit.min_up,
        min_down=unit.min_down,
        was_on=was_on,
        fixed_hours=min(fixed_hours, hours),
        hours_off=0 if was_on else min(-unit.initial_hours, starts[-1].after),
        starts=starts,
        stop_cost=unit.stop_cost,
        must_run=unit.must_run,
        ramp_up=ramp_up,
        ramp_down=ramp_down,
        startup_ceiling=min(_above_minimum(unit, unit.startup_limit, noise), ramp_up),
        shutdown_ceiling=shutdown_ceiling,
        initial_output=initial_output if min(ramp_up, ramp_down) < inf else None,
    )


def _binding(ramp: float | None, span: float) -> float:
    return inf if ramp is None or ramp >= span else ramp


def _above_minimum(unit: Unit, limit: float | None, noise: float) -> float:
    ceiling = unit.p_max if limit is None else min(limit, unit.p_max)
    above = ceiling - unit.p_min
    return 0.0 if abs(above) <= noise else above


def _hours_to_come_down(output: float, goal: float, ramp: float, hours: int) -> int:
    """The whole horizon, if the unit never gets there."""
    return next((t for t in range(hours) if max(output - t * ramp, 0.0) <= goal), hours)
