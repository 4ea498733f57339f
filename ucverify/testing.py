"""One-line assertions for a solver's own pytest suite. Each returns its result, for further assertions."""

import warnings
from os import PathLike
from typing import TYPE_CHECKING, Any

from ucverify.api.check import CheckResult, check
from ucverify.bounding.gaps import counted_cost
from ucverify.case import Case
from ucverify.errors import InputError
from ucverify.experiments.bounds import computed_bound
from ucverify.experiments.scoring import meets_limit
from ucverify.report.terminal.schedules import money, percent, plain

if TYPE_CHECKING:
    from ucverify.experiments.regression import RegressResult

__all__ = ["assert_feasible", "assert_gap_at_most", "assert_no_regression"]

__tracebackhide__ = True  # pytest then points at the caller's line
_LISTED = 50


def assert_feasible(case: Case | str | PathLike[str], schedule: Any, *, tolerance: float | None = None) -> CheckResult:
    """Fail, listing the violations, unless the schedule is feasible and any cost that it claims is right."""
    return _without_violations(check(case, schedule, tolerance=tolerance, reference=False))


def assert_gap_at_most(
    case: Case | str | PathLike[str],
    schedule: Any,
    gap: float,
    *,
    tolerance: float | None = None,
    reference: str | PathLike[str] | None = None,
) -> CheckResult:
    """Fail unless the schedule is feasible and within `gap` of the lower bound: a fraction, so 0.001 is 0.1%.

    If no stored reference matches the case, or it is too loose to pass the schedule, a bound is computed and cached.
    """
    if not gap >= 0:
        raise InputError(f"gap: must be a fraction, 0 or more, not {gap!r}")
    result = _without_violations(check(case, schedule, tolerance=tolerance, reference=reference))
    if reference is None and not _meets(result, gap):
        computed_bound(result.case, gap)  # the stored bound may be missing or loose
        result = check(result.case, result.schedule, tolerance=tolerance, bound=True)
    case, lower = result.case, result.lower_bound
    if lower is None or result.gap is None:
        raise AssertionError(plain(" ".join((f"the gap on {result.case.name} is unknown.", *result.notes))))
    if not _meets(result, gap):
        lines = [
            f"the gap on {result.case.name} is {percent(result.gap)}, above the limit of {percent(gap)}",
            f"  cost {money(result.cost.total, case)}, lower bound {money(lower, case)}",
            f"  the dispatch loses {money(result.dispatch_loss, case)}, "
            f"the commitment {money(result.commitment_loss, case)}",
            *(f"  {note}" for note in result.notes),
        ]
        raise AssertionError("\n".join(map(plain, lines)))
    return result


def assert_no_regression(folder: str | PathLike[str], **options: Any) -> "RegressResult":
    """Fail, with the reasons, if `ucverify.regress(folder, **options)` finds that the solver got worse."""
    from ucverify.experiments.regression import regress

    result = regress(folder, **options)
    if not result.passed:
        reasons = "".join(f"  {finding}\n" for finding in (*result.findings, *result.notes))
        raise AssertionError(f"the solver got worse:\n{reasons}\n{result.table().to_markdown()}")
    for note in result.notes:  # a test that passes shows nothing else
        warnings.warn(note, RuntimeWarning, stacklevel=2)
    return result


def _meets(result: CheckResult, gap: float) -> bool:
    return meets_limit(result.case, gap, counted_cost(result.cost.total, result._exact_cost), result.lower_bound)


def _without_violations(result: CheckResult) -> CheckResult:
    if not result.violations:
        return result
    count = len(result.violations)
    noun = "violation" if count == 1 else "violations"
    lines = [f"{count} {noun} on {result.case.name}:"]
    lines += [f"  {violation.constraint}: {violation.message}" for violation in result.violations[:_LISTED]]
    if count > _LISTED:
        lines.append(f"  and {count - _LISTED} more")
    lines += [f"  {note}" for note in result.notes]
    raise AssertionError("\n".join(map(plain, lines)))
