"""The repair's last step: in each hour, let one unit take the place of a dearer one.

The last unit committed runs near its minimum, only to give reserve, and there a smaller one is often cheaper.
Units with ramps take no part, since their neighbouring hours would change too.
"""

from math import inf

import numpy as np

from ucverify.heuristics.kernel.jit import inline, step
from ucverify.heuristics.kernel.problem import SLACK, Ints, Problem
from ucverify.heuristics.kernel.rows import OFF, ON, after_last, beside, lowest_bit, next_hour
from ucverify.heuristics.repair.draft import COST, LACKING, MERIT, Draft, earliest_stop, rest_began, switch
from ucverify.heuristics.repair.steps import rest_value, stop_saving

_TIE = 1e-6  # $


@step
def exchange(problem: Problem, draft: Draft, passed: int) -> None:
    """Unit `passed` does not leave."""
    for t in range(len(draft.spare)):
        draft.leaving[t], draft.joining[t] = -1, -1
        draft.terms[MERIT, t], draft.terms[LACKING, t] = 0.0, inf
    for word in range(len(draft.marked)):
        draft.marked[word] = 0  # the hours in which a unit offers to leave
        for rank in range(len(draft.rows) - 1, -1, -1):
            if problem.order[rank] != passed and not problem.units[problem.order[rank]].ramped:
                _offer_to_leave(problem, draft, problem.order[rank], word)
        for u in problem.order:
            if not problem.units[u].ramped:
                _offer_to_join(problem, draft, u, word)

    for t in range(len(draft.spare)):
        out, into = draft.leaving[t], draft.joining[t]
        if into < 0 or draft.room[t] + problem.units[out].p_min - problem.units[into].p_min < -SLACK:
            continue
        # An exchange in an earlier hour may have changed either row.
        if _leaving_saves(problem, out, draft.rows[out], t) > _joining_costs(problem, into, draft.rows[into], t):
            switch(problem.units[out], draft.rows[out], draft.spare, draft.room, OFF, t, t + 1)
            switch(problem.units[into], draft.rows[into], draft.spare, draft.room, ON, t, t + 1)


@inline
def _offer_to_leave(problem: Problem, draft: Draft, u: int, word: int) -> None:
    """Keep, for each hour, the unit that saves most by leaving for each MW that would then lack."""
    unit, row, loss, terms = problem.units[u], draft.rows[u], problem.loss[u], draft.terms
    first, hopeful = word << 6, 0
    for bit in range(min(64, len(draft.spare) - first)):
        at = np.uint64(first + bit)
        lacking, hourly = unit.p_max - draft.spare[at], loss[at + np.uint64(1)] - loss[at]
        hopeful |= int((lacking > SLACK) & (hourly > terms[MERIT, at] * lacking - _TIE)) << bit
    hopeful &= row[word] & beside(row, OFF, word)
    while hopeful:
        t, hopeful = first + lowest_bit(hopeful), hopeful & (hopeful - 1)
        saving, lacking = _leaving_saves(problem, u, row, t), unit.p_max - draft.spare[t]
        if saving > terms[MERIT, t] * lacking:
            draft.leaving[t], terms[MERIT, t], terms[LACKING, t], terms[COST, t] = u, saving / lacking, lacking, saving
            draft.marked[word] |= 1 << (t & 63)


@inline
def _offer_to_join(problem: Problem, draft: Draft, u: int, word: int) -> None:
    """Keep, for each hour, the cheapest unit that can make up for the one that would leave."""
    unit, row, loss, terms = problem.units[u], draft.rows[u], problem.loss[u], draft.terms
    first, hopeful = word << 6, 0
    able = draft.marked[word] & ~row[word] & (-1 if unit.min_up == 1 else beside(row, ON, word))
    for bit in range(min(64, len(draft.spare) - first) if able else 0):
        at = np.uint64(first + bit)
        hourly = loss[at + np.uint64(1)] - loss[at]
        hopeful |= int((unit.p_max + SLACK >= terms[LACKING, at]) & (hourly < terms[COST, at] - _TIE)) << bit
    hopeful &= able
    while hopeful:
        t, hopeful = first + lowest_bit(hopeful), hopeful & (hopeful - 1)
        cost = _joining_costs(problem, u, row, t)
        if cost < terms[COST, t] - _TIE:
            draft.joining[t], terms[COST, t] = u, cost


@inline
def _leaving_saves(problem: Problem, u: int, row: Ints, t: int) -> float:
    """What a running unit saves by resting in hour `t`; minus infinity if its minimum times forbid that."""
    unit, hours = problem.units[u], len(problem.least)
    start, stop = after_last(row, OFF, t), next_hour(row, OFF, t, hours)
    if t < unit.on_until or start < t < earliest_stop(unit, start) or (t + 1 < stop < min(hours, t + 1 + unit.min_up)):
        return -inf
    return stop_saving(problem, u, row, t, t + 1)


@inline
def _joining_costs(problem: Problem, u: int, row: Ints, t: int) -> float:
    """What a resting unit pays for running in hour `t`; infinity if its minimum times forbid that."""
    unit, hours = problem.units[u], len(problem.least)
    began, ends = rest_began(unit, row, t), next_hour(row, ON, t, hours)
    start, stop = after_last(row, OFF, t), next_hour(row, OFF, t + 1, hours)
    if (0 <= began < t < began + unit.min_down) or (t + 1 < ends < min(hours, t + 1 + unit.min_down)):
        return inf
    if t < unit.off_until or stop < min(hours, earliest_stop(unit, start)):
        return inf
    return rest_value(problem, u, began, t, t + 1, ends)
