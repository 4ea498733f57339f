"""What is proved of a case's optimum, and what follows for a printed cost."""

from dataclasses import dataclass, replace
from decimal import Decimal

from ucverify.bounding.gaps import is_below
from ucverify.case import Case
from ucverify.experiments.audit.result import AuditVerdict
from ucverify.tolerances import tolerances_of


@dataclass(frozen=True)
class Bracket:
    """The interval in which a case's optimum lies.

    Attributes:
        case: The case.
        lower: A lower bound, or None if the case has no schedule at all.
        upper: The cost of the best schedule known, if there is one.
        remark: What a reader must know of where the bounds come from.
    """

    case: Case
    lower: float | None
    upper: float | None
    remark: str | None = None

    def verdict(self, cost: Decimal) -> AuditVerdict:
        """A cost is allowed one unit of its last digit, since authors both round and truncate."""
        last_digit = Decimal(1).scaleb(int(cost.as_tuple().exponent))
        least = float(cost - last_digit)
        most = float(cost + last_digit)
        if self.lower is None or is_below(self.case, most, self.lower):
            return "impossible"
        if self.upper is None or is_below(self.case, self.upper, least):
            return "possible"
        proved_to_the_cent = self.upper - self.lower <= tolerances_of(self.case).cent
        covers_bracket = least <= self.lower and self.upper <= most
        return "optimal" if proved_to_the_cent or covers_bracket else "possible"

    def leaves_open(self, cost: Decimal) -> bool:
        """Whether a tighter bound could change the verdict."""
        if self.verdict(cost) != "possible":
            return False
        if self.upper is None:
            return True
        tightest = replace(self, lower=self.upper)
        return tightest.verdict(cost) != "possible"
