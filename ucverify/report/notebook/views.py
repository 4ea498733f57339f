"""The short HTML view of each kind of object: the head of its page, and the first rows of its main tables."""

from dataclasses import replace
from functools import singledispatch
from math import floor, log10

from ucverify.api.bound import BoundResult
from ucverify.api.check_result import CheckResult
from ucverify.case import Case
from ucverify.case.thermal.merit import full_load_price
from ucverify.experiments.audit.result import AuditResult, AuditTable
from ucverify.experiments.comparison.result import Comparison
from ucverify.experiments.gate.result import RegressResult
from ucverify.experiments.tables import Column, Table
from ucverify.report.contents.page import Page, Section
from ucverify.report.contents.schedule import size_of
from ucverify.report.phrases import money, percent, slack_lines
from ucverify.report.rendering import page_of, render_html
from ucverify.schedule import Schedule
from ucverify.wording import counted, not_checked

_MOST_ROWS = 24
_MOST_COLUMNS = 12  # of a schedule
_MOST_TABLES = 2

_UNIT_COLUMNS = (
    Column("name", "Unit"),
    Column("p_min", "Least MW", "money"),
    Column("p_max", "Most MW", "money"),
    Column("price", "$/MWh at full load", "money"),
    Column("min_up", "Min up", "count"),
    Column("min_down", "Min down", "count"),
    Column("initial_hours", "Initial hours", "count"),
)


def html_of(subject: object) -> str:
    page = _page(subject)
    tables = [section for section in page.sections if section.table and not section.folded][:_MOST_TABLES]
    sections = page.opening[:1] or [_shortened(section) for section in tables]
    return render_html("view.html", replace(page, sections=sections))


def _shortened(section: Section) -> Section:
    assert section.table is not None
    columns, rows = section.table.columns, section.table.rows
    cut = [f"The first {_MOST_ROWS} of {len(rows):,} rows."] if len(rows) > _MOST_ROWS else []
    return Section(section.title, table=Table(columns, rows[:_MOST_ROWS]), footnotes=[*section.footnotes, *cut])


def _plain_page(title: str, *sections: Section, notes: tuple[str, ...] = ()) -> Page:
    return Page(title=title, verdict="", good=True, facts={}, notes=notes, sections=sections)


def _decimals_for(largest: float) -> int:
    """Enough for four digits of it, so that a microgrid does not show as 0.00."""
    return max(2, 3 - floor(log10(largest))) if largest > 0 else 2


@singledispatch
def _page(subject: object) -> Page:
    return page_of(subject)


@_page.register
def _(result: CheckResult) -> Page:
    page = page_of(result)
    return replace(page, notes=[*page.notes, f"Rules: {result.rules}"])


@_page.register
def _(case: Case) -> Page:
    decimals = _decimals_for(max(unit.p_max for unit in case.units))
    rows = (vars(unit) | {"price": full_load_price(unit), "decimals": decimals} for unit in case.units)
    units = Table(_UNIT_COLUMNS, tuple(rows))
    notes = f"{size_of(case)}.", f"Rules: {case.rules}", *not_checked(case.not_checked), *case.notes
    return _plain_page(f"Case {case.name}", Section("", table=units), notes=notes)


@_page.register
def _(schedule: Schedule) -> Page:
    table = schedule.power or schedule.commitment or {}
    names = list(table)[:_MOST_COLUMNS]
    columns = [Column(str(place), name, "money" if schedule.power else "count") for place, name in enumerate(names)]
    by_hour = zip(*(table[name] if schedule.power else table[name].astype(int) for name in names), strict=True)
    decimals = _decimals_for(max(abs(table[name]).max() for name in names))
    rows = [
        {"hour": hour, "decimals": decimals, **{str(place): mw for place, mw in enumerate(row)}}
        for hour, row in enumerate(by_hour, 1)
    ]
    cut = [f"The first {_MOST_COLUMNS} of {len(table):,} units."] if len(table) > _MOST_COLUMNS else []
    section = Section("", table=Table((Column("hour", "Hour", "count"), *columns), tuple(rows)), footnotes=cut)
    notes = () if schedule.claimed_cost is None else (f"It claims to cost {schedule.claimed_cost:,.10g} $.",)
    return _plain_page("Schedule, in MW" if schedule.power else "Schedule, on and off", section, notes=notes)


@_page.register
def _(table: Table) -> Page:
    return _plain_page("", Section("", table=table))


@_page.register
def _(comparison: Comparison) -> Page:
    sections = (Section(name.capitalize(), table=table) for name, table in comparison.tables().items())
    return _plain_page("Comparison", *sections, notes=(str(comparison.ranking),) if comparison.ranking else ())


@_page.register
def _(result: BoundResult) -> Page:
    amounts = {"Best schedule": result.upper_bound, "Lower bound": result.lower_bound, "Floor": result.floor}
    facts = {name: money(amount, result.case) for name, amount in amounts.items() if amount is not None}
    return Page(
        title=f"Bound for {result.case.name}",
        verdict="; ".join([result.status.replace("_", " ").capitalize(), *not_checked(result.not_checked)]),
        good=result.lower_bound is not None,
        qualified=result.status not in ("optimal", "gap_reached") or bool(result.not_checked or result.slack),
        facts=facts | ({} if result.gap is None else {"Gap": percent(result.gap)}),
        notes=[*result.reason.split("\n"), *slack_lines(result), f"Rules: {result.rules}"],
        sections=(),
    )


@_page.register
def _(result: RegressResult) -> Page:
    verdict = "Passed: no worse than the stored benchmark" if result.passed else "Regression"
    return Page(
        title="Regression test",
        verdict="; ".join([verdict, *not_checked(*result.current.experiment.not_checked.values())]),
        good=result.passed,
        qualified=bool(result.notes),
        facts={},
        notes=[*result.findings, *result.notes],
        sections=[Section("", table=result.table())],
    )


@_page.register
def _(result: AuditResult) -> Page:
    page = _page(AuditTable((result,)))
    return replace(
        page,
        verdict="; ".join([f"{result.verdict.capitalize()}: {result.cost:,f} $", *not_checked(result.not_checked)]),
        notes=[f"Rules: {result.rules}", *(f"Hint: {hint.message}" for hint in result.hints)],
    )


@_page.register
def _(audit: AuditTable) -> Page:
    left_out = not_checked(*(row.not_checked for row in audit.rows))
    impossible_first = AuditTable(tuple(sorted(audit.rows, key=lambda row: row.verdict != "impossible")))
    return Page(
        title="Audit",
        verdict="; ".join([f"{len(audit.impossible)} of {counted(len(audit.rows), 'cost')} impossible", *left_out]),
        good=not audit.impossible,
        qualified=bool(left_out),
        facts={},
        notes=(),
        sections=[Section("", table=impossible_first.table())],
    )
