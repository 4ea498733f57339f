"""The repair's last step: in each hour, let one unit take the place of a dearer one.

A priority list ranks units at full output. The last unit committed runs near its minimum, only to give reserve,
and there a smaller one is often cheaper.
"""

from math import inf

from ucverify.heuristics.draft import Draft, earliest_stop, rest_began, switch
from ucverify.heuristics.jit import inline, step
from ucverify.heuristics.problem import SLACK, Ints, Problem
from ucverify.heuristics.repair import rest_value, stop_saving
from ucverify.heuristics.rows import FIRST, OFF, ON, after_last, fill, next_hour


@step
def exchange(problem: Problem, draft: Draft, passed: int) -> None:
    """Units with ramps take no part, since their neighbouring hours would change too. Nor does unit `passed`."""
    hours, offers = len(draft.spare), draft.offers
    for t in range(hours):
        offers[t].leaving, offers[t].joining, offers[t].merit = -1, -1, 0.0
    fill(draft.marked, OFF, FIRST, hours)

    # In each hour, the unit that saves most by leaving, for each MW that would then lack. Only a run's ends can go.
    for rank in range(len(draft.rows) - 1, -1, -1):
        u = problem.order[rank]
        unit, row = problem.units[u], draft.rows[u]
        t = hours if unit.ramped or u == passed else next_hour(row, ON, unit.on_until, hours)
        while t < hours:
            offer, lacking = offers[t], unit.p_max - draft.spare[t]
            if lacking > SLACK and problem.loss[u, t + 1] - problem.loss[u, t] >= offer.merit * lacking - 1e-6:
                saving = _leaving_saves(problem, u, row, t)
                if saving > offer.merit * lacking:
                    offer.leaving, offer.merit, offer.lacking, offer.cost = u, saving / lacking, lacking, saving
                    fill(draft.marked, ON, t, t + 1)
            stop = next_hour(row, OFF, t, hours)
            t = stop - 1 if t < stop - 1 else next_hour(row, ON, stop, hours)

    # The cheapest unit that can make up for it.
    for u in problem.order:
        unit, row, open_hours = problem.units[u], draft.rows[u], draft.open
        if unit.ramped:
            continue
        for word in range(len(row)):
            open_hours[word] = draft.marked[word] & ~row[word]
        t = next_hour(open_hours, ON, unit.off_until, hours)
        while t < hours:
            offer = offers[t]
            if unit.p_max >= offer.lacking - SLACK and problem.loss[u, t + 1] - problem.loss[u, t] < offer.cost:
                cost = _joining_costs(problem, u, row, t)
                if cost < offer.cost - 1e-9:
                    offer.joining, offer.cost = u, cost
            # A unit that cannot run for one hour alone can join only next to a run.
            following = t + 1 if unit.min_up == 1 else max(t + 1, next_hour(row, ON, t, hours) - 1)
            t = next_hour(open_hours, ON, following, hours)

    for t in range(hours):
        out, into = offers[t].leaving, offers[t].joining
        if into < 0 or draft.room[t] + problem.units[out].p_min - problem.units[into].p_min < -SLACK:
            continue
        # An exchange in an earlier hour may have changed either row.
        if _leaving_saves(problem, out, draft.rows[out], t) > _joining_costs(problem, into, draft.rows[into], t):
            switch(problem.units[out], draft.rows[out], draft.spare, draft.room, OFF, t, t + 1)
            switch(problem.units[into], draft.rows[into], draft.spare, draft.room, ON, t, t + 1)


@inline
def _leaving_saves(problem: Problem, u: int, row: Ints, t: int) -> float:
    """What a running unit saves by resting in hour `t`; minus infinity if its minimum times forbid that."""
    unit, hours = problem.units[u], len(problem.least)
    start, stop = after_last(row, OFF, t), next_hour(row, OFF, t, hours)
    if start < t < earliest_stop(unit, start) or (t + 1 < stop < min(hours, t + 1 + unit.min_up)):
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
    if stop < min(hours, earliest_stop(unit, start)):
        return inf
    return rest_value(problem, u, began, t, t + 1, ends)
