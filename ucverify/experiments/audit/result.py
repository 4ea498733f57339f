"""What an audit says of one cost, or of a table of them."""

from collections import Counter
from dataclasses import asdict, dataclass, field
from decimal import Decimal
from typing import TYPE_CHECKING, Any, Literal

from ucverify.errors import true_with_a_warning
from ucverify.experiments.tables import Column, Table

if TYPE_CHECKING:
    import pandas as pd

Verdict = Literal["impossible", "optimal", "possible"]
_COLUMNS = (
    Column("case", "Case"),
    Column("label", "Claim"),
    Column("cost", "Cost", "printed"),
    Column("lower_bound", "Lower bound", "money"),
    Column("gap", "Gap", "gap"),
    Column("verdict", "Verdict"),
    Column("note", "Note"),
)


@dataclass(frozen=True, kw_only=True)
class AuditResult:
    """`gap` is negative for a cost below the bound. `upper_bound` is the cost of the best schedule known."""

    case: str
    label: str
    cost: Decimal
    verdict: Verdict
    lower_bound: float | None
    upper_bound: float | None
    gap: float | None
    other_convention: str | None
    """The bundled case, with the other hot-start convention, of which this cost is the optimum."""
    note: str | None
    decimals: int = field(default=2, repr=False)
    """How many of them show the case's costs."""

    def __bool__(self) -> bool:
        return self.verdict != "impossible" or true_with_a_warning("This cost is IMPOSSIBLE", "`.verdict`")

    def to_dict(self) -> dict[str, Any]:
        shown = {key: value for key, value in asdict(self).items() if key != "decimals"}
        return shown | {"cost": float(self.cost)}


@dataclass(frozen=True)
class AuditTable:
    rows: tuple[AuditResult, ...]

    def __bool__(self) -> bool:
        return not self.impossible or true_with_a_warning("A cost in this table is IMPOSSIBLE", "`.impossible`")

    @property
    def impossible(self) -> tuple[AuditResult, ...]:
        return tuple(row for row in self.rows if row.verdict == "impossible")

    def table(self) -> Table:
        return Table(_COLUMNS, tuple(map(asdict, self.rows)))

    def to_frame(self) -> "pd.DataFrame":
        return self.table().to_frame()

    def to_dict(self) -> dict[str, Any]:
        counts = Counter(row.verdict for row in self.rows)
        verdicts: tuple[Verdict, ...] = ("impossible", "optimal", "possible")
        return {"rows": [row.to_dict() for row in self.rows], **{verdict: counts[verdict] for verdict in verdicts}}
