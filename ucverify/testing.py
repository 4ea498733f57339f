"""One-line assertions for a solver's own pytest suite. Each returns its result, for further assertions."""

from os import PathLike
from typing import TYPE_CHECKING, Any

from ucverify.api.checking import CheckResult, check
from ucverify.case import Case
from ucverify.errors import InputError
from ucverify.experiments.absolute import TOLERANCE, money
from ucverify.experiments.bounds import computed_bound, within
from ucverify.report.terminal import percent, plain

if TYPE_CHECKING:
    from ucverify.experiments.regression import RegressResult

__all__ = ["assert_feasible", "assert_gap_at_most", "assert_no_regression"]

__tracebackhide__ = True  # pytest then points at the caller's line
_LISTED = 50


def assert_feasible(case: Case | str | PathLike[str], schedule: Any, *, tolerance: float = TOLERANCE) -> CheckResult:
    """Fail, listing the violations, unless the schedule is feasible and any cost that it claims is right."""
    return _without_violations(check(case, schedule, tolerance=tolerance, reference=False))


def assert_gap_at_most(
    case: Case | str | PathLike[str],
    schedule: Any,
    gap: float,
    *,
    tolerance: float = TOLERANCE,
    reference: str | PathLike[str] | None = None,
) -> CheckResult:
    """Fail unless the schedule is feasible and within `gap` of the lower bound: a fraction, so 0.001 is 0.1%.

    If no stored reference matches the case, or it is too loose to pass the schedule, a bound is computed and cached.
    """
    if not gap >= 0:
        raise InputError(f"gap: must be a fraction, 0 or more, not {gap!r}")
    result = _without_violations(check(case, schedule, tolerance=tolerance, reference=reference))
    if reference is None and not within(gap, result.cost.total, result.lower_bound):
        computed_bound(result.case, gap)  # the stored bound may be missing or loose
        result = check(result.case, result.schedule, tolerance=tolerance, bound=True)
    lower = result.lower_bound
    if lower is None or result.gap is None:
        raise AssertionError(plain(" ".join((f"the gap on {result.case.name} is unknown.", *result.notes))))
    if not within(gap, lower + result.gap * abs(lower), lower):
        lines = [
            f"the gap on {result.case.name} is {percent(result.gap)}, above the limit of {percent(gap)}",
            f"  cost {money(result.cost.total)}, lower bound {money(lower)}",
            f"  the dispatch loses {money(result.dispatch_loss)}, the commitment {money(result.commitment_loss)}",
            *(f"  {note}" for note in result.notes),
        ]
        raise AssertionError("\n".join(map(plain, lines)))
    return result


def assert_no_regression(folder: str | PathLike[str], **options: Any) -> "RegressResult":
    """Fail, with the reasons, if `ucverify.regress(folder, **options)` finds that the solver got worse."""
    from ucverify.experiments.regression import regress

    result = regress(folder, **options)
    if not result.passed:
        reasons = "".join(f"  {finding}\n" for finding in result.findings)
        raise AssertionError(f"the solver got worse:\n{reasons}\n{result.table().to_markdown()}")
    return result


def _without_violations(result: CheckResult) -> CheckResult:
    if not result.violations:
        return result
    count = len(result.violations)
    lines = [f"{count} violation{'s' * (count > 1)} on {result.case.name}:"]
    lines += [f"  {violation.constraint}: {violation.message}" for violation in result.violations[:_LISTED]]
    lines += [f"  and {count - _LISTED} more"] * (count > _LISTED) + [f"  {note}" for note in result.notes]
    raise AssertionError("\n".join(map(plain, lines)))
