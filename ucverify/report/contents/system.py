"""The sections of a schedule's page on priced slack, the lines and the stores."""

from collections.abc import Iterator
from decimal import Decimal
from functools import partial
from math import isfinite

from ucverify.api.check_result import CheckResult
from ucverify.case import Case
from ucverify.experiments.tables import Column, Table
from ucverify.report.contents.page import MOST_ROWS, Section, long_table
from ucverify.report.figures.lines import lines_figure
from ucverify.report.figures.storage import storage_figure
from ucverify.report.phrases import line_summary, power_decimals, slack_lines, storage_summary
from ucverify.report.usage import LineUse, StoreUse, line_uses, store_uses
from ucverify.tolerances import tolerances_of
from ucverify.wording import hours_in_words

_SLACK_COLUMNS = (
    Column("kind", "Kind"),
    Column("name", "Name"),
    Column("mwh", "MWh", "printed"),
    Column("cost", "Cost, $", "money"),
    Column("hours", "When"),
)
_STORE_COLUMNS = (
    Column("name", "Store"),
    Column("capacity", "Capacity", "printed"),
    Column("initial", "At the start", "printed"),
    Column("lowest", "Lowest", "printed"),
    Column("highest", "Highest", "printed"),
    Column("final", "At the end", "printed"),
    Column("charged", "Charged", "printed"),
    Column("discharged", "Discharged", "printed"),
)


def slack_sections(result: CheckResult) -> Iterator[Section]:
    """The sum of each kind, and then every place, the dearest first."""
    if not result.slack:
        return
    case = result.case
    rows = tuple(
        {
            "kind": slack.kind,
            "name": slack.name,
            "mwh": _figure(slack.mwh, case),
            "cost": slack.cost,
            "decimals": tolerances_of(case).decimals,
            "hours": hours_in_words(slack.hours, case.step),
        }
        for slack in sorted(result.slack, key=lambda slack: -slack.cost)[:MOST_ROWS]
    )
    yield Section("Priced slack", "It breaks no rule, and its price is part of the cost.", lines=slack_lines(result))
    if len(result.slack) > len({slack.kind for slack in result.slack}):
        yield long_table("Slack by place", Table(_SLACK_COLUMNS, rows), rows=len(result.slack))


def line_sections(result: CheckResult) -> Iterator[Section]:
    uses = line_uses(result)
    if not uses:
        return
    case = result.case
    text = f"{line_summary(case, uses)} The checker recomputed the flows from the injections."
    if not any(use.has_flow for use in uses):
        yield Section("Lines", line_summary(case, uses))
        return
    yield Section("Lines", text, figures={"lines": partial(lines_figure, case, uses)})
    columns = (
        Column("name", "Line"),
        Column("way", "Direction"),
        Column("flow", "Flow, MW", "printed"),
        Column("limit", "Limit, MW", "printed"),
        Column("loading", "% of limit", "printed"),
        Column("peak", f"In {case.step}", "count"),
        Column("full", f"{case.step.capitalize()}s at or above the limit", "count"),
    )
    rows = tuple(_line_row(case, use) for use in uses[:MOST_ROWS])
    yield long_table("Each line at its peak", Table(columns, rows), rows=len(uses))


def storage_sections(result: CheckResult) -> Iterator[Section]:
    uses = store_uses(result)
    if not uses:
        return
    case = result.case
    text = f"{storage_summary(case, uses)} The checker recomputed the levels from the flows."
    yield Section("Storage", text, figures={"storage": partial(storage_figure, case, uses)})
    rows = tuple(_store_row(case, use) for use in uses[:MOST_ROWS])
    yield long_table("Each store, in MWh", Table(_STORE_COLUMNS, rows), rows=len(uses))


def _line_row(case: Case, use: LineUse) -> dict[str, object]:
    has_loading = use.has_flow and use.line.limit is not None and use.limit[use.peak] > 0
    return {
        "name": use.line.name,
        "way": use.way_at_peak,
        "flow": _figure(abs(use.flow[use.peak]), case),
        "limit": _figure(use.limit[use.peak], case),
        "loading": Decimal(f"{100 * use.loading[use.peak]:.1f}") if has_loading else None,
        "peak": use.peak + 1 if use.has_flow else None,
        "full": int(use.is_full.sum()),
    }


def _store_row(case: Case, use: StoreUse) -> dict[str, object]:
    energies = {
        "capacity": use.capacity,
        "initial": use.initial,
        "lowest": use.level.min(),
        "highest": use.level.max(),
        "final": use.level[-1],
        "charged": use.charged,
        "discharged": use.discharged,
    }
    return {"name": use.store.name, **{key: _figure(mwh, case) for key, mwh in energies.items()}}


def _figure(amount: float, case: Case) -> Decimal | None:
    """MW or MWh, with the same decimals in every row."""
    return Decimal(f"{amount:z.{power_decimals(case)}f}") if isfinite(amount) else None
