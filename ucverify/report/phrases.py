"""Sums, gaps and verdicts in words, the same in the terminal, on a page and in a failed assertion."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from math import floor, fsum, log10
from typing import TYPE_CHECKING, Protocol

import numpy as np

from ucverify.case import Case
from ucverify.checker import Slack
from ucverify.report.usage import LineUse, StoreUse
from ucverify.tolerances import tolerances_of
from ucverify.wording import counted, hours_in_words, listed, not_checked

if TYPE_CHECKING:
    from ucverify.api.check_result import CheckResult

COST_LABELS = {
    "fuel": "Fuel",
    "startup": "Start-up",
    "shutdown": "Shut-down",
    "injections": "Injections",
    "storage": "Storage",
    "penalties": "Penalties",
    "total": "Total",
}

_SLACK_KINDS = {
    "shed": "of demand is not served",
    "surplus": "of output is not used",
    "reserve": "of reserve is missing",
    "overflow": "flows above line limits",
}
_MOST_NAMED = 3
_MOST_HOURS_NAMED = 8


class _WithSlack(Protocol):
    @property
    def case(self) -> Case: ...
    @property
    def slack(self) -> tuple[Slack, ...]: ...


def money(amount: float | None, case: Case) -> str:
    """A sum with as many decimals as the case's costs need."""
    if amount is None:
        return "unknown"
    return tolerances_of(case).money(amount)


def power_decimals(case: Case) -> int:
    """How many of them show MW or MWh to the default tolerance."""
    return max(round(-log10(tolerances_of(case).default)), 0)


def energy(mwh: float, case: Case) -> str:
    """To the default tolerance, and without zeros at its end."""
    return f"{round(mwh, power_decimals(case)):z,.12g} MWh"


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
    violations = counted(len(result._breaches), "violation")
    if result._has_wrong_claim:
        return f"{violations}, and the claimed cost is wrong"
    return violations


def caveats(result: _WithSlack) -> list[str]:
    """What must be said in the same breath as "feasible"."""
    return _uses_slack(result) + not_checked(result.case.not_checked)


def _uses_slack(result: _WithSlack) -> list[str]:
    cost = fsum(slack.cost for slack in result.slack)
    return [f"uses priced slack for {money(cost, result.case)}"] if result.slack else []


def feasible_but(word: str, result: "CheckResult") -> str:
    """As in "Feasible, but uses priced slack for 90.00 $"."""
    flaws = _uses_slack(result)
    if result.violations:
        flaws = [f"the claimed cost is {'WRONG' if word.isupper() else 'wrong'}", *(f"it {flaw}" for flaw in flaws)]
    return f"{word}, but {', and '.join(flaws)}" if flaws else word


def cost_parts(result: "CheckResult") -> dict[str, float]:
    """By label. Fuel and starts are always there, and the others unless they are 0."""
    paid = vars(result.cost)
    shown = (key for key in COST_LABELS if key in ("fuel", "startup") or (key != "total" and paid[key]))
    return {COST_LABELS[key]: paid[key] for key in shown}


def claim(result: "CheckResult") -> tuple[str, str] | None:
    """The claimed cost, with no more digits than it has or than ours has; and how it compares with ours."""
    claimed = result.claimed_cost
    if claimed is None:
        return None
    is_short = -int(claimed.as_tuple().exponent) <= tolerances_of(result.case).decimals
    shown = f"{claimed:,f} $" if is_short else money(float(claimed), result.case)
    if not result._has_wrong_claim:
        return shown, "agrees"
    excess = float(claimed) - result.cost.total
    size = "slightly" if abs(excess) < tolerances_of(result.case).half_cent else money(abs(excess), result.case)
    return shown, f"{size} too {'high' if excess > 0 else 'low'}"


def slack_lines(result: _WithSlack) -> list[str]:
    """A line for each kind of slack, however many buses or lines have it."""
    by_kind = {kind: [slack for slack in result.slack if slack.kind == kind] for kind in _SLACK_KINDS}
    return [f"{kind}: {_slack_total(result.case, entries)}" for kind, entries in by_kind.items() if entries]


def _slack_total(case: Case, entries: Sequence[Slack]) -> str:
    mwh = _slack_energy(fsum(slack.mwh for slack in entries), case)
    cost = money(fsum(slack.cost for slack in entries), case)
    text = f"{mwh} {_SLACK_KINDS[entries[0].kind]} {_when(case, [t for slack in entries for t in slack.hours])}"
    text += f", for {cost}"
    if len(entries) == 1:
        return f"{text} ({entries[0].name})" if entries[0].name else text
    largest = sorted(entries, key=lambda slack: -slack.mwh)
    places = (f"{slack.name}: {_slack_energy(slack.mwh, case)}" for slack in largest)
    return f"{text} ({listed(places, _MOST_NAMED)})"


def _slack_energy(mwh: float, case: Case) -> str:
    """A small miss in a short step must not show as 0."""
    return f"{mwh:.2g} MWh" if mwh < 10.0 ** -power_decimals(case) else energy(mwh, case)


def _when(case: Case, hours: Sequence[int]) -> str:
    distinct = sorted(set(hours))
    if len(distinct) <= _MOST_HOURS_NAMED:
        return f"in {hours_in_words(distinct, case.step)}"
    return f"in {counted(len(distinct), case.step)} from {distinct[0]} to {distinct[-1]}"


def line_summary(case: Case, uses: Sequence[LineUse]) -> str:
    """A sentence or two on all the lines. `uses` are in order, the fullest first."""
    unknown = np.flatnonzero(np.isnan([use.flow for use in uses]).any(axis=0)) + 1
    caveat = f"Flows are unknown where supply misses demand, {_when(case, unknown.tolist())}." if unknown.size else ""
    known = [use for use in uses if use.has_flow]
    return " ".join(filter(None, (_loading(case, known, len(uses)) if known else "", caveat)))


def _loading(case: Case, uses: Sequence[LineUse], lines: int) -> str:
    first = uses[0]
    when = f"in {case.step} {first.peak + 1}"
    if first.line.limit is None:
        most = energy(abs(first.flow[first.peak]), case).removesuffix("h")
        return f"The busiest line is {first.line.name}, with {most} {when}; it has no limit."
    over = [use.line.name for use in uses if use.is_over.any()]
    full = [use.line.name for use in uses if use.is_full.any() and not use.is_over.any()]
    if not over and not full:
        share = floor(1000 * first.loading[first.peak]) / 10  # rounded down, so that it does not show as 100%
        return f"No line reaches its limit; the fullest is {first.line.name}, at {share:g}% {when}."
    counts = [
        f"{len(names):,} {verb}{ending if len(names) == 1 else ''} the limit ({listed(names, _MOST_NAMED)})"
        for names, verb, ending in ((over, "exceed", "s"), (full, "reach", "es"))
        if names
    ]
    return f"Of {counted(lines, 'line')}, {' and '.join(counts)}."


def storage_summary(case: Case, uses: Sequence[StoreUse]) -> str:
    """A sentence on all the stores together."""
    charged = energy(fsum(use.charged for use in uses), case)
    discharged = energy(fsum(use.discharged for use in uses), case)
    initial = energy(fsum(use.initial for use in uses), case)
    final = energy(fsum(use.level[-1] for use in uses), case)
    if len(uses) == 1:
        return f"The store takes {charged} and gives {discharged}; its level goes from {initial} to {final}."
    return f"{len(uses):,} stores take {charged} and give {discharged}; their level goes from {initial} to {final}."
