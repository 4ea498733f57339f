"""Apply every rule to a schedule, price it, and judge its claimed cost."""

from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from ucverify.case import Bools, Case, Floats
from ucverify.checker.operation import Operation, column
from ucverify.checker.pricing import Cost, price
from ucverify.checker.rules import RULES, Violation, Violations
from ucverify.errors import InputError

TOLERANCE = 0.01
"""MW by which a user's schedule may miss a limit, by default."""
STRICT = 1e-6
"""MW by which our own schedules may."""

# In floating point 700.01 - 700 can exceed 0.01, and 1.1 * 900 exceeds 990.
_ARITHMETIC = 1e-9


@dataclass(frozen=True)
class Verdict:
    feasible: bool
    cost: Cost
    violations: tuple[Violation, ...]


def verify(
    case: Case, on: Bools, power: Floats, tolerance: float = TOLERANCE, claimed_cost: Decimal | None = None
) -> Verdict:
    """Judge units-by-hours arrays; `power` has the renewables last. A wrong claim leaves a schedule feasible."""
    if not 0 <= tolerance < np.inf:
        raise InputError(f"tolerance: must be a finite number of MW, 0 or more, not {tolerance}")
    if on.shape != (len(case.units), case.hours) or power.shape != (len(case.names), case.hours):
        raise InputError(f"tables of shape {on.shape} and {power.shape} do not fit {case!r}")
    if not np.isin(on, (0, 1)).all() or not np.isfinite(power).all():
        raise InputError("a status must be 0 or 1, and an output must be a finite number")
    op = Operation(case, on.astype(bool), power.astype(float))
    breaches = [violation for rule in RULES for violation in rule(op, tolerance + _ARITHMETIC)]
    breaches.sort(key=lambda violation: violation.hour or 0)
    cost = price(op)
    return Verdict(not breaches, cost, (*breaches, *_claim(claimed_cost, cost.total)))


def running(case: Case, power: Floats, tolerance: float) -> Bools:
    """A unit is on where it produces: more than noise, which a wide tolerance must not stretch over a small unit."""
    noise = np.minimum(tolerance, np.maximum(column(case, "p_min") / 2, STRICT))
    return power[: len(case.units)] > noise


def _claim(claimed: Decimal | None, cost: float) -> Violations:
    """A claim holds if it is within one unit of its last digit: authors both round and truncate."""
    if claimed is None:
        return
    decimals = max(0, -int(claimed.as_tuple().exponent))
    miss = abs(float(claimed) - cost)
    if miss >= max(10.0**-decimals * (1 - 1e-6), 1e-9 * abs(cost)):
        side = "below" if float(claimed) < cost else "above"
        shown = min(max(decimals, 2), 9)
        text = f"The claimed cost of {claimed:,f} $ is {miss:,.{shown}f} $ {side} the true {cost:,.{shown}f} $"
        yield Violation("claimed_cost", None, None, miss, text)
