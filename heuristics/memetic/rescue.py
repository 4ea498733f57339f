"""A short hill climb through the shared repair, which dispatches hour by hour and so sees what the tables miss."""

from math import inf

import numpy as np

from ucverify.case import Bools
from ucverify.heuristics.framework.commitment import CommitmentSearch

_ROUNDS = 5
_BITS_PER_ROUND = 20_000  # in all its candidates together
_MOST_CANDIDATES = 100  # in a round
_UNITS_FLIPPED = 2  # in each candidate, at most
_FLIP_CHANCE = 0.7  # for each of them
_EARLIEST_BEGIN = -2  # of the flipped span, so that the first hours get their share
_END_CHANCE = 0.3  # that the span ends after any of its hours


def rescue(run: CommitmentSearch, *starts: Bools) -> Bools:
    """The best commitment that a climb from these finds. It may still be infeasible."""
    count = int(np.clip(_BITS_PER_ROUND // run.size, len(starts), _MOST_CANDIDATES))
    best = starts[0]
    best_cost = inf
    candidates = np.resize(starts, (count, *best.shape))
    for _ in range(_ROUNDS):
        _flip_spans(candidates, run.rng)
        costs = run.evaluate(candidates.reshape(count, -1))
        if costs.min() <= best_cost:
            best = candidates[costs.argmin()].copy()
            best_cost = costs.min()
        candidates[:] = best
    return best


def _flip_spans(candidates: Bools, rng: np.random.Generator) -> None:
    """In each candidate, reverse a few units in one span of hours."""
    count, units, hours = candidates.shape
    flipped_units = rng.integers(units, size=(_UNITS_FLIPPED, count))
    begin = rng.integers(_EARLIEST_BEGIN, hours, (count, 1))
    end = begin + rng.geometric(_END_CHANCE, (count, 1))
    in_span = (begin <= np.arange(hours)) & (np.arange(hours) < end)
    for unit in flipped_units:
        candidates[np.arange(count), unit] ^= in_span & (rng.random((count, 1)) < _FLIP_CHANCE)
