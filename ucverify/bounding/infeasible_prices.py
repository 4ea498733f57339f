"""Prices whose floor is above the dearest possible schedule prove, without a solver, that there is none."""

import numpy as np

from ucverify.case import Case
from ucverify.checker import dearest, floor_at
from ucverify.reference import Prices
from ucverify.tolerances import tolerances_of
from ucverify.wording import hours_in_words

_AMPLIFIED = 1000.0  # prices that prove a conflict prove it at any larger size, where costs matter less


def proves_infeasible(case: Case, lower_bound: float) -> bool:
    most = dearest(case)
    return lower_bound > most + tolerances_of(case).rounding(most)


def explain_by_prices(case: Case, prices: Prices) -> str:
    """The verdict, with the hour whose price runs highest, and the others whose prices the proof needs."""
    highest_first = np.argsort(-np.abs(prices.table()).max(axis=0), kind="stable")
    count = 1
    while count < case.hours and not _prove_it(case, prices, highest_first[:count].tolist()):
        count = count + 1 if count < 4 else 2 * count
    worst, *others = (hour + 1 for hour in highest_first[:count].tolist())
    together = f", together with {hours_in_words(sorted(others), case.step)}" if others else ""
    failure = "demand and reserve cannot be met"
    if prices.lines or prices.storage:
        failure += " within the limits of the lines and stores"
    return (
        f"No schedule exists: {failure} in {case.step} {worst}{together}. Hourly prices give a "
        f"floor above {tolerances_of(case).money(dearest(case))}, the most that any schedule could cost "
        "(verified by the checker, without a solver)."
    )


def _prove_it(case: Case, prices: Prices, hours: list[int]) -> bool:
    weight = _AMPLIFIED * np.isin(np.arange(case.hours), hours)
    return proves_infeasible(case, floor_at(case, prices.times(weight)))
