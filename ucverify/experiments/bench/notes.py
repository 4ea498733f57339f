"""What a reader must know of one method's trials on one case, beyond their figures."""

from collections.abc import Iterator, Sequence

from ucverify.bounding.gaps import is_below
from ucverify.case import Case
from ucverify.experiments.trials.scoring import counted_costs, uses_tolerance
from ucverify.experiments.trials.trial import Trial
from ucverify.tolerances import tolerances_of
from ucverify.wording import counted, not_checked


def unchecked_notes(cases: Sequence[Case]) -> Iterator[str]:
    for case in cases:
        yield from (f"{case.name}: {phrase}." for phrase in not_checked(case.not_checked))


def row_notes(case: Case, trials: Sequence[Trial], lower_bound: float | None) -> Iterator[str]:
    if trials and not any(trial.feasible for trial in trials):
        yield _about(case, trials, "no trial is feasible, so as a baseline this gates nothing.")
    if len({frozenset(trial.versions.items()) for trial in trials if trial.versions}) > 1:
        yield _about(case, trials, "its trials ran with different versions of ucverify or its libraries.")
    yield from feasibility_notes(case, trials, lower_bound)


def feasibility_notes(case: Case, trials: Sequence[Trial], lower_bound: float | None) -> Iterator[str]:
    """On what the trials lean to be feasible: priced slack, or the tolerance."""
    if note := _on_slack(case, trials):
        yield _about(case, trials, note)
    if note := _on_savings(case, trials):
        yield _about(case, trials, note)
    if note := _on_unsound_trials(case, trials, lower_bound):
        yield _about(case, trials, note)


def _about(case: Case, trials: Sequence[Trial], note: str) -> str:
    return f"{case.name}, {trials[0].method}: {note}"


def _on_slack(case: Case, trials: Sequence[Trial]) -> str | None:
    costs = [trial.slack_cost for trial in trials if trial.slack_cost is not None]
    if not costs:
        return None
    most = tolerances_of(case).money(max(costs))
    return f"priced slack is used in {len(costs)} of {counted(len(trials), 'trial')}, for up to {most}."


def _on_savings(case: Case, trials: Sequence[Trial]) -> str | None:
    savings = [
        trial.exact_cost - trial.cost
        for trial in trials
        if trial.cost is not None and trial.exact_cost is not None and uses_tolerance(case, trial)
    ]
    if not savings:
        return None
    most = tolerances_of(case).money(max(savings))
    return (
        f"the tolerance saves up to {most} in {counted(len(savings), 'trial')}; "
        "gaps and statistics are those of the exact dispatch."
    )


def _on_unsound_trials(case: Case, trials: Sequence[Trial], lower_bound: float | None) -> str | None:
    costs = counted_costs(trial for trial in trials if trial.only_by_tolerance)
    if not costs:
        return None
    count = counted(len(costs), "trial")
    sentences = [f"{count} passed only by the tolerance: no dispatch meets every limit exactly."]
    if lower_bound is not None and is_below(case, min(costs), lower_bound):
        sentences.append("A cost below the bound is not better than optimal, and has no gap.")
    if any(trial.sound for trial in trials):
        sentences.append("The row's figures are those of the other feasible trials.")
    return " ".join(sentences)
