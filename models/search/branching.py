"""Rounds of branch and bound on the whole model, which is refined between them."""

import time
from math import inf
from typing import NamedTuple

from ucverify.case import Floats
from ucverify.features import Feature
from ucverify.models.search.tuning import BELOW_A_CUTOFF, FOR_A_SMALL_MODEL, FOR_PROOFS, WITH_A_START
from ucverify.models.solver.best_known import BestKnown, is_settled
from ucverify.models.solver.boxes import within_regret
from ucverify.models.solver.highs import HighsOptions, solve_mip
from ucverify.models.solver.matrix import Matrix
from ucverify.models.solver.milp import Milp
from ucverify.reference import Regrets
from ucverify.schedule import Dispatched

_SMALL = 20_000  # nonzeros
_RECENT = 3  # schedules at which tangents are added between rounds
_TANGENTS_SHARE_OF_GAP = 0.1
_HIGHS_SHARE_OF_GAP = 0.8
_CUTOFF_SHARE_OF_GAP = 0.95
_YOUNG = 2.0  # seconds for which a round is given up when the heuristic finds a better start
_WORTHWHILE_SHARE_OF_GAP = 0.1  # by which that start is better
_START_AGAIN = 0.6  # when a better schedule leaves only this share of the way from the floor to the cutoff


class _Strictness(NamedTuple):
    tolerance: float  # HiGHS's
    whole_switches: bool  # starts and stops nearly always come out whole anyway, and HiGHS is faster without


# Each is for when the one before lets through a solution that the checker prices higher.
_STRICTNESS = (
    _Strictness(1e-6, whole_switches=False),
    _Strictness(1e-6, whole_switches=True),
    _Strictness(1e-8, whole_switches=True),
    _Strictness(1e-9, whole_switches=True),
)


def is_small(milp: Milp) -> bool:
    return bool(milp.matrix.rows.nnz < _SMALL)


class Branching:
    """With `regrets`, a round leaves out schedules that cost more than a *cutoff*, and so proves no more than that."""

    def __init__(self, milp: Milp, known: BestKnown, threads: int, regrets: Regrets | None) -> None:
        self._milp = milp
        self._known = known
        self._threads = threads
        self._regrets = regrets
        self._cutoff = inf
        self._round_began = 0.0
        self._cost_in_round = inf  # of the best schedule that the round knows
        self._untouched: list[Dispatched] = []  # schedules at which tangents are still to be added
        self._refined_for: Dispatched | None = None  # the best schedule when the model was last refined

    def run(self) -> None:
        if not self._finished():
            self._refine()
        for strictness in _STRICTNESS:
            while not self._finished():
                solution = self._solve(strictness)
                if not self._finished() and not self._refine(solution) and not self._should_start_again():
                    break

    def _finished(self) -> bool:
        only_the_margin_is_left = self._known.cost - self._known.lower_bound <= 2 * self._milp.scaled.margin
        return is_settled(self._known) or only_the_margin_is_left

    def _solve(self, strictness: _Strictness) -> Floats | None:
        """One round. Returns the MILP's own best solution."""
        best = self._known.best
        if best is not self._refined_for:  # it came from the heuristic since
            self._refine()
        self._round_began = time.monotonic()
        self._cost_in_round = self._known.cost
        matrix = self._below_the_cutoff(best)
        if not strictness.whole_switches:
            matrix = matrix.relaxing(self._milp.index.switches)
        start = best and self._milp.solution_for(best)
        options = self._options(strictness)
        try:
            outcome = solve_mip(matrix, options, start=start, on_solution=self._offer, should_stop=self._hear)
            if outcome.solution is not None:
                self._offer(outcome.solution)
            self._milp.report_bound(outcome, self._known, self._cutoff)
        finally:
            self._known.set_running_bound(-inf)
        return outcome.solution

    def _options(self, strictness: _Strictness) -> HighsOptions:
        gap = self._known.gap
        by_size: HighsOptions = {}
        if is_small(self._milp):
            by_size = FOR_A_SMALL_MODEL
        elif self._cutoff < inf:
            by_size = BELOW_A_CUTOFF
        return {
            **FOR_PROOFS,
            **({} if self._known.best is None else WITH_A_START),
            **by_size,
            "threads": self._threads,
            "mip_rel_gap": _HIGHS_SHARE_OF_GAP * gap / (1 + gap),
            "mip_feasibility_tolerance": strictness.tolerance,
        }

    def _below_the_cutoff(self, best: Dispatched | None) -> Matrix:
        """The model, less the statuses whose regret alone lifts the floor above a new cutoff."""
        if best is None or self._regrets is None:
            return self._milp.matrix
        self._cutoff = self._needed_bound(self._regrets)
        box = within_regret(self._milp.groups, self._regrets, self._cutoff - self._regrets.floor)
        return self._milp.within(box.including(self._milp.by_group(best.on)))

    def _needed_bound(self, regrets: Regrets) -> float:
        known = self._known
        allowance = known.gap * abs(max(known.lower_bound, regrets.floor))
        return max(known.cost - _CUTOFF_SHARE_OF_GAP * allowance, regrets.floor)

    def _should_start_again(self) -> bool:
        return self._could_leave_out_more() or self._has_a_better_start()

    def _has_a_better_start(self) -> bool:
        """One that the heuristic has found since the round began."""
        worthwhile = _WORTHWHILE_SHARE_OF_GAP * self._known.allowance()
        return self._known.cost + worthwhile < self._cost_in_round

    def _could_leave_out_more(self) -> bool:
        """So much more, that it pays to begin a new round."""
        regrets = self._regrets
        if self._known.best is None or regrets is None:
            return False
        return self._needed_bound(regrets) - regrets.floor < _START_AGAIN * (self._cutoff - regrets.floor)

    def _hear(self, bound: float, objective: float) -> bool:
        """Pass on the bound of the running solve, and say whether it should stop."""
        known, scaled = self._known, self._milp.scaled
        known.set_running_bound(min(scaled.true_bound(min(bound, objective)), self._cutoff))
        if known.gap_reached() or self._could_leave_out_more():
            return True
        if self._has_a_better_start() and time.monotonic() < self._round_began + _YOUNG:
            return True
        lacks_tangents = self._untouched and Feature.QUADRATIC_FUEL in scaled.case.features
        if not lacks_tangents and not self._milp.lines.has_new:
            return False
        # Once the model's error is too large for this round to finish, stop as soon as it outweighs the rest.
        model_error = known.cost - objective * scaled.money
        return model_error > max(known.allowance(), (objective - bound) * scaled.money)

    def _offer(self, solution: Floats) -> None:
        cost_before = self._known.cost
        if schedule := self._milp.offer(solution, self._known):
            self._untouched.append(schedule)
        if self._known.cost < cost_before:
            self._cost_in_round = self._known.cost

    def _refine(self, solution: Floats | None = None) -> bool:
        """Add what the model has been found to lack. False if that is nothing."""
        schedules = self._untouched[::-1][:_RECENT]
        self._untouched = []
        best = self._refined_for = self._known.best
        if best is not None:
            self._milp.lines.watch_binding(best.power / self._milp.scaled.power)
            schedules.insert(0, best)
        added_limits = self._milp.add_line_limits()
        error = _TANGENTS_SHARE_OF_GAP * self._known.allowance()
        return self._milp.add_tangents(schedules, solution, error) or added_limits
