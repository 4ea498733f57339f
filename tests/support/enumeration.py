"""The optimum of a tiny case, found by trying every commitment. Nothing here comes from a solver's model."""

from dataclasses import replace
from itertools import groupby, product
from typing import NamedTuple

import numpy as np

from ucverify.case import Case
from ucverify.checker import verify
from ucverify.checker.pricing import fuel_cost
from ucverify.dispatch import dispatch

STRICT = 1e-8  # MW; the cases that are enumerated are of ordinary size, but a unit of theirs can be below 1e-6 MW


class Plan(NamedTuple):
    on: tuple[bool, ...]
    lowest: np.ndarray  # the least that the unit makes in each hour
    highest: np.ndarray  # a ceiling on output plus reserve
    switching_cost: float


def without_ramps(case):
    limits = dict.fromkeys(("ramp_up", "ramp_down", "startup_limit", "shutdown_limit"))
    return replace(case, units=[replace(unit, **limits) for unit in case.units])


def price_commitment(case, on):
    """The checker's cost of the least-cost dispatch, or None if the commitment is infeasible."""
    verdict = verify(case, on, dispatch(case, on), STRICT)
    return verdict.cost.total if verdict.feasible else None


def enumerate_optimum(case):
    """The least cost, or None if no schedule exists."""
    return enumerate_best(case)[0]


def enumerate_best(case):
    """The least cost and a commitment that has it, or None and None."""
    kinds = [replace(unit, name="any") for unit in case.units]
    plans_of = {kind: list(_plans(kind, case)) for kind in set(kinds)}
    choices = [plans_of[kind] for kind in kinds]
    if not all(choices):
        return None, None
    # Each array is commitments by units by hours.
    picks = np.array(list(product(*(range(len(plans)) for plans in choices))))
    on, lowest, highest, switching = (
        np.stack([np.array([plan[field] for plan in plans])[picks[:, g]] for g, plans in enumerate(choices)], axis=1)
        for field in range(len(Plan._fields))
    )
    # Ignoring ramps gives a cheap lower bound, which spares most of the LPs.
    at_least = switching.sum(axis=1) + _least_fuel_costs(case, on)
    candidates = np.flatnonzero(_has_the_range(case, on, lowest, highest))
    best = commitment = None
    for candidate in candidates[np.argsort(at_least[candidates], kind="stable")]:
        if best is not None and at_least[candidate] >= best:
            break
        cost = price_commitment(case, on[candidate])
        if cost is not None and (best is None or cost < best):
            best, commitment = cost, on[candidate]
    return best, commitment


def _has_the_range(case, on, lowest, highest):
    """For each commitment, whether every hour, taken alone, could meet demand and both reserves."""
    least, most = (limit.sum(axis=0) for limit in case.renewable_limits)
    floor = lowest.sum(axis=1)
    minimum = np.array([unit.p_min for unit in case.units]) @ on
    too_much = np.maximum(floor, minimum + case.required_reserve_down) + least > np.add(case.demand, STRICT)
    too_little = highest.sum(axis=1) + STRICT < np.maximum(case.demand - most, floor) + case.required_reserve
    return ~(too_much | too_little).any(axis=1)


def _least_fuel_costs(case, on):
    """Of each commitment without ramps, where an hour's cost depends only on the set of units that are on."""
    unramped, count = without_ramps(case), len(case.units)
    by_set = []
    for running in product([False, True], repeat=count):
        power = dispatch(unramped, np.tile(np.array(running)[:, None], case.hours))
        by_set.append(sum(fuel_cost(unit, power[g]) * running[g] for g, unit in enumerate(case.units)))
    set_numbers = 2 ** np.arange(count)[::-1] @ on
    return np.array(by_set)[set_numbers, np.arange(case.hours)].sum(axis=1)


def _plans(unit, case):
    """Each legal plan of one unit."""
    for plan in product([False, True], repeat=case.hours):
        initial_hours = unit.initial_hours or (99 if plan[0] else -99)
        past = [initial_hours > 0] * abs(initial_hours)
        finished = [(state, len(list(run))) for state, run in groupby(past + list(plan))][:-1]
        if any(length < (unit.min_up if state else unit.min_down) for state, length in finished):
            continue
        lowest, highest = np.array(list(_extremes(unit, plan, past[-1], case.ramp_rule))).T
        if case.reserve_rule == "capacity":
            highest = unit.p_max * np.array(plan)
        alone = Case(name="alone", demand=lowest, units=[unit], ramp_rule=case.ramp_rule)
        verdict = verify(alone, np.array([plan]), lowest[None], STRICT)
        if verdict.feasible:
            yield Plan(plan, lowest, highest, verdict.cost.startup + verdict.cost.shutdown)


def _extremes(unit, plan, was_on, ramp_rule):
    up, down, first, last = (
        1e9 if limit is None else limit
        for limit in (unit.ramp_up, unit.ramp_down, unit.startup_limit, unit.shutdown_limit)
    )
    if ramp_rule == "above_minimum":
        first = min(first, unit.p_min + up)
    low, high = (unit.p_min, unit.p_max) if unit.initial_power is None else (unit.initial_power,) * 2
    for on, stays in zip(plan, [*plan[1:], True], strict=True):
        low = max(low - down, unit.p_min) if was_on else unit.p_min
        high = min(high + up if was_on else first, unit.p_max, 1e9 if stays else last)
        was_on = on
        yield low * on, high * on
