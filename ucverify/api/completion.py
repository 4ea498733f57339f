"""Fill in what a schedule leaves out, and price its commitment without any tolerance."""

from ucverify.case import Bools, Case, Floats
from ucverify.checker import running, verify
from ucverify.dispatch import dispatch
from ucverify.schedule import Schedule
from ucverify.tolerances import tolerances_of


def complete(case: Case, schedule: Schedule, tolerance: float | None = None) -> tuple[Bools, Floats]:
    """Both tables of a schedule that may have only one."""
    on, power = schedule.arrays(case)
    if on is not None:
        return on, dispatch(case, on) if power is None else power
    assert power is not None
    return running(case, power, tolerance), power


def exact_cost(case: Case, on: Bools, dispatched: Floats | None = None) -> float | None:
    """The cost of a commitment's best dispatch, or None if no dispatch meets every limit exactly.

    Pass that dispatch if it is at hand. Raises `NoAnswerError` if the dispatch LP fails.
    """
    power = dispatch(case, on) if dispatched is None else dispatched
    verdict = verify(case, on, power, tolerances_of(case).exact)
    return verdict.cost.total if verdict.feasible else None
