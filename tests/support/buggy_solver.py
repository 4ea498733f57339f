"""A priority-list solver such as papers use, with its own rules and prices, and a switch for each usual bug."""

from itertools import groupby

import numpy as np

from ucverify import Schedule


def priority_list(case, bug=None):
    """MW and a claimed cost for a fleet with quadratic fuel, a hot and a cold start, and no ramps."""
    units = case.units
    merit = sorted(range(len(units)), key=lambda g: _fuel(units[g], units[g].p_max) / units[g].p_max)
    share = {"no reserve": 0.0, "half the reserve": case.reserve_fraction / 2}.get(bug, case.reserve_fraction)
    on = np.zeros((len(units), case.hours), dtype=bool)
    for t, demand in enumerate(case.demand):
        for g in merit:
            on[g, t] = sum(unit.p_max for unit, runs in zip(units, on[:, t], strict=True) if runs) < demand * (
                1 + share
            )
    for unit, status in zip(units, on, strict=True):
        _keep_minimum_times(unit, status, bug)
    power = np.array([_dispatch(units, merit, on[:, t], demand, bug) for t, demand in enumerate(case.demand)]).T
    cost = sum(_cost(unit, on[g], power[g], bug) for g, unit in enumerate(units))

    if bug == "rows in merit order":
        power = power[merit]
    elif bug == "two rows swapped":
        power[[0, -1]] = power[[-1, 0]]
    elif bug == "shares of capacity":
        power /= np.array([[unit.p_max] for unit in units])
    power *= {"per unit": 0.01, "kW": 1000}.get(bug, 1)
    return Schedule.from_arrays(case, power=power, claimed_cost=f"{cost:.2f}")


def _keep_minimum_times(unit, status, bug):
    """By running longer: a short run is extended, and a short rest is filled."""
    held, last_stop = unit.initial_hours, None
    for t in range(len(status)):
        if not status[t] and 0 < held < unit.min_up and bug != "no min_up":
            status[t] = True
        if status[t] and -unit.min_down < held < 0 and last_stop is not None and bug != "no min_down":
            status[last_stop:t] = True
            held = unit.min_up
        if not status[t] and held > 0:
            last_stop = t
        held = max(held, 0) + 1 if status[t] else min(held, 0) - 1


def _dispatch(units, merit, on, demand, bug):
    power = np.array([unit.p_min * (bug != "no p_min") + (bug == "no p_min") for unit in units]) * on
    for g in merit:
        power[g] += on[g] * min(units[g].p_max - power[g], demand - power.sum())
    return power


def _fuel(unit, mw):
    return unit.fuel.constant + unit.fuel.linear * mw + unit.fuel.quadratic * mw**2


def _cost(unit, on, power, bug):
    total = _fuel(unit, power[on]).sum() - unit.fuel.constant * on.sum() * (bug == "no no-load cost")
    hot, cold = unit.starts
    whole = [unit.initial_hours > 0] * abs(unit.initial_hours) + on.tolist()
    for runs, hours in [(runs, len(list(hours))) for runs, hours in groupby(whole)][:-1]:
        is_cold = hours >= cold.after - unit.min_down * (bug == "other hot-start rule")
        is_cold = {"all starts hot": False, "all starts cold": True}.get(bug, is_cold)
        total += 0 if runs or bug == "no start costs" else cold.cost if is_cold else hot.cost
    return total
