"""A group of candidates under repair: their rows, their margins, and the edits that keep the two in step.

A step takes one unit through the whole group before the next unit. The candidate is the last index of every table, so
the loops over it vectorise. To suit those loops a table may be wider than the group; no unit runs in its extra columns.
"""

from math import ceil, inf
from typing import NamedTuple

import numpy as np

from ucverify.case import Floats
from ucverify.heuristics.compiling.jit import inline, subroutine, vectorised
from ucverify.heuristics.kernel.arrays import Ints, Records, aligned_zeros, new_records
from ucverify.heuristics.kernel.problem import Problem
from ucverify.heuristics.kernel.rows import fill, new_row, take_hour
from ucverify.heuristics.kernel.units import UnitRecord
from ucverify.heuristics.repair.margins import Margins, Uncovered, switch

_VECTOR = 4  # the candidates in one of the processor's vectors


class Member:
    """What varies from one candidate's repair to another's. A negative unit stands for none."""

    last_unit: int  # is committed last
    kept_unit: int  # is not stopped to save money
    rounds_left: int  # none once the candidate is finished


class Group(NamedTuple):
    """Candidates that are repaired together."""

    members: Records  # a Member for each
    rows: Ints  # units by words by candidates
    spare: Floats  # hours by candidates, as are the next two; `Margins` explains them
    room: Floats
    uncovered: Records
    tracks_uncovered: bool
    counted: Ints  # scratch: the current unit's rows, as the margins count them
    marked: Ints  # scratch: marks
    also_marked: Ints  # scratch: more marks


def new_group(problem: Problem, size: int) -> Group:
    """Scratch space for so many candidates."""
    hours = len(problem.needs)
    width = ceil(size / _VECTOR) * _VECTOR if size > 1 else 1
    words = len(new_row(hours))
    return Group(
        members=new_records(Member, size),
        rows=aligned_zeros(np.int64, len(problem.fleet.units), words, width),
        spare=aligned_zeros(float, hours, width),
        room=aligned_zeros(float, hours, width),
        uncovered=new_records(Uncovered, hours, width),
        tracks_uncovered=problem.looks_ahead,
        counted=aligned_zeros(np.int64, words, width),
        marked=aligned_zeros(np.int64, words, width),
        also_marked=aligned_zeros(np.int64, words, width),
    )


@inline
def margins_of(group: Group, i: int) -> Margins:
    """Those of one candidate."""
    return Margins(group.spare.T[i], group.room.T[i], group.uncovered.T[i], group.tracks_uncovered)


@inline
def edit(unit: UnitRecord, row: Ints, margins: Margins, state: bool, begin: int, end: int) -> None:
    """`switch`, but a unit without ramps is left to `count_edits`, which does the whole group at once."""
    if unit.ramped:
        switch(unit, row, margins, state, begin, end)
    else:
        fill(row, state, begin, end)


@subroutine
def count_edits(unit: UnitRecord, rows: Ints, group: Group, sign: float) -> None:
    """Add a unit without ramps to the margins, or remove it, where its rows differ from `group.counted`."""
    if unit.ramped:
        return
    capacity = sign * unit.p_max
    minimum = sign * unit.p_min
    for word in range(len(rows)):
        changed = group.counted[word]  # overwritten, since it is not needed again
        hours = 0
        for i in range(len(changed)):
            changed[i] ^= rows[word, i]
            hours |= changed[i]
        while hours:
            t, bit, hours = take_hour(hours, word)
            for i in range(len(changed)):
                is_changed = changed[i] & bit
                group.spare[t, i] += capacity if is_changed else 0.0
                group.room[t, i] -= minimum if is_changed else 0.0


@vectorised
def least(margin: Floats) -> float:
    """The least margin of any hour and candidate."""
    found = inf
    for t in range(len(margin)):
        for i in range(margin.shape[1]):
            found = found if found < margin[t, i] else margin[t, i]
    return found
