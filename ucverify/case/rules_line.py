"""The rules of a case in one line, which every verdict states."""

from typing import TYPE_CHECKING

from ucverify.case.starts import ExponentialStart
from ucverify.features import Feature
from ucverify.wording import counted

if TYPE_CHECKING:
    from ucverify.case.system import Case


def rules_line(case: "Case") -> str:
    return "; ".join(filter(None, (_ramps(case), _reserve(case), _starts(case), _history(case))))


def _ramps(case: "Case") -> str:
    if Feature.RAMP_LIMITS in case.features:
        return f"ramps {case.ramp_rule}"
    return f"ramps {case.ramp_rule} (none bind)"


def _reserve(case: "Case") -> str:
    kinds = []
    if Feature.RESERVE in case.features:
        kinds.append("hourly" if case.reserve_fraction is None else f"{case.reserve_fraction * 100:g}%")
    if Feature.RESERVE_DOWN in case.features:
        kinds.append("downward")
    return f"reserve {case.reserve_rule} ({' and '.join(kinds) or 'none'})"


def _starts(case: "Case") -> str:
    if Feature.START_COSTS not in case.features:
        return "starts free"
    stepped = [unit.starts for unit in case.units if not isinstance(unit.starts, ExponentialStart)]
    by_time_off = [steps for steps in stepped if len(steps) > 1]
    if Feature.EXPONENTIAL_STARTS in case.features:
        return "start costs exponential or in steps" if by_time_off else "start costs exponential"
    if not by_time_off:
        return "one start cost a unit"
    if all(len(steps) == 2 for steps in by_time_off):
        if all(hot.after == 0 for hot, _ in by_time_off):
            return "starts hot within the cold-start hours"
        if all(hot.after > 0 for hot, _ in by_time_off):
            return "starts hot within min_down + the cold-start hours"
    return "start costs in steps"


def _history(case: "Case") -> str | None:
    without = sum(unit.initial_hours is None for unit in case.units)
    if without == len(case.units):
        return "no history"
    return f"no history for {counted(without, 'unit')}" if without else None
