"""The optimum of a tiny case, found by trying every commitment. Nothing here comes from a solver's model."""

from dataclasses import replace
from itertools import groupby, product

import numpy as np

from ucverify.case import Case
from ucverify.checker import verify
from ucverify.dispatch import dispatch

STRICT = 1e-8  # MW; the cases that are enumerated are of ordinary size, but a unit of theirs can be below 1e-6 MW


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
    least, most = (limit.sum(axis=0) for limit in case.renewable_limits)
    choices = [list(_plans(unit, case)) for unit in case.units]
    candidates = []
    unramped = without_ramps(case)
    for rows in product(*choices):
        on, lowest, highest = np.array(rows).transpose(1, 0, 2)
        floor = lowest.sum(axis=0)
        if (floor + least > np.add(case.demand, STRICT)).any():
            continue
        if (highest.sum(axis=0) + STRICT < np.maximum(case.demand - most, floor) + case.required_reserve).any():
            continue
        on = on > 0
        # Ignoring ramps gives a cheap lower bound, which spares most of the LPs.
        candidates.append((verify(case, on, dispatch(unramped, on)).cost.total, on))
    best = commitment = None
    for at_least, on in sorted(candidates, key=lambda candidate: candidate[0]):
        if best is not None and at_least >= best:
            break
        cost = price_commitment(case, on)
        if cost is not None and (best is None or cost < best):
            best, commitment = cost, on
    return best, commitment


def _plans(unit, case):
    """Each legal plan of one unit, with the least that it makes in each hour and a ceiling on output plus reserve."""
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
        if verify(alone, np.array([plan]), lowest[None], STRICT).feasible:
            yield plan, lowest, highest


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
