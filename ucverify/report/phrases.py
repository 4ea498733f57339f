"""Sums, gaps and verdicts in words, the same in the terminal, on a page and in a failed assertion."""

from collections import defaultdict
from collections.abc import Mapping
from typing import TYPE_CHECKING

from ucverify.case import Case
from ucverify.tolerances import tolerances_of
from ucverify.wording import counted, listed

if TYPE_CHECKING:
    from ucverify.api.check import CheckResult


def money(amount: float | None, case: Case) -> str:
    """A sum with as many decimals as the case's costs need."""
    if amount is None:
        return "unknown"
    return tolerances_of(case).money(amount)


def percent(fraction: float | None) -> str:
    if fraction is None:
        return "unknown"
    return f"{100 * fraction:z.4f}%"


def rules_by_case(rules: Mapping[str, str]) -> list[str]:
    """One line, if all the cases have the same rules; or else one for each set of rules."""
    cases = defaultdict(list)
    for name, line in rules.items():
        cases[line].append(name)
    if len(cases) == 1:
        return [f"Rules: {line}" for line in cases]
    return [f"Rules of {listed(names)}: {line}" for line, names in cases.items()]


def why_infeasible(result: "CheckResult") -> str:
    """As in "2 violations". A wrong claim breaks no constraint, so it is named apart."""
    constraints = [violation.constraint for violation in result.violations]
    wrong_claims = constraints.count("claimed_cost")
    violations = counted(len(constraints) - wrong_claims, "violation")
    if wrong_claims:
        return f"{violations}, and the claimed cost is wrong"
    return violations
