"""Prices whose floor is above the dearest possible schedule prove, without a solver, that there is none."""

import numpy as np

from ucverify.case import Case, Floats
from ucverify.checker import dearest, floor
from ucverify.errors import hours_in_words
from ucverify.tolerances import tolerances_of


def proves_infeasible(case: Case, lower_bound: float) -> bool:
    most = dearest(case)
    return lower_bound > most + tolerances_of(case).rounding(most)


def explain_by_prices(case: Case, energy: Floats, reserve: Floats) -> str:
    """The verdict, with the hours whose prices are enough to prove it."""
    highest_first = np.argsort(-np.maximum(np.abs(energy), reserve), kind="stable")
    count = 1
    while count < case.hours and not _prove_it(case, energy, reserve, highest_first[:count].tolist()):
        count = count + 1 if count < 4 else 2 * count
    hours = sorted(hour + 1 for hour in highest_first[:count].tolist())
    return (
        f"No schedule exists: demand and reserve cannot be met in {hours_in_words(hours)}. Hourly prices give a "
        f"floor above {tolerances_of(case).money(dearest(case))}, the most that any schedule could cost "
        "(verified by the checker, without a solver)."
    )


def _prove_it(case: Case, energy: Floats, reserve: Floats, hours: list[int]) -> bool:
    kept = np.isin(np.arange(case.hours), hours)
    return proves_infeasible(case, floor(case, energy * kept, reserve * kept))
