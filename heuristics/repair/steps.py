"""The repair that every method shares: mend minimum times, shed excess, commit what lacks, trim the surplus."""

from math import inf

from ucverify.heuristics.kernel.costing import rest_cost
from ucverify.heuristics.kernel.jit import inline, step
from ucverify.heuristics.kernel.problem import SLACK, Ints, Problem, Record
from ucverify.heuristics.kernel.rows import FIRST, OFF, ON, after_last, fill, is_on, next_hour
from ucverify.heuristics.repair.draft import Draft, book, book_word, earliest_stop, mark_at_least, rest_began, switch


@step
def mend_times(problem: Problem, draft: Draft) -> None:
    """Going forward in time, hold each state until its minimum time is served. Then work out the margins."""
    hours = len(draft.spare)
    for t in range(hours):
        draft.spare[t], draft.room[t] = -problem.least[t] - problem.reserve[t], problem.most[t]
    for u in range(len(draft.rows)):
        unit, row = problem.units[u], draft.rows[u]
        fill(row, ON, FIRST, unit.on_until)
        t = FIRST
        if not is_on(row, t) or unit.off_until:
            fill(row, OFF, t, unit.min_down if unit.initial_hours > 0 else unit.off_until)
            t = next_hour(row, ON, t, hours)
        while t < hours:
            fill(row, ON, t, min(hours, earliest_stop(unit, t)))
            t = next_hour(row, OFF, t, hours)
            fill(row, OFF, t, min(hours, t + unit.min_down))
            t = next_hour(row, ON, t, hours)
        if unit.ramped:
            book(unit, row, draft.spare, draft.room, FIRST, hours, 1.0)
        else:
            for word in range(len(row)):
                book_word(draft.spare, draft.room, word, row[word], unit.p_max, unit.p_min)


@step
def shed(problem: Problem, draft: Draft) -> None:
    """Where minimum outputs exceed demand, take out whole runs, the dearest unit's first."""
    hours = len(draft.spare)
    for t in range(hours):
        for rank in range(len(draft.rows) - 1, -1, -1):
            if draft.room[t] >= -SLACK:
                break
            unit, row = problem.units[problem.order[rank]], draft.rows[problem.order[rank]]
            if is_on(row, t) and t >= unit.on_until and unit.p_min > 0:
                start = max(after_last(row, OFF, t), unit.on_until)
                switch(unit, row, draft.spare, draft.room, OFF, start, next_hour(row, OFF, t, hours))


@step
def commit(problem: Problem, draft: Draft, passed: int) -> None:
    """Go down the priority list, and run each unit in the hours that are still short. Unit `passed` comes last."""
    hours, served, roomy = len(draft.spare), draft.marked, draft.open
    least_room = inf
    for room in draft.room:
        least_room = min(least_room, room)
    mark_at_least(served, draft.spare, -SLACK)
    for rank in range(len(draft.rows) + 1):
        u = problem.order[rank] if rank < len(draft.rows) else passed
        if u < 0 or (u == passed and rank < len(draft.rows)):
            continue
        unit, row = problem.units[u], draft.rows[u]
        a, changed = next_hour(served, OFF, unit.off_until, hours), False
        if a == hours:
            continue
        if least_room < unit.p_min:
            mark_at_least(roomy, draft.room, unit.p_min - SLACK)
        else:
            fill(roomy, ON, FIRST, hours)
        while a < hours:
            b = next_hour(served, ON, a, hours)
            t, end = max(a - unit.lead, unit.off_until), min(b + unit.lag, hours)
            t = next_hour(row, OFF, t, hours)
            while t < end:
                until = min(end, next_hour(row, ON, t, hours))
                first, last, t = _legal_span(unit, row, roomy, t, until, a, hours)
                if first < last:
                    switch(unit, row, draft.spare, draft.room, ON, first, last)
                    changed = True
                t = next_hour(row, OFF, t, hours)
            a = next_hour(served, OFF, b, hours)
        if changed:
            least_room -= max(unit.p_min, unit.initial_power * unit.ramped)
            mark_at_least(served, draft.spare, -SLACK)


@inline
def _legal_span(unit: Record, row: Ints, roomy: Ints, a: int, b: int, needed: int, hours: int) -> tuple[int, int, int]:
    """Widen idle hours [a, b) until running in them keeps the minimum times, and demand can take the output.

    Returns that span, empty if there is none, and the hour from which to go on.
    """
    full = next_hour(roomy, OFF, a, hours)
    if full < b and full <= max(a, needed):
        return a, a, full + 1
    b = min(b, full)
    began, ends = rest_began(unit, row, a), next_hour(row, ON, a, hours)
    for start in range(a, max(a - unit.min_up, unit.off_until - 1, began - 1), -1):  # as late as will fit
        first = began if began >= 0 and start - began < unit.min_down else start
        last = min(ends, max(b, earliest_stop(unit, after_last(row, OFF, first))))
        if ends < hours and ends - last < unit.min_down:
            last = ends
        if next_hour(roomy, OFF, first, hours) >= last:
            return first, last, last
    return a, a, b


@step
def trim(problem: Problem, draft: Draft, passed: int) -> None:
    """Go up the priority list, and stop each unit but `passed` wherever it can be spared and that saves money."""
    hours, ample, idle, level = len(draft.spare), draft.open, draft.marked, inf
    for rank in range(len(draft.rows) - 1, -1, -1):
        u = problem.order[rank]
        unit, row = problem.units[u], draft.rows[u]
        # Margins only shrink here, so hours that could not spare a smaller unit cannot spare this one.
        if u == passed or (unit.p_max >= level and not _overlap(row, ample, idle)):
            continue
        level = unit.p_max
        mark_at_least(ample, draft.spare, level - SLACK)
        _overlap(row, ample, idle)
        a = next_hour(idle, ON, unit.on_until, hours)
        while a < hours:
            b = next_hour(idle, OFF, a, hours)
            start, stop = after_last(row, OFF, a), next_hour(row, OFF, a, hours)
            first = a if a == start else max(a + unit.lag, earliest_stop(unit, start))
            last = b if b == stop else min(b - unit.lead, stop - unit.min_up if stop < hours else b)
            if first < last and stop_saving(problem, u, row, first, last) > 0:
                switch(unit, row, draft.spare, draft.room, OFF, first, last)
            a = next_hour(idle, ON, b, hours)


@inline
def _overlap(first: Ints, second: Ints, both: Ints) -> bool:
    """Put the hours that two rows share into `both`, and say if there are any."""
    found = 0
    for word in range(len(both)):
        both[word] = first[word] & second[word]
        found |= both[word]
    return found != 0


@inline
def stop_saving(problem: Problem, u: int, row: Ints, a: int, b: int) -> float:
    """About how much is saved if a running unit rests in [a, b); minus infinity if that rest is too short."""
    unit, hours = problem.units[u], len(problem.least)
    began, ends = rest_began(unit, row, a), next_hour(row, ON, b, hours)
    if began >= 0 and ends < hours and ends - began < unit.min_down:
        return -inf
    return rest_value(problem, u, began, a, b, ends)


@inline
def rest_value(problem: Problem, u: int, began: int, a: int, b: int, ends: int) -> float:
    """How much less one rest in [began, ends) costs than a run in [a, b) with rests around it, at the usual prices."""
    rests = rest_cost(problem, u, began, a) + rest_cost(problem, u, b, ends) - rest_cost(problem, u, began, ends)
    return float(problem.loss[u, b] - problem.loss[u, a] + rests)
