"""Small MILPs, in which most statuses are fixed. They find schedules; their bounds say nothing of the case."""

from collections.abc import Callable
from math import inf
from typing import NamedTuple

from ucverify.case import Floats, Indices
from ucverify.models.search.tuning import FOR_SCHEDULES
from ucverify.models.search.windows import LONGEST_WHOLE, solve_by_windows
from ucverify.models.solver.best_known import BestKnown
from ucverify.models.solver.boxes import Box
from ucverify.models.solver.highs import HighsOptions, solve_mip
from ucverify.models.solver.matrix import Matrix
from ucverify.models.solver.milp import Milp

_FINEST_GAP = 1e-5
_WINDOW_GAP = 2e-3  # a tighter one takes ten times as long, and gains little

Offer = Callable[[Floats], object]


class Effort(NamedTuple):
    """What ends a search although the case's gap is open."""

    seconds: float = inf
    is_needless: Callable[[], bool] = lambda: False
    share_of_gap: float = 0.2  # that may remain within the box


USUAL_EFFORT = Effort()


def search_in(
    milp: Milp, box: Box, known: BestKnown, offer: Offer, start: Floats | None = None, effort: Effort = USUAL_EFFORT
) -> None:
    """`offer` is given solutions of `milp`, and `known` says when they are good enough.

    `effort` does not hold for a long horizon, which has no solution before its last window.
    """
    near = milp.within(box).relaxing(milp.index.size_counts)
    case = milp.scaled.case
    if case.hours > LONGEST_WHOLE and not case.storage:
        solution = _window_by_window(milp, near, known)
    else:
        solution = _at_once(near, milp.scaled.money, known, offer, start, effort)
    if solution is not None and not known.gap_reached():
        offer(solution)


def _at_once(
    near: Matrix, money: float, known: BestKnown, offer: Offer, start: Floats | None, effort: Effort
) -> Floats | None:
    def should_stop(bound: float, objective: float) -> bool:
        return known.gap_reached() or bound * money > known.cost or effort.is_needless()

    def offer_if_better(solution: Floats) -> None:
        if (near.cost @ solution + near.offset) * money < known.cost:
            offer(solution)

    gap = max(effort.share_of_gap * known.gap, _FINEST_GAP)
    options: HighsOptions = {**FOR_SCHEDULES, "mip_rel_gap": gap, "time_limit": effort.seconds}
    return solve_mip(near, options, start=start, on_solution=offer_if_better, should_stop=should_stop).solution


def _window_by_window(milp: Milp, near: Matrix, known: BestKnown) -> Floats | None:
    options: HighsOptions = {**FOR_SCHEDULES, "mip_rel_gap": _WINDOW_GAP}

    def solve(window: Matrix, columns: Indices) -> Floats | None:
        if known.gap_reached():
            return None
        if (solution := solve_mip(window, options).solution) is not None:
            return solution
        return solve_mip(window.within(milp.matrix.low[columns], milp.matrix.high[columns]), options).solution

    return solve_by_windows(near, milp.index.hour, solve)
