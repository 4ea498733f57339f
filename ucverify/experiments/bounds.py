"""The lower bounds from which trials' gaps are measured."""

from collections.abc import Iterable, Mapping
from math import inf

from ucverify.api.references import find_reference
from ucverify.case import Case
from ucverify.experiments.absolute import HALF_CENT
from ucverify.progress import Progress

_SECONDS = 120.0
_LOOSEST = 1e-4


def within(max_gap: float, cost: float | None, lower_bound: float | None) -> bool:
    """Whether a cost is shown to meet a gap limit. A limit of 0 asks for the optimum to the cent."""
    if cost is None or lower_bound is None:
        return False
    return cost - lower_bound <= max(max_gap * abs(lower_bound), 2 * HALF_CENT)


def stored_bounds(cases: Iterable[Case], stored: Mapping[str, float]) -> dict[str, float]:
    """For each case that has one, the better of the folder's bound and the reference's."""
    bounds = dict(stored)
    for case in cases:
        if reference := find_reference(case):
            bounds[case.name] = max(reference.lower_bound, bounds.get(case.name, -inf))
    return bounds


def computed_bound(case: Case, max_gap: float = inf, progress: Progress | None = None) -> float | None:
    """A bound from the MILP, or its cache, whose own slack is small beside `max_gap`."""
    from ucverify.api.bounding import bound

    result = bound(case, gap=min(_LOOSEST, max_gap / 10), time_limit=_SECONDS, progress=progress)
    if result.status == "interrupted":
        raise KeyboardInterrupt
    return result.lower_bound
