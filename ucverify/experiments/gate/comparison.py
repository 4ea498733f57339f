"""From stored and new trials to the gate's rows. Nothing here runs a solver."""

import statistics
from collections.abc import Sequence
from dataclasses import dataclass

from ucverify.experiments.gate import rules
from ucverify.experiments.gate.pair import Pair
from ucverify.experiments.gate.row import GateRow
from ucverify.experiments.trials.scoring import counted_costs, mean_gap, summarised_costs
from ucverify.experiments.trials.significance import holm, p_higher, p_more_often
from ucverify.tolerances import tolerances_of

MIN_EFFECT = 1e-6
"""The least rise of the mean gap that counts: 0.0001%, or 5.60 $ on the 100-unit case."""


@dataclass(frozen=True)
class _PValues:
    """For "costs are higher" and "failures are more frequent". None where no test applies."""

    costs: float | None
    failures: float | None


def compare(pairs: Sequence[Pair], *, max_gap: float | None = None, min_effect: float = MIN_EFFECT) -> list[GateRow]:
    """A row for each pair."""
    rows = []
    for pair, p_values in zip(pairs, _corrected_p_values(pairs), strict=True):
        reasons = _reasons(pair, p_values, max_gap, min_effect)
        rows.append(_row(pair, p_values, reasons))
    return rows


def _corrected_p_values(pairs: Sequence[Pair]) -> list[_PValues]:
    """All tests share one level, so the chance of a false alarm does not grow with the benchmark."""
    corrected = holm([*map(_p_costs, pairs), *map(_p_failures, pairs)])
    for_costs = corrected[: len(pairs)]
    for_failures = corrected[len(pairs) :]
    return list(map(_PValues, for_costs, for_failures))


def _p_costs(pair: Pair) -> float | None:
    before = summarised_costs(pair.before)
    after = summarised_costs(pair.after)
    if not before or not after:
        return None
    return p_higher(before, after, tolerances_of(pair.case).proof)


def _p_failures(pair: Pair) -> float | None:
    """Only a solver that already failed now and then, and runs on other seeds, needs a test."""
    failures_before = sum(map(pair.failed, pair.before))
    new_seeds = {trial.seed for trial in pair.after} - {trial.seed for trial in pair.before}
    if not failures_before or not new_seeds:
        return None
    failures_after = sum(map(pair.failed, pair.after))
    return p_more_often(failures_before, len(pair.before), failures_after, len(pair.after))


def _reasons(pair: Pair, p_values: _PValues, max_gap: float | None, min_effect: float) -> tuple[str, ...]:
    # These three tell of the same trials, so only the first that applies is given.
    failures = (
        list(rules.new_failures(pair))
        or list(rules.more_failures(pair, p_values.failures))
        or list(rules.nothing_feasible(pair, max_gap))
    )
    return (
        *failures,
        *rules.wrong_claims(pair),
        *rules.gap_limit(pair, max_gap),
        *rules.false_bound(pair),
        *rules.changed_optimum(pair),
        *rules.higher_costs(pair, p_values.costs, min_effect),
    )


def _row(pair: Pair, p_values: _PValues, reasons: tuple[str, ...]) -> GateRow:
    before = summarised_costs(pair.before)
    after = summarised_costs(pair.after)
    return GateRow(
        case=pair.after[0].case,
        baseline=pair.before[0].method,
        method=pair.after[0].method,
        trials_before=len(pair.before),
        trials=len(pair.after),
        feasible_before=len(counted_costs(pair.before)),
        feasible=len(counted_costs(pair.after)),
        mean_before=statistics.fmean(before) if before else None,
        mean=statistics.fmean(after) if after else None,
        mean_gap_before=mean_gap(pair.case, before, pair.lower_bound),
        mean_gap=mean_gap(pair.case, after, pair.lower_bound),
        p_value=p_values.costs,
        seconds=sum(trial.seconds for trial in pair.after),
        passed=not reasons,
        reasons=reasons,
        gated=bool(before),
    )
