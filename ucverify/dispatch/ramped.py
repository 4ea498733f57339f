"""Dispatch across all hours together, by an LP, for cases whose ramps tie the hours to each other.

HiGHS's QP solver fails on small dispatches, so quadratic costs are met by adding tangents until none is violated.
"""

from collections.abc import Iterator

import numpy as np

from ucverify.case import Bools, Case, Floats
from ucverify.dispatch.output_limits import OutputLimits
from ucverify.dispatch.program import Program
from ucverify.dispatch.supply import share_renewables, supply_of
from ucverify.features import INDEPENDENT_HOURS, RAMPS, Support

LP_DISPATCH = Support("the dispatch", *INDEPENDENT_HOURS, *RAMPS)

_TANGENT_ERROR = 1e-8  # $ a unit and hour
_RELATIVE_TANGENT_ERROR = 1e-12
_MOST_ROUNDS = 100
_PENALTY = 1e4  # for a MW of reserve that is missed, in multiples of the highest price
_LOAD_BEFORE_RESERVE = 2.0


def dispatch_ramped(case: Case, on: Bools) -> Floats:
    """`case` must be normalised: HiGHS's tolerances are absolute."""
    lp = _DispatchProgram(case, on)
    if not lp.solve():
        lp.allow_misses()
        lp.solve_or_fail()
    for _ in lp.add_curvature():
        pass
    return lp.power()


def approach_ramped(case: Case, on: Bools) -> Iterator[tuple[Floats, float]]:
    """Ever cheaper dispatches, each with the most $ by which it is too dear. There is none if no dispatch serves."""
    lp = _DispatchProgram(case, on)
    if lp.solve():
        for excess in lp.add_curvature():
            yield lp.power(), excess


def serve_ramped(case: Case, on: Bools) -> Floats | None:
    """The LP's first solution, whatever the curvature adds to its cost."""
    lp = _DispatchProgram(case, on)
    return lp.power() if lp.solve() else None


class _DispatchProgram(Program):
    """Outputs are above minimum. A unit-hour is numbered `unit * hours + hour`."""

    def __init__(self, case: Case, on: Bools) -> None:
        super().__init__()
        self._case = case
        self._on = on
        self._supply = supply = supply_of(case)
        self._limits = limits = OutputLimits(case, on)
        self._segment, hour = np.nonzero(on[supply.owner])
        unit = supply.owner[self._segment]
        # The unit-hours that a ramp ties to the hour before.
        self._rising = np.flatnonzero(limits.carries_on & (limits.ramp_up < limits.span))
        self._falling = np.flatnonzero(limits.carries_on & (limits.ramp_down < limits.span))

        def on_segment(output: Floats) -> Floats:
            return np.clip(output[unit, hour] - supply.offset[self._segment], 0, supply.width[self._segment])

        least, most = (limit.sum(axis=0) for limit in case.renewable_limits)
        price = supply.first_price[self._segment]
        self._load = self.add_columns(low=on_segment(limits.lowest), high=on_segment(limits.highest), cost=price)
        self._available = self.add_columns(low=np.zeros(len(self._rising)), high=limits.ceiling.flat[self._rising])
        self._renewable = self.add_columns(low=least, high=most)
        self._short = self.add_columns(low=np.zeros(case.hours), high=0.0)
        self._surplus = self.add_columns(low=np.zeros(case.hours), high=0.0)
        self._no_reserve = self.add_columns(low=np.zeros(case.hours), high=0.0)
        self._needs_reserve_down = case.required_reserve_down.any()
        if self._needs_reserve_down:
            self._lowest = self.add_columns(low=np.zeros(len(self._falling)), high=np.inf)
            self._no_reserve_down = self.add_columns(low=np.zeros(case.hours), high=0.0)

        self._output = self.sums(unit * case.hours + hour, self._load, on.size)
        self._thermal = self.sums(hour, self._load, case.hours)
        self._add_balance()
        self._add_reserve()
        self._add_ramps()
        if self._needs_reserve_down:
            self._add_reserve_down()

    def allow_misses(self) -> None:
        """Miss by as little as possible, and give up reserve before load."""
        penalty = _PENALTY * (1 + np.abs(self._supply.last_price).max() + np.abs(self._supply.first_price).max())
        self.release(self._short, _LOAD_BEFORE_RESERVE * penalty)
        self.release(self._surplus, _LOAD_BEFORE_RESERVE * penalty)
        self.release(self._no_reserve, penalty)
        if self._needs_reserve_down:
            self.release(self._no_reserve_down, penalty)

    def add_curvature(self) -> Iterator[float]:
        """Add `curvature * load**2` to the objective, by tangents at each solution in turn.

        It yields at each solution, with the $ by which the tangents underrate it.
        """
        rise = (self._supply.last_price - self._supply.first_price)[self._segment]
        curved = np.flatnonzero(rise > 0)
        load = self._load[curved]
        curvature = rise[curved] / self._supply.width[self._segment[curved]] / 2
        extra = self.add_columns(low=np.zeros(len(load)), high=np.inf, cost=1.0)
        covered = np.zeros(len(load))
        for _ in range(_MOST_ROUNDS):
            point = self.values[load]
            error = curvature * point**2 - covered
            yield float(np.maximum(error, 0.0).sum())
            under = np.flatnonzero(error > _TANGENT_ERROR + _RELATIVE_TANGENT_ERROR * covered)
            if not under.size:
                return
            slope = 2 * curvature[under] * point[under]
            self.add_rows(self.each(extra[under]) - self.each(load[under], slope), low=-slope * point[under] / 2)
            self.solve_or_fail()
            covered = self.values[extra]

    def power(self) -> Floats:
        """MW of the last solution: units, then renewables, by hours."""
        limits = self._limits
        above = (self._output @ self.values[: self._output.shape[1]]).reshape(self._on.shape)
        thermal = np.where(self._on, limits.p_min + np.clip(above, limits.lowest, limits.highest), 0.0)
        return np.vstack([thermal, share_renewables(self._case, self.values[self._renewable])])

    def _add_balance(self) -> None:
        need = self._case.demand - (self._limits.p_min * self._on).sum(axis=0)
        supplied = self._thermal + self.each(self._renewable) + self.each(self._short) - self.each(self._surplus)
        self.add_rows(supplied, low=need, high=need)

    def _add_reserve(self) -> None:
        """Where no ramp ties a unit to its last output, its ceiling is a known number."""
        hours = self._case.hours
        room = self.each(self._no_reserve) - self._thermal
        if self._case.reserve_rule == "capacity":
            fixed_ceiling = self._limits.span * self._on
        else:
            fixed_ceiling = self._limits.ceiling * self._on
            fixed_ceiling.flat[self._rising] = 0.0
            room += self.sums(self._rising % hours, self._available, hours)
        self.add_rows(room, low=self._case.required_reserve - fixed_ceiling.sum(axis=0))

    def _add_reserve_down(self) -> None:
        """A deliverable one ends where the ramp down from the hour before does. For hour 1 that is a known number."""
        hours, falling = self._case.hours, self._falling
        room = self._thermal + self.each(self._no_reserve_down)
        required = self._case.required_reserve_down
        if self._case.reserve_rule == "deliverable":
            ramp_down = self._limits.ramp_down[falling // hours, 0]
            self.add_rows(self._output[falling - 1] - self.each(self._lowest), high=ramp_down)
            room -= self.sums(falling % hours, self._lowest, hours)
            required[0] += self._limits.lowest[:, 0].sum()
        self.add_rows(room, low=required)

    def _add_ramps(self) -> None:
        rising, falling, output = self._rising, self._falling, self._output
        ramp_up = self._limits.ramp_up[rising // self._case.hours, 0]
        ramp_down = self._limits.ramp_down[falling // self._case.hours, 0]
        available = self.each(self._available)
        self.add_rows(available - output[rising], low=0.0)
        self.add_rows(available - output[rising - 1], high=ramp_up)
        self.add_rows(output[falling - 1] - output[falling], high=ramp_down)
