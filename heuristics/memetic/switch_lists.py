"""A unit's commitment as the list of hours in which it switches, and the edits that the memetic search makes to it.

Run k of a list lasts from entry k up to entry k + 1, and is on if k is odd. Entries below 0 are history, and `NEVER`
ends the list. All lists are rows of one array: the units', then one always off and one always on, then the drafts.
"""

import numpy as np

from ucverify.case import Bools
from ucverify.heuristics.kernel.jit import inline
from ucverify.heuristics.kernel.problem import Ints
from ucverify.heuristics.kernel.random_numbers import Keys
from ucverify.heuristics.lagrangian.unit_dp import start_cost
from ucverify.heuristics.memetic.tables import Tables

NEVER = 1 << 50
SLOTS = 4  # units that one move may change; each has a draft


def new_lists(units: int, hours: int) -> Ints:
    lists = np.full((units + 2 + SLOTS + 1, hours + 3), NEVER, np.int64)
    lists[units, 0], lists[units + 1, :2] = -1, (-2, -1)
    return lists


@inline
def below(key: Keys, n: int) -> int:
    """A random whole number in [0, n), from the upper half of a linear congruential generator's state."""
    key[0] = key[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return int(np.int64(((key[0] >> np.uint64(32)) * np.uint64(n)) >> np.uint64(32)))


@inline
def run_at(lists: Ints, row: int, hour: int) -> int:
    k = 0
    while lists[row, k + 1] <= hour:
        k += 1
    return k


@inline
def transcribe(lists: Ints, draft: int, initial_hours: int, on: Bools) -> None:
    """Row `draft` becomes the list of a unit with this history and these hourly states."""
    n = 2 if initial_hours > 0 else 1
    lists[draft, 0] = -NEVER
    lists[draft, n - 1] = -abs(initial_hours)
    for t in range(len(on)):
        if on[t] == (n & 1):
            lists[draft, n] = t
            n += 1
    lists[draft, n] = NEVER


@inline
def splice(lists: Ints, draft: int, own: int, other: int, begin: int, end: int, hours: int) -> None:
    """Row `draft` becomes row `own`, but with the states of row `other` from hour `begin` up to `end`."""
    n = 0
    while lists[own, n] < begin:
        lists[draft, n] = lists[own, n]
        n += 1
    for source, first, beyond in ((other, begin, end if end < hours else hours), (own, end, hours)):
        if first < hours:
            k = run_at(lists, source, first)
            lists[draft, n] = first
            n += (k ^ n ^ 1) & 1
            while lists[source, k + 1] < beyond:
                k += 1
                lists[draft, n] = lists[source, k]
                n += 1
    lists[draft, n] = NEVER


@inline
def switching_cost(tables: Tables, lists: Ints, row: int, i: int) -> float:
    """What unit i pays for the starts and stops of `row`; infinite if they break one of its rules."""
    unit = tables.units[i]
    cost, first = 0.0, 2 if unit.initial_hours > 0 else 1
    hour = lists[row, first]
    if hour < unit.off_until or (first == 2 and hour < unit.first_stop and hour + unit.on_until > 0):
        return np.inf
    k = first
    while lists[row, k] < NEVER:
        length = lists[row, k] - lists[row, k - 1]
        if k > first and length < (unit.min_down if k & 1 else unit.min_up):
            return np.inf
        cost += start_cost(tables.start_after, tables.start_cost, i, length) if k & 1 else unit.stop_cost
        k += 1
    return cost


@inline
def flip(tables: Tables, lists: Ints, draft: int, i: int, k: int, begin: int, end: int, key: Keys) -> tuple[int, int]:
    """Draft unit i with hours [begin, end) of its run k reversed, and as many more as its minimum times ask for.

    Returns the span of hours that may differ.
    """
    unit, hours, always = tables.units[i], len(tables.demand), len(tables.units)
    start, stop = lists[i, k], lists[i, k + 1]
    least, least_new = (unit.min_up, unit.min_down) if k & 1 else (unit.min_down, unit.min_up)
    if start < begin and end < stop and end < hours and end - begin < least_new:  # a new run needs its full length
        begin -= below(key, least_new - (end - begin) + 1)
        begin = begin if begin > 0 else 0
        begin = begin if begin > start else start
        end = begin + least_new if begin + least_new < stop else stop
    short_head, short_tail = start >= 0 and 0 < begin - start < least, 0 < stop - end < least
    own, low, high = i, begin, end
    if ((short_head and end == stop) or (short_tail and begin == start)) and below(key, 2):
        # What is left of the run is too short, so slide it along.
        low, high = (begin - least if begin > least else 0, end) if short_head else (begin, end + least)
        own = draft + 1
        splice(lists, own, i, always + (k & 1), low, high, hours)
    else:
        low = begin = start if short_head else begin
        high = end = stop if short_tail else end
    splice(lists, draft, own, always + 1 - (k & 1), begin, end, hours)
    return low, high if high < hours else hours
