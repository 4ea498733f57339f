"""The paper's tables, with our figures beside the printed ones."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from ucverify.cases.paper import COSTS, SOURCE, PrintedRow, printed_rows
from ucverify.errors import InputError
from ucverify.experiments.audit.result import AuditResult, AuditTable
from ucverify.experiments.bench.result import BenchResult
from ucverify.experiments.bench.rows import BenchRow
from ucverify.experiments.tables import Column, Table

if TYPE_CHECKING:
    import pandas as pd

TITLES = {
    2: "Table 2. BCSO and other algorithms on 10 units",
    3: "Table 3. BCSO by size",
    4: "Table 4. The four swarms by size",
}

_COLUMNS = (
    Column("units", "Units", "count"),
    Column("method", "Method"),
    Column("printed_best", "Printed best", "printed"),
    Column("printed_mean", "mean", "printed"),
    Column("printed_worst", "worst", "printed"),
    Column("printed_mean_gap", "mean gap", "gap"),
    Column("printed_seconds", "s", "printed"),
    Column("best", "Our best", "money"),
    Column("mean", "mean", "money"),
    Column("worst", "worst", "money"),
    Column("mean_gap", "mean gap", "gap"),
    Column("seconds", "s", "seconds"),
    Column("optimum", "Optimum", "money"),
    Column("note", "Note"),
)


@dataclass(frozen=True, kw_only=True)
class Study:
    """The BCSO paper's study, run again.

    Attributes:
        swarms: The trials of BCSO, BPSO, BLPSO and NBPSO on each size.
        others: The trials of Table 2's other families on 10 units, or None if they did not run.
        audit: The audit of every cost that the paper prints.
    """

    swarms: BenchResult = field(repr=False)
    others: BenchResult | None = field(repr=False)
    audit: AuditTable = field(repr=False)

    @property
    def parts(self) -> tuple[BenchResult, ...]:
        """`swarms`, and `others` if they ran."""
        if self.others is None:
            return (self.swarms,)
        return self.swarms, self.others

    def table(self, number: int) -> Table:
        """The printed figures and ours side by side, with their gaps to the proved optimum.

        Args:
            number: The table's number in the paper: 2, 3 or 4.

        Raises:
            InputError: For any other number.
        """
        if number not in TITLES:
            raise InputError(f"table: the study has Tables 2, 3 and 4, not {number!r}")
        lines = [
            _line(printed, self._our_row(printed), self._audits(printed))
            for printed in printed_rows()
            if printed.table == number and printed.case in self.swarms.lower_bounds
        ]
        return Table(_COLUMNS, tuple(lines))

    def notes(self, number: int) -> list[str]:
        """What is wrong with the printed figures of a table.

        Args:
            number: The table's number in the paper: 2, 3 or 4.
        """
        noted = [line for line in self.table(number).rows if line["note"]]
        return [f"{line['method']}, {line['units']} units: {line['note']}" for line in noted]

    def to_frame(self, number: int = 4) -> "pd.DataFrame":
        """A table as a pandas frame.

        Args:
            number: The table's number in the paper: 2, 3 or 4.
        """
        return self.table(number).to_frame()

    def to_dict(self) -> dict[str, Any]:
        """What `ucverify reproduce --json` prints: the tables, the impossible costs, and `swarms`."""
        tables = {str(number): list(map(_with_floats, self.table(number).rows)) for number in TITLES}
        return {
            "source": SOURCE,
            "tables": tables,
            "impossible": [row.to_dict() for row in self.audit.impossible],
            **self.swarms.to_dict(),
        }

    def _our_row(self, printed: PrintedRow) -> BenchRow | None:
        for part in self.parts:
            for row in part.rows:
                if row.case == printed.case and row.method == printed.method.lower():
                    return row
        return None

    def _audits(self, printed: PrintedRow) -> dict[str, AuditResult]:
        """Of the row's best, mean and worst cost, as far as they are printed."""
        by_cost = {result.cost: result for result in self.audit.rows if result.case == printed.case}
        costs = {statistic: getattr(printed, statistic) for statistic in COSTS}
        return {statistic: by_cost[cost] for statistic, cost in costs.items() if cost is not None}


def _line(printed: PrintedRow, ours: BenchRow | None, audits: Mapping[str, AuditResult]) -> dict[str, object]:
    line: dict[str, object] = {
        "units": printed.units,
        "method": printed.method,
        "printed_best": printed.best,
        "printed_mean": printed.mean,
        "printed_worst": printed.worst,
        "printed_seconds": printed.seconds,
        "printed_mean_gap": audits["mean"].gap if "mean" in audits else None,
    }
    for key in ("best", "mean", "worst", "mean_gap", "seconds"):
        line[key] = None if ours is None else getattr(ours, key)
    line["optimum"] = audits["best"].upper_bound
    line["note"] = "; ".join(_notes(printed, ours, audits)) or None
    return line


def _notes(printed: PrintedRow, ours: BenchRow | None, audits: Mapping[str, AuditResult]) -> Iterator[str]:
    for statistic, audit in audits.items():
        if audit.verdict == "impossible":
            yield f"printed {statistic} impossible"
    for statistic, audit in audits.items():
        if audit.other_convention:
            yield f"printed {statistic} is optimal on {audit.other_convention}"
    if printed.mean is not None and printed.worst is not None and printed.mean > printed.worst:
        yield "printed mean above worst"
    if ours is not None and ours.feasible < ours.trials:
        yield f"{ours.trials - ours.feasible} of our trials failed"


def _with_floats(line: Mapping[str, object]) -> dict[str, object]:
    return {key: float(value) if isinstance(value, Decimal) else value for key, value in line.items()}
