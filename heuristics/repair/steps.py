"""The repair's first four steps: mend minimum times, shed excess, commit what lacks, and trim the surplus.

Where a step takes a unit to treat apart, a negative number stands for none.
"""

from math import inf

from ucverify.heuristics.kernel.arrays import SLACK, Ints, Records
from ucverify.heuristics.kernel.jit import inline, subroutine
from ucverify.heuristics.kernel.problem import Fleet
from ucverify.heuristics.kernel.rows import OFF, ON, after_last, fill, is_on, next_hour
from ucverify.heuristics.kernel.units import UnitRecord
from ucverify.heuristics.repair.draft import ADD, Draft, count_ramped_runs, count_word, mark_at_least, switch
from ucverify.heuristics.repair.runs import earliest_stop, rest_begin, stop_saving


@subroutine
def mend_times(units: Records, needs: Records, draft: Draft) -> None:
    """Make every row keep its unit's rules. Then work out the margins."""
    margins = draft.margins
    hours = len(needs)
    for t in range(hours):
        margins.spare[t] = -needs[t].least - needs[t].reserve
        margins.room[t] = needs[t].most - needs[t].reserve_down
        margins.uncovered[t].reserve = needs[t].reserve
        margins.uncovered[t].reserve_down = needs[t].reserve_down
    for u in range(len(units)):
        unit = units[u]
        row = draft.rows[u]
        mend_row(unit, row, hours)
        if unit.ramped:
            count_ramped_runs(unit, row, margins, 0, hours, ADD)
        else:
            for word in range(len(row)):
                count_word(unit, margins, word, row[word], ADD)


@inline
def mend_row(unit: UnitRecord, row: Ints, hours: int) -> None:
    """Going forward in time, hold each state until its minimum time is served."""
    fill(row, ON, 0, unit.on_until)
    start = 0
    if not is_on(row, 0) or unit.off_until:
        fill(row, OFF, 0, max(unit.off_until, unit.rest_began + unit.min_down))
        start = next_hour(row, ON, 0, hours)
    while start < hours:
        fill(row, ON, start, min(hours, earliest_stop(unit, start)))
        stop = next_hour(row, OFF, start, hours)
        fill(row, OFF, stop, min(hours, stop + unit.min_down))
        start = next_hour(row, ON, stop, hours)


@subroutine
def shed(fleet: Fleet, draft: Draft) -> None:
    """Where minimum outputs and downward reserve exceed demand, take out whole runs, the dearest unit's first."""
    hours = len(draft.margins.room)
    for t in range(hours):
        for rank in range(len(fleet.units) - 1, -1, -1):
            if draft.margins.room[t] >= -SLACK:
                break
            u = fleet.priority_list[rank]
            unit = fleet.units[u]
            row = draft.rows[u]
            if is_on(row, t) and t >= unit.on_until and unit.p_min > 0:
                start = max(after_last(row, OFF, t), unit.on_until)
                switch(unit, row, draft.margins, OFF, start, next_hour(row, OFF, t, hours))


@subroutine
def commit(fleet: Fleet, draft: Draft, last_unit: int) -> None:
    """Go down the priority list, and run each unit in the hours that are still short. `last_unit` goes last."""
    margins = draft.margins
    hours = len(margins.spare)
    count = len(fleet.units)
    served = draft.marked  # the hours with enough capacity
    has_room = draft.also_marked  # the hours that can take the current unit's minimum output
    mark_at_least(served, margins.spare, -SLACK)
    least_room = inf  # no hour has less
    for room in margins.room:
        least_room = min(least_room, room)

    for rank in range(count + 1):
        u = fleet.priority_list[rank] if rank < count else last_unit
        if u < 0 or (u == last_unit and rank < count):
            continue
        unit = fleet.units[u]
        short_from = next_hour(served, OFF, unit.off_until, hours)
        if short_from == hours:
            continue
        if least_room < unit.p_min:
            mark_at_least(has_room, margins.room, unit.p_min - SLACK)
        else:
            fill(has_room, ON, 0, hours)

        changed = False
        while short_from < hours:
            short_until = next_hour(served, ON, short_from, hours)
            changed |= _cover_shortage(unit, draft.rows[u], draft, has_room, short_from, short_until)
            short_from = next_hour(served, OFF, short_until, hours)
        if changed:
            least_room -= max(unit.p_min, unit.initial_power) if unit.ramped else unit.p_min
            mark_at_least(served, margins.spare, -SLACK)


@inline
def _cover_shortage(
    unit: UnitRecord, row: Ints, draft: Draft, has_room: Ints, short_from: int, short_until: int
) -> bool:
    """Run a unit in the short hours, and in those that it takes to ramp, where it can. Returns whether it changed."""
    hours = len(draft.margins.spare)
    begin = max(short_from - unit.ramp_up_hours, unit.off_until)
    end = min(short_until + unit.ramp_down_hours, hours)
    changed = False
    t = next_hour(row, OFF, begin, hours)
    while t < end:
        idle_until = min(end, next_hour(row, ON, t, hours))
        no_room = next_hour(has_room, OFF, t, hours)
        if no_room < idle_until and no_room <= max(t, short_from):  # the run would end before it is of use
            t = no_room + 1
        else:
            start, t = _legal_run(unit, row, has_room, t, min(idle_until, no_room), hours)
            if start < t:
                switch(unit, row, draft.margins, ON, start, t)
                changed = True
        t = next_hour(row, OFF, t, hours)
    return changed


@inline
def _legal_run(unit: UnitRecord, row: Ints, has_room: Ints, begin: int, end: int, hours: int) -> tuple[int, int]:
    """Widen idle hours [begin, end) until running in them keeps the minimum times, and demand can take the output.

    Returns:
        The span that starts latest, or the empty span [end, end) if there is none.
    """
    last_stop = rest_begin(unit, row, begin)
    next_start = next_hour(row, ON, begin, hours)
    earliest = max(begin - unit.min_up + 1, unit.off_until, last_stop)
    for wanted_start in range(begin, earliest - 1, -1):
        start = wanted_start
        if last_stop >= 0 and start - last_stop < unit.min_down:  # too short a rest, so join the run before
            start = last_stop
        stop = min(next_start, max(end, earliest_stop(unit, after_last(row, OFF, start))))
        if next_start < hours and next_start - stop < unit.min_down:  # likewise the run after
            stop = next_start
        if next_hour(has_room, OFF, start, hours) >= stop:
            return start, stop
    return end, end


@subroutine
def trim(fleet: Fleet, draft: Draft, kept_unit: int) -> None:
    """Go up the priority list, and stop each unit but `kept_unit` wherever it can be spared and that saves money."""
    hours = len(draft.margins.spare)
    ample = draft.also_marked  # the hours that could spare `ample_mw` when they were marked
    ample_mw = inf
    surplus = draft.marked  # those of them in which the current unit runs
    for rank in range(len(fleet.units) - 1, -1, -1):
        u = fleet.priority_list[rank]
        unit = fleet.units[u]
        row = draft.rows[u]
        # Margins only shrink here, so hours that could not spare a smaller unit cannot spare this one.
        if u == kept_unit or (unit.p_max >= ample_mw and not _intersect(row, ample, surplus)):
            continue
        ample_mw = unit.p_max
        mark_at_least(ample, draft.margins.spare, ample_mw - SLACK)
        _intersect(row, ample, surplus)

        surplus_from = next_hour(surplus, ON, unit.on_until, hours)
        while surplus_from < hours:
            surplus_until = next_hour(surplus, OFF, surplus_from, hours)
            begin, end = _legal_rest(unit, row, surplus_from, surplus_until, hours)
            if begin < end and stop_saving(fleet, u, row, begin, end) > 0:
                switch(unit, row, draft.margins, OFF, begin, end)
            surplus_from = next_hour(surplus, ON, surplus_until, hours)


@inline
def _legal_rest(unit: UnitRecord, row: Ints, begin: int, end: int, hours: int) -> tuple[int, int]:
    """Narrow hours [begin, end) of a run until the parts that remain have their minimum up time, and time to ramp."""
    start = after_last(row, OFF, begin)
    stop = next_hour(row, OFF, begin, hours)
    if begin > start:
        begin = max(begin + unit.ramp_down_hours, earliest_stop(unit, start))
    if end != stop:
        end -= unit.ramp_up_hours
        if stop < hours:
            end = min(end, stop - unit.min_up)
    return begin, end


@inline
def _intersect(first: Ints, second: Ints, both: Ints) -> bool:
    """Put the hours that two rows share into `both`. Returns whether there are any."""
    found = 0
    for word in range(len(both)):
        both[word] = first[word] & second[word]
        found |= both[word]
    return found != 0
