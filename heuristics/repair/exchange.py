"""The repair's fifth step: in each hour, let one unit take the place of a dearer one.

The last unit committed runs near its minimum, only to give reserve, and there a smaller one is often cheaper.
Units with ramps take no part, since their neighbouring hours would change too.
"""

from math import inf
from typing import NamedTuple

import numpy as np

from ucverify.case import Floats
from ucverify.heuristics.compiling.jit import inline, subroutine
from ucverify.heuristics.kernel.arrays import SLACK, Ints, Records, aligned_zeros
from ucverify.heuristics.kernel.memo import look_up
from ucverify.heuristics.kernel.problem import Fleet
from ucverify.heuristics.kernel.rows import ALL_BITS, OFF, ON, after_last, is_on, next_hour, take_hour
from ucverify.heuristics.repair.group import Group, margins_of
from ucverify.heuristics.repair.margins import switch
from ucverify.heuristics.repair.marks import in_any, mark_beside
from ucverify.heuristics.repair.runs import cost_of_running, earliest_stop, rest_begin, stop_saving

_TIE = 1e-6  # $
_NO_UNIT = -1


class Exchanges(NamedTuple):
    """Scratch space: the best exchange so far, as hours by candidates."""

    leaving: Ints  # the unit that stops
    joining: Ints  # the unit that takes its place
    lacking: Floats  # MW of capacity that the hour lacks without the leaving unit
    saving_per_mw: Floats  # what its leaving saves for each of those
    cost_to_beat: Floats  # that of the joining unit, or of the leaving one until there is such
    vacancies: Ints  # for each candidate, the bits of the current word's hours in which some unit would leave
    promising: Ints  # and of those in which the current unit is worth trying


def new_exchanges(group: Group) -> Exchanges:
    """Scratch space of the group's size."""
    hours, width = group.spare.shape
    return Exchanges(
        leaving=np.zeros((hours, width), np.int64),
        joining=np.zeros((hours, width), np.int64),
        lacking=aligned_zeros(float, hours, width),
        saving_per_mw=aligned_zeros(float, hours, width),
        cost_to_beat=aligned_zeros(float, hours, width),
        vacancies=aligned_zeros(np.int64, width),
        promising=aligned_zeros(np.int64, width),
    )


@subroutine
def exchange(fleet: Fleet, group: Group, best: Exchanges, memo: Records) -> None:
    """Find the best exchange of each hour, and make it. A `kept_unit` does not leave."""
    for t in range(len(group.spare)):
        for i in range(len(group.members)):
            best.joining[t, i] = _NO_UNIT
            best.saving_per_mw[t, i] = 0.0
    for word in range(group.rows.shape[1]):
        for i in range(len(group.members)):
            best.vacancies[i] = 0
        for rank in range(len(fleet.units) - 1, -1, -1):
            u = fleet.priority_list[rank]
            if not fleet.units[u].ramped:
                _screen_leaving(fleet, u, group, best, word)
                _try_leaving(fleet, u, group, best, word, memo)
        for u in fleet.priority_list:
            if not fleet.units[u].ramped:
                _screen_joining(fleet, u, group, best, word)
                _try_joining(fleet, u, group, best, word, memo)
    _make_exchanges(fleet, group, best, memo)


@inline
def _screen_leaving(fleet: Fleet, u: int, group: Group, best: Exchanges, word: int) -> None:
    """Find the promising hours at the ends of a unit's runs, by the hour's loss alone."""
    p_max = fleet.units[u].p_max
    rows = group.rows[u]
    promising = best.promising
    mark_beside(promising, rows, OFF, word)
    for i in range(len(promising)):
        promising[i] &= rows[word, i]
    hours = in_any(promising)
    while hours:
        t, bit, hours = take_hour(hours, word)
        loss = fleet.cumulative_loss[u, t + 1] - fleet.cumulative_loss[u, t]
        for i in range(len(promising)):
            lacking = p_max - group.spare[t, i]
            passes = (lacking > SLACK) & (loss > best.saving_per_mw[t, i] * lacking - _TIE)
            promising[i] &= ALL_BITS if passes else ~bit


@inline
def _try_leaving(fleet: Fleet, u: int, group: Group, best: Exchanges, word: int, memo: Records) -> None:
    """Make unit `u` the leaving one where it saves most for each MW that would then lack."""
    for i in range(len(group.members)):
        promising = best.promising[i] if u != group.members[i].kept_unit else 0
        while promising:
            t, bit, promising = take_hour(promising, word)
            saving = _worth(fleet, u, group.rows[u].T[i], t, memo)
            lacking = fleet.units[u].p_max - group.spare[t, i]
            if saving > best.saving_per_mw[t, i] * lacking:
                best.leaving[t, i] = u
                best.lacking[t, i] = lacking
                best.saving_per_mw[t, i] = saving / lacking
                best.cost_to_beat[t, i] = saving
                best.vacancies[i] |= bit


@inline
def _screen_joining(fleet: Fleet, u: int, group: Group, best: Exchanges, word: int) -> None:
    """Find the promising vacancies that a unit is large enough to fill, by the hour's loss alone."""
    p_max = fleet.units[u].p_max
    anywhere = ALL_BITS if fleet.units[u].min_up == 1 else 0  # or else it can only lengthen a run
    rows = group.rows[u]
    promising = best.promising
    mark_beside(promising, rows, ON, word)
    for i in range(len(promising)):
        promising[i] = best.vacancies[i] & ~rows[word, i] & (anywhere | promising[i])
    hours = in_any(promising)
    while hours:
        t, bit, hours = take_hour(hours, word)
        loss = fleet.cumulative_loss[u, t + 1] - fleet.cumulative_loss[u, t]
        for i in range(len(promising)):
            passes = (p_max + SLACK >= best.lacking[t, i]) & (loss < best.cost_to_beat[t, i] - _TIE)
            promising[i] &= ALL_BITS if passes else ~bit


@inline
def _try_joining(fleet: Fleet, u: int, group: Group, best: Exchanges, word: int, memo: Records) -> None:
    """Make unit `u` the joining one where it is the cheapest that can make up for the leaving one."""
    for i in range(len(group.members)):
        promising = best.promising[i]
        while promising:
            t, _, promising = take_hour(promising, word)
            cost = _worth(fleet, u, group.rows[u].T[i], t, memo)
            if cost < best.cost_to_beat[t, i] - _TIE:
                best.joining[t, i] = u
                best.cost_to_beat[t, i] = cost


@inline
def _make_exchanges(fleet: Fleet, group: Group, best: Exchanges, memo: Records) -> None:
    units = fleet.units
    for t in range(len(group.room)):
        for i in range(len(group.members)):
            leaving = best.leaving[t, i]
            joining = best.joining[t, i]
            if joining == _NO_UNIT or group.room[t, i] + units[leaving].p_min - units[joining].p_min < -SLACK:
                continue
            leaving_row = group.rows[leaving].T[i]
            joining_row = group.rows[joining].T[i]
            # An exchange in an earlier hour may have changed either row.
            if _worth(fleet, leaving, leaving_row, t, memo) > _worth(fleet, joining, joining_row, t, memo):
                margins = margins_of(group, i)
                switch(units[leaving], leaving_row, margins, OFF, t, t + 1)
                switch(units[joining], joining_row, margins, ON, t, t + 1)


@inline
def _worth(fleet: Fleet, u: int, row: Ints, t: int, memo: Records) -> float:
    """What a unit saves by leaving in hour `t` if it runs there, and else what its joining costs."""
    known = look_up(memo, fleet.kinds[u], row[0], t)
    if known.is_new:
        known.money = _work_out_worth(fleet, u, row, t)
    return known.money


@subroutine
def _work_out_worth(fleet: Fleet, u: int, row: Ints, t: int) -> float:
    hours = fleet.cumulative_loss.shape[1] - 1
    return _leaving_saves(fleet, u, row, t, hours) if is_on(row, t) else _joining_costs(fleet, u, row, t, hours)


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
