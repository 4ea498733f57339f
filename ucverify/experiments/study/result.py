"""The paper's tables, with our figures beside the printed ones."""

from dataclasses import dataclass, field
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from ucverify.cases.paper import COSTS, SOURCE, PrintedRow, printed_rows
from ucverify.errors import InputError
from ucverify.experiments.audit.result import AuditTable
from ucverify.experiments.bench.result import BenchResult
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
    """`swarms` holds the four swarms' trials, `others` those of Table 2's other families, `audit` the printed costs."""

    swarms: BenchResult = field(repr=False)
    others: BenchResult | None = field(repr=False)
    audit: AuditTable = field(repr=False)

    @property
    def parts(self) -> tuple[BenchResult, ...]:
        return (self.swarms,) if self.others is None else (self.swarms, self.others)

    def table(self, number: int) -> Table:
        """Table 2, 3 or 4: the printed figures and ours side by side, with their gaps to the proved optimum."""
        if number not in TITLES:
            raise InputError(f"table: the study has Tables 2, 3 and 4, not {number!r}")
        rows = (row for row in printed_rows() if row.table == number and row.case in self.swarms.lower_bounds)
        return Table(_COLUMNS, tuple(map(self._line, rows)))

    def notes(self, number: int) -> list[str]:
        """What is wrong with the printed figures of a table."""
        return [
            f"{row['method']}, {row['units']} units: {row['note']}" for row in self.table(number).rows if row["note"]
        ]

    def to_frame(self, number: int = 4) -> "pd.DataFrame":
        return self.table(number).to_frame()

    def to_dict(self) -> dict[str, Any]:
        tables = {
            str(number): [
                {key: float(value) if isinstance(value, Decimal) else value for key, value in row.items()}
                for row in self.table(number).rows
            ]
            for number in TITLES
        }
        impossible = [row.to_dict() for row in self.audit.impossible]
        return {"source": SOURCE, "tables": tables, "impossible": impossible, **self.swarms.to_dict()}

    def _line(self, row: PrintedRow) -> dict[str, Any]:
        rows = {(ours.case, ours.method): ours for part in self.parts for ours in part.rows}
        ours = rows.get((row.case, row.method.lower()))
        verdicts = {(result.case, result.cost): result for result in self.audit.rows}
        judged = {key: verdicts[row.case, getattr(row, key)] for key in COSTS if getattr(row, key) is not None}
        notes = [f"printed {key} impossible" for key, result in judged.items() if result.verdict == "impossible"]
        notes += [
            f"printed {key} is optimal on {r.other_convention}" for key, r in judged.items() if r.other_convention
        ]
        if row.mean is not None and row.worst is not None and row.mean > row.worst:
            notes.append("printed mean above worst")
        if ours and ours.feasible < ours.trials:
            notes.append(f"{ours.trials - ours.feasible} of our trials failed")
        return {
            "units": row.units,
            "method": row.method,
            **{f"printed_{key}": getattr(row, key) for key in (*COSTS, "seconds")},
            "printed_mean_gap": judged["mean"].gap if "mean" in judged else None,
            **{key: ours and getattr(ours, key) for key in (*COSTS, "mean_gap", "seconds")},
            "optimum": judged["best"].upper_bound,
            "note": "; ".join(notes) or None,
        }
