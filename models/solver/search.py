"""The MILP search: relax, search near the relaxation, then branch and add tangents until the bounds meet."""

from dataclasses import dataclass
from math import inf
from typing import Protocol

import numpy as np

from ucverify.case import Bools, Case, Floats, Quadratic
from ucverify.models.formulation.groups import group_units
from ucverify.models.formulation.model import formulate
from ucverify.models.formulation.splitting import count, split
from ucverify.models.formulation.tangents import Tangents, marginal_cost
from ucverify.models.solver.decomposition import decompose
from ucverify.models.solver.highs import Options, Outcome, Relaxation, solve_mip
from ucverify.models.solver.matrix import compile_model
from ucverify.models.solver.scaling import ScaledCase

_DECOMPOSE_FROM = 700_000  # nonzeros; beyond, the simplex method takes minutes on the whole LP
_FUEL_ERROR = 1e-4  # of the first tangents, as a share of an hour's cost at full output
_RECENT = 3  # incumbents at which tangents are added between rounds
_MOST_IN_DOUBT = 500  # group-hours that the search near the relaxation may change
_KEEP_TALLIES = 1 << 8 | 1 << 9 | 1 << 12  # the presolve rules that would substitute them away
_IMPROVE_ONLY = {  # with a good start, HiGHS's searches for a first solution take half of the time and gain nothing
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_heuristic_run_feasibility_jump": False,
}


class Referee(Protocol):
    """Keeps the score. The search proposes commitments and bounds, and prices nothing itself."""

    best: tuple[Bools, Floats] | None  # the cheapest checked commitment and its dispatch
    cost: float  # of `best`, or infinite

    @property
    def lower_bound(self) -> float: ...

    def offer(self, on: Bools) -> Floats | None:
        """The dispatch of a commitment, if it passes the checker."""

    def raise_bound(self, value: float) -> None:
        """Take the bound of a solve that has ended well."""

    def set_running_bound(self, value: float) -> None:
        """Take the bound of the solve in progress, in place of its last one. It is withdrawn with -inf."""

    def distrust(self, reason: str) -> None:
        """Learn why a bound from HiGHS was weakened or set aside."""

    def allowance(self) -> float:
        """$ that may remain between the bounds."""

    def satisfied(self) -> bool: ...

    def catch_up(self) -> None:
        """Take in what others have found meanwhile."""

    def prices(self) -> tuple[Floats, Floats]:
        """Good energy and reserve prices."""


@dataclass(frozen=True)
class Settings:
    gap: float
    threads: int = 1
    grouped: bool = True
    decompose_from: int = _DECOMPOSE_FROM


class Search:
    def __init__(self, case: Case, referee: Referee, settings: Settings) -> None:
        self.referee, self.settings = referee, settings
        self.scaled = ScaledCase(case)  # the referee counts in the user's units, and the model in these
        self.case = self.scaled.case
        if self.scaled.margin:
            referee.distrust("the case's costs span too many orders of magnitude, so its bound was weakened")
        self.groups = group_units(self.case, grouped=settings.grouped)
        self.tangents = Tangents(self.groups, case.hours, _FUEL_ERROR)
        self.dispatches: list[tuple[Bools, Floats]] = []  # where tangents are still to be added
        self._curved = any(getattr(group.kind.fuel, "quadratic", 0) for group in self.groups)
        self._build()

    def run(self) -> None:
        """Ends when the referee is satisfied, when the bound is infinite, or when nothing more can be gained."""
        relaxed = self._relax()
        if relaxed is not None and not self.referee.satisfied():
            self._search_near(relaxed)
        self.referee.catch_up()
        if not self.referee.satisfied():
            self._refine()
        tolerances = [1e-6, 1e-8, 1e-9]
        while tolerances and not self._finished() and self.referee.lower_bound < inf:
            self._branch(tolerances[0])
            if not self._finished() and not self._refine():
                # HiGHS's tolerances let through a schedule that the checker refuses, or prices higher.
                tolerances.pop(0)

    def _finished(self) -> bool:
        """Whether the gap is reached, or only the margin is left of it, which no further solve can close."""
        referee = self.referee
        return referee.satisfied() or referee.cost - referee.lower_bound <= 2 * self.scaled.margin

    def _build(self) -> None:
        self.matrix, self.layout = compile_model(formulate(self.case, self.groups, self.tangents))

    def _relax(self) -> Floats | None:
        """Raise the bound to the LP relaxation's, and return its fractional commitment."""
        referee = self.referee
        if self.matrix.rows.nnz < self.settings.decompose_from:
            outcome = Relaxation(self.matrix, {}).solve()
            self._settle(outcome)
            return None if outcome.solution is None else outcome.solution[self.layout.status[0]]
        energy, reserve = np.array(referee.prices()) * self.scaled.power / self.scaled.money
        on = None
        for step in decompose(self.matrix, self.layout, np.array([energy - reserve, reserve]), self.settings.threads):
            referee.raise_bound(self.scaled.true_bound(step.bound))
            on, precision = step.on, max(self.settings.gap / 4, 2e-5) * abs(step.bound)
            if referee.satisfied() or step.mixed_cost - step.bound <= precision:
                break
        return on

    def _search_near(self, relaxed: Floats) -> None:
        """Solve a small MILP in which only what is in doubt may change. Its bound says nothing of the case."""
        referee, rounded = self.referee, np.rint(relaxed)
        doubt = np.abs(relaxed - rounded) > 1e-6
        if referee.best is not None:
            either = doubt | (count(self.groups, referee.best[0])[0] != rounded)
            doubt = either if either.sum() <= _MOST_IN_DOUBT else doubt
        fixed = ~_widened(doubt)
        near = self.matrix.fixing(self.layout.status[0][fixed], rounded[fixed])
        options = {
            "threads": 1,
            "mip_rel_gap": max(self.settings.gap / 5, 1e-5),
            "mip_max_nodes": 100,
            "mip_heuristic_run_rins": False,
            **_IMPROVE_ONLY,
        }
        solve_mip(
            near,
            options,
            on_solution=self._offer,
            should_stop=lambda bound, _: referee.satisfied() or bound * self.scaled.money > referee.cost,
        )

    def _branch(self, tolerance: float) -> None:
        referee = self.referee

        def should_stop(bound: float, objective: float) -> bool:
            referee.set_running_bound(self.scaled.true_bound(min(bound, objective)))
            if referee.satisfied():
                return True
            # Once the tangents' error is too large for this round to finish, stop as soon as it outweighs the rest.
            error = referee.cost - objective * self.scaled.money
            rest = (objective - bound) * self.scaled.money
            return bool(self.dispatches) and self._curved and error > max(referee.allowance(), rest)

        options: Options = {
            "threads": self.settings.threads,
            "mip_rel_gap": 0.8 * self.settings.gap / (1 + self.settings.gap),
            "mip_abs_gap": 1e-4,
            "mip_feasibility_tolerance": tolerance,
            "presolve_rule_off": _KEEP_TALLIES,
            **(_IMPROVE_ONLY if referee.best else {}),
        }
        start = self._start()
        try:
            outcome = solve_mip(self.matrix, options, start=start, on_solution=self._offer, should_stop=should_stop)
            if outcome.solution is not None:
                self._offer(outcome.solution)
            self._settle(outcome)
        finally:
            referee.set_running_bound(-inf)

    def _settle(self, outcome: Outcome) -> None:
        if outcome.warning:
            self.referee.distrust(f"a bound was set aside after the warning {outcome.warning!r}")
        self.referee.raise_bound(self.scaled.true_bound(outcome.bound))

    def _start(self) -> Floats | None:
        if self.referee.best is None:
            return None
        fixed = self.matrix.fixing(self.layout.status, count(self.groups, self.referee.best[0]))
        return Relaxation(fixed, {}).solve().solution

    def _offer(self, solution: Floats) -> None:
        on = split(self.groups, np.rint(solution[self.layout.status]).astype(np.int64))
        power = self.referee.offer(on)
        if power is not None:
            self.dispatches.append((on, power))

    def _refine(self) -> bool:
        """Add tangents at the best schedule and the latest others. False if the model already touches them all."""
        schedules = self.dispatches[-_RECENT:] + ([self.referee.best] if self.referee.best else [])
        self.dispatches = []
        error = 0.1 * self.referee.allowance() / self.scaled.money / (len(self.case.units) * self.case.hours)
        added = False
        for on, power in reversed(schedules):
            for g, group in enumerate(self.groups):
                if isinstance(group.kind.fuel, Quadratic):
                    for unit in group.members:
                        for t in np.flatnonzero(on[unit]).tolist():
                            slope = marginal_cost(group.kind.fuel, power[unit, t] / self.scaled.power)
                            added |= self.tangents.touch(g, t, slope, error)
        if added:
            self._build()
        return added


def _widened(cells: Bools) -> Bools:
    """Also the hour before and the hour after."""
    padded = np.pad(cells, ((0, 0), (1, 1)))
    return np.asarray(padded[:, :-2] | cells | padded[:, 2:])
