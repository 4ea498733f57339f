"""The results of `bench`, `regress`, `audit` and `reproduce` as terminal text."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import TYPE_CHECKING

from ucverify.report.phrases import percent, rules_by_case
from ucverify.report.terminal.console import say, say_each
from ucverify.report.terminal.schedules import Amount, show_amounts, show_hints, show_rule_lines, show_rules
from ucverify.report.terminal.tables import print_table
from ucverify.wording import not_checked

if TYPE_CHECKING:
    from ucverify.experiments.audit.result import AuditResult, AuditTable
    from ucverify.experiments.bench.result import BenchResult
    from ucverify.experiments.gate.result import RegressResult
    from ucverify.experiments.study.result import Study
    from ucverify.experiments.tables import Table
    from ucverify.experiments.trials.trial import Trial

_MOST_CAUSES = 4
_KEY_COLUMNS = ("case", "units", "method", "against", "label")
_ONLY_IN_FILES = ("printed_worst", "worst", "optimum", "note", "trials", "population", "iterations")
_AUDIT_STYLES = {"impossible": "bold red", "optimal": "bold green", "possible": "bold"}
_UNDER_OTHER_RULES = {
    "impossible": "It is impossible under every ramp, reserve and hot-start rule that ucverify knows.",
    "possible": "It is impossible only under this case's rules.",
    "unknown": "Whether other ramp, reserve or hot-start rules allow it is open: their bounds are too loose.",
}


def show_bench(result: "BenchResult") -> None:
    _show_table(result.table())
    _show_comparison(result)
    if result.experiment.settings.repair != "full":
        say(f"Repair: {result.experiment.settings.repair}")
    show_rule_lines(rules_by_case(result.experiment.rules))
    _show_problems(result)
    _show_warnings(result.notes)
    if result.resumed:
        say(f"{result.resumed:,} of these trials were already in the folder.")
    without_bound = [case.name for case in result.experiment.cases if case.name not in result.lower_bounds]
    if result.missing:
        say(f"Stopped with {result.missing:,} trials still to run.", "yellow")
    elif without_bound:
        say(f"No stored reference matches {', '.join(without_bound)}: add --bound to learn the gaps.")


def show_regress(result: "RegressResult") -> None:
    _show_table(result.table())
    show_rule_lines(rules_by_case(result.current.experiment.rules))
    _show_warnings(result.notes)
    say()
    if not result.passed:
        failed = sum(not row.passed for row in result.rows)
        say(f"REGRESSION in {failed} of {len(result.rows)} rows", "bold red")
        for finding in result.findings:
            say(f"  {finding}", "red")
        return
    headline = f"PASSED: no worse than the stored benchmark ({len(result.current.trials):,} trials)"
    ungated = sum(not row.gated for row in result.rows)
    if ungated:
        headline += f", but it gates nothing in {ungated} of {len(result.rows)} rows"
    left_out = not_checked(*result.current.experiment.not_checked.values())
    say("; ".join([headline, *left_out]), "bold yellow" if ungated or left_out else "bold green")


def show_audit(result: "AuditResult") -> None:
    def money(amount: float | None) -> str:
        return "unknown" if amount is None else f"{amount:,.{result.decimals}f} $"

    headline = f"{result.verdict.upper()}: {result.cost:,f} $ on {result.case}"
    is_qualified = result.not_checked and result.verdict != "impossible"  # a bound holds all the same
    style = "bold yellow" if is_qualified else _AUDIT_STYLES[result.verdict]
    say("; ".join([headline, *not_checked(result.not_checked)]), style)
    show_rules(result.rules)
    if result.lower_bound is not None:
        amounts = [
            Amount("Lower bound", money(result.lower_bound)),
            Amount("Best schedule", money(result.upper_bound)),
            Amount("Gap", percent(result.gap)),
        ]
        show_amounts(amounts)
    if result.note:
        say(_as_sentence(result.note), "yellow")
    if result.under_other_rules:
        say(_UNDER_OTHER_RULES[result.under_other_rules], "yellow")
    show_hints(result.hints)


def show_audits(result: "AuditTable") -> None:
    _show_table(result.table())
    show_rule_lines(rules_by_case({row.case: row.rules for row in result.rows}))
    for row in result.impossible:
        say_each((f"Hint for {row.cost:,f} on {row.case}: {hint.message}" for hint in row.hints), "cyan")
    say()
    counts = Counter[str](row.verdict for row in result.rows)
    summary = ", ".join(f"{counts[verdict]} {verdict}" for verdict in _AUDIT_STYLES)
    summary = "; ".join([summary, *not_checked(*(row.not_checked for row in result.rows))])
    say(summary, "bold red" if result.impossible else "bold")


def show_study(study: "Study") -> None:
    from ucverify.experiments.study.paper_tables import MARK_MEANING, TITLES

    for number, title in TITLES.items():
        say(title, "bold")
        table = study.table(number).without(*_ONLY_IN_FILES)
        _show_table(table)
        if any(row["marked"] for row in table.rows):
            say(f"  {MARK_MEANING}", "yellow")
        for note in study.notes(number):
            say(f"  {note}", "yellow")
        say()
    for part in study.parts:
        _show_problems(part)
        _show_warnings(part.notes)
    show_rule_lines(rules_by_case(study.swarms.experiment.rules))
    say("Gaps are to the proved optimum.")
    say()
    say(study.conclusion, "bold")
    say_each(f"- Claim: {finding.claim}. {finding.text}" for finding in study.findings)
    say_each(study.due_to_the_repair)


def _show_comparison(result: "BenchResult") -> None:
    """The first method against each other one, and the ranks. The folder and the page have every pair."""
    from ucverify.experiments.tables import Table

    comparison = result.comparison
    first = result.experiment.methods[0].name
    if pairs := comparison.tables().get("pairs"):
        rows = tuple(row for row in pairs.rows if row["method"] == first)
        table = Table(pairs.columns, rows).without("method", "chance_better", "chance_low", "chance_high")
        if rows:
            say()
            say(f"{first} against the others, with 95% intervals:")
            _show_table(table)
    if ranking := comparison.ranking:
        say(f"Mean ranks: {', '.join(f'{method} {rank:.2f}' for method, rank in ranking.mean_ranks.items())}")
        say(ranking)
    if pairs:
        say()


def _show_table(table: "Table") -> None:
    headers = [column.title for column in table.columns]
    text_columns = [column.title for column in table.columns if column.kind == "text"]
    keys = sum(column.key in _KEY_COLUMNS for column in table.columns[:2])
    print_table(headers, table.cells(), text_columns=text_columns, keys=max(keys, 1))


def _show_warnings(notes: Iterable[str]) -> None:
    for note in notes:
        say(f"Warning: {note}", "yellow")


def _show_problems(result: "BenchResult") -> None:
    """For each case and method, how many trials went wrong in each way, and the first few causes."""
    problems: dict[tuple[str, str, str], list[Trial]] = defaultdict(list)
    for trial in result.trials:
        if trial.cause:
            problems[trial.case, trial.method, trial.status].append(trial)
    for (case, method, status), trials in problems.items():
        problem = "with a wrong claimed cost" if status == "feasible" else status
        say(f"{case}, {method}: {len(trials)} {problem}", "yellow")
        for trial in _first_of_each_cause(trials)[:_MOST_CAUSES]:
            say(f"  seed {trial.seed}: {trial.cause}")


def _first_of_each_cause(trials: Iterable["Trial"]) -> list["Trial"]:
    first: dict[str | None, Trial] = {}
    for trial in trials:
        first.setdefault(trial.cause, trial)
    return sorted(first.values(), key=lambda trial: trial.seed)


def _as_sentence(note: str) -> str:
    return f"{note[0].upper()}{note[1:]}."
