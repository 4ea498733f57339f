"""Fill in what a schedule leaves out."""

from ucverify.case import Bools, Case, Floats
from ucverify.checker import running
from ucverify.dispatch import dispatch
from ucverify.schedule import Schedule


def complete(case: Case, schedule: Schedule, tolerance: float | None = None) -> tuple[Bools, Floats]:
    """Both tables of a schedule that may have only one."""
    on, power = schedule.arrays(case)
    if on is not None:
        return on, dispatch(case, on) if power is None else power
    assert power is not None
    return running(case, power, tolerance), power
