"""Notice when a schedule fails only because its outputs were rounded for print."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil, floor, log10

import numpy as np

from ucverify.case import Bools, Case, Floats
from ucverify.checker import Violation, passes
from ucverify.completion import complete
from ucverify.dispatch import within_limits
from ucverify.scale import scale_of
from ucverify.schedule import Schedule
from ucverify.spelling import spelt
from ucverify.tolerances import tolerances_of

_IN_HOURS = ("min_up", "min_down", "must_run")
_COARSEST_STEP = 0.1  # as a share of the peak; a microgrid's zeros are not outputs rounded to 1 MW


@dataclass(frozen=True, kw_only=True)
class Rounding:
    """Outputs printed to `step` MW pass with this `tolerance`, under which the units are `on`."""

    step: float
    tolerance: float
    on: Bools

    @property
    def note(self) -> str:
        wider = spelt(python=f"tolerance={self.tolerance:g}", shell=f"--tolerance {self.tolerance:g}")
        return f"Rounding to {self.step:g} MW could explain every violation: {wider} would accept this schedule."


def could_be_rounding(case: Case, on: Bools, power: Floats) -> bool:
    """A quick test, which every schedule that `rounding_of` accepts passes."""
    step = _printed_step(case, power)
    return step is not None and passes(case, on, power, step * max(len(power) / 2, 1))


def rounding_of(case: Case, given: Schedule, power: Floats, violations: Sequence[Violation]) -> Rounding | None:
    """None unless rounding explains every violation."""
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
    if not passes(case, on, power, enough):
        return None
    exact = within_limits(case, on)
    if exact is None or not passes(case, on, exact, tolerances.strict):
        return None
    return Rounding(step=step, tolerance=enough, on=on)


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
