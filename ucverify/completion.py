"""Fill in what a schedule leaves out."""

from ucverify.case import Case
from ucverify.checker import running
from ucverify.dispatch import dispatch
from ucverify.schedule import Dispatched, Schedule


def complete(case: Case, schedule: Schedule, tolerance: float | None = None) -> Dispatched:
    """Both tables of a schedule that may have only one."""
    on, power = schedule.arrays(case)
    if on is None:
        assert power is not None
        return Dispatched(running(case, power, tolerance), power)
    return Dispatched(on, dispatch(case, on) if power is None else power)
