"""What the gate found, as a table, JSON or JUnit XML."""

from dataclasses import asdict, dataclass, field
from typing import TYPE_CHECKING, Any
from xml.etree import ElementTree

from ucverify.errors import true_with_a_warning
from ucverify.experiments.bench.notes import tolerance_notes
from ucverify.experiments.bench.result import BenchResult
from ucverify.experiments.gate.rules import GateRow
from ucverify.experiments.tables import Column, Table, printable
from ucverify.experiments.trials.significance import ALPHA

if TYPE_CHECKING:
    import pandas as pd

_NOT_GATED = "the baseline has no feasible trial, so this row gates nothing"
_COLUMNS = (
    Column("case", "Case"),
    Column("method", "Method"),
    Column("feasible_before", "Feasible before", "count"),
    Column("feasible", "now", "count"),
    Column("mean_before", "Mean before", "money"),
    Column("mean", "now", "money"),
    Column("mean_gap_before", "Gap before", "gap"),
    Column("mean_gap", "now", "gap"),
    Column("p_value", "p", "chance"),
    Column("verdict", "Verdict"),
)


@dataclass(frozen=True, kw_only=True)
class RegressResult:
    """A row for each case and stored method. `current` holds today's trials."""

    rows: tuple[GateRow, ...]
    max_gap: float | None
    min_effect: float
    current: BenchResult = field(repr=False)

    def __bool__(self) -> bool:
        return self.passed or true_with_a_warning("This solver got WORSE", "`.passed`")

    @property
    def passed(self) -> bool:
        return all(row.passed for row in self.rows)

    @property
    def findings(self) -> list[str]:
        """One sentence for each way in which the solver got worse."""
        return [printable(f"{row.case}, {_label(row)}: {reason}") for row in self.rows for reason in row.reasons]

    @property
    def notes(self) -> list[str]:
        """Warnings: of rows that gate nothing, of today's use of the tolerance, and of bounds that were dropped."""
        today = self.current
        notes = [f"{row.case}, {_label(row)}: {_NOT_GATED}." for row in self.rows if not row.gated]
        notes += today.remarks
        for (case, _), trials in today.groups.items():
            notes += tolerance_notes(today.experiment.case_named(case), trials, today.lower_bounds.get(case))
        return [printable(note) for note in notes]

    def table(self) -> Table:
        shown = (
            asdict(row) | {"method": _label(row), "verdict": _verdict(row), "decimals": self.current.decimals(row.case)}
            for row in self.rows
        )
        return Table(_COLUMNS, tuple(shown))

    def to_frame(self) -> "pd.DataFrame":
        import pandas as pd

        return pd.DataFrame(map(asdict, self.rows))

    def to_dict(self) -> dict[str, Any]:
        limits = {"max_gap": self.max_gap, "min_effect": self.min_effect, "alpha": ALPHA}
        return {"passed": self.passed, "rows": [asdict(row) for row in self.rows], **limits, "notes": self.notes}

    def to_junit(self) -> str:
        """JUnit XML, with a test for each row."""
        failures = sum(not row.passed for row in self.rows)
        totals = {"name": "ucverify regress", "tests": str(len(self.rows)), "failures": str(failures), "errors": "0"}
        root = ElementTree.Element("testsuites", totals)
        suite = ElementTree.SubElement(root, "testsuite", totals)
        for row in self.rows:
            names = {"classname": printable(_label(row)), "name": printable(row.case), "time": f"{row.seconds:.3f}"}
            test = ElementTree.SubElement(suite, "testcase", names)
            if reasons := [printable(reason) for reason in row.reasons]:
                ElementTree.SubElement(test, "failure", message=reasons[0], type="regression").text = "\n".join(reasons)
            elif not row.gated:
                ElementTree.SubElement(test, "skipped", message=_NOT_GATED)
        ElementTree.indent(root)
        return ElementTree.tostring(root, encoding="utf-8", xml_declaration=True).decode() + "\n"  # type: ignore[no-any-return]


def _label(row: GateRow) -> str:
    return row.method if row.method == row.baseline else f"{row.method} against {row.baseline}"


def _verdict(row: GateRow) -> str:
    if not row.passed:
        return "WORSE"
    return "ok" if row.gated else "NOT GATED"
