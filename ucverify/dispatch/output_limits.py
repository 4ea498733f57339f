"""What a commitment alone says of each unit's output above minimum."""

import numpy as np

from ucverify.case import Bools, Case, Floats


class OutputLimits:
    """Arrays are units by hours, or one column for a unit's own data.

    Attributes:
        carries_on: Where a unit is on, and was so in the hour before, within the horizon.
        ceiling: The most output plus deliverable reserve.
        lowest: The least output.
        highest: The most output.
    """

    def __init__(self, case: Case, on: Bools) -> None:
        def field(name: str) -> Floats:
            values = [getattr(unit, name) for unit in case.units]
            return np.array([np.inf if value is None else value for value in values], dtype=float)[:, None]

        self.p_min = field("p_min")
        self.span = field("p_max") - self.p_min
        self.ramp_up = field("ramp_up")
        self.ramp_down = field("ramp_down")
        has_history = np.isfinite(field("initial_hours"))
        was_on = np.hstack([np.where(has_history, field("initial_hours") > 0, on[:, :1]), on[:, :-1]])
        first_of_run = on & ~was_on
        last_of_run = on & np.hstack([~on[:, 1:], np.zeros_like(on[:, :1])])
        self.carries_on = on & was_on & (np.arange(case.hours) > 0)

        initial = field("initial_power") - self.p_min
        from_initial = np.logical_and.accumulate(on & was_on, axis=1) & np.isfinite(initial)
        initial = np.where(from_initial[:, :1], initial, 0.0)
        ramped_down = initial - self.ramp_down * np.arange(1, case.hours + 1)
        self.lowest = np.where(from_initial, np.maximum(ramped_down, 0.0), 0.0)

        at_switches = case.ramp_rule == "above_minimum"
        ceiling = np.where(first_of_run, field("startup_limit") - self.p_min, np.inf)
        ceiling = np.minimum(ceiling, np.where(first_of_run & at_switches, self.ramp_up, np.inf))
        ceiling = np.minimum(ceiling, np.where(last_of_run, field("shutdown_limit") - self.p_min, np.inf))
        ceiling[:, :1] = np.minimum(ceiling[:, :1], np.where(from_initial[:, :1], initial + self.ramp_up, np.inf))
        # Where a unit cannot obey its own limits, it stays as low as it can and the checker reports it.
        self.ceiling = np.maximum(np.minimum(ceiling, self.span), self.lowest)
        highest = np.minimum(self.ceiling, np.where(last_of_run & at_switches, self.ramp_down, np.inf))
        self.highest = np.maximum(highest, self.lowest)
