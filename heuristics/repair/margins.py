"""How far each hour of a candidate is from failing, and the edits that keep that in step with its rows."""

from typing import NamedTuple

import numpy as np

from ucverify.case import Floats
from ucverify.heuristics.compiling.jit import inline, subroutine
from ucverify.heuristics.kernel.arrays import NO_LIMIT, Ints, Records
from ucverify.heuristics.kernel.rows import OFF, ON, after_last, fill, next_hour
from ucverify.heuristics.kernel.units import UnitRecord

ADD = 1.0
REMOVE = -1.0


class Uncovered:
    """An hour's reserves, less the MW that count as reserve although output cannot reach them. It may be negative.

    A unit has such MW while it ramps down to a stop; and under the capacity rule, wherever a limit holds it back.
    """

    reserve: float
    reserve_down: float


class Margins(NamedTuple):
    """How far each hour is from failing, in MW. A negative margin is a failure."""

    spare: Floats  # capacity beyond demand and reserve
    room: Floats  # demand beyond the minimum outputs and downward reserve
    uncovered: Records  # an Uncovered for each hour
    tracks_uncovered: bool  # if not, a unit's reserves end where its output does


@subroutine
def switch(unit: UnitRecord, row: Ints, margins: Margins, state: bool, begin: int, end: int) -> None:
    """Put hours [begin, end), which are all in the other state, into `state`."""
    if unit.ramped:  # the neighbouring hours gain or lose capacity too
        left = after_last(row, OFF, begin)
        right = next_hour(row, OFF, end, len(margins.spare))
        count_ramped_runs(unit, row, margins, left, right, REMOVE)
        fill(row, state, begin, end)
        count_ramped_runs(unit, row, margins, left, right, ADD)
        return
    fill(row, state, begin, end)
    sign = ADD if state == ON else REMOVE
    for t in range(begin, end):
        margins.spare[t] += sign * unit.p_max
        margins.room[t] -= sign * unit.p_min


@subroutine
def count_ramped_runs(unit: UnitRecord, row: Ints, margins: Margins, left: int, right: int, sign: float) -> None:
    """Add a unit with ramps to the margins, or remove it, in the whole runs that lie in [left, right)."""
    hours = len(margins.spare)
    start = next_hour(row, ON, left, hours)
    while start < right:
        stop = next_hour(row, OFF, start, hours)
        rising, falling = _first_extremes(unit, start)
        for t in range(np.uint64(start), np.uint64(stop)):  # kept this plain, since the repair spends its time here
            margins.spare[t] += sign * _most_output(unit, rising, np.int64(t), stop, hours)
            margins.room[t] -= sign * max(unit.p_min, falling)
            rising += unit.ramp_up
            falling -= unit.ramp_down
        if margins.tracks_uncovered:
            _count_out_of_reach(unit, margins, start, stop, sign)
        start = next_hour(row, ON, stop, hours)


@inline
def _first_extremes(unit: UnitRecord, start: int) -> tuple[float, float]:
    """A run's first output if the unit ramps up as fast as it can, and if it ramps down."""
    if start == 0 and unit.was_on:
        rising = unit.initial_power + unit.ramp_up if unit.initial_power >= 0 else unit.p_max
        return rising, unit.initial_power - unit.ramp_down
    return unit.first_hour_limit, unit.p_min


@inline
def _most_output(unit: UnitRecord, rising: float, t: int | np.int64, stop: int, hours: int) -> float:
    """Within reach of the run's start, and of its stop."""
    most = min(unit.p_max, rising)
    if stop < hours:
        most = min(most, unit.last_hour_limit + (stop - 1 - t) * unit.ramp_down)
    return most


@subroutine
def _count_out_of_reach(unit: UnitRecord, margins: Margins, start: int, stop: int, sign: float) -> None:
    """Add, or remove, the MW of one run that count as reserve although its output cannot reach them."""
    hours = len(margins.spare)
    rising, falling = _first_extremes(unit, start)
    for t in range(start, stop):
        most = _most_output(unit, rising, t, stop, hours)
        least = max(unit.p_min, falling)
        ceiling = min(unit.p_max, rising, unit.shutdown_limit if t + 1 == stop < hours else NO_LIMIT)
        floor = least
        if unit.reserve_is_capacity:
            ceiling = unit.p_max
            floor = unit.p_min
        _cover_reserves(margins, t, above=sign * (ceiling - most), below=sign * (least - floor))
        rising += unit.ramp_up
        falling -= unit.ramp_down


@inline
def _cover_reserves(margins: Margins, t: int, above: float, below: float) -> None:
    """Count the MW out of reach above and below a unit's output towards the hour's reserves, as far as those go."""
    uncovered = margins.uncovered[t]
    margins.spare[t] += max(uncovered.reserve, 0.0) - max(uncovered.reserve - above, 0.0)
    margins.room[t] += max(uncovered.reserve_down, 0.0) - max(uncovered.reserve_down - below, 0.0)
    uncovered.reserve -= above
    uncovered.reserve_down -= below
