"""How much of each line and each store a checked schedule uses, and whom a violation belongs to."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from ucverify.api.check_result import CheckResult
from ucverify.case import Bools, Floats, Line, Storage, table_of
from ucverify.checker import Violation
from ucverify.checker.storage import level_limits
from ucverify.tolerances import tolerances_of

Owner = Literal["line", "store", "unit"]


@dataclass(frozen=True, kw_only=True, eq=False)
class LineUse:
    """Each array has a value for every step. Where the line's island does not balance, its flow is NaN.

    Attributes:
        line: Its data.
        flow: MW, from `from_bus`.
        limit: MW; infinite if it has none.
        loading: The flow as a share of the limit.
        is_full: Whether it is at or above its limit, within the tolerance.
        is_over: Whether it is above that by more than the tolerance: a violation, or else priced.
        peak: The step of its highest loading, or else of its largest flow, counted from 0.
    """

    line: Line
    flow: Floats
    limit: Floats
    loading: Floats
    is_full: Bools
    is_over: Bools
    peak: int

    @property
    def has_flow(self) -> bool:
        return not np.isnan(self.flow[self.peak])

    @property
    def way_at_peak(self) -> str:
        line = self.line
        return f"{line.to_bus} to {line.from_bus}" if self.flow[self.peak] < 0 else f"{line.from_bus} to {line.to_bus}"


@dataclass(frozen=True, kw_only=True, eq=False)
class StoreUse:
    """In MWh. Each array has a value for the end of every step.

    Attributes:
        store: Its data.
        initial: Its level before step 1.
        level: Its level.
        least: The lowest that is allowed.
        most: The highest.
        charged: What it takes from the grid over the whole horizon.
        discharged: What it gives.
        violated: The steps in which it breaks a rule, counted from 1.
    """

    store: Storage
    initial: float
    level: Floats
    least: Floats
    most: Floats
    charged: float
    discharged: float
    violated: frozenset[int]

    @property
    def capacity(self) -> float:
        return float(np.max(self.store.max_level))

    @property
    def share(self) -> Floats:
        """The level as a share of its capacity."""
        return self.level / (self.capacity or 1.0)


def owner_of(violation: Violation) -> Owner:
    """What its `unit` names. A line may have the same name as a unit, so the rule must tell."""
    if violation.constraint == "line_limit":
        return "line"
    return "store" if violation.constraint.startswith("storage_") else "unit"


def line_uses(result: CheckResult) -> list[LineUse]:
    """The fullest first: by violations, overloads, steps at the limit, and peak. Those with no limit are last."""
    case = result.case
    lines = case.network.lines if case.network else ()
    flow = result._derived.flows.values
    limit = table_of(lines, "limit", case.hours)
    size = np.abs(flow)
    is_closed = limit <= result.tolerance  # it can carry nothing, so it is either idle or overloaded
    is_over = size - limit > result.tolerance + tolerances_of(case).arithmetic
    is_full = is_over | ((size >= limit - result.tolerance) & ~is_closed)
    loading = np.where(is_closed & ~is_over, 0.0 * size, size / np.maximum(limit, np.finfo(np.float32).tiny))
    stress = np.nan_to_num(np.where(np.isinf(limit), size, loading), nan=-1.0)
    highest = stress.max(axis=1)
    # Most flows at a limit differ only by a solver's noise, which must not decide the peak or the order.
    stress = np.where(is_full & ~is_over, 1.0, stress)
    worst_overload = np.where(is_over.any(axis=1), highest, 0.0)
    has_no_limit = np.isinf(limit).all(axis=1)
    is_violated = is_over.any(axis=1) & np.array([line.overflow_price is None for line in lines], dtype=bool)
    order = np.lexsort((-stress.max(axis=1), -is_full.sum(axis=1), -worst_overload, ~is_violated, has_no_limit))
    peaks = stress.argmax(axis=1).tolist()
    return [
        LineUse(
            line=lines[k],
            flow=flow[k],
            limit=limit[k],
            loading=loading[k],
            is_full=is_full[k],
            is_over=is_over[k],
            peak=peaks[k],
        )
        for k in order.tolist()
    ]


def store_uses(result: CheckResult) -> list[StoreUse]:
    """Those that break a rule first, and then the largest."""
    case = result.case
    if not case.storage:
        return []
    power = result._tables.power
    levels = result._derived.levels.values
    least, most = level_limits(case)
    charged = power[case.rows.charge] @ case.durations
    discharged = power[case.rows.discharge] @ case.durations
    violated: dict[str | None, set[int]] = {}
    for violation in result.violations:
        if owner_of(violation) == "store" and violation.hour:
            violated.setdefault(violation.unit, set()).add(violation.hour)
    uses = [
        StoreUse(
            store=store,
            initial=float(levels[s, 0]),
            level=levels[s, 1:],
            least=least[s],
            most=most[s],
            charged=float(charged[s]),
            discharged=float(discharged[s]),
            violated=frozenset(violated.get(store.name, ())),
        )
        for s, store in enumerate(case.storage)
    ]
    return sorted(uses, key=lambda use: (not use.violated, -use.capacity))
