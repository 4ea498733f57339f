"""Results as terminal text. Users' text is printed as text: no markup, no control characters."""

import sys
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from rich.cells import cell_len
from rich.console import Console
from rich.text import Text

from ucverify.case import Case
from ucverify.tolerances import tolerances_of

if TYPE_CHECKING:
    from ucverify.api.bound import BoundResult
    from ucverify.api.check import CheckResult

_MOST_ROWS, _MOST_HOURS, _MOST_VIOLATIONS = 40, 96, 50


def plain(text: object) -> str:
    """The text with control and direction characters spelt out."""
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in str(text))


def money(value: float | None, case: Case) -> str:
    return "unknown" if value is None else tolerances_of(case).money(value)


def percent(fraction: float | None) -> str:
    return "unknown" if fraction is None else f"{round(100 * fraction, 4) + 0.0:.4f}%"


def say(text: object = "", style: str = "") -> None:
    Console(soft_wrap=True).print(Text(plain(text), style))


def table(headers: Sequence[str], rows: Iterable[Sequence[object]], left: Sequence[int] = (0,)) -> None:
    """Aligned columns that are never cut short. Those not in `left` align right."""
    lines = [[plain(cell) for cell in row] for row in (headers, *rows)]
    widths = [max(map(cell_len, column)) for column in zip(*lines, strict=True)]
    for number, line in enumerate(lines):
        pads = [" " * (width - cell_len(cell)) for cell, width in zip(line, widths, strict=True)]
        cells = (cell + pads[i] if i in left else pads[i] + cell for i, cell in enumerate(line))
        say("  ".join(cells).rstrip(), "" if number else "bold")


def show_check(result: "CheckResult") -> None:
    """The picture, the verdict, the cost, and the gap if a bound is known."""
    if result.reading:
        say(f"Schedule read as: {result.reading}")
    _picture(result)
    say()
    count = sum(violation.constraint != "claimed_cost" for violation in result.violations)
    within = f"{result.case.name}, tolerance {result.tolerance:g} MW"
    if result.feasible and result.violations:
        say(f"FEASIBLE, but the claimed cost is WRONG ({within})", "bold red")
    elif result.feasible:
        say(f"FEASIBLE ({within})", "bold green")
    else:
        claim = ", and the claimed cost is wrong" if count < len(result.violations) else ""
        say(f"INFEASIBLE: {count:,} violation{'s' * (count != 1)}{claim} ({within})", "bold red")
    for violation in result.violations[:_MOST_VIOLATIONS]:
        say(f"  {violation.constraint}: {violation.message}", "red")
    if rest := Counter(violation.constraint for violation in result.violations[_MOST_VIOLATIONS:]):
        say(f"  and {', '.join(f'{n:,} {rule}' for rule, n in rest.items())} more; --json lists them all")
    case, cost = result.case, result.cost
    lines = [("Fuel", money(cost.fuel, case), ""), ("Start-up", money(cost.startup, case), "")]
    if cost.shutdown:
        lines.append(("Shut-down", money(cost.shutdown, case), ""))
    lines.append(("Total", money(cost.total, case), "" if result.feasible else "infeasible, so not comparable"))
    if result.lower_bound is not None:
        lines += _bound_lines(result.case, result.lower_bound, result.floor)
    if result.gap is not None:
        lines.append(("Gap", percent(result.gap), ""))
    loss = (result.dispatch_loss or 0.0) + (result.commitment_loss or 0.0)
    if result.dispatch_loss is not None and loss > tolerances_of(case).half_cent:
        lines.append(("  dispatch", money(result.dispatch_loss, case), "saved by the best dispatch of this commitment"))
        if result.commitment_loss is not None:
            lines.append(("  commitment", money(result.commitment_loss, case), "from that dispatch down to the bound"))
    _figures(lines)
    for note in result.notes:
        say(note, "yellow")
    if result.feasible and result.lower_bound is None and not result.notes:
        say("No stored reference matches this case: add --bound to learn the gap.")


def show_bound(result: "BoundResult") -> None:
    status = result.status.replace("_", " ").upper()
    say(
        f"{status} ({result.case.name}, {result.seconds:.1f} s)",
        "bold red" if result.status == "infeasible" else "bold",
    )
    for line in result.reason.split("\n"):
        say(line)
    lines = []
    if result.upper_bound is not None:
        lines.append(("Best schedule", money(result.upper_bound, result.case), "priced by the checker"))
    if result.lower_bound is not None:
        lines += _bound_lines(result.case, result.lower_bound, result.floor)
    if result.gap is not None:
        lines.append(("Gap", percent(result.gap), ""))
    _figures(lines)


def _bound_lines(case: Case, lower_bound: float, floor: float | None) -> list[tuple[str, str, str]]:
    verified = "verified by the checker from hourly prices, without a solver"
    if floor is not None and floor >= lower_bound:
        return [("Lower bound", money(lower_bound, case), verified)]
    lines = [("Lower bound", money(lower_bound, case), "from the MILP; rests on HiGHS")]
    return lines if floor is None else [*lines, ("Floor", money(floor, case), verified)]


def _figures(lines: Sequence[tuple[str, str, str]]) -> None:
    width = max((len(value) for _, value, _ in lines), default=0)
    for label, value, remark in lines:
        say(f"{label:<14}{value:>{width}}  {remark}".rstrip(), "bold" if label in ("Total", "Gap") else "")


def _picture(result: "CheckResult") -> None:
    """A row a unit and a character an hour. Units that do the same share a row when there are many."""
    on_mark, off_mark = "█·" if "utf" in (sys.stdout.encoding or "").lower() else "#."
    hours = min(result.case.hours, _MOST_HOURS)
    faults = {(violation.unit, violation.hour) for violation in result.violations}
    rows: dict[tuple[str, str], list[str]] = {}
    merge = len(result.case.units) > _MOST_ROWS // 2
    for name, status in (result.schedule.commitment or {}).items():
        marks = ("x" if (name, t) in faults else on_mark if on else off_mark for t, on in enumerate(status[:hours], 1))
        rows.setdefault(("".join(marks), "" if merge else name), []).append(name)
    lines = [(plain(names[0])[:24] + (f" +{len(names) - 1}" if names[1:] else ""), m) for (m, _), names in rows.items()]
    if len(lines) > _MOST_ROWS:
        lines.sort(key=lambda line: "x" not in line[1])
    hidden, lines = lines[_MOST_ROWS:], lines[:_MOST_ROWS]
    system = "".join("x" if (None, t) in faults else " " for t in range(1, hours + 1)).rstrip()
    ruler = "".join(f"{t:<6}" for t in range(1, hours + 1, 6)).rstrip()
    lines = [("hour", ruler), *lines, *([("system", system)] if system else [])]
    width = max(cell_len(label) for label, _ in lines)
    for label, marks_text in lines:
        say(f"{label}{' ' * (width - cell_len(label))}  {marks_text}")
    legend = [f"{on_mark} on", f"{off_mark} off"]
    legend += ["x violation"] * (not result.feasible) + ["+n: n more units alike"] * (
        len(rows) < len(result.case.units)
    )
    legend += [f"{len(hidden):,} more rows not shown"] * bool(hidden)
    legend += [f"first {hours} of {result.case.hours:,} hours"] * (hours < result.case.hours)
    say(", ".join(legend), "dim")
