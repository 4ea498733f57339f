"""What trials count for in tables, tests and figures, by the rule of `bounding.gaps`."""

import statistics
from collections.abc import Iterable, Sequence

from ucverify.bounding.gaps import is_within, relative_gap
from ucverify.case import Case
from ucverify.experiments.trials.trial import Trial
from ucverify.tolerances import tolerances_of


def gap_of(case: Case, cost: float | None, lower_bound: float | None) -> float | None:
    """The gap of a counted cost. One below the bound has none."""
    if cost is None or lower_bound is None:
        return None
    return relative_gap(case, cost, lower_bound)


def mean_gap(case: Case, costs: Sequence[float], lower_bound: float | None) -> float | None:
    """None if any of the costs has no gap: it would pull the mean down."""
    if not costs or any(gap_of(case, cost, lower_bound) is None for cost in costs):
        return None
    return gap_of(case, statistics.mean(costs), lower_bound)


def meets_limit(case: Case, max_gap: float, cost: float, lower_bound: float | None) -> bool:
    """Whether a cost is known to lie within a gap of `max_gap`."""
    return lower_bound is not None and is_within(case, max_gap, cost, lower_bound)


def counted_costs(trials: Iterable[Trial]) -> list[float]:
    """Of all the feasible trials."""
    return [trial.counted_cost for trial in trials if trial.counted_cost is not None]


def sound_costs(trials: Iterable[Trial]) -> list[float]:
    """Of the trials that would be feasible without the tolerance, so that no solver gains by it."""
    return counted_costs(trial for trial in trials if trial.sound)


def summarised_costs(trials: Sequence[Trial]) -> list[float]:
    """Those of the sound trials. Only where there is none do the other feasible ones stand in."""
    return sound_costs(trials) or counted_costs(trials)


def uses_tolerance(case: Case, trial: Trial) -> bool:
    """Whether the tolerance makes a trial feasible, or saves it money."""
    if trial.cost is None or trial.exact_cost is None:
        return trial.only_by_tolerance
    return trial.exact_cost - trial.cost > tolerances_of(case).half_cent
