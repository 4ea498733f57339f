"""Units as the MILP sees them: limits that cannot bind are dropped, and units that are then identical are grouped."""

from dataclasses import dataclass
from itertools import pairwise
from math import inf

from ucverify.case import Case, Piecewise, Quadratic, Unit
from ucverify.errors import InputError
from ucverify.tolerances import tolerances_of


@dataclass(frozen=True)
class Kind:
    """All that the model needs of a unit. Outputs are MW above `p_min`."""

    p_min: float
    span: float
    fuel: Quadratic | Piecewise
    min_up: int
    min_down: int
    was_on: bool
    held: int  # hours from the start of the horizon in which the unit cannot change its state
    rested: int  # hours off before the horizon, as far as they matter to a start's cost
    starts: tuple[tuple[int, float], ...]  # (hours off, cost) from min_down on; the last is the cold start
    stop_cost: float
    must_run: bool
    ramp_up: float  # infinite if it cannot bind
    ramp_down: float
    first_reach: float  # ceiling on output plus reserve in a run's first hour; negative if the unit cannot start
    last_reach: float  # and in its last hour; negative if the unit cannot stop
    initial_output: float | None  # None if unknown, or if no ramp makes it matter

    @property
    def ramped(self) -> bool:
        return self.ramp_up < inf or self.ramp_down < inf

    def start_cost(self, hours_off: int) -> float:
        return next(cost for after, cost in reversed(self.starts) if after <= hours_off)


@dataclass(frozen=True)
class Group:
    """Units that share one integer variable an hour."""

    kind: Kind
    members: tuple[int, ...]

    @property
    def size(self) -> int:
        return len(self.members)


def group_units(case: Case, *, grouped: bool = True) -> list[Group]:
    """Group where that is exact: a ramp ties each unit to its own past, so ramped units stay alone."""
    members: dict[tuple[Kind, int | None], list[int]] = {}
    for index, (unit, kind) in enumerate(zip(case.units, kinds_of(case), strict=True)):
        _refuse_falling_starts(unit, kind)
        members.setdefault((kind, None if grouped and not kind.ramped else index), []).append(index)
    return [Group(kind, tuple(indices)) for (kind, _), indices in members.items()]


def kinds_of(case: Case) -> list[Kind]:
    noise = tolerances_of(case).arithmetic
    return [_kind_of(unit, case.hours, noise) for unit in case.units]


def _kind_of(unit: Unit, hours: int, noise: float) -> Kind:
    span = unit.p_max - unit.p_min
    ramp_up, ramp_down = (inf if ramp is None or ramp >= span else ramp for ramp in (unit.ramp_up, unit.ramp_down))
    first_reach, last_reach = (_above_minimum(unit, mw, noise) for mw in (unit.startup_limit, unit.shutdown_limit))
    was_on = unit.initial_hours > 0
    held = max(0, (unit.min_up if was_on else unit.min_down) - abs(unit.initial_hours))
    initial = None
    if was_on and unit.initial_power is not None:
        initial = max(0.0, _above_minimum(unit, unit.initial_power, noise))
        # The unit stays on until it can have come down to where it may stop.
        step, goal = min(ramp_down, span), min(last_reach, ramp_down) + noise
        held = max(held, next((t for t in range(hours) if max(initial - t * step, 0.0) <= goal), hours))
    starts = _reachable_starts(unit, hours)
    return Kind(
        p_min=unit.p_min,
        span=span,
        fuel=unit.fuel,
        min_up=unit.min_up,
        min_down=unit.min_down,
        was_on=was_on,
        held=min(held, hours),
        rested=0 if was_on else min(-unit.initial_hours, starts[-1][0]),
        starts=starts,
        stop_cost=unit.stop_cost,
        must_run=unit.must_run,
        ramp_up=ramp_up,
        ramp_down=ramp_down,
        first_reach=min(first_reach, ramp_up),
        last_reach=last_reach,
        initial_output=initial if min(ramp_up, ramp_down) < inf else None,
    )


def _refuse_falling_starts(unit: Unit, kind: Kind) -> None:
    """Matching would let such a unit claim an older stop than its last one."""
    for (_, earlier), (after, later) in pairwise(kind.starts):
        if later < earlier:
            raise InputError(
                f"unit {unit.name}, starts: the cost falls with time off, from {earlier:g} $ to {later:g} $ after "
                f"{after} h. The MILP needs start costs that do not fall; `check`, `solve` and "
                "`bound --method lagrangian` accept them"
            )


def _above_minimum(unit: Unit, limit: float | None, noise: float) -> float:
    above = min(inf if limit is None else limit, unit.p_max) - unit.p_min
    return 0.0 if abs(above) <= noise else above


def _reachable_starts(unit: Unit, hours: int) -> tuple[tuple[int, float], ...]:
    longest_rest = hours - 1 + max(0, -unit.initial_hours)
    steps = [(unit.min_down, unit.starts[0].cost if unit.starts else 0.0)]
    for start in unit.starts:
        if start.after <= unit.min_down:
            steps = [(unit.min_down, start.cost)]
        elif start.after <= longest_rest and start.cost != steps[-1][1]:
            steps.append((start.after, start.cost))
    return tuple(steps)
