"""Why a case has no schedule, in words: direct tests, and the reading of a nearest schedule."""

from collections.abc import Iterable, Sequence
from itertools import islice

import numpy as np

from ucverify.case import Bools, Case, Floats
from ucverify.models.formulation.groups import Kind, kinds_of
from ucverify.tolerances import tolerances_of

_MOST_LINES, _MOST_NAMES = 24, 6


def plain_conflicts(case: Case) -> list[str]:
    """Conflicts that show in a single unit or a single hour. Each one alone proves the case infeasible."""
    noise = tolerances_of(case).exact
    kinds = kinds_of(case)
    lines = [
        f"{unit.name} must run, but cannot start in hour 1: "
        + (
            f"it has been off for {-unit.initial_hours} h and its min_down is {unit.min_down} h"
            if kind.held
            else f"its startup_limit is below its p_min of {unit.p_min:g} MW"
        )
        for unit, kind in zip(case.units, kinds, strict=True)
        if kind.must_run and not kind.was_on and (kind.held or kind.first_reach < 0)
    ]
    lowest, highest = np.array([_range(kind, case.hours) for kind in kinds]).transpose(1, 0, 2)
    least, most = (limit.sum(axis=0) for limit in case.renewable_limits)
    p_max = np.array([unit.p_max for unit in case.units])
    for t, (demand, reserve) in enumerate(zip(case.demand, case.required_reserve, strict=True)):
        floor, capacity = lowest[:, t].sum(), highest[:, t].sum()
        output = max(demand - most[t], floor)
        limited = _named(case, highest[:, t] < p_max - noise, "held back by min_down, a start-up limit or a ramp")
        if demand - most[t] - capacity > noise:
            lines.append(
                f"Hour {t + 1}, balance: {_mw(demand - most[t] - capacity)} short. Demand is {_mw(demand)}, "
                f"and the whole fleet can make {_mw(capacity + most[t])}{limited}"
            )
        elif floor + least[t] - demand > noise:
            held = _named(case, lowest[:, t] > 0, "held on by must_run, min_up, a shut-down limit or a ramp")
            lines.append(
                f"Hour {t + 1}, balance: {_mw(floor + least[t] - demand)} too much. Demand is {_mw(demand)}, "
                f"and output cannot fall below {_mw(floor + least[t])}{held}"
            )
        elif output + reserve - capacity > noise and reserve > 0:
            lines.append(
                f"Hour {t + 1}, reserve: {_mw(output + reserve - capacity)} short. The units must make {_mw(output)} "
                f"and hold {_mw(reserve)}, and together reach {_mw(capacity)}{limited}"
            )
    return shortened(lines)


def suspects(case: Case, on: Bools, hour: int, *, surplus: bool) -> str:
    """The units whose limits stand in the way in an hour (from 1) that the nearest schedule misses."""
    running = on[:, hour - 1]
    ramped = _named(case, running & np.array([unit.has_ramps for unit in case.units]), "limited by ramps")
    if surplus:
        return _named(case, running, "on, held by p_min, min_up or min_down") + ramped
    return _named(case, ~running, "off, held by p_min, min_up or min_down") + ramped


def shortened(lines: Sequence[str]) -> list[str]:
    hidden = len(lines) - _MOST_LINES
    return [*lines[:_MOST_LINES], *([f"and {hidden:,} more"] if hidden > 0 else [])]


def _range(kind: Kind, hours: int) -> tuple[Floats, Floats]:
    """The least and the most that a unit can make in each hour, on any schedule."""
    t, initial = np.arange(hours), kind.initial_output
    up, down = min(kind.ramp_up, kind.span), min(kind.ramp_down, kind.span)
    if kind.was_on:
        lowest = kind.p_min + np.maximum((initial or 0.0) - down * (t + 1), 0.0)
        highest = kind.p_min + np.minimum((kind.span if initial is None else initial) + up * (t + 1), kind.span)
        return lowest * ((t < kind.held) | kind.must_run), highest
    highest = kind.p_min + np.minimum(kind.first_reach + up * (t - kind.held), kind.span)
    highest = highest * (t >= kind.held) * (kind.first_reach >= 0)
    return np.minimum(kind.p_min * kind.must_run, highest), highest


def _named(case: Case, chosen: Iterable[bool], state: str) -> str:
    names = [unit.name for unit, pick in zip(case.units, chosen, strict=True) if pick]
    more = f" and {len(names) - _MOST_NAMES:,} more" if len(names) > _MOST_NAMES else ""
    return f"; {state}: {', '.join(islice(names, _MOST_NAMES))}{more}" if names else ""


def _mw(value: float) -> str:
    return f"{value:,.9g} MW"
