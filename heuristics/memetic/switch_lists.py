"""A unit's commitment as the list of hours in which it switches.

*Period* k of a list lasts from entry k up to entry k + 1. The unit is off in the even periods and on in the odd ones.
Entries below 0 are history, and `NEVER` ends the list. For example, [-3, 5, 9, NEVER] is a unit that has been off for
three hours and runs in hours [5, 9); [-NEVER, -2, NEVER] has been on for two hours and stays on.

Only the sign of a run's history counts. A unit with no history is listed as if it was on; a stop in hour 0 then means
that it has always been off.

So that a move takes no longer on a long horizon, a list need only be true in a *window* of hours: it holds the periods
that reach into the window, and leaves the others out. Its cost is then off by a constant.
"""

from typing import NamedTuple

import numpy as np

from ucverify.case import Bools
from ucverify.heuristics.compiling.jit import inline, subroutine
from ucverify.heuristics.kernel.arrays import Ints, Records
from ucverify.heuristics.kernel.units import UnitRecord, start_cost

NEVER = 1 << 50
_OTHER_ENTRIES = 3  # beside one switch an hour: two of history, and NEVER


class Span(NamedTuple):
    """The hours [begin, end)."""

    begin: int
    end: int


def new_lists(count: int, hours: int) -> Ints:
    """Room for so many lists."""
    return np.full((count, hours + _OTHER_ENTRIES), NEVER, np.int64)


def constant_lists() -> Ints:
    """The lists of a unit that is always off (row 0), and of one that is always on (row 1)."""
    return np.array([[-1, NEVER, NEVER], [-NEVER, -1, NEVER]], np.int64)


@inline
def is_run(period: int) -> bool:
    """Whether the unit is on in this period."""
    return period & 1 == 1


@inline
def period_at(switches: Ints, hour: int) -> int:
    """The period that holds the hour."""
    period = 0
    while switches[period + 1] <= hour:
        period += 1
    return period


@inline
def write_list(draft: Ints, unit: UnitRecord, on: Bools, window: Span) -> None:
    """Make `draft` the list of a unit with these hourly states, true in the window."""
    first = window.begin  # back to a switch out of the unit's initial state, which can follow on from its history
    while first > 0 and (on[first - 1] == on[first] or on[first - 1] != unit.was_on):
        first -= 1
    period = 1 if unit.was_on else 0
    draft[0] = -NEVER
    draft[period] = -1 if unit.was_on else unit.rest_began
    for t in range(first, len(on)):
        if on[t] != is_run(period):
            period += 1
            draft[period] = t
            if t >= window.end:
                break
    draft[period + 1] = NEVER


@inline
def copy_list(source: Ints, target: Ints) -> None:
    """Make `target` the same list as `source`."""
    for k in range(len(source)):
        target[k] = source[k]
        if source[k] == NEVER:
            break


@subroutine
def splice(draft: Ints, own: Ints, other: Ints, begin: int, end: int, hours: int) -> None:
    """Make `draft` the list `own`, but with the states of `other` in hours [begin, end)."""
    length = 0
    while own[length] < begin:
        draft[length] = own[length]
        length += 1
    if begin < hours:
        length = _append_hours(draft, length, other, begin, min(end, hours))
    if end < hours:
        length = _append_hours(draft, length, own, end, hours)
    draft[length] = NEVER


@inline
def _append_hours(draft: Ints, length: int, source: Ints, begin: int, end: int) -> int:
    """Continue a draft of `length` entries with the states of `source` in [begin, end). Returns its new length."""
    period = period_at(source, begin)
    draft[length] = begin
    length += is_run(period) != is_run(length - 1)  # that entry stays only if the state changes there
    while source[period + 1] < end:
        period += 1
        draft[length] = source[period]
        length += 1
    return length


@subroutine
def switching_cost(unit: UnitRecord, starts: Records, u: int, switches: Ints) -> float:
    """What unit `u` pays for the starts and stops of a list; infinite if they break one of its rules."""
    was_on = unit.was_on
    first = 2 if was_on else 1  # the first entry that is not history
    first_switch = switches[first]
    if first_switch < unit.off_until:
        return np.inf
    if was_on and first_switch < unit.first_stop:
        off_at_once = first_switch == 0 and unit.on_until == 0  # allowed even to a unit that cannot stop
        if not off_at_once:
            return np.inf

    cost = 0.0
    period = first
    last_switch = switches[first - 1]
    if first_switch == 0 and not unit.has_history:
        period += 1
        last_switch = unit.rest_began
    while switches[period] < NEVER:
        length_before = switches[period] - last_switch
        least_length = unit.min_down if is_run(period) else unit.min_up
        if period > first and length_before < least_length:
            return np.inf
        cost += start_cost(starts, u, length_before) if is_run(period) else unit.stop_cost
        last_switch = switches[period]
        period += 1
    return cost
