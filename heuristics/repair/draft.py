"""A commitment under repair: its rows, each hour's margins, and the edits that keep the two in step."""

from typing import NamedTuple

import numpy as np

from ucverify.case import Floats
from ucverify.heuristics.kernel.jit import inline, step
from ucverify.heuristics.kernel.problem import Ints, Problem, Record
from ucverify.heuristics.kernel.rows import OFF, ON, after_last, fill, next_hour

MERIT, LACKING, COST = range(3)


class Draft(NamedTuple):
    rows: Ints  # units by words
    spare: Floats  # capacity beyond demand and reserve; negative where the hour is short
    room: Floats  # demand beyond the minimum outputs; negative where they exceed it
    marked: Ints  # scratch: a row of hours
    open: Ints  # scratch: another
    leaving: Ints  # scratch: the two units of each hour's best exchange
    joining: Ints
    terms: Floats  # scratch: its MERIT, LACKING and COST


def new_draft(problem: Problem) -> Draft:
    hours = len(problem.least)
    rows = np.zeros((len(problem.units), hours // 64 + 1), np.int64)
    spare, room = np.zeros((2, hours))
    leaving, joining = np.zeros((2, hours), np.int64)
    return Draft(rows, spare, room, rows[0].copy(), rows[0].copy(), leaving, joining, np.zeros((3, hours)))


@inline
def rest_began(unit: Record, row: Ints, hour: int) -> int:
    """The first hour of the rest that leads up to `hour`: negative if it began before the horizon."""
    began = after_last(row, ON, hour)
    return began if began else min(unit.initial_hours, 0)


@inline
def earliest_stop(unit: Record, start: int) -> int:
    """The first hour in which a run that is on from `start` may be off."""
    return int(unit.first_stop if start == 0 and unit.initial_hours > 0 else start + unit.min_up)


@inline
def switch(unit: Record, row: Ints, spare: Floats, room: Floats, state: np.int64, a: int, b: int) -> None:
    """Put hours [a, b), which are all in the other state, into `state`."""
    if unit.ramped:  # the neighbouring hours gain or lose capacity too
        left, right = after_last(row, OFF, a), next_hour(row, OFF, b, len(spare))
        book(unit, row, spare, room, left, right, -1.0)
        fill(row, state, a, b)
        book(unit, row, spare, room, left, right, 1.0)
    else:
        fill(row, state, a, b)
        capacity, floor = (unit.p_max, unit.p_min) if state == ON else (-unit.p_max, -unit.p_min)
        for word in range(a >> 6, ((b - 1) >> 6) + 1):
            first, last = max(a - (word << 6), 0), min(b - (word << 6), 64)
            book_word(spare, room, word, (-1 << first) & ~(-2 << (last - 1)), capacity, floor)


@inline
def book_word(spare: Floats, room: Floats, word: int, bits: int, capacity: float, floor: float) -> None:
    """Add capacity and minimum output in the hours of one word whose bit is set.

    A pass over all of them is faster than one over those hours alone, whose length the processor cannot predict.
    """
    first = np.uint64(word << 6)
    for t in range(np.uint64(min(64, len(spare) - (word << 6)))):
        on = 1.0 if (bits >> np.int64(t)) & 1 else 0.0
        spare[first + t] += on * capacity
        room[first + t] -= on * floor


@step
def book(unit: Record, row: Ints, spare: Floats, room: Floats, left: int, right: int, sign: float) -> None:
    """Add to the margins, or take from them, the whole runs that lie in [left, right)."""
    hours = len(spare)
    start = next_hour(row, ON, left, hours)
    while start < right:
        stop = next_hour(row, OFF, start, hours)
        rising, falling = unit.first_power, unit.p_min
        if start == 0 and unit.initial_hours > 0:
            rising = unit.initial_power + unit.ramp_up if unit.initial_power >= 0 else unit.p_max
            falling = unit.initial_power - unit.ramp_down
        for t in range(np.uint64(start), np.uint64(stop)):
            most, least = unit.p_max, unit.p_min
            if unit.ramped:
                most, least = min(most, rising), max(least, falling)
                if stop < hours:
                    most = min(most, unit.last_power + (stop - 1 - np.int64(t)) * unit.ramp_down)
                rising, falling = rising + unit.ramp_up, falling - unit.ramp_down
            spare[t] += sign * most
            room[t] -= sign * least
        start = next_hour(row, ON, stop, hours)


@inline
def mark_at_least(marked: Ints, margin: Floats, level: float) -> None:
    """Mark the hours whose margin reaches `level`."""
    for word in range(len(marked)):
        part, bits = margin[word << 6 : (word + 1) << 6], 0
        for t in range(len(part)):
            bits |= int(part[t] >= level) << t
        marked[word] = bits
