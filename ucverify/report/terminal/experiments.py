"""Benchmarks, gates, audits and the study as terminal text."""

from collections import defaultdict
from collections.abc import Iterable
from typing import TYPE_CHECKING

from ucverify.experiments.tables import Table
from ucverify.report.terminal.schedules import percent, say, table

if TYPE_CHECKING:
    from ucverify.experiments.auditing import AuditResult, AuditTable
    from ucverify.experiments.experiment import BenchResult
    from ucverify.experiments.regression import RegressResult
    from ucverify.experiments.reproduction import Study
    from ucverify.experiments.trial import Trial

_MOST_CAUSES = 4


def show_bench(result: "BenchResult") -> None:
    _show(result.table())
    _problems(result)
    _warn(result.notes)
    if result.resumed:
        say(f"{result.resumed:,} of these trials were already in the folder.")
    if result.missing:
        say(f"Stopped with {result.missing:,} trials still to run.", "yellow")
    elif unknown := [case.name for case in result.experiment.cases if case.name not in result.lower_bounds]:
        say(f"No stored reference matches {', '.join(unknown)}: add --bound to learn the gaps.")


def show_regress(result: "RegressResult") -> None:
    _show(result.table())
    _warn(result.notes)
    say()
    if result.passed:
        verdict = f"PASSED: no worse than the stored benchmark ({len(result.current.trials):,} trials)"
        if ungated := sum(not row.gated for row in result.rows):
            say(f"{verdict}, but it gates nothing in {ungated} of {len(result.rows)} rows", "bold yellow")
        else:
            say(verdict, "bold green")
        return
    say(f"REGRESSION in {sum(not row.passed for row in result.rows)} of {len(result.rows)} rows", "bold red")
    for finding in result.findings:
        say(f"  {finding}", "red")


def show_audit(result: "AuditResult") -> None:
    style = {"impossible": "bold red", "optimal": "bold green", "possible": "bold"}[result.verdict]
    say(f"{result.verdict.upper()}: {result.cost:,f} $ on {result.case}", style)
    if result.lower_bound is not None:
        sums = {"Lower bound": result.lower_bound, "Best schedule": result.upper_bound}
        figures = {name: "unknown" if cost is None else f"{cost:,.{result.decimals}f} $" for name, cost in sums.items()}
        figures["Gap"] = percent(result.gap)
        for name, value in figures.items():
            say(f"{name:<14}{value:>{max(map(len, figures.values()))}}")
    if result.note:
        say(f"{result.note[0].upper()}{result.note[1:]}.", "yellow")


def show_audits(result: "AuditTable") -> None:
    _show(result.table())
    counts = result.to_dict()
    say()
    summary = ", ".join(f"{counts[verdict]} {verdict}" for verdict in ("impossible", "optimal", "possible"))
    say(summary, "bold red" if result.impossible else "bold")


def show_study(study: "Study") -> None:
    from ucverify.experiments.reproduction import TITLES

    for number, title in TITLES.items():
        say(title, "bold")
        # The worst costs and the optimum are in the files; here they would make the lines wrap.
        _show(study.table(number).without("printed_worst", "worst", "optimum", "note"))
        for note in study.notes(number):
            say(f"  {note}", "yellow")
        say()
    for part in study.parts:
        _problems(part)
        _warn(part.notes)
    say(f"Our figures are from {len(study.swarms.experiment.seeds)} trials each. Gaps are to the proved optimum.")


def _warn(notes: Iterable[str]) -> None:
    for note in notes:
        say(f"Warning: {note}", "yellow")


def _show(content: Table) -> None:
    left = [at for at, column in enumerate(content.columns) if column.kind == "text"]
    table([column.title for column in content.columns], content.cells(), left)


def _problems(result: "BenchResult") -> None:
    problems: dict[tuple[str, str, str], list[Trial]] = defaultdict(list)
    for trial in result.trials:
        if trial.cause:
            problems[trial.case, trial.method, trial.status].append(trial)
    for (case, method, status), trials in problems.items():
        what = "with a wrong claimed cost" if status == "feasible" else status
        say(f"{case}, {method}: {len(trials)} {what}", "yellow")
        firsts = {trial.cause: trial for trial in reversed(trials)}
        for trial in sorted(firsts.values(), key=lambda trial: trial.seed)[:_MOST_CAUSES]:
            say(f"  seed {trial.seed}: {trial.cause}")
