"""A unit's cheapest plan: a dynamic programme over the hours at which it starts and stops."""

from math import inf

import numpy as np

from ucverify.case import Floats, Unit
from ucverify.checker.pricing import start_cost


class RunCosts:
    """A run from hour s up to hour e costs `entering[s] + leaving[e]`, or `short[e - s][s]` if it is that short."""

    def __init__(self, net: Floats) -> None:
        """From `net_costs`."""
        after_start, before_stop, hours = net.shape[0] - 1, net.shape[1] - 1, net.shape[2]
        unhindered = net[-1, -1]
        upto = np.append(0.0, np.cumsum(unhindered))
        entering = -upto[:-1]
        leaving = upto[:-1].copy()
        for since in range(min(after_start, hours)):
            entering[: hours - since] += (net[since, -1] - unhindered)[since:]
        for until in range(min(before_stop, hours)):
            leaving[until + 1 :] += (net[-1, until] - unhindered)[: hours - until - 1]
        self.entering: list[float] = entering.tolist()
        self.leaving: list[float] = [*leaving.tolist(), float(upto[-1])]  # at the horizon there is no stop

        self.long_from = after_start + before_stop
        self.short: dict[int, list[float]] = {}
        for length in range(1, min(self.long_from, hours)):
            cost = np.zeros(hours - length)
            for since in range(length):
                cost += net[min(since, after_start), min(length - 1 - since, before_stop), since : since + len(cost)]
            self.short[length] = cost.tolist()


def cheapest_plan(unit: Unit, runs: RunCosts, status: Floats) -> float:
    """Its cost. `status` is 1 where the unit must be on, and 0 where it must be off."""
    histories = (inf, -inf) if unit.initial_hours is None else (unit.initial_hours,)
    return min(_cheapest_after(unit, runs, status.tolist(), initial_hours) for initial_hours in histories)


def _cheapest_after(unit: Unit, runs: RunCosts, status: list[float], initial_hours: float) -> float:
    hours = len(status)
    rest_cost = start_cost(unit, np.arange(hours + 1, dtype=float))
    first_start = start_cost(unit, np.arange(hours, dtype=float) + abs(initial_hours))
    cold_from = max(unit.min_down, 1 + int(np.flatnonzero(rest_cost != rest_cost[-1]).max(initial=0)))
    long_from = max(unit.min_up, runs.long_from)
    was_on = initial_hours > 0
    unswitched = True  # whether the unit may still be as it was before hour 1
    first_stop = 1 if unit.initial_hours is None else 0  # with no history, hour 1 has no switch

    started = np.full(hours, inf)  # the least cost of a plan up to a start in t
    stopped = np.full(hours, inf)  # and of one whose first hour off is t
    long_run = inf  # the least `started + entering` among the runs that are long by now
    cold_rest = inf  # the least `stopped` among the rests that are cold by now
    earliest_start = earliest_stop = 0  # of a run, or a rest, that may last until now
    for t in range(hours):
        if was_on and unswitched and t >= first_stop and t + initial_hours >= unit.min_up:
            long_run = min(long_run, 0.0)
        if (s := t - long_from) >= earliest_start:
            long_run = min(long_run, started[s] + runs.entering[s])
        run = long_run + runs.leaving[t]
        for length in range(unit.min_up, min(long_from, t - earliest_start + 1)):
            run = min(run, started[t - length] + runs.short[length][t - length])
        stopped[t] = run + unit.stop_cost

        if t - cold_from >= earliest_stop:
            cold_rest = min(cold_rest, stopped[t - cold_from])
        started[t] = cold_rest + rest_cost[-1]
        if (longest := min(cold_from - 1, t - earliest_stop)) >= unit.min_down:
            warm = stopped[t - longest : t - unit.min_down + 1] + rest_cost[longest : unit.min_down - 1 : -1]
            started[t] = min(started[t], warm.min())
        if not was_on and unswitched and t - initial_hours >= unit.min_down:
            started[t] = min(started[t], first_start[t])

        if status[t] == 1:  # no rest lasts through this hour
            cold_rest = inf
            earliest_stop = t + 1
        if status[t] == 0:  # and here no run
            long_run = inf
            earliest_start = t + 1
        unswitched = unswitched and status[t] != (not was_on)

    endings = [*(started + runs.entering + runs.leaving[hours])[earliest_start:], *stopped[earliest_stop:]]
    if unswitched:
        endings.append(runs.leaving[hours] if was_on else 0.0)
    return float(min(endings, default=inf))
