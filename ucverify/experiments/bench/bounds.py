"""The lower bounds from which trials' gaps are measured. A trial may prove one false."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from math import inf

from ucverify.api.check import check
from ucverify.bounding.cache import find_reference, forget_if_false
from ucverify.bounding.gaps import is_below
from ucverify.case import Case
from ucverify.experiments.bench.result import BenchResult
from ucverify.experiments.trials.trial import Trial
from ucverify.progress import Progress
from ucverify.tolerances import tolerances_of

_SECONDS = 120.0
_LOOSEST = 1e-4


def computed_bound(case: Case, max_gap: float = inf, progress: Progress | None = None) -> float | None:
    """A bound from the MILP or its cache, whose own slack is small beside `max_gap`; or else the floor."""
    from ucverify.api.bound import bound_or_floor

    return bound_or_floor(case, gap=min(_LOOSEST, max_gap / 10), time_limit=_SECONDS, progress=progress).lower_bound


def reference_bounds(cases: Iterable[Case]) -> dict[str, float]:
    return {case.name: known.lower_bound for case in cases if (known := find_reference(case))}


def proved_bounds(trials: Iterable[Trial]) -> list[dict[str, float]]:
    """What each `milp` trial proved."""
    return [{trial.case: trial.lower_bound} for trial in trials if trial.lower_bound is not None]


def with_best_bounds(
    result: BenchResult, *offers: Mapping[str, float], other_trials: Sequence[Trial] = ()
) -> BenchResult:
    """The result with each case's highest bound, of its own and those offered, that no trial proves false.

    A false one is also dropped from the cache, and remarked on.
    """
    bounds, remarks = {}, list(result.remarks)
    for case in result.experiment.cases:
        candidates = [offer[case.name] for offer in (result.lower_bounds, *offers) if case.name in offer]
        cost = _cost_below(case, max(candidates, default=-inf), (*result.trials, *other_trials))
        if cost is not None:
            forget_if_false(case, cost)
            remarks.append(_false_bound_remark(case, max(candidates), cost))
            candidates = [bound for bound in candidates if not is_below(case, cost, bound)]
        if candidates:
            bounds[case.name] = max(candidates)
    return replace(result, lower_bounds=bounds, remarks=tuple(dict.fromkeys(remarks)))


def least_exact_cost(case: Case, trials: Iterable[Trial]) -> float | None:
    """Of the trials on a case. The cheapest is priced again, since a stored figure proves nothing."""
    priced = [trial for trial in trials if trial.case == case.name and trial.exact_cost is not None and trial.schedule]
    if not priced:
        return None
    cheapest = min(priced, key=lambda trial: trial.exact_cost or 0.0)
    return check(case, cheapest.schedule, tolerance=cheapest.tolerance, reference=False)._exact_cost


def _cost_below(case: Case, bound: float, trials: Iterable[Trial]) -> float | None:
    suspects = (trial for trial in trials if trial.exact_cost is not None and is_below(case, trial.exact_cost, bound))
    cost = least_exact_cost(case, suspects)
    return cost if cost is not None and is_below(case, cost, bound) else None


def _false_bound_remark(case: Case, bound: float, cost: float) -> str:
    money = tolerances_of(case).money
    return (
        f"{case.name}: the lower bound of {money(bound)} is false, and was dropped: "
        f"dispatched exactly, a trial's commitment costs {money(cost)}."
    )
