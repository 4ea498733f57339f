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

_TIME_LIMIT = 120.0  # seconds for each case
_LOOSEST_GAP = 1e-4


def computed_bound(case: Case, max_gap: float = inf, progress: Progress | None = None) -> float | None:
    """A bound from the MILP or its cache, with a slack that is small beside `max_gap`; or the floor."""
    from ucverify.api.bound import bound_on_the_way

    gap = min(_LOOSEST_GAP, max_gap / 10)
    return bound_on_the_way(case, gap=gap, time_limit=_TIME_LIMIT, progress=progress).lower_bound


def reference_bounds(cases: Iterable[Case]) -> dict[str, float]:
    """Those of the stored references, by case name."""
    bounds = {}
    for case in cases:
        if reference := find_reference(case):
            bounds[case.name] = reference.lower_bound
    return bounds


def proved_bounds(trials: Iterable[Trial]) -> list[dict[str, float]]:
    """What each `milp` trial proved."""
    return [{trial.case: trial.lower_bound} for trial in trials if trial.lower_bound is not None]


def with_missing_bounds(result: BenchResult, progress: Progress | None) -> BenchResult:
    """Compute a bound for each case that has none."""
    for case in result.experiment.cases:
        if case.name in result.lower_bounds:
            continue
        lower_bound = computed_bound(case, progress=progress)
        if lower_bound is not None:
            result = with_best_bounds(result, {case.name: lower_bound})
    return result


def with_best_bounds(
    result: BenchResult, *offers: Mapping[str, float], other_trials: Sequence[Trial] = ()
) -> BenchResult:
    """The result with each case's highest bound, its own or one offered, that no trial proves false.

    A false one is also dropped from the cache, and remarked on.
    """
    trials = (*result.trials, *other_trials)
    bounds = {}
    remarks = list(result._remarks)
    for case in result.experiment.cases:
        candidates = [offer[case.name] for offer in (result.lower_bounds, *offers) if case.name in offer]
        highest = max(candidates, default=-inf)
        refuting_cost = _exact_cost_below(case, highest, trials)
        if refuting_cost is not None:
            forget_if_false(case, refuting_cost)
            remarks.append(_false_bound_remark(case, highest, refuting_cost))
            candidates = [bound for bound in candidates if not is_below(case, refuting_cost, bound)]
        if candidates:
            bounds[case.name] = max(candidates)
    return replace(result, lower_bounds=bounds, _remarks=tuple(dict.fromkeys(remarks)))


def least_exact_cost(case: Case, trials: Iterable[Trial]) -> float | None:
    """Of the trials on a case. The cheapest is priced again, since a stored figure proves nothing."""
    on_case = [trial for trial in trials if trial.case == case.name and trial.schedule is not None]
    priced = [trial for trial in on_case if trial.exact_cost is not None]
    if not priced:
        return None
    cheapest = min(priced, key=lambda trial: trial.exact_cost or 0.0)
    assert cheapest.schedule is not None
    return check(case, cheapest.schedule, tolerance=cheapest.tolerance, reference=False)._exact_cost


def _exact_cost_below(case: Case, bound: float, trials: Iterable[Trial]) -> float | None:
    def is_below_bound(cost: float | None) -> bool:
        return cost is not None and is_below(case, cost, bound)

    suspects = [trial for trial in trials if is_below_bound(trial.exact_cost)]
    cost = least_exact_cost(case, suspects)
    return cost if is_below_bound(cost) else None


def _false_bound_remark(case: Case, bound: float, cost: float) -> str:
    money = tolerances_of(case).money
    return (
        f"{case.name}: the lower bound of {money(bound)} is false, and was dropped: "
        f"dispatched exactly, a trial's commitment costs {money(cost)}."
    )
