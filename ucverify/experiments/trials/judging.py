"""The checker's judgement of a trial, made in a process where none of the method's code has run."""

from collections.abc import Sequence
from dataclasses import replace

from ucverify.api.check import check
from ucverify.api.check_result import CheckResult
from ucverify.checker import verify
from ucverify.errors import InputError, NoAnswerError
from ucverify.experiments.trials.task import Task
from ucverify.experiments.trials.trial import Trial
from ucverify.tolerances import tolerances_of

_VIOLATIONS_KEPT = 20


def judge(task: Task, trial: Trial) -> Trial:
    """The trial with the status, the costs and the violations of its schedule."""
    if trial.schedule is None:
        return trial
    try:
        result = check(task.case, trial.schedule, tolerance=task.settings.tolerance, reference=False)
    except (InputError, NoAnswerError) as error:
        cause = f"its schedule cannot be checked: {error}"
        return replace(trial, status="failed", cost=None, cause=cause, schedule=None)
    messages = tuple(violation.message for violation in result.violations)
    return replace(
        trial,
        status="feasible" if result.feasible else "infeasible",
        cost=result.cost.total if result.feasible else None,
        exact_cost=result._exact_cost,
        slack_cost=result.cost.penalties if result.feasible and result.slack else None,
        only_by_tolerance=_needs_tolerance(result),
        tolerance=result.tolerance,
        cause=_first_of(messages),
        violations=messages[:_VIOLATIONS_KEPT],
    )


def _first_of(messages: Sequence[str]) -> str | None:
    if not messages:
        return None
    first, *others = messages
    return f"{first} (and {len(others)} more)" if others else first


def _needs_tolerance(result: CheckResult) -> bool:
    if not result.feasible or result._exact_cost is not None:
        return False
    # The dispatch LP may have failed on a schedule that is itself within every limit.
    strict = tolerances_of(result.case).strict
    return not verify(result.case, *result._tables, strict).feasible
