"""Prices whose floor is above the dearest possible schedule prove, without a solver, that there is none."""

from dataclasses import astuple

import numpy as np

from ucverify.case import Case, Floats
from ucverify.checker import dearest, floor
from ucverify.reference import Prices
from ucverify.tolerances import tolerances_of
from ucverify.wording import hours_in_words

_AMPLIFIED = 1000.0  # prices that prove a conflict prove it at any larger size, where costs matter less


def proves_infeasible(case: Case, lower_bound: float) -> bool:
    most = dearest(case)
    return lower_bound > most + tolerances_of(case).rounding(most)


def explain_by_prices(case: Case, prices: Prices) -> str:
    """The verdict, with the hour whose price runs highest, and the others whose prices the proof needs."""
    table = np.array([series for series in astuple(prices) if series is not None])
    highest_first = np.argsort(-np.abs(table).max(axis=0), kind="stable")
    count = 1
    while count < case.hours and not _prove_it(case, table, highest_first[:count].tolist()):
        count = count + 1 if count < 4 else 2 * count
    worst, *others = (hour + 1 for hour in highest_first[:count].tolist())
    together = f", together with {hours_in_words(sorted(others))}" if others else ""
    return (
        f"No schedule exists: demand and reserve cannot be met in hour {worst}{together}. Hourly prices give a "
        f"floor above {tolerances_of(case).money(dearest(case))}, the most that any schedule could cost "
        "(verified by the checker, without a solver)."
    )


def _prove_it(case: Case, prices: Floats, hours: list[int]) -> bool:
    weight = _AMPLIFIED * np.isin(np.arange(case.hours), hours)
    return proves_infeasible(case, floor(case, *(prices * weight)))
