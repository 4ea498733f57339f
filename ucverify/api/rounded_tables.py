"""Notice when a schedule fails only because its outputs were rounded for print."""

from collections.abc import Sequence
from math import ceil, floor, log10

import numpy as np

from ucverify.api.completion import complete
from ucverify.case import Case, Floats
from ucverify.checker import Violation, verify
from ucverify.dispatch import dispatch
from ucverify.scale import scale_of
from ucverify.schedule import Schedule
from ucverify.spelling import spelt
from ucverify.tolerances import tolerances_of

_IN_HOURS = ("min_up", "min_down", "must_run")
_COARSEST_STEP = 0.1  # as a share of the peak; a microgrid's zeros are not outputs rounded to 1 MW


def rounding_note(case: Case, given: Schedule, power: Floats, violations: Sequence[Violation]) -> str | None:
    """A note with the tolerance that would accept the schedule, if rounding explains every violation."""
    tolerances = tolerances_of(case)
    step = _printed_step(case, power)
    breaches = [violation for violation in violations if violation.constraint != "claimed_cost"]
    if step is None or any(breach.constraint in _IN_HOURS for breach in breaches):
        return None
    # Each figure can be off by half a step, and a sum by that for each of its terms.
    if any(b.amount > _figures_in(b, power) * step / 2 + tolerances.arithmetic for b in breaches):
        return None
    enough = _up_to_one_digit(max(breach.amount for breach in breaches))
    on = complete(case, given, enough).on
    if not verify(case, on, power, enough).feasible:
        return None
    if not verify(case, on, dispatch(case, on), tolerances.strict).feasible:
        return None
    wider = spelt(python=f"tolerance={enough:g}", shell=f"--tolerance {enough:g}")
    return f"Rounding to {step:g} MW could explain every violation: {wider} would accept this schedule."


def _printed_step(case: Case, power: Floats) -> float | None:
    """The MW of the last decimal that the outputs use, if they look rounded."""
    tolerances = tolerances_of(case)
    for decimals in range(round(-log10(tolerances.strict)) + 1):
        step = 10.0**-decimals
        fits = np.abs(power - power.round(decimals)).max() < tolerances.arithmetic
        if fits and step <= _COARSEST_STEP * scale_of(case).peak:
            return step
    return None


def _figures_in(breach: Violation, power: Floats) -> int:
    """How many outputs enter the rule that was broken."""
    if breach.unit is None:
        return int(np.count_nonzero(power[:, (breach.hour or 1) - 1]))
    return 2 if breach.constraint.startswith("ramp") else 1


def _up_to_one_digit(value: float) -> float:
    digit = 10.0 ** floor(log10(value))
    return float(f"{ceil(value / digit - 1e-6) * digit:.1g}")
