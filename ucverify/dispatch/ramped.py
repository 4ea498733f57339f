"""Dispatch across all hours together, by an LP, for cases whose ramps tie the hours to each other.

HiGHS's QP solver fails on small dispatches, so quadratic costs are met by adding tangents until none is violated.
"""

from concurrent.futures import ThreadPoolExecutor
from typing import Any

import highspy
import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from ucverify.case import Bools, Case, Floats
from ucverify.dispatch.supply import share_renewables, supply_of
from ucverify.errors import NoAnswerError

_TANGENT_ERROR = 1e-8  # $ a unit and hour
_MAX_ROUNDS = 100


def dispatch_ramped(case: Case, on: Bools) -> Floats:
    supply, limits, hours = supply_of(case), _Limits(case, on), case.hours
    segment, hour = np.nonzero(on[supply.owner])
    unit = supply.owner[segment]
    least, most = (limit.sum(axis=0) for limit in case.renewable_limits)
    rising = np.flatnonzero(limits.carries_on & (limits.ramp_up < limits.span))
    falling = np.flatnonzero(limits.carries_on & (limits.ramp_down < limits.span))

    lp = _Program()
    bounds = (np.clip(mw[unit, hour] - supply.offset[segment], 0, supply.width[segment]) for mw in limits.output)
    load = lp.add_columns(supply.first[segment], *bounds)
    reach = lp.add_columns(0.0, np.zeros(len(rising)), limits.ceiling.flat[rising])  # output plus reserve
    free = lp.add_columns(0.0, least, most)
    short, over, no_reserve = (lp.add_columns(0.0, np.zeros(hours), 0.0) for _ in range(3))

    output = lp.sums(unit * hours + hour, load, on.size)  # above minimum; a row for each unit and hour
    thermal, every = lp.sums(hour, load, hours), np.arange(hours)
    need = case.demand - (limits.p_min * on).sum(axis=0)
    lp.add_rows(thermal + lp.sums(every, free) + lp.sums(every, short) - lp.sums(every, over), need, need)
    fixed_ceiling = limits.ceiling * on
    fixed_ceiling.flat[rising] = 0.0
    room = lp.sums(rising % hours, reach, hours) - thermal + lp.sums(every, no_reserve)
    lp.add_rows(room, case.required_reserve - fixed_ceiling.sum(axis=0), np.inf)
    reached = lp.sums(np.arange(len(rising)), reach)
    lp.add_rows(reached - output[rising], 0.0, np.inf)
    lp.add_rows(reached - output[rising - 1], -np.inf, limits.ramp_up[rising // hours, 0])
    lp.add_rows(output[falling - 1] - output[falling], -np.inf, limits.ramp_down[falling // hours, 0])

    if not lp.solve():
        # Miss by as little as possible, and give up reserve before load.
        penalty = 1e4 * (1 + np.abs(supply.last).max() + np.abs(supply.first).max())
        for columns, weight in ((short, 2.0), (over, 2.0), (no_reserve, 1.0)):
            lp.highs.changeColsBounds(hours, columns, np.zeros(hours), np.full(hours, np.inf))
            lp.highs.changeColsCost(hours, columns, np.full(hours, weight * penalty))
        lp.solve_or_fail()
    curved = np.flatnonzero((supply.last > supply.first)[segment])
    _add_curvature(
        lp, load[curved], ((supply.last - supply.first)[segment[curved]] / supply.width[segment[curved]]) / 2
    )

    above = np.clip((output @ lp.values[: output.shape[1]]).reshape(on.shape), *limits.output)
    return np.vstack([np.where(on, limits.p_min + above, 0.0), share_renewables(case, lp.values[free])])


class _Limits:
    """What the commitment alone says of each unit's output above minimum, units by hours."""

    def __init__(self, case: Case, on: Bools) -> None:
        def field(name: str) -> Floats:
            values = [getattr(unit, name) for unit in case.units]
            return np.array([np.inf if value is None else value for value in values], dtype=float)[:, None]

        self.p_min, self.ramp_up, self.ramp_down = field("p_min"), field("ramp_up"), field("ramp_down")
        self.span = field("p_max") - self.p_min
        was_on = np.hstack([field("initial_hours") > 0, on[:, :-1]])
        ends = on & np.hstack([~on[:, 1:], np.zeros_like(on[:, :1])])
        self.carries_on = on & was_on & (np.arange(case.hours) > 0)

        initial = field("initial_power") - self.p_min
        first_run = np.logical_and.accumulate(on & was_on, axis=1) & np.isfinite(initial)
        initial = np.where(first_run[:, :1], initial, 0.0)
        ceiling = np.where(on & ~was_on, np.minimum(field("startup_limit") - self.p_min, self.ramp_up), np.inf)
        ceiling = np.minimum(ceiling, np.where(ends, field("shutdown_limit") - self.p_min, np.inf))
        ceiling[:, :1] = np.minimum(ceiling[:, :1], np.where(first_run[:, :1], initial + self.ramp_up, np.inf))
        lowest = np.where(first_run, np.maximum(initial - self.ramp_down * np.arange(1, case.hours + 1), 0.0), 0.0)
        # Where a unit cannot obey its own limits, it stays as low as it can and the checker reports it.
        self.ceiling = np.maximum(np.minimum(ceiling, self.span), lowest)
        self.output = lowest, np.maximum(np.minimum(self.ceiling, np.where(ends, self.ramp_down, np.inf)), lowest)


class _Program:
    """A HiGHS LP, built from arrays."""

    def __init__(self) -> None:
        self.highs = highspy.Highs()
        self.highs.silent()
        self.highs.setOptionValue("threads", 1)
        self.highs.setOptionValue("primal_feasibility_tolerance", 1e-9)
        self.values: Floats = np.empty(0)

    def add_columns(self, cost: ArrayLike, low: Floats, high: ArrayLike) -> Any:
        columns = np.arange(len(low), dtype=np.int32) + self.highs.getNumCol()
        self.highs.addVars(len(low), low, np.full(len(low), high, dtype=float))
        self.highs.changeColsCost(len(low), columns, np.full(len(low), cost, dtype=float))
        return columns

    def sums(self, rows: Any, columns: Any, height: int | None = None, weight: ArrayLike = 1.0) -> Any:
        """A matrix in which row `rows[i]` adds column `columns[i]`."""
        shape = (len(rows) if height is None else height, self.highs.getNumCol())
        return sparse.csr_array((np.full(len(rows), weight, dtype=float), (rows, columns)), shape=shape)

    def add_rows(self, matrix: Any, low: ArrayLike, high: ArrayLike) -> None:
        count = matrix.shape[0]
        low, high = np.full(count, low, dtype=float), np.full(count, high, dtype=float)
        self.highs.addRows(count, low, high, matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data)

    def solve(self) -> bool:
        # HiGHS keeps one scheduler for each thread, with the thread count of its first solve, and refuses any other
        # count after that. In a thread of our own, the caller's scheduler stays as it was.
        with ThreadPoolExecutor(1) as thread:
            thread.submit(self._run).result()
        self.values = np.array(self.highs.getSolution().col_value)
        return bool(self.highs.getModelStatus() == highspy.HighsModelStatus.kOptimal)

    def _run(self) -> None:
        self.highs.run()
        highspy.Highs.resetGlobalScheduler(False)  # on Windows, a thread that ends with a scheduler can hang

    def solve_or_fail(self) -> None:
        if not self.solve():
            self.highs.clearSolver()  # a stale basis can be the cause
            if not self.solve():
                status = self.highs.modelStatusToString(self.highs.getModelStatus())
                raise NoAnswerError(f"HiGHS could not dispatch the commitment: {status}")


def _add_curvature(lp: _Program, load: Any, curvature: Floats) -> None:
    """Add `curvature * load**2` to the objective, by tangents at each solution in turn."""
    extra = lp.add_columns(1.0, np.zeros(len(load)), np.inf)
    covered = np.zeros(len(load))
    for _ in range(_MAX_ROUNDS):
        point = lp.values[load]
        under = np.flatnonzero(curvature * point**2 - covered > _TANGENT_ERROR * (1 + 1e-4 * covered))
        if not under.size:
            return
        rows, slope = np.arange(under.size), 2 * curvature[under] * point[under]
        lp.add_rows(
            lp.sums(rows, extra[under]) - lp.sums(rows, load[under], weight=slope), -slope * point[under] / 2, np.inf
        )
        lp.solve_or_fail()
        covered = lp.values[extra]
