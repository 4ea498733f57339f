"""The page of one schedule: a result of `check` or `solve`."""

from dataclasses import asdict
from functools import partial
from math import inf

from ucverify.api.check import CheckResult
from ucverify.api.solve import SolveResult
from ucverify.experiments.tables import Column, Table
from ucverify.report.contents.page import MOST_ROWS, Page, Section, note_if_cut
from ucverify.report.figures.commitment import commitment_figure
from ucverify.report.figures.convergence import run_convergence_figure
from ucverify.report.figures.dispatch import dispatch_figure
from ucverify.report.phrases import money, percent, why_infeasible
from ucverify.wording import counted

_LEAST_GAP_TO_EXPLAIN = 1e-8
_HINT_COLUMNS = (Column("kind", "Cause"), Column("message", "What would fit"))
_VIOLATION_COLUMNS = (
    Column("constraint", "Rule"),
    Column("unit", "Unit"),
    Column("hour", "Hour", "count"),
    Column("message", "What is wrong"),
)


def check_page(result: CheckResult) -> Page:
    return Page(
        title=f"Schedule for {result.case.name}",
        verdict=_headline(result),
        good=not result.violations,
        facts=_facts(result),
        notes=_notes(result),
        sections=_sections(result),
    )


def _headline(result: CheckResult) -> str:
    if not result.feasible:
        return f"Infeasible: {why_infeasible(result)}"
    if result.violations:
        return "Feasible, but the claimed cost is wrong"
    return "Feasible"


def _facts(result: CheckResult) -> dict[str, str]:
    case = result.case
    cost = result.cost
    total = "Total cost" if result.feasible else "Total cost, not comparable"
    facts = {total: money(cost.total, case), "Fuel": money(cost.fuel, case), "Start-up": money(cost.startup, case)}
    if cost.shutdown:
        facts["Shut-down"] = money(cost.shutdown, case)
    if result.lower_bound is not None:
        facts["Lower bound"] = money(result.lower_bound, case)
    if result.gap is not None:
        facts["Gap"] = percent(result.gap)
    return facts


def _notes(result: CheckResult) -> list[str]:
    case = result.case
    size = f"{counted(len(case.units), 'unit')}, {counted(case.hours, 'hour')}"
    notes = [f"{size}, tolerance {result.tolerance:g} MW.", f"Rules: {result.rules}", *result.notes]
    notes += [f"Note: {note}." for note in case.notes]
    if result.feasible and result.lower_bound is None:
        notes.append("No lower bound is known for this case, so its gap is unknown.")
    if result.reading:
        notes.append(f"Read as: {result.reading}")
    has_gap = result.gap is not None and result.gap > _LEAST_GAP_TO_EXPLAIN
    if has_gap and result.dispatch_loss is not None and result.commitment_loss is not None:
        dispatch = money(result.dispatch_loss, case)
        commitment = money(result.commitment_loss, case)
        notes.append(f"Of the gap, the dispatch loses {dispatch} and the commitment {commitment}.")
    return notes


def _sections(result: CheckResult) -> list[Section]:
    commitment = partial(commitment_figure, result)
    sections = []
    if result.hints:
        hints = Table(_HINT_COLUMNS, tuple(map(asdict, result.hints)))
        sections.append(Section("Hints", "Each was verified by the checker. None changes the verdict.", hints))
    sections.append(Section("Commitment", "A grey cell is a unit that is off.", figures={"commitment": commitment}))
    if result.violations:
        rows = tuple(asdict(violation) for violation in result.violations[:MOST_ROWS])
        sections.append(Section("Violations", note_if_cut(len(result.violations)), Table(_VIOLATION_COLUMNS, rows)))
    sections.append(Section("Dispatch", figures={"dispatch": partial(dispatch_figure, result)}))
    if history := _feasible_history(result):
        convergence = partial(run_convergence_figure, history, result.lower_bound)
        sections.append(Section("Convergence", figures={"convergence": convergence}))
    return sections


def _feasible_history(result: CheckResult) -> list[tuple[int, float]]:
    """A search's history from its first feasible schedule on. A result of `check` has none."""
    if not isinstance(result, SolveResult):
        return []
    return [(evaluations, cost) for evaluations, cost in result.history if cost < inf]
