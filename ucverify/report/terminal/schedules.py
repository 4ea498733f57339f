"""The results of `check`, `solve` and `bound` as terminal text."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from ucverify.case import Case
from ucverify.report.phrases import (
    caveats,
    claim,
    cost_parts,
    feasible_but,
    line_summary,
    money,
    percent,
    slack_lines,
    storage_summary,
    why_infeasible,
)
from ucverify.report.terminal.console import say, say_each
from ucverify.report.terminal.picture import show_picture
from ucverify.report.usage import line_uses, store_uses
from ucverify.tolerances import tolerances_of
from ucverify.wording import not_checked

if TYPE_CHECKING:
    from ucverify.api.bound import BoundResult
    from ucverify.api.check_result import CheckResult
    from ucverify.api.solve import SolveResult
    from ucverify.checker import Violation
    from ucverify.hints.hint import Hint

_MOST_VIOLATIONS = 50
_LABEL_WIDTH = 14
_WHY_STOPPED = {
    "iterations": "all iterations done",
    "evaluations": "all evaluations used",
    "time_limit": "time limit reached",
}


@dataclass(frozen=True)
class Amount:
    """A line of a statement of costs, bounds and gaps."""

    label: str
    value: str
    remark: str = ""
    style: str = ""


def show_check(result: "CheckResult") -> None:
    """The picture, the verdict, the cost, and the gap if a bound is known."""
    if result.reading:
        say(f"Schedule read as: {result.reading}")
    lines = line_uses(result)
    stores = store_uses(result)
    show_picture(result, lines, stores)
    if lines:
        say(line_summary(result.case, lines))
    if stores:
        say(storage_summary(result.case, stores))
    say()
    _show_headline(result)
    show_rules(result.rules)
    _show_violations(result.violations)
    _show_slack(slack_lines(result), "Priced slack, which breaks no rule:")
    show_amounts([*_costs(result), *_bounds_and_gap(result), *_losses(result)])
    say_each(result.notes, "yellow")
    show_hints(result.hints)
    if result.feasible and result.lower_bound is None and not result.notes:
        say("No stored reference matches this case: add --bound to learn the gap.")


def show_solve(result: "SolveResult") -> None:
    effort = f"{result.evaluations:,} evaluations in {result.seconds:.2f} s"
    why_stopped = _WHY_STOPPED.get(result.stopped, result.stopped)
    repair = "" if result.repair == "full" else f", {result.repair} repair"
    say(f"{result.failed_method or result.method}{repair}, seed {result.seed}: {effort}, {why_stopped}")
    if result.failed_method:
        say("It found no feasible schedule, so this is the MILP's.", "bold yellow")
    say()
    show_check(result)


def show_bound(result: "BoundResult") -> None:
    status = result.status.replace("_", " ").upper()
    style = "bold red" if result.status == "infeasible" else "bold"
    status = "; ".join([status, *not_checked(result.case.not_checked)])
    say(f"{status} ({result.case.name}, {result.seconds:.1f} s)", style)
    show_rules(result.rules)
    say_each(result.reason.split("\n"))
    _show_slack(slack_lines(result), "The best schedule uses priced slack:")
    amounts = []
    if result.upper_bound is not None:
        amounts.append(Amount("Best schedule", money(result.upper_bound, result.case), "priced by the checker"))
    show_amounts([*amounts, *_bounds_and_gap(result)])


def show_rules(rules: str) -> None:
    show_rule_lines([f"Rules: {rules}"])


def show_rule_lines(lines: Sequence[str]) -> None:
    for line in lines:
        say(line, indent=" " * len("Rules: "))  # deeper than the violations that may follow


def show_hints(hints: Sequence["Hint"]) -> None:
    say_each((f"Hint: {hint.message}" for hint in hints), "cyan")


def show_amounts(amounts: Sequence[Amount]) -> None:
    width = max((len(amount.value) for amount in amounts), default=0)
    for amount in amounts:
        line = f"{amount.label:<{_LABEL_WIDTH}}{amount.value:>{width}}  {amount.remark}"
        say(line.rstrip(), amount.style, indent=" " * (_LABEL_WIDTH + width + 2))


def _show_headline(result: "CheckResult") -> None:
    terms = f"({result.case.name}, tolerance {result.tolerance:g} MW)"
    word = feasible_but("FEASIBLE", result) if result.feasible else f"INFEASIBLE: {why_infeasible(result)}"
    verdict = "; ".join([word, *not_checked(result.not_checked)])
    colour = "yellow" if caveats(result) else "green"
    say(f"{verdict} {terms}", "bold red" if result.violations else f"bold {colour}")


def _show_slack(lines: Sequence[str], heading: str) -> None:
    if lines:
        say(heading)
        say_each((f"  {line}" for line in lines), "yellow")


def _show_violations(violations: Sequence["Violation"]) -> None:
    for violation in violations[:_MOST_VIOLATIONS]:
        say(f"  {violation.constraint}: {violation.message}", "red")
    unlisted = Counter(violation.constraint for violation in violations[_MOST_VIOLATIONS:])
    if unlisted:
        counts = ", ".join(f"{count:,} {constraint}" for constraint, count in unlisted.items())
        say(f"  and {counts} more; --json lists them all")


def _costs(result: "CheckResult") -> list[Amount]:
    case = result.case
    amounts = [Amount(label, money(paid, case)) for label, paid in cost_parts(result).items()]
    remark = "" if result.feasible else "infeasible, so not comparable"
    amounts.append(Amount("Total", money(result.cost.total, case), remark, style="bold"))
    if claimed := claim(result):
        amounts.append(Amount("Claimed", *claimed))
    return amounts


def _bounds_and_gap(result: "CheckResult | BoundResult") -> list[Amount]:
    amounts = []
    if result.lower_bound is not None:
        amounts += _bounds(result.case, result.lower_bound, result.floor)
    if result.gap is not None:
        amounts.append(Amount("Gap", percent(result.gap), style="bold"))
    return amounts


def _bounds(case: Case, lower_bound: float, floor: float | None) -> list[Amount]:
    """The lower bound and what it rests on. If that is a solver, also the floor, which needs none."""
    verified = "verified by the checker, without a solver"
    if floor is not None and floor >= lower_bound:
        return [Amount("Lower bound", money(lower_bound, case), verified)]
    amounts = [Amount("Lower bound", money(lower_bound, case), "from the MILP; rests on HiGHS")]
    if floor is not None:
        amounts.append(Amount("Floor", money(floor, case), verified))
    return amounts


def _losses(result: "CheckResult") -> list[Amount]:
    """How the gap divides between the dispatch and the commitment, if anything is lost."""
    case = result.case
    dispatch = result.dispatch_loss
    commitment = result.commitment_loss
    if dispatch is None or dispatch + (commitment or 0.0) <= tolerances_of(case).half_cent:
        return []
    amounts = [Amount("  dispatch", money(dispatch, case), "saved by the best dispatch of this commitment")]
    if commitment is not None:
        amounts.append(Amount("  commitment", money(commitment, case), "from that dispatch down to the bound"))
    return amounts
