"""A tool's objective as a claimed cost."""

from decimal import Decimal
from math import isfinite

from ucverify.case import Case
from ucverify.errors import InputError
from ucverify.tolerances import CENT, tolerances_of


def claim_of(objective: float, case: Case | None) -> Decimal:
    """Rounded to the case's cent. A claim is judged to its last digit, and a solver's further digits are noise."""
    if not isfinite(objective):
        raise InputError(f"the objective must be a finite amount of money, not {objective}")
    decimals = -Decimal(str(CENT)).adjusted() if case is None else tolerances_of(case).decimals
    return Decimal(f"{round(objective, decimals) + 0.0:.{decimals}f}")
