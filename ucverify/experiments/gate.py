"""The rules by which today's trials are worse than the stored ones. Nothing here runs a solver."""

import statistics
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ucverify.experiments.absolute import HALF_CENT, rounding
from ucverify.experiments.bounds import within
from ucverify.experiments.significance import ALPHA, holm, p_higher, p_more_often
from ucverify.experiments.trial import Trial, gap_of

MIN_EFFECT = 1e-6
"""The least rise of the mean gap that counts: 0.0001%, or 5.60 $ on the 100-unit case."""


@dataclass(frozen=True, kw_only=True)
class Pair:
    """The stored and the new trials on one case. `known_cost` is that of the best strictly feasible schedule."""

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


def compare(pairs: Sequence[Pair], *, max_gap: float | None = None, min_effect: float = MIN_EFFECT) -> list[GateRow]:
    """All statistical tests share one level, so the chance of any false alarm does not grow with the benchmark."""
    corrected = holm([p for pair in pairs for p in (_p_costs(pair), _p_failures(pair))])
    rows = []
    for pair, p_costs, p_failures in zip(pairs, corrected[::2], corrected[1::2], strict=True):
        before, after = _mean(pair.before), _mean(pair.after)
        reasons = [*_failures(pair, p_failures), *_above(pair, max_gap), *_proofs(pair)]
        if before is not None and after is not None and p_costs is not None and p_costs <= ALPHA:
            reasons += _rise(pair, before, after, p_costs, min_effect)
        rows.append(
            GateRow(
                case=pair.after[0].case,
                baseline=pair.before[0].method,
                method=pair.after[0].method,
                trials_before=len(pair.before),
                trials=len(pair.after),
                feasible_before=len(_costs(pair.before)),
                feasible=len(_costs(pair.after)),
                mean_before=before,
                mean=after,
                mean_gap_before=gap_of(before, pair.lower_bound),
                mean_gap=gap_of(after, pair.lower_bound),
                p_value=p_costs,
                seconds=sum(trial.seconds for trial in pair.after),
                passed=not reasons,
                reasons=tuple(reasons),
            )
        )
    return rows


def _costs(trials: Sequence[Trial]) -> list[float]:
    return [trial.cost for trial in trials if trial.cost is not None]


def _mean(trials: Sequence[Trial]) -> float | None:
    return statistics.fmean(costs) if (costs := _costs(trials)) else None


def _p_costs(pair: Pair) -> float | None:
    before, after = _costs(pair.before), _costs(pair.after)
    return p_higher(before, after) if before and after else None


def _p_failures(pair: Pair) -> float | None:
    """Only a solver that already failed now and then, and runs on other seeds, needs a test."""
    before, after = (len(trials) - len(_costs(trials)) for trials in (pair.before, pair.after))
    if not before or {trial.seed for trial in pair.after} <= {trial.seed for trial in pair.before}:
        return None
    return p_more_often(before, len(pair.before), after, len(pair.after))


def _failures(pair: Pair, p_value: float | None) -> Iterator[str]:
    stored = {trial.seed: trial for trial in pair.before}
    always = all(trial.feasible for trial in pair.before)
    failed = [trial for trial in pair.after if not trial.feasible]
    new = [trial for trial in failed if (stored[trial.seed].feasible if trial.seed in stored else always)]
    for status, words in (("infeasible", "infeasible"), ("failed", "failed"), ("timeout", "out of time")):
        if some := [trial for trial in new if trial.status == status]:
            yield f"{_count(some)} newly {words}; seed {some[0].seed}: {some[0].cause}"
    if failed and not new and p_value is not None and p_value <= ALPHA:
        yield f"more trials fail than before (p = {p_value:.2g}); seed {failed[0].seed}: {failed[0].cause}"
    # A feasible trial has a violation only if it claims a wrong cost.
    wrong = [trial for trial in pair.after if trial.feasible and trial.violations]
    if wrong and not any(trial.feasible and trial.violations for trial in pair.before):
        yield f"{_count(wrong)} newly with a wrong claimed cost; seed {wrong[0].seed}: {wrong[0].cause}"


def _above(pair: Pair, max_gap: float | None) -> Iterator[str]:
    lower = pair.lower_bound
    if max_gap is None or lower is None:
        return
    if over := [trial for trial in pair.after if trial.feasible and not within(max_gap, trial.cost, lower)]:
        worst = max(over, key=lambda trial: trial.cost or 0.0)
        gap = gap_of(worst.cost, lower)
        reached = f"costs {worst.cost:,.2f} $" + ("" if gap is None else f", a gap of {gap:.4%}")
        yield f"{_count(over)} above the gap limit of {max_gap:.4%}; seed {worst.seed} {reached}"


def _rise(pair: Pair, before: float, after: float, p_value: float, min_effect: float) -> Iterator[str]:
    scale = abs(pair.lower_bound or before)
    # A MILP that was asked for a gap may return any schedule within it.
    asked = max(trial.parameters.get("gap", 0.0) if trial.lower_bound is not None else 0.0 for trial in pair.before)
    if after - before > max(max(min_effect, asked) * scale, HALF_CENT):
        share = f", {(after - before) / scale:.4%}" if scale else ""
        chance = f"p = {p_value:.2g}" if p_value else "in every trial"
        yield f"gaps are worse: the mean cost rose by {after - before:,.2f} ${share} ({chance})"


def _proofs(pair: Pair) -> Iterator[str]:
    """What only an exact method can get wrong."""
    old, new = ([t.lower_bound for t in side if t.lower_bound is not None] for side in (pair.before, pair.after))
    if not new:
        return
    slack = 2 * HALF_CENT + rounding(max(new))
    if pair.known_cost is not None and max(new) > pair.known_cost + slack:
        yield f"its bound, {max(new):,.2f} $, is above a known schedule of {pair.known_cost:,.2f} $"
    was, now = (_costs([t for t in side if t.stopped == "optimal"]) for side in (pair.before, pair.after))
    cheapest = min(_costs(pair.after), default=None)
    if was and (moved := [cost for cost in now if abs(cost - was[0]) > slack]):
        yield f"the optimum changed from {was[0]:,.2f} $ to {moved[0]:,.2f} $"
    elif old and cheapest is not None and cheapest < max(old) - slack:
        yield f"the optimum changed: a schedule of {cheapest:,.2f} $ is below the stored bound of {max(old):,.2f} $"


def _count(trials: Sequence[Trial]) -> str:
    return f"{len(trials)} trial{'s' * (len(trials) > 1)}"
