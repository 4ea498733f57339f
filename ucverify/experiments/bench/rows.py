"""The summary of one method's trials on one case."""

import statistics
from collections.abc import Sequence
from dataclasses import dataclass

from ucverify.case import Case
from ucverify.experiments.trials.scoring import mean_gap, summarised_costs, uses_tolerance
from ucverify.experiments.trials.trial import Trial


@dataclass(frozen=True, kw_only=True)
class BenchRow:
    """One method on one case.

    Costs are in $, and are those of the feasible trials without what the tolerance saves them. They
    are None if no trial is feasible.

    Attributes:
        case: The case's name.
        method: The method's name.
        trials: How many trials have finished.
        feasible: How many of them are feasible.
        best: The least cost.
        mean: The mean cost.
        worst: The highest cost.
        std: The sample standard deviation of the costs; 0 for a single one.
        mean_gap: The gap of the mean cost, as a fraction. None without a bound, or if a cost is below it.
        seconds: The mean time of all trials, feasible or not.
        lower_bound: The case's lower bound, if one is known.
        wrong_claims: How many of the feasible trials claim a wrong cost.
        using_tolerance: How many of them are feasible, or cheaper, only by the tolerance.
    """

    case: str
    method: str
    trials: int
    feasible: int
    best: float | None
    mean: float | None
    worst: float | None
    std: float | None
    mean_gap: float | None
    seconds: float
    lower_bound: float | None
    wrong_claims: int = 0
    using_tolerance: int = 0


def summarise(case: Case, trials: Sequence[Trial], lower_bound: float | None) -> BenchRow:
    costs = summarised_costs(trials)
    return BenchRow(
        case=trials[0].case,
        method=trials[0].method,
        trials=len(trials),
        feasible=sum(trial.feasible for trial in trials),
        best=min(costs, default=None),
        mean=statistics.mean(costs) if costs else None,
        worst=max(costs, default=None),
        std=_standard_deviation(costs),
        mean_gap=mean_gap(case, costs, lower_bound),
        seconds=statistics.fmean(trial.seconds for trial in trials),
        lower_bound=lower_bound,
        wrong_claims=sum(trial.wrong_claim for trial in trials),
        using_tolerance=sum(uses_tolerance(case, trial) for trial in trials),
    )


def _standard_deviation(costs: Sequence[float]) -> float | None:
    if not costs:
        return None
    return statistics.stdev(costs) if len(costs) > 1 else 0.0
