"""The rules by which today's trials are worse than the stored ones, one function each."""

import statistics
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ucverify.bounding.gaps import is_below
from ucverify.case import Case
from ucverify.experiments.gate.pair import Pair
from ucverify.experiments.trials.scoring import (
    counted_costs,
    gap_of,
    meets_limit,
    sound_costs,
    summarised_costs,
)
from ucverify.experiments.trials.significance import ALPHA
from ucverify.experiments.trials.trial import Trial, TrialStatus
from ucverify.tolerances import tolerances_of
from ucverify.wording import counted

Reasons = Iterator[str]

_FAILURE_IN_WORDS: dict[TrialStatus, str] = {
    "infeasible": "infeasible",
    "failed": "failed",
    "timeout": "out of time",
    "feasible": "feasible only by the tolerance",
}


class _SeedCost(NamedTuple):
    cost: float
    seed: int


def new_failures(pair: Pair) -> Reasons:
    """A seed that succeeded still does. A new seed must if every stored one did."""
    failed_before = {trial.seed: pair.failed(trial) for trial in pair.before}
    ever_failed = any(failed_before.values())
    newly_failed = [
        trial for trial in pair.after if pair.failed(trial) and not failed_before.get(trial.seed, ever_failed)
    ]
    for status, words in _FAILURE_IN_WORDS.items():
        if trials := [trial for trial in newly_failed if trial.status == status]:
            yield f"{counted(len(trials), 'trial')} newly {words}; {_example(trials[0])}"


def more_failures(pair: Pair, p_value: float | None) -> Reasons:
    """A solver that failed now and then does not fail significantly more often."""
    failed = [trial for trial in pair.after if pair.failed(trial)]
    if failed and p_value is not None and p_value <= ALPHA:
        yield f"more trials fail than before (p = {p_value:.2g}); {_example(failed[0])}"


def nothing_feasible(pair: Pair, max_gap: float | None) -> Reasons:
    """However often the baseline failed, a solver that always does has shown nothing."""
    if not all(map(pair.failed, pair.after)):
        return
    example = _example(pair.after[0])
    if feasible_before := len(counted_costs(pair.before)):
        yield f"every trial fails, and the baseline has {feasible_before} feasible; {example}"
    elif max_gap is not None:
        yield f"no trial is feasible, so none meets the gap limit; {example}"


def wrong_claims(pair: Pair) -> Reasons:
    """A seed whose claimed cost was right still is. One that made none must be if all others were."""
    wrong_before = {trial.seed: trial.wrong_claim for trial in pair.before if trial.feasible}
    ever_wrong = any(wrong_before.values())
    newly_wrong = [trial for trial in pair.after if trial.wrong_claim and not wrong_before.get(trial.seed, ever_wrong)]
    if newly_wrong:
        first = newly_wrong[0]
        count = counted(len(newly_wrong), "trial")
        yield f"{count} newly with a wrong claimed cost; seed {first.seed}: {first.cause}"


def gap_limit(pair: Pair, max_gap: float | None) -> Reasons:
    """Every feasible trial has a gap, of at most `max_gap`."""
    if max_gap is None or pair.lower_bound is None:
        return
    above_limit = []
    below_bound = []
    for trial in pair.after:
        cost = trial.counted_cost
        if cost is None or meets_limit(pair.case, max_gap, cost, pair.lower_bound):
            continue
        if is_below(pair.case, cost, pair.lower_bound):
            below_bound.append(_SeedCost(cost, trial.seed))
        else:
            above_limit.append(_SeedCost(cost, trial.seed))
    money = tolerances_of(pair.case).money
    if above_limit:
        worst = max(above_limit, key=lambda entry: entry.cost)
        example = f"seed {worst.seed} costs {money(worst.cost)}"
        if (gap := gap_of(pair.case, worst.cost, pair.lower_bound)) is not None:
            example += f", a gap of {gap:.4%}"
        yield f"{counted(len(above_limit), 'trial')} above the gap limit of {max_gap:.4%}; {example}"
    if below_bound:
        lowest = min(below_bound)
        yield (
            f"{counted(len(below_bound), 'trial')} without a gap to hold to the limit; "
            f"seed {lowest.seed} costs {money(lowest.cost)}, "
            "which is below the bound only by using the tolerance"
        )


def false_bound(pair: Pair) -> Reasons:
    """An exact method's bound is not above the cost of a known schedule."""
    bound = _highest_bound(pair.after)
    if bound is None or pair.known_cost is None:
        return
    if bound > pair.known_cost + _proof_slack(pair.case, bound):
        money = tolerances_of(pair.case).money
        yield f"its bound, {money(bound)}, is above a known schedule of {money(pair.known_cost)}"


def changed_optimum(pair: Pair) -> Reasons:
    """An exact method proves the same optimum, and finds no schedule below its stored bound."""
    bound = _highest_bound(pair.after)
    if bound is None:
        return
    slack = _proof_slack(pair.case, bound)
    money = tolerances_of(pair.case).money
    if stored_optima := _proved_optima(pair.before):
        stored = stored_optima[0]
        for optimum in _proved_optima(pair.after):
            if abs(optimum - stored) > slack:
                yield f"the optimum changed from {money(stored)} to {money(optimum)}"
                return
    stored_bound = _highest_bound(pair.before)
    cheapest = min(sound_costs(pair.after), default=None)
    if stored_bound is not None and cheapest is not None and cheapest < stored_bound - slack:
        yield (
            f"the optimum changed: a schedule of {money(cheapest)} is below the stored bound of {money(stored_bound)}"
        )


def higher_costs(pair: Pair, p_value: float | None, min_effect: float) -> Reasons:
    """The mean cost does not rise both significantly and by more than the least effect."""
    if p_value is None or p_value > ALPHA:
        return
    mean_before = statistics.fmean(summarised_costs(pair.before))
    rise = statistics.fmean(summarised_costs(pair.after)) - mean_before
    scale = abs(pair.lower_bound or mean_before)
    # A MILP that was asked for a gap may return any schedule within it.
    least_effect = max(min_effect, *map(_gap_asked, pair.before))
    tolerances = tolerances_of(pair.case)
    if rise > max(least_effect * scale, tolerances.proof):
        share = f", {rise / scale:.4%}" if scale else ""
        chance = f"p = {p_value:.2g}" if p_value else "in every trial"
        yield f"gaps are worse: the mean cost rose by {tolerances.money(rise)}{share} ({chance})"


def _gap_asked(trial: Trial) -> float:
    gap = trial.parameters.get("gap")
    return gap if isinstance(gap, int | float) else 0.0


def _highest_bound(trials: Sequence[Trial]) -> float | None:
    return max((trial.lower_bound for trial in trials if trial.lower_bound is not None), default=None)


def _proved_optima(trials: Sequence[Trial]) -> list[float]:
    return sound_costs(trial for trial in trials if trial.stopped == "optimal")


def _proof_slack(case: Case, bound: float) -> float:
    """An optimum is proved to the cent, and a solver rounds."""
    tolerances = tolerances_of(case)
    return tolerances.cent + tolerances.rounding(bound)


def _example(trial: Trial) -> str:
    if trial.only_by_tolerance:
        return f"seed {trial.seed}: no dispatch of its commitment meets every limit exactly"
    return f"seed {trial.seed}: {trial.cause}"
