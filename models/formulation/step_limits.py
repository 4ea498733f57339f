"""A unit's limits in one step, as the MILP sees them: those that cannot bind are infinite, or the whole span."""

from math import inf
from typing import NamedTuple

from ucverify.case import Case, Unit
from ucverify.features import Feature


class StepLimits(NamedTuple):
    """Outputs are MW above the unit's own `p_min`."""

    least: float
    most: float  # negative if the unit cannot run
    ramp_up: float  # into this step
    ramp_down: float
    startup_ceiling: float  # on output plus reserve, if a run begins here; negative if none can
    shutdown_ceiling: float  # and if it ends here
    last_output: float  # the most output if it ends here; negative if no run can
    startup_floor: float
    shutdown_floor: float
    status: bool | None


def limits_of(unit: Unit, case: Case, noise: float, t: int | None = None) -> StepLimits:
    """Those of step t, or else the unit's own, which hold in every step."""
    span = unit.p_max - unit.p_min

    def given(key: str, step: int | None = t) -> float | None:
        series: tuple[float, ...] | None = getattr(unit.series, key, None)
        own: float | None = getattr(unit, key)
        return own if series is None or step is None else series[step]

    def ramp(key: str, step: int | None = t) -> float:
        mw = given(key, step)
        return inf if mw is None or mw >= span else mw

    def ceiling(key: str) -> float:
        return above_minimum(unit, given(key), noise)

    def floor(key: str) -> float:
        above = (given(key) or 0.0) - unit.p_min
        return above if above > noise else 0.0

    at_switches = case.ramp_rule == "above_minimum"
    next_step = None if t is None else min(t + 1, case.hours - 1)
    ramp_to_a_stop = min(ramp("ramp_down", next_step) if at_switches else inf, span)
    return StepLimits(
        least=floor("p_min"),
        most=ceiling("p_max"),
        ramp_up=ramp("ramp_up"),
        ramp_down=ramp("ramp_down"),
        startup_ceiling=min(ceiling("startup_limit"), ramp("ramp_up") if at_switches else inf),
        shutdown_ceiling=ramp_to_a_stop if is_returnable(unit, case) else ceiling("shutdown_limit"),
        last_output=min(ceiling("shutdown_limit"), ramp_to_a_stop),
        startup_floor=floor("startup_floor"),
        shutdown_floor=floor("shutdown_floor"),
        status=unit.series.status[t] if t is not None and unit.series and unit.series.status else None,
    )


def is_returnable(unit: Unit, case: Case) -> bool:
    """Whether its reserve differs from a deliverable one."""
    return Feature.RETURNABLE_RESERVE in case.features and unit.has_ramps and unit.gives_reserve


def above_minimum(unit: Unit, limit: float | None, noise: float) -> float:
    ceiling = unit.p_max if limit is None else min(limit, unit.p_max)
    above = ceiling - unit.p_min
    return 0.0 if abs(above) <= noise else above
