"""A guess at the columns of a table without headers, from their numbers and the order in which papers print them."""

from collections.abc import Callable

import numpy as np

from ucverify.case import Floats
from ucverify.formats.cases.fleet.blocks import Listing

_LONGEST_MINIMUM_TIME = 48  # hours
_LONGEST_HISTORY = 1000
LARGEST_QUADRATIC = 1.0  # $/MW²h
_MOST_COLUMNS = 100  # that are looked at


def guess_columns(listing: Listing) -> dict[int, str]:
    """A field for each column that looks like one. There is none unless two look like the output limits."""
    if listing.body.width > _MOST_COLUMNS:
        return {}
    guess = _Guess(listing.body.rough_numbers().T)
    guess.take(counts_the_units, "name", only_first=True)
    if not guess.take(_is_rising_curve, "a", "b", "c"):
        guess.take(lambda c, b, a: _is_rising_curve(a, b, c), "a", "b", "c")
    guess.take(_is_history, "initial_hours")
    limits = guess.first_run(lambda one, other: _are_limits(one, other) or _are_limits(other, one), 2)
    if limits is None:
        return {}
    guess.names |= zip(sorted(limits, key=lambda column: guess.columns[column].sum()), ("p_min", "p_max"), strict=True)
    guess.take(lambda up, down: _is_time(up) and _is_time(down), "min_up", "min_down")
    if "a" in guess.names.values():  # or else any costs are more likely those of fuel
        guess.take(are_hot_and_cold_starts, "hot_cost", "cold_cost", "cold_hours")
    return guess.names


class _Guess:
    """Names runs of neighbouring columns, each column once."""

    def __init__(self, columns: Floats) -> None:
        self.columns = columns
        self.names: dict[int, str] = {}

    def first_run(self, fits: Callable[..., bool], length: int) -> range | None:
        for start in range(len(self.columns) - length + 1):
            run = range(start, start + length)
            values = self.columns[start : run.stop]
            if self.names.keys().isdisjoint(run) and np.isfinite(values).all() and fits(*values):
                return run
        return None

    def take(self, fits: Callable[..., bool], *names: str, only_first: bool = False) -> bool:
        run = self.first_run(fits, len(names))
        if run is None or (only_first and run.start > 0):
            return False
        self.names |= zip(run, names, strict=True)
        return True


def are_whole(values: Floats) -> bool:
    return bool((values == np.round(values)).all())


def counts_the_units(values: Floats) -> bool:
    return bool(values[0] in (0, 1) and len(values) > 1 and (np.diff(values) == 1).all())


def _is_rising_curve(constant: Floats, linear: Floats, quadratic: Floats) -> bool:
    is_slight = ((quadratic >= 0) & (quadratic < LARGEST_QUADRATIC)).all() and quadratic.any()
    has_usual_sizes = (constant >= 0).all() and (linear > quadratic).all()
    return bool(is_slight and has_usual_sizes)


def _is_history(values: Floats) -> bool:
    return are_whole(values) and bool(values.all() and (values < 0).any() and abs(values).max() <= _LONGEST_HISTORY)


def _are_limits(low: Floats, high: Floats) -> bool:
    return bool((low >= 0).all() and (low <= high).all() and high.all() and (low < high).any())


def _is_time(values: Floats) -> bool:
    return are_whole(values) and bool(((values >= 0) & (values <= _LONGEST_MINIMUM_TIME)).all())


def are_hot_and_cold_starts(hot: Floats, cold: Floats, hours: Floats) -> bool:
    return bool((hot >= 0).all() and (hot <= cold).all()) and _is_time(hours)
