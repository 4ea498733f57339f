"""The annealing's moves. Each is aimed at one hour, and keeps the rules of the units that it changes.

- In a *trade*, two units exchange their states over a span of hours.
- In a *flip*, one unit reverses some hours of a run or a rest.
- In a *chain*, two to four units flip, each against the net change in capacity so far.

A commitment is loaded by moves too, one for each of its rows.
"""

from typing import NamedTuple

import numpy as np

from ucverify.case import Bools
from ucverify.heuristics.compiling.jit import inline
from ucverify.heuristics.kernel.arrays import Ints, Records
from ucverify.heuristics.kernel.random_numbers import Keys, random_below
from ucverify.heuristics.kernel.units import UnitRecord
from ucverify.heuristics.memetic.incremental import stage
from ucverify.heuristics.memetic.state import ListScratch, Move, Phases, State
from ucverify.heuristics.memetic.switch_lists import Span, is_run, period_at, splice, switching_cost, write_list
from ucverify.heuristics.memetic.tables import OFF_PHASE, Tables

# The share of each move, in percent. Chains of four take the remaining 4.
_TRADES = 12
_FLIPS = 28
_CHAINS_OF_TWO = 42
_CHAINS_OF_THREE = 14

_ATTEMPTS = 30  # to draw a unit that fits the move
_MID_PERIOD_ODDS = 8  # a unit that does not switch next to the hour fits once in so many times
_WHOLE_SIDE_ODDS = 3  # once in so many times, a trade reaches as far as it may on a given side
_TRADE_HOURS = 6  # otherwise it takes fewer hours than this on that side
_NEAR = 3  # hours

# A flip's span has one of eight shapes. The first two are these, and the others reach to a near end of the period.
_SHAPES = 8
_WHOLE_PERIOD = 0
_AROUND_THE_HOUR = 1

_NO_UNIT = -1


class Proposal(NamedTuple):
    """What has been put into the `Move`."""

    valid: bool  # whether its units keep their rules
    slots: int  # in use
    touched: int  # how many hours
    switching_change: float  # in the cost of starts and stops


@inline
def propose_row(tables: Tables, state: State, move: Move, on: Bools, u: int, window: Span) -> Proposal:
    """Stage row `u` of the commitment `on`. Past the last row, touch every hour so that it is priced afresh."""
    if u == len(on):
        for t in range(window.begin, window.end):
            move.touched[t - window.begin] = t
        return Proposal(valid=True, slots=0, touched=window.end - window.begin, switching_change=0.0)
    write_list(move.drafts[0], tables.units[u], on[u], window)
    cost = switching_cost(tables.units[u], tables.starts, u, move.drafts[0])
    move.slots[0].unit = u
    move.slots[0].switching_cost = cost
    touched = stage(tables, state, move, slot=0, hours=window, touched=0)
    return Proposal(valid=cost < np.inf, slots=1, touched=touched, switching_change=0.0)


@inline
def propose(
    tables: Tables,
    state: State,
    move: Move,
    lists: ListScratch,
    candidates: Ints,
    hour: int,
    movable: Span,
    stream: Keys,
) -> Proposal:
    """Draw a move at `hour` among the `candidates`, and stage it. It switches units only in the `movable` hours."""
    hours = len(tables.demand)
    percentile = random_below(stream, 100)
    is_trade = percentile < _TRADES
    slots = _unit_count(percentile)
    added_capacity = 0.0
    for slot in range(slots):
        u = _draw_unit(state.phase, move.slots, slot, candidates, hour, added_capacity > 0, stream)
        if u == _NO_UNIT:
            return Proposal(valid=False, slots=0, touched=0, switching_change=0.0)
        move.slots[slot].unit = u
        p_max = tables.units[u].p_max
        added_capacity += p_max if state.phase[u, hour] == OFF_PHASE else -p_max

    first_span = _trade_span(hour, movable, stream) if is_trade else Span(hour, hour + 1)
    touched = 0
    switching_change = 0.0
    for slot in range(slots):
        u = move.slots[slot].unit
        own = state.switches[u]
        draft = move.drafts[slot]
        span = first_span
        if is_trade:
            partner = move.slots[1 - slot].unit
            splice(draft, own, state.switches[partner], span.begin, span.end, hours)
        else:
            period = period_at(own, hour)
            whole = Span(max(own[period], movable.begin), min(own[period + 1], movable.end))
            if slot == 0 or random_below(stream, 2):  # otherwise follow the first unit
                span = _flip_span(hour, whole, stream)
            span = Span(max(span.begin, whole.begin), min(span.end, whole.end))
            span = _flip(tables.units[u], own, draft, lists, period, span, hours, stream)
            if slot == 0:
                first_span = span

        cost = switching_cost(tables.units[u], tables.starts, u, draft)
        if cost == np.inf or span.begin < movable.begin or span.end > movable.end:
            return Proposal(valid=False, slots=0, touched=touched, switching_change=0.0)
        move.slots[slot].switching_cost = cost
        switching_change += cost - state.switching_cost[u]
        ramp_hours = tables.unit_phases[u].depth - 1  # so far from a switch, phases change too
        phases_change = Span(max(span.begin - ramp_hours, 0), min(span.end + ramp_hours, hours))
        touched = stage(tables, state, move, slot, phases_change, touched)
    return Proposal(valid=True, slots=slots, touched=touched, switching_change=switching_change)


@inline
def _unit_count(percentile: int) -> int:
    if percentile < _TRADES:
        return 2
    if percentile < _TRADES + _FLIPS:
        return 1
    if percentile < _TRADES + _FLIPS + _CHAINS_OF_TWO:
        return 2
    if percentile < _TRADES + _FLIPS + _CHAINS_OF_TWO + _CHAINS_OF_THREE:
        return 3
    return 4


@inline
def _draw_unit(
    phase: Phases, slots: Records, slot: int, candidates: Ints, hour: int, want_on: bool, stream: Keys
) -> int:
    """A unit that is not in the move yet, most often one that switches next to `hour`.

    That of the first slot may be on or off; any other is on if `want_on`, and else off.
    """
    hour_before = max(hour - 1, 0)
    hour_after = min(hour + 1, phase.shape[1] - 1)
    for _ in range(_ATTEMPTS):
        u = candidates[random_below(stream, len(candidates))]
        on = phase[u, hour] != OFF_PHASE
        on_before = phase[u, hour_before] != OFF_PHASE
        on_after = phase[u, hour_after] != OFF_PHASE
        # `&` and `|` take no branch, and these could not be predicted.
        fits = (on_before != on) | (on_after != on) | (random_below(stream, _MID_PERIOD_ODDS) == 0)
        fits &= (slot == 0) | (on == want_on)
        for earlier in range(slot):
            fits &= slots[earlier].unit != u
        if fits:
            return int(u)
    return _NO_UNIT


@inline
def _trade_span(hour: int, movable: Span, stream: Keys) -> Span:
    begin, end = movable
    if random_below(stream, _WHOLE_SIDE_ODDS):
        begin = max(hour - random_below(stream, _TRADE_HOURS), begin)
    if random_below(stream, _WHOLE_SIDE_ODDS):
        end = min(hour + 1 + random_below(stream, _TRADE_HOURS), end)
    return Span(begin, end)


@inline
def _flip_span(hour: int, whole: Span, stream: Keys) -> Span:
    """Hours to flip in the period `whole`: all of it, a few around `hour`, or from there to an end that is near."""
    shape = random_below(stream, _SHAPES)
    if shape == _WHOLE_PERIOD:
        return whole
    if shape == _AROUND_THE_HOUR:
        begin = hour - random_below(stream, _NEAR)
        return Span(begin, hour + 1 + random_below(stream, _NEAR))
    near_begin = hour - whole.begin < _NEAR
    near_end = whole.end - hour <= _NEAR
    prefers_begin = shape & 1 == 1  # if both are near
    if near_begin and (prefers_begin or not near_end):
        return Span(whole.begin, hour + 1)
    return Span(hour, whole.end if near_end else hour + 1)


@inline
def _flip(
    unit: UnitRecord, own: Ints, draft: Ints, lists: ListScratch, period: int, span: Span, hours: int, stream: Keys
) -> Span:
    """Draft the list `own` with a span of one period reversed, and as many more hours as the minimum times ask for.

    Returns:
        The hours that may differ.
    """
    on = is_run(period)
    period_begin = own[period]
    period_end = own[period + 1]
    least_length = unit.min_up if on else unit.min_down
    least_new_length = unit.min_down if on else unit.min_up
    begin, end = span
    if period_begin <= 0 and not unit.has_history:  # whatever period includes hour 0 is long enough
        period_begin = 0 if begin == 0 else -1

    splits_period = period_begin < begin and end < period_end and end < hours
    if splits_period and end - begin < least_new_length:  # the new period needs its full length
        begin -= random_below(stream, least_new_length - (end - begin) + 1)
        begin = max(max(begin, 0), period_begin)
        end = min(begin + least_new_length, period_end)

    # What is left of the period may be too short. Then either slide it along, or reverse it too.
    short_head = period_begin >= 0 and 0 < begin - period_begin < least_length
    short_tail = 0 < period_end - end < least_length
    can_slide = (short_head and end == period_end) or (short_tail and begin == period_begin)
    if can_slide and random_below(stream, 2):
        changed = Span(max(begin - least_length, 0), end) if short_head else Span(begin, end + least_length)
        splice(lists.interim, own, lists.constant[1 if on else 0], changed.begin, changed.end, hours)
        own = lists.interim
    else:
        begin = period_begin if short_head else begin
        end = period_end if short_tail else end
        changed = Span(begin, end)
    splice(draft, own, lists.constant[0 if on else 1], begin, end, hours)
    return Span(changed.begin, min(changed.end, hours))
