"""The repair's first four steps: mend minimum times, shed excess, commit what lacks, and trim the surplus.

A step's `memo` holds what it made of the rows that it has met before.
"""

from math import inf

from ucverify.heuristics.compiling.jit import inline, subroutine
from ucverify.heuristics.kernel.arrays import SLACK, Ints, Records
from ucverify.heuristics.kernel.memo import NO_KIND, look_up
from ucverify.heuristics.kernel.problem import Fleet
from ucverify.heuristics.kernel.rows import OFF, ON, after_last, fill, is_on, next_hour
from ucverify.heuristics.kernel.units import UnitRecord
from ucverify.heuristics.repair.group import Group, count_edits, edit, least, margins_of
from ucverify.heuristics.repair.margins import ADD, REMOVE, Margins, count_ramped_runs, switch
from ucverify.heuristics.repair.marks import copy_marks, keep_within, mark_before
from ucverify.heuristics.repair.runs import earliest_stop, rest_begin, stop_saving


@subroutine
def mend_times(fleet: Fleet, needs: Records, group: Group, memo: Records) -> None:
    """Make every row keep its unit's rules, and work out the margins."""
    hours = len(needs)
    for t in range(hours):
        need = needs[t]
        for i in range(group.spare.shape[1]):
            group.spare[t, i] = -need.least - need.reserve
            group.room[t, i] = need.most - need.reserve_down
            group.uncovered[t, i].reserve = need.reserve
            group.uncovered[t, i].reserve_down = need.reserve_down
    for u in range(len(fleet.units)):
        unit = fleet.units[u]
        kind = fleet.kinds[u]
        rows = group.rows[u]
        for i in range(len(group.members)):
            known = look_up(memo, kind, rows[0, i], 0)
            if known.is_new:
                mend_row(unit, rows.T[i], hours)
                known.row_after = rows[0, i]
            rows[0, i] = known.row_after
        if unit.ramped:
            for i in range(len(group.members)):
                count_ramped_runs(unit, rows.T[i], margins_of(group, i), 0, hours, ADD)
        else:
            mark_before(group.counted, 0)
            count_edits(unit, rows, group, ADD)


@subroutine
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
def shed(fleet: Fleet, group: Group) -> None:
    """Where minimum outputs and downward reserve exceed demand, take out whole runs, the dearest unit's first."""
    hours = len(group.room)
    for i in range(len(group.members)):
        if not group.members[i].rounds_left:
            continue
        for t in range(hours):
            for rank in range(len(fleet.units) - 1, -1, -1):
                if group.room[t, i] >= -SLACK:
                    break
                u = fleet.priority_list[rank]
                unit = fleet.units[u]
                row = group.rows[u].T[i]
                if is_on(row, t) and t >= unit.on_until and unit.p_min > 0:
                    start = max(after_last(row, OFF, t), unit.on_until)
                    switch(unit, row, margins_of(group, i), OFF, start, next_hour(row, OFF, t, hours))


@subroutine
def commit(fleet: Fleet, group: Group, memo: Records) -> None:
    """Go down the priority list, and run each unit in the hours that are still short. A `last_unit` goes last."""
    members = group.members
    hours = len(group.spare)
    short = group.marked  # the hours that lack capacity
    no_room = group.also_marked  # the hours that cannot take the current unit's minimum output
    mark_before(short, 0)
    for i in range(len(members)):
        if members[i].rounds_left:
            fill(short.T[i], ON, 0, hours)

    least_room = -inf  # no hour has less
    for u in fleet.priority_list:
        if not keep_within(short, group.spare, -inf, -SLACK):
            return
        unit = fleet.units[u]
        rows = group.rows[u]
        if least_room < unit.p_min:
            least_room = least(group.room)
        mark_before(no_room, hours if least_room < unit.p_min else 0)
        is_tight = keep_within(no_room, group.room, -inf, unit.p_min - SLACK)
        least_room -= max(unit.p_min, unit.initial_power) if unit.ramped else unit.p_min

        kind = NO_KIND if unit.ramped or is_tight else fleet.kinds[u]
        copy_marks(rows, group.counted)
        for i in range(len(members)):
            if u != members[i].last_unit:
                known = look_up(memo, kind, rows[0, i], short[0, i] & ~rows[0, i])
                if known.is_new:
                    _cover_shortages(unit, rows.T[i], margins_of(group, i), short.T[i], no_room.T[i])
                    known.row_after = rows[0, i]
                rows[0, i] = known.row_after
        count_edits(unit, rows, group, ADD)
    _commit_last_units(fleet, group, short, no_room)


@inline
def _commit_last_units(fleet: Fleet, group: Group, short: Ints, no_room: Ints) -> None:
    """Each candidate has its own, so these go one by one. Few are still short by now."""
    hours = len(group.spare)
    keep_within(short, group.spare, -inf, -SLACK)
    for i in range(len(group.members)):
        u = group.members[i].last_unit
        if u >= 0 and next_hour(short.T[i], ON, 0, hours) < hours:
            unit = fleet.units[u]
            rows = group.rows[u]
            mark_before(no_room, hours)
            keep_within(no_room, group.room, -inf, unit.p_min - SLACK)
            copy_marks(rows, group.counted)
            _cover_shortages(unit, rows.T[i], margins_of(group, i), short.T[i], no_room.T[i])
            count_edits(unit, rows, group, ADD)


@subroutine
def _cover_shortages(unit: UnitRecord, row: Ints, margins: Margins, short: Ints, no_room: Ints) -> None:
    """Go through one candidate's spans of short hours."""
    hours = len(margins.spare)
    short_from = next_hour(short, ON, unit.off_until, hours)
    while short_from < hours:
        short_until = next_hour(short, OFF, short_from, hours)
        _cover_shortage(unit, row, margins, no_room, short_from, short_until)
        short_from = next_hour(short, ON, short_until, hours)


@inline
def _cover_shortage(
    unit: UnitRecord, row: Ints, margins: Margins, no_room: Ints, short_from: int, short_until: int
) -> None:
    """Run a unit in the short hours, and in those that it takes to ramp, where it can."""
    hours = len(margins.spare)
    begin = max(short_from - unit.ramp_up_hours, unit.off_until)
    end = min(short_until + unit.ramp_down_hours, hours)
    t = next_hour(row, OFF, begin, hours)
    while t < end:
        idle_until = min(end, next_hour(row, ON, t, hours))
        room_until = next_hour(no_room, ON, t, hours)
        if room_until < idle_until and room_until <= max(t, short_from):  # the run would end before it is of use
            t = room_until + 1
        else:
            start, t = _legal_run(unit, row, no_room, t, min(idle_until, room_until), hours)
            if start < t:
                edit(unit, row, margins, ON, start, t)
        t = next_hour(row, OFF, t, hours)


@inline
def _legal_run(unit: UnitRecord, row: Ints, no_room: Ints, begin: int, end: int, hours: int) -> tuple[int, int]:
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
        if next_hour(no_room, ON, start, hours) >= stop:
            return start, stop
    return end, end


@subroutine
def trim(fleet: Fleet, group: Group, memo: Records) -> None:
    """Go up the priority list, and stop each unit but a `kept_unit` wherever it can be spared and that saves money."""
    surplus = group.marked  # the hours in which the current unit runs and can be spared
    for rank in range(len(fleet.units) - 1, -1, -1):
        u = fleet.priority_list[rank]
        unit = fleet.units[u]
        rows = group.rows[u]
        copy_marks(rows, surplus)
        if not keep_within(surplus, group.spare, unit.p_max - SLACK, inf):
            continue
        kind = NO_KIND if unit.ramped else fleet.kinds[u]
        copy_marks(rows, group.counted)
        for i in range(len(group.members)):
            if u != group.members[i].kept_unit:
                known = look_up(memo, kind, rows[0, i], surplus[0, i])
                if known.is_new:
                    _trim_row(fleet, u, rows.T[i], margins_of(group, i), surplus.T[i])
                    known.row_after = rows[0, i]
                rows[0, i] = known.row_after
        count_edits(unit, rows, group, REMOVE)


@subroutine
def _trim_row(fleet: Fleet, u: int, row: Ints, margins: Margins, surplus: Ints) -> None:
    """Stop a unit in as much of each span of `surplus` as its minimum times allow, if that saves money."""
    unit = fleet.units[u]
    hours = len(margins.spare)
    surplus_from = next_hour(surplus, ON, unit.on_until, hours)
    while surplus_from < hours:
        surplus_until = next_hour(surplus, OFF, surplus_from, hours)
        begin, end = _legal_rest(unit, row, surplus_from, surplus_until, hours)
        if begin < end and stop_saving(fleet, u, row, begin, end) > fleet.least_saving:
            edit(unit, row, margins, OFF, begin, end)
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
