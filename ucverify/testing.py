"""One-line assertions for a solver's own pytest suite. Each returns its result, for further assertions."""

import warnings
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from ucverify.api.check import check
from ucverify.api.check_result import CheckResult
from ucverify.api.inputs import CaseSource, ScheduleSource
from ucverify.bounding.gaps import counted_cost
from ucverify.errors import InputError
from ucverify.experiments.bench.bounds import computed_bound
from ucverify.experiments.trials.scoring import meets_limit
from ucverify.formats.io.files import StrPath
from ucverify.report.phrases import caveats, money, percent, slack_lines
from ucverify.wording import counted, not_checked, printable

if TYPE_CHECKING:
    from ucverify.experiments.gate.result import RegressResult

__all__ = ["assert_feasible", "assert_gap_at_most", "assert_no_regression"]

__tracebackhide__ = True  # pytest then points at the caller's line
_MOST_VIOLATIONS = 50


def assert_feasible(
    case: CaseSource,
    schedule: ScheduleSource | None = None,
    *,
    tolerance: float | None = None,
    allow_slack: bool = True,
) -> CheckResult:
    """Fail unless the schedule is feasible and any cost that it claims is right.

    If it passes, but with priced slack or with constraints that were not checked, a `RuntimeWarning` says so.

    Args:
        case: A `Case`, a case file, a bundled name, or an object of PyPSA or Egret.
        schedule: Whatever `check` takes: a `Schedule`, a file, a dict, an array or a pandas frame.
            With None, it is the one that `case` holds too, as a solved network does.
        tolerance: MW by which a limit may be missed: by default 0.01, and less on a case with a peak below 10 MW.
        allow_slack: Whether it passes with priced slack: shed demand, surplus, missing reserve or overflows.

    Returns:
        The result of `check`, without a bound or a gap.

    Raises:
        AssertionError: With a list of the violations.
        InputError: If the case or the schedule cannot be read, or they do not fit each other.
    """
    result = check(case, schedule, tolerance=tolerance, reference=False)
    _assert_no_violations(result, allow_slack=allow_slack)
    _warn_of_caveats(result)
    return result


def assert_gap_at_most(
    case: CaseSource,
    schedule: ScheduleSource | None,
    gap: float,
    *,
    tolerance: float | None = None,
    allow_slack: bool = True,
    reference: StrPath | None = None,
) -> CheckResult:
    """Fail unless the schedule passes `assert_feasible` and its cost is within `gap` of the lower bound.

    Args:
        case: A `Case`, a case file, a bundled name, or an object of PyPSA or Egret.
        schedule: Whatever `check` takes: a `Schedule`, a file, a dict, an array or a pandas frame.
            With None, it is the one that `case` holds too, as a solved network does.
        gap: The largest gap that passes, as a fraction: 0.001 is 0.1%.
        tolerance: MW by which a limit may be missed: by default 0.01, and less on a case with a peak below 10 MW.
        allow_slack: Whether it passes with priced slack: shed demand, surplus, missing reserve or overflows.
        reference: A file from `BoundResult.save` to take the bound from. Without it, a bundled or cached reference
            is used; if none matches the case, or it is too loose to pass the schedule, a bound is computed and cached.

    Returns:
        The result of `check`, with the bound and the gap.

    Raises:
        AssertionError: With the violations, or with the gap and how it divides between dispatch and commitment.
        InputError: If `gap` is negative, or the case, the schedule or the reference cannot be used.
    """
    if not gap >= 0:  # which also refuses NaN
        raise InputError(f"gap: must be a fraction, 0 or more, not {gap!r}")
    result = check(case, schedule, tolerance=tolerance, reference=reference)
    _assert_no_violations(result, allow_slack=allow_slack)
    if reference is None and not _is_within(result, gap):
        computed_bound(result.case, gap)  # the stored bound may be missing or loose
        result = check(result.case, result.schedule, tolerance=tolerance, bound=True)
    if result.lower_bound is None or result.gap is None:
        raise _failure(" ".join([f"the gap on {result.case.name} is unknown.", *result.notes]))
    if not _is_within(result, gap):
        headline = f"the gap on {result.case.name} is {percent(result.gap)}, above the limit of {percent(gap)}"
        raise _failure(headline, [*_explain_gap(result), *_caveat_lines(result), *result.notes])
    _warn_of_caveats(result)
    return result


def assert_no_regression(folder: StrPath, **options: Any) -> "RegressResult":
    """Run a stored benchmark again, and fail if the solver got worse.

    If it passes, the result's notes are issued as `RuntimeWarning`s, since a test that passes shows nothing else.

    Args:
        folder: What `bench` wrote with `out`. It is only read.
        **options: The keywords of `ucverify.regress`, such as `method`, `max_gap` and `jobs`.

    Returns:
        The result of `regress`.

    Raises:
        AssertionError: With the findings, and the table of the comparison.
        InputError: If the folder holds no benchmark, or an option is wrong.
    """
    from ucverify.experiments.gate.regression import regress

    result = regress(folder, **options)
    if not result.passed:
        reasons = "".join(f"  {finding}\n" for finding in (*result.findings, *result.notes))
        raise AssertionError(f"the solver got worse:\n{reasons}\n{result.table().to_markdown()}")
    for note in result.notes:
        warnings.warn(note, RuntimeWarning, stacklevel=2)
    return result


def _assert_no_violations(result: CheckResult, *, allow_slack: bool) -> None:
    violations = result.violations
    if not violations and result.slack and not allow_slack:
        raise _failure(f"the schedule uses priced slack on {result.case.name}:", _caveat_lines(result))
    if not violations:
        return
    details = [f"{violation.constraint}: {violation.message}" for violation in violations[:_MOST_VIOLATIONS]]
    if len(violations) > _MOST_VIOLATIONS:
        details.append(f"and {len(violations) - _MOST_VIOLATIONS} more")
    details += _caveat_lines(result)
    details += [*result.notes, f"Rules: {result.rules}", *(f"Hint: {hint.message}" for hint in result.hints)]
    raise _failure(f"{counted(len(violations), 'violation')} on {result.case.name}:", details)


def _caveat_lines(result: CheckResult) -> list[str]:
    return [*slack_lines(result), *not_checked(result.not_checked)]


def _warn_of_caveats(result: CheckResult) -> None:
    """A test that passes shows nothing else."""
    if phrases := caveats(result):
        warnings.warn(printable(f"{result.case.name}: {'; '.join(phrases)}"), RuntimeWarning, stacklevel=3)


def _is_within(result: CheckResult, gap: float) -> bool:
    cost = counted_cost(result.cost.total, result._exact_cost)
    return meets_limit(result.case, gap, cost, result.lower_bound)


def _explain_gap(result: CheckResult) -> list[str]:
    case = result.case
    return [
        f"cost {money(result.cost.total, case)}, lower bound {money(result.lower_bound, case)}",
        f"the dispatch loses {money(result.dispatch_loss, case)}, the commitment {money(result.commitment_loss, case)}",
    ]


def _failure(headline: str, details: Iterable[str] = ()) -> AssertionError:
    lines = [headline, *(f"  {detail}" for detail in details)]
    return AssertionError("\n".join(printable(line) for line in lines))
