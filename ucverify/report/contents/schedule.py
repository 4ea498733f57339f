"""The page of one schedule: a result of `check` or `solve`."""

from dataclasses import asdict
from functools import partial
from math import inf

from ucverify.api.check_result import CheckResult
from ucverify.api.solve import SolveResult
from ucverify.bounding.gaps import counted_cost, is_within
from ucverify.case import Case
from ucverify.experiments.tables import Column, Table
from ucverify.report.contents.page import MOST_ROWS, Page, Section, note_if_cut
from ucverify.report.contents.record import check_record
from ucverify.report.contents.system import line_sections, slack_sections, storage_sections
from ucverify.report.figures.commitment import commitment_figure
from ucverify.report.figures.convergence import run_convergence_figure
from ucverify.report.figures.dispatch import dispatch_figure
from ucverify.report.phrases import (
    COST_LABELS,
    caveats,
    claim,
    cost_parts,
    feasible_but,
    money,
    percent,
    why_infeasible,
)
from ucverify.tolerances import tolerances_of
from ucverify.wording import counted, listed, not_checked

_LEAST_GAP_TO_EXPLAIN = 1e-8
_LEAST_GAP_SHOWN = 1e-6
_HINT_COLUMNS = (Column("kind", "Cause"), Column("message", "What would fit"))


def check_page(result: CheckResult) -> Page:
    return Page(
        title=f"Schedule for {result.case.name}",
        verdict=_conclusion(result),
        good=not result.violations,
        qualified=bool(caveats(result)),
        facts=_facts(result),
        notes=_notes(result),
        sections=_sections(result),
    )


def _conclusion(result: CheckResult) -> str:
    cost = money(result.cost.total, result.case)
    if result.feasible:
        sentence = f"{feasible_but('Feasible', result)}: the schedule costs {cost}{_distance_from_the_optimum(result)}"
    else:
        rules = listed(breach.constraint for breach in result._breaches)
        sentence = f"Infeasible: {why_infeasible(result)}; the schedule breaks {rules}, so its cost is not comparable"
    return "; ".join([sentence, *not_checked(result.not_checked)]) + "."


def _distance_from_the_optimum(result: CheckResult) -> str:
    if result.gap is None or result.lower_bound is None:
        return ", and its gap is unknown"
    if is_within(result.case, 0.0, counted_cost(result.cost.total, result._exact_cost), result.lower_bound):
        is_exact = result._exact_cost is not None
        return ", which is optimal" if is_exact else ", and passes only by the tolerance"
    return f", at most {percent(max(result.gap, _LEAST_GAP_SHOWN))} above the optimum"


def _facts(result: CheckResult) -> dict[str, str]:
    case = result.case
    total = "Total cost" if result.feasible else "Total cost, not comparable"
    facts = {total: money(result.cost.total, case)}
    if claimed := claim(result):
        amount, comparison = claimed
        facts[f"Claimed cost: {comparison}"] = amount
    facts |= {label: money(paid, case) for label, paid in cost_parts(result).items()}
    if result.lower_bound is not None:
        facts["Lower bound"] = money(result.lower_bound, case)
    if result.gap is not None:
        facts["Gap"] = percent(result.gap)
    return facts


def _notes(result: CheckResult) -> list[str]:
    case = result.case
    notes = [f"{size_of(case)}.", *result.notes]
    notes += [f"Note: {note}." for note in case.notes]
    has_gap = result.gap is not None and result.gap > _LEAST_GAP_TO_EXPLAIN
    if has_gap and result.dispatch_loss is not None and result.commitment_loss is not None:
        dispatch = money(result.dispatch_loss, case)
        commitment = money(result.commitment_loss, case)
        notes.append(f"Of the gap, the dispatch loses {dispatch} and the commitment {commitment}.")
    return notes


def size_of(case: Case) -> str:
    parts = [counted(len(case.units), "unit")]
    if case.storage:
        parts.append(counted(len(case.storage), "store"))
    if case.network:
        buses = len(case.network.buses)
        parts += ["1 bus" if buses == 1 else f"{buses:,} buses", counted(len(case.network.lines), "line")]
    return ", ".join([*parts, counted(case.hours, case.step)])


def _violations(result: CheckResult) -> Section:
    case = result.case
    columns = (
        Column("constraint", "Rule"),
        Column("unit", "Name" if case.network or case.storage or case.injections else "Unit"),
        Column("hour", case.step.capitalize(), "count"),
        Column("message", "What is wrong"),
    )
    rows = tuple(asdict(violation) for violation in result.violations[:MOST_ROWS])
    return Section("Violations", note_if_cut(len(result.violations)), Table(columns, rows))


def _sections(result: CheckResult) -> list[Section]:
    commitment = partial(commitment_figure, result)
    sections = []
    if result.hints:
        hints = Table(_HINT_COLUMNS, tuple(map(asdict, result.hints)))
        sections.append(Section("Hints", "Each was verified by the checker. None changes the verdict.", hints))
    sections.append(Section("Commitment", "A grey cell is a unit that is off.", figures={"commitment": commitment}))
    if result.violations:
        sections.append(_violations(result))
    sections += slack_sections(result)
    sections.append(Section("Dispatch", figures={"dispatch": partial(dispatch_figure, result)}))
    sections += line_sections(result)
    sections += storage_sections(result)
    if history := _feasible_history(result):
        convergence = partial(run_convergence_figure, history, result.lower_bound)
        sections.append(Section("Convergence", figures={"convergence": convergence}))
    return [*sections, _hourly_costs(result), _starts(result), check_record(result)]


def _hourly_costs(result: CheckResult) -> Section:
    case = result.case
    costs = result._items.costs.to_dict()
    keys = [key for key in COST_LABELS if key in ("fuel", "startup", "total") or any(costs[key])]
    columns = (
        Column("hour", case.step.capitalize(), "count"),
        *(Column(key, COST_LABELS[key], "money") for key in keys),
    )
    decimals = tolerances_of(case).decimals
    steps = range(min(case.hours, MOST_ROWS))
    rows = tuple({"hour": t + 1, "decimals": decimals, **{key: costs[key][t] for key in keys}} for t in steps)
    return Section(f"Costs by {case.step}", f"In $. {note_if_cut(case.hours)}", Table(columns, rows), folded=True)


def _starts(result: CheckResult) -> Section:
    step = result.case.step.capitalize()
    columns = (
        Column("unit", "Unit"),
        Column("kind", "Start"),
        Column("hour", step, "count"),
        Column("hours_off", f"{step}s off", "count"),
        Column("cost", "Cost, $", "money"),
    )
    starts = result._items.starts
    rows = tuple(vars(start) | {"decimals": tolerances_of(result.case).decimals} for start in starts[:MOST_ROWS])
    return Section("Starts and their prices", note_if_cut(len(starts)), Table(columns, rows), folded=True)


def _feasible_history(result: CheckResult) -> list[tuple[int, float]]:
    """A search's history from its first feasible schedule on. A result of `check` has none."""
    if not isinstance(result, SolveResult):
        return []
    return [(evaluations, cost) for evaluations, cost in result.history if cost < inf]
