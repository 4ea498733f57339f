"""The rules by which today's trials are worse than the stored ones. Nothing here runs a solver."""

import statistics
from collections.abc import Callable, Iterator, Sequence, Sized
from dataclasses import dataclass

from ucverify.bounding.gaps import is_below
from ucverify.case import Case
from ucverify.experiments.trials.scoring import (
    counted_costs,
    gap_of,
    mean_gap,
    meets_limit,
    sound_costs,
    summarised_costs,
    trials_in_words,
)
from ucverify.experiments.trials.significance import ALPHA, holm, p_higher, p_more_often
from ucverify.experiments.trials.trial import Trial
from ucverify.tolerances import tolerances_of

MIN_EFFECT = 1e-6
"""The least rise of the mean gap that counts: 0.0001%, or 5.60 $ on the 100-unit case."""

_FAILURES = {
    "infeasible": "infeasible",
    "failed": "failed",
    "timeout": "out of time",
    "feasible": "feasible only by the tolerance",
}


@dataclass(frozen=True, kw_only=True)
class Pair:
    """The stored and the new trials on one case. `known_cost` is that of the best strictly feasible schedule."""

    case: Case
    before: Sequence[Trial]
    after: Sequence[Trial]
    lower_bound: float | None
    known_cost: float | None = None


@dataclass(frozen=True, kw_only=True)
class GateRow:
    """`method` ran today in the place of `baseline`. `p_value` is corrected for the number of rows."""

    case: str
    baseline: str
    method: str
    trials_before: int
    trials: int
    feasible_before: int
    feasible: int
    mean_before: float | None
    mean: float | None
    mean_gap_before: float | None
    mean_gap: float | None
    p_value: float | None
    seconds: float
    passed: bool
    reasons: tuple[str, ...]
    gated: bool = True
    """False if the baseline has no feasible trial, so that nothing can be worse than it."""


def compare(pairs: Sequence[Pair], *, max_gap: float | None = None, min_effect: float = MIN_EFFECT) -> list[GateRow]:
    """All statistical tests share one level, so the chance of any false alarm does not grow with the benchmark."""
    corrected = holm([p for pair in pairs for p in (_p_costs(pair), _p_failures(pair))])
    rows = []
    for pair, p_costs, p_failures in zip(pairs, corrected[::2], corrected[1::2], strict=True):
        old, new = summarised_costs(pair.before), summarised_costs(pair.after)
        before, after = _mean(old), _mean(new)
        reasons = list(_failures(pair, p_failures)) or list(_nothing_feasible(pair, max_gap))
        reasons += [*_wrong_claims(pair), *_above(pair, max_gap), *_proofs(pair)]
        if before is not None and after is not None and p_costs is not None and p_costs <= ALPHA:
            reasons += _rise(pair, before, after, p_costs, min_effect)
        rows.append(
            GateRow(
                case=pair.after[0].case,
                baseline=pair.before[0].method,
                method=pair.after[0].method,
                trials_before=len(pair.before),
                trials=len(pair.after),
                feasible_before=len(counted_costs(pair.before)),
                feasible=len(counted_costs(pair.after)),
                mean_before=before,
                mean=after,
                mean_gap_before=mean_gap(pair.case, old, pair.lower_bound),
                mean_gap=mean_gap(pair.case, new, pair.lower_bound),
                p_value=p_costs,
                seconds=sum(trial.seconds for trial in pair.after),
                passed=not reasons,
                reasons=tuple(reasons),
                gated=bool(old),
            )
        )
    return rows


def _mean(costs: Sequence[float]) -> float | None:
    return statistics.fmean(costs) if costs else None


def _p_costs(pair: Pair) -> float | None:
    before, after = summarised_costs(pair.before), summarised_costs(pair.after)
    return p_higher(before, after, tolerances_of(pair.case).proof) if before and after else None


def _succeeded(pair: Pair, trial: Trial) -> bool:
    """To need the tolerance is to fail, unless the baseline needed it in every feasible trial too."""
    if trial.only_by_tolerance:
        return not any(stored.sound for stored in pair.before)
    return trial.feasible


def _p_failures(pair: Pair) -> float | None:
    """Only a solver that already failed now and then, and runs on other seeds, needs a test."""
    before, after = (sum(not _succeeded(pair, trial) for trial in side) for side in (pair.before, pair.after))
    if not before or {trial.seed for trial in pair.after} <= {trial.seed for trial in pair.before}:
        return None
    return p_more_often(before, len(pair.before), after, len(pair.after))


def _newly(pair: Pair, is_bad: Callable[[Trial], bool]) -> list[Trial]:
    """Today's bad trials whose seed was good before. For a new seed, every stored one must have been."""
    was_bad = {trial.seed: is_bad(trial) for trial in pair.before}
    ever = any(was_bad.values())
    return [trial for trial in pair.after if is_bad(trial) and not was_bad.get(trial.seed, ever)]


def _failures(pair: Pair, p_value: float | None) -> Iterator[str]:
    new = _newly(pair, lambda trial: not _succeeded(pair, trial))
    for status, words in _FAILURES.items():
        if some := [trial for trial in new if trial.status == status]:
            yield f"{_count(some)} newly {words}; {_example(some[0])}"
    failed = [trial for trial in pair.after if not _succeeded(pair, trial)]
    if failed and not new and p_value is not None and p_value <= ALPHA:
        yield f"more trials fail than before (p = {p_value:.2g}); {_example(failed[0])}"


def _nothing_feasible(pair: Pair, max_gap: float | None) -> Iterator[str]:
    """However often the baseline failed, a solver that always does has shown nothing."""
    if any(_succeeded(pair, trial) for trial in pair.after):
        return
    if before := counted_costs(pair.before):
        yield f"every trial fails, and the baseline has {len(before)} feasible; {_example(pair.after[0])}"
    elif max_gap is not None:
        yield f"no trial is feasible, so none meets the gap limit; {_example(pair.after[0])}"


def _wrong_claims(pair: Pair) -> Iterator[str]:
    stored = {trial.seed: trial for trial in pair.before if trial.feasible}
    ever = any(trial.wrong_claim for trial in pair.before)
    excused = {seed for seed, trial in stored.items() if trial.wrong_claim}
    if ever:  # a seed that made no claim before cannot be held to one
        excused |= {trial.seed for trial in pair.after} - stored.keys()
    if wrong := [trial for trial in pair.after if trial.wrong_claim and trial.seed not in excused]:
        yield f"{_count(wrong)} newly with a wrong claimed cost; seed {wrong[0].seed}: {wrong[0].cause}"


def _above(pair: Pair, max_gap: float | None) -> Iterator[str]:
    case, lower = pair.case, pair.lower_bound
    if max_gap is None or lower is None:
        return
    money = tolerances_of(case).money
    costs = [(trial.counted_cost, trial.seed) for trial in pair.after if trial.counted_cost is not None]
    missed = [(cost, seed) for cost, seed in costs if not meets_limit(case, max_gap, cost, lower)]
    if over := [(cost, seed) for cost, seed in missed if not is_below(case, cost, lower)]:
        cost, seed = max(over, key=lambda entry: entry[0])
        gap = gap_of(case, cost, lower)
        reached = f"costs {money(cost)}" if gap is None else f"costs {money(cost)}, a gap of {gap:.4%}"
        yield f"{_count(over)} above the gap limit of {max_gap:.4%}; seed {seed} {reached}"
    if under := [(cost, seed) for cost, seed in missed if is_below(case, cost, lower)]:
        cost, seed = min(under)
        yield (
            f"{_count(under)} without a gap to hold to the limit; seed {seed} costs {money(cost)}, "
            "which is below the bound only by using the tolerance"
        )


def _rise(pair: Pair, before: float, after: float, p_value: float, min_effect: float) -> Iterator[str]:
    tolerances = tolerances_of(pair.case)
    scale = abs(pair.lower_bound or before)
    # A MILP that was asked for a gap may return any schedule within it.
    asked = max(trial.parameters.get("gap", 0.0) for trial in pair.before)
    if after - before > max(max(min_effect, asked) * scale, tolerances.proof):
        share = f", {(after - before) / scale:.4%}" if scale else ""
        chance = f"p = {p_value:.2g}" if p_value else "in every trial"
        yield f"gaps are worse: the mean cost rose by {tolerances.money(after - before)}{share} ({chance})"


def _proofs(pair: Pair) -> Iterator[str]:
    """What only an exact method can get wrong."""
    old, new = ([t.lower_bound for t in side if t.lower_bound is not None] for side in (pair.before, pair.after))
    if not new:
        return
    tolerances = tolerances_of(pair.case)
    money, slack = tolerances.money, tolerances.cent + tolerances.rounding(max(new))
    if pair.known_cost is not None and max(new) > pair.known_cost + slack:
        yield f"its bound, {money(max(new))}, is above a known schedule of {money(pair.known_cost)}"
    was, now = (sound_costs(t for t in side if t.stopped == "optimal") for side in (pair.before, pair.after))
    cheapest = min(sound_costs(pair.after), default=None)
    if was and (moved := [cost for cost in now if abs(cost - was[0]) > slack]):
        yield f"the optimum changed from {money(was[0])} to {money(moved[0])}"
    elif old and cheapest is not None and cheapest < max(old) - slack:
        yield f"the optimum changed: a schedule of {money(cheapest)} is below the stored bound of {money(max(old))}"


def _example(trial: Trial) -> str:
    cause = "no dispatch of its commitment meets every limit exactly" if trial.only_by_tolerance else trial.cause
    return f"seed {trial.seed}: {cause}"


def _count(trials: Sized) -> str:
    return trials_in_words(len(trials))
