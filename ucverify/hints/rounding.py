"""Notice when a schedule fails only because its outputs were rounded for print."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from math import ceil, floor, log10

import numpy as np

from ucverify.case import Bools, Case, Floats
from ucverify.checker import Violation, passes
from ucverify.checker.power_flow import flow_sensitivity, wiring
from ucverify.checker.storage import store_data
from ucverify.completion import complete
from ucverify.dispatch import within_limits
from ucverify.errors import InputError, NoAnswerError
from ucverify.scale import scale_of
from ucverify.schedule import Schedule
from ucverify.spelling import spelt
from ucverify.tolerances import tolerances_of

STATUS_RULES = frozenset({"min_up", "min_down", "must_run", "fixed_status"})
"""Those that no output mends."""

_LEVEL_RULES = ("storage_level", "storage_cycle")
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
    if step is None:
        return False
    in_a_level = _figures_in_levels(case, power).max(initial=0.0)
    return passes(case, on, power, step * max(np.count_nonzero(power, axis=0).max(), in_a_level, 2) / 2)


def rounding_of(case: Case, given: Schedule, power: Floats, violations: Sequence[Violation]) -> Rounding | None:
    """None unless rounding explains every violation."""
    tolerances = tolerances_of(case)
    step = _printed_step(case, power)
    breaches = [violation for violation in violations if violation.constraint != "claimed_cost"]
    if step is None or any(breach.constraint in STATUS_RULES for breach in breaches):
        return None
    if not is_within_rounding(case, power, breaches):
        return None
    enough = _up_to_one_digit(max(breach.amount for breach in breaches))
    on = complete(case, given, enough).on
    if not passes(case, on, power, enough):
        return None
    try:
        exact = within_limits(case, on)
    except (InputError, NoAnswerError):  # a verdict must not be lost to a guess that cannot be tried
        return None
    if exact is None or not passes(case, on, exact, tolerances.strict):
        return None
    return Rounding(step=step, tolerance=enough, on=on)


def is_within_rounding(case: Case, power: Floats, breaches: Sequence[Violation]) -> bool:
    """Each figure can be off by half a step, and a sum by that for each of its terms."""
    step = _printed_step(case, power)
    if step is None:
        return not breaches
    figures = _Figures(case, power)
    noise = tolerances_of(case).arithmetic
    return all(breach.amount <= figures.behind(breach) * step / 2 + noise for breach in breaches)


def _printed_step(case: Case, power: Floats) -> float | None:
    """The MW of the last decimal that the outputs use, if they look rounded."""
    tolerances = tolerances_of(case)
    for decimals in range(round(-log10(tolerances.strict)) + 1):
        step = 10.0**-decimals
        fits = np.abs(power - power.round(decimals)).max() < tolerances.arithmetic
        if fits and step <= _COARSEST_STEP * scale_of(case).peak:
            return step
    return None


class _Figures:
    """How many rounded figures enter a rule, each with the factor that it has there. A 0 is taken as exact."""

    def __init__(self, case: Case, power: Floats) -> None:
        self._case = case
        self._power = power

    def behind(self, breach: Violation) -> float:
        t = (breach.hour or 1) - 1
        if breach.unit is None:
            return float(np.count_nonzero(self._power[:, t]))
        if breach.constraint == "line_limit":
            return float(self._in_flows[breach.unit][t])
        if breach.constraint in _LEVEL_RULES:
            return float(self._in_levels[breach.unit][t])
        return 2 if breach.constraint.startswith("ramp") else 1

    @cached_property
    def _in_flows(self) -> dict[str, Floats]:
        network = self._case.network
        assert network is not None
        ends = wiring(self._case)
        at_buses = np.zeros((len(network.buses), self._case.hours))
        np.add.at(at_buses, ends.bus, np.abs(ends.factor) * (self._power[ends.row] != 0))
        in_flows = np.abs(flow_sensitivity(network).to_injection) @ at_buses
        return {line.name: row for line, row in zip(network.lines, in_flows, strict=True)}

    @cached_property
    def _in_levels(self) -> dict[str, Floats]:
        """A cyclic store's first level follows from all its steps, and so does each after it."""
        rows = zip(self._case.storage, _figures_in_levels(self._case, self._power), strict=True)
        return {store.name: np.full_like(row, row[-1]) if store.initial_level is None else row for store, row in rows}


def _figures_in_levels(case: Case, power: Floats) -> Floats:
    """Stores by steps: the errors add up from step to step."""
    rows = case.rows
    charges = (power[rows.charge] != 0) * store_data(case, "charge_efficiency")
    discharges = (power[rows.discharge] != 0) / store_data(case, "discharge_efficiency")
    return np.cumsum(case.durations * (charges + discharges + (power[rows.spill] != 0)), axis=1)


def _up_to_one_digit(value: float) -> float:
    digit = 10.0 ** floor(log10(value))
    return float(f"{ceil(value / digit - 1e-6) * digit:.1g}")
