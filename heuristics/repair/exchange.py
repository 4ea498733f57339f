"""The repair's fifth step: in each hour, let one unit take the place of a dearer one.

The last unit committed runs near its minimum, only to give reserve, and there a smaller one is often cheaper.
Units with ramps take no part, since their neighbouring hours would change too.
"""

from math import inf
from typing import NamedTuple

import numpy as np

from ucverify.case import Floats
from ucverify.heuristics.kernel.arrays import SLACK, Ints
from ucverify.heuristics.kernel.jit import inline, subroutine
from ucverify.heuristics.kernel.problem import Fleet
from ucverify.heuristics.kernel.rows import (
    LAST_BIT,
    OFF,
    ON,
    WORD_BITS,
    after_last,
    beside,
    lowest_bit,
    next_hour,
)
from ucverify.heuristics.repair.draft import Draft, switch
from ucverify.heuristics.repair.runs import cost_of_running, earliest_stop, rest_begin, stop_saving

_TIE = 1e-6  # $
_NO_UNIT = -1


class Exchanges(NamedTuple):
    """Scratch space: the best exchange so far in each hour."""

    leaving: Ints  # the unit that stops
    joining: Ints  # the unit that takes its place
    lacking: Floats  # MW of capacity that the hour lacks without the leaving unit
    saving_per_mw: Floats  # what its leaving saves for each of those
    cost_to_beat: Floats  # that of the joining unit, or of the leaving one until there is such


def new_exchanges(hours: int) -> Exchanges:
    """Scratch space for so many hours."""
    return Exchanges(
        leaving=np.zeros(hours, np.int64),
        joining=np.zeros(hours, np.int64),
        lacking=np.zeros(hours),
        saving_per_mw=np.zeros(hours),
        cost_to_beat=np.zeros(hours),
    )


@subroutine
def exchange(fleet: Fleet, draft: Draft, best: Exchanges, kept_unit: int) -> None:
    """Find the best exchange of each hour, and make it. `kept_unit` does not leave."""
    units = fleet.units
    margins = draft.margins
    hours = len(margins.spare)
    for t in range(hours):
        best.leaving[t] = _NO_UNIT
        best.joining[t] = _NO_UNIT
        best.lacking[t] = inf
        best.saving_per_mw[t] = 0.0
    for word in range(draft.rows.shape[1]):
        vacancies = 0  # the hours in which some unit would leave
        for rank in range(len(units) - 1, -1, -1):
            u = fleet.priority_list[rank]
            if u != kept_unit and not units[u].ramped:
                vacancies |= _try_leaving(fleet, u, draft.rows[u], margins.spare, best, word)
        for u in fleet.priority_list:
            if not units[u].ramped:
                _try_joining(fleet, u, draft.rows[u], vacancies, best, word)

    for t in range(hours):
        leaving = best.leaving[t]
        joining = best.joining[t]
        if joining == _NO_UNIT or margins.room[t] + units[leaving].p_min - units[joining].p_min < -SLACK:
            continue
        # An exchange in an earlier hour may have changed either row.
        saving = _leaving_saves(fleet, leaving, draft.rows[leaving], t, hours)
        if saving > _joining_costs(fleet, joining, draft.rows[joining], t, hours):
            switch(units[leaving], draft.rows[leaving], margins, OFF, t, t + 1)
            switch(units[joining], draft.rows[joining], margins, ON, t, t + 1)


@inline
def _try_leaving(fleet: Fleet, u: int, row: Ints, spare: Floats, best: Exchanges, word: int) -> int:
    """Make unit `u` the leaving one where it saves most for each MW that would then lack. Returns those hours' bits."""
    p_max = fleet.units[u].p_max
    loss = fleet.cumulative_loss[u]
    hours = len(spare)
    first = word * WORD_BITS
    promising = 0  # by the hour's loss alone, which is quick: the loop vectorises
    for bit in range(min(WORD_BITS, hours - first)):
        at = np.uint64(first + bit)
        lacking = p_max - spare[at]
        hourly_loss = loss[at + np.uint64(1)] - loss[at]
        promising |= int((lacking > SLACK) & (hourly_loss > best.saving_per_mw[at] * lacking - _TIE)) << bit
    promising &= row[word] & beside(row, OFF, word)

    chosen = 0
    while promising:
        t = first + lowest_bit(promising)
        promising &= promising - 1  # clears that bit
        saving = _leaving_saves(fleet, u, row, t, hours)
        lacking = p_max - spare[t]
        if saving > best.saving_per_mw[t] * lacking:
            best.leaving[t] = u
            best.lacking[t] = lacking
            best.saving_per_mw[t] = saving / lacking
            best.cost_to_beat[t] = saving
            chosen |= 1 << (t & LAST_BIT)
    return chosen


@inline
def _try_joining(fleet: Fleet, u: int, row: Ints, vacancies: int, best: Exchanges, word: int) -> None:
    """Make unit `u` the joining one where it is the cheapest that can make up for the leaving one."""
    unit = fleet.units[u]
    possible = vacancies & ~row[word]
    if unit.min_up != 1:  # it can only lengthen a run
        possible &= beside(row, ON, word)
    if not possible:
        return
    loss = fleet.cumulative_loss[u]
    hours = len(best.joining)
    first = word * WORD_BITS
    promising = 0
    for bit in range(min(WORD_BITS, hours - first)):
        at = np.uint64(first + bit)
        hourly_loss = loss[at + np.uint64(1)] - loss[at]
        large_enough = unit.p_max + SLACK >= best.lacking[at]
        promising |= int(large_enough & (hourly_loss < best.cost_to_beat[at] - _TIE)) << bit
    promising &= possible

    while promising:
        t = first + lowest_bit(promising)
        promising &= promising - 1
        cost = _joining_costs(fleet, u, row, t, hours)
        if cost < best.cost_to_beat[t] - _TIE:
            best.joining[t] = u
            best.cost_to_beat[t] = cost


@inline
def _leaving_saves(fleet: Fleet, u: int, row: Ints, t: int, hours: int) -> float:
    """What a running unit saves by resting in hour `t`; minus infinity if its minimum times forbid that."""
    unit = fleet.units[u]
    start = after_last(row, OFF, t)
    stop = next_hour(row, OFF, t, hours)
    if t < unit.on_until or start < t < earliest_stop(unit, start):  # the run before is too short
        return -inf
    if t + 1 < stop < min(hours, t + 1 + unit.min_up):  # the run after is
        return -inf
    return stop_saving(fleet, u, row, t, t + 1)


@inline
def _joining_costs(fleet: Fleet, u: int, row: Ints, t: int, hours: int) -> float:
    """What a resting unit pays for running in hour `t`; infinity if its minimum times forbid that."""
    unit = fleet.units[u]
    last_stop = rest_begin(unit, row, t)
    next_start = next_hour(row, ON, t, hours)
    if t < unit.off_until or 0 <= last_stop < t < last_stop + unit.min_down:  # the rest before is too short
        return inf
    if t + 1 < next_start < min(hours, t + 1 + unit.min_down):  # the rest after is
        return inf
    start = after_last(row, OFF, t)
    stop = next_hour(row, OFF, t + 1, hours)
    if stop < min(hours, earliest_stop(unit, start)):  # the run is
        return inf
    return cost_of_running(fleet, u, last_stop, t, t + 1, next_start)
