"""The MILP search: first for a good schedule, near a relaxation; then by branching, until the bounds meet."""

from dataclasses import dataclass
from functools import partial
from math import inf

from ucverify.case import Case, Floats
from ucverify.features import is_power_system
from ucverify.models.formulation.groups import group_units, location_matters
from ucverify.models.search.branching import Branching, is_small
from ucverify.models.search.diving import dive
from ucverify.models.search.narrowing import NarrowedCase
from ucverify.models.search.near import USUAL_EFFORT, Effort, search_in
from ucverify.models.search.neighbourhoods import search_neighbourhoods
from ucverify.models.solver.best_known import BestKnown, is_settled
from ucverify.models.solver.boxes import Box, around, of_least_regret
from ucverify.models.solver.highs import LinearProgram
from ucverify.models.solver.milp import Milp

_LARGE = 10_000  # group-hours, from which the whole model is built only if a narrowed one does not reach the gap
_FUEL_SHARE_OF_GAP = 0.1  # the error of a narrowed model's tangents
_DIVE_UP_TO = 300_000  # nonzeros
_FIRST_CHOICES = 300  # group-hours that the first search for a schedule may decide
_BESIDE_A_HEURISTIC = 2.0  # seconds for that search, where a heuristic will have a schedule by then
_NEAR = 4  # times the gap; from such a schedule, branching gains more than that search
_LATER_CHOICES = (600, 1000)
_MOST_DIFFERENCES = 300  # group-hours that a box may gain so as to hold the best schedule


@dataclass(frozen=True, kw_only=True)
class MilpOptions:
    threads: int = 1
    branch_at_once: bool = False  # for a model that is solved sooner than prices are found
    is_given_schedules: bool = False  # by a heuristic that has a core of its own
    grouped: bool = True
    large_from: float = _LARGE


def close_the_gap(case: Case, known: BestKnown, options: MilpOptions) -> None:
    """Ends when the gap is reached, when the bound is infinite, or when nothing more can be gained."""
    is_large = len(group_units(case)) * case.hours >= options.large_from and not location_matters(case)
    if is_large:
        _search_narrowed(case, known)
        if is_settled(known):
            return
    milp = Milp(case, grouped=options.grouped)
    if milp.scaled.margin:
        known.distrust("the case's costs span too many orders of magnitude, so its bound was weakened")
    if options.branch_at_once or is_large:
        Branching(milp, known, options.threads, regrets=None).run()
        return
    box = _first_box(milp, known)
    if box is not None and not is_settled(known):
        effort = _first_effort(milp, known, options)
        if not effort.is_needless():
            _search_with_the_best(milp, box, known, effort)
    if not is_settled(known):
        Branching(milp, known, options.threads, known.regrets()).run()


def improve_the_schedule(case: Case, known: BestKnown) -> None:
    """Beside another process that closes the gap."""
    regrets = known.regrets()
    if regrets is None:
        return
    milp = Milp(case)
    by_neighbourhoods = not is_small(milp)  # on a small model, branching makes better use of the core
    for choices in _LATER_CHOICES:
        if not is_settled(known) and (known.best is None or not by_neighbourhoods):
            _search_with_the_best(milp, of_least_regret(milp.groups, regrets, choices), known)
    if by_neighbourhoods:
        search_neighbourhoods(milp, known, regrets)


def _first_effort(milp: Milp, known: BestKnown, options: MilpOptions) -> Effort:
    """Less, where another process improves the schedules."""
    if options.is_given_schedules:
        return Effort(_BESIDE_A_HEURISTIC, partial(_is_near, known))
    if options.threads > 1 and not is_power_system(milp.scaled.case) and known.regrets():
        return Effort(is_needless=partial(_is_near, known))
    return USUAL_EFFORT


def _is_near(known: BestKnown) -> bool:
    return known.cost - known.lower_bound <= _NEAR * known.allowance()


def _search_narrowed(case: Case, known: BestKnown) -> None:
    chance_on = known.chance_on()
    if chance_on is None or is_settled(known):
        return
    narrowed = NarrowedCase(case, chance_on)
    milp = Milp(narrowed.case, fuel_error=_FUEL_SHARE_OF_GAP * known.gap)

    def offer(solution: Floats) -> None:
        known.offer(narrowed.widened(milp.commitment_in(solution)))

    search_in(milp, around(milp.by_group(chance_on[narrowed.kept])), known, offer)


def _first_box(milp: Milp, known: BestKnown) -> Box | None:
    """Near what the prices suggest; on a power system, or without them, near the LP relaxation."""
    if is_power_system(milp.scaled.case) or (chance_on := known.chance_on()) is None:
        relaxed = _relax(milp, known)
        return None if relaxed is None else around(relaxed)
    if regrets := known.regrets():
        return of_least_regret(milp.groups, regrets, _FIRST_CHOICES)
    return around(milp.by_group(chance_on))


def _relax(milp: Milp, known: BestKnown) -> Floats | None:
    """Raise the bound to the LP relaxation's, and return its fractional commitment."""
    if milp.lines.are_needed:
        milp.lines.watch_priced(known.prices())
        milp.add_line_limits()
    lp = LinearProgram(milp.matrix)
    outcome = milp.solve_within_limits(lp)
    milp.report_bound(outcome, known, cutoff=inf)
    if outcome.solution is None:
        return None
    if milp.matrix.rows.nnz <= _DIVE_UP_TO and not known.gap_reached():
        whole = dive(lp, milp.matrix, milp.index, partial(milp.solve_within_limits, lp))
        if whole is not None:
            milp.offer(whole, known)
    milp.lines.watch_nearly_full(outcome.solution)
    milp.add_line_limits()
    return outcome.solution[milp.index.on]


def _search_with_the_best(milp: Milp, box: Box, known: BestKnown, effort: Effort = USUAL_EFFORT) -> None:
    """From the best schedule, if the box need not grow much to hold it."""
    start = None
    if (best := known.best) is not None:
        with_best = box.including(milp.by_group(best.on))
        if with_best.choices <= box.choices + _MOST_DIFFERENCES:
            box = with_best
            start = milp.solution_for(best)
    search_in(milp, box, known, partial(milp.offer, known=known), start, effort)
