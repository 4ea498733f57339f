"""The optimum of a tiny case, found by trying every commitment. Nothing here comes from a solver's model."""

from itertools import groupby, product

import numpy as np

from ucverify.checker import STRICT, verify
from ucverify.dispatch import dispatch
from ucverify.dispatch.lambda_iteration import dispatch_hourly


def price_commitment(case, on):
    """The checker's cost of the least-cost dispatch, or None if the commitment is infeasible."""
    verdict = verify(case, on, dispatch(case, on), STRICT)
    return verdict.cost.total if verdict.feasible else None


def enumerate_optimum(case):
    """The least cost, or None if no schedule exists."""
    p_min, p_max = np.array([(unit.p_min, unit.p_max) for unit in case.units]).T
    least, most = (limit.sum(axis=0) for limit in case.renewable_limits)
    candidates = []
    for rows in product(*(_plans(unit, case.hours) for unit in case.units)):
        on = np.array(rows)
        if (p_min @ on + least > np.add(case.demand, STRICT)).any():
            continue
        if (p_max @ on + most + STRICT < case.demand + case.required_reserve).any():
            continue
        # Ignoring ramps gives a cheap lower bound, which spares most of the LPs.
        candidates.append((verify(case, on, dispatch_hourly(case, on)).cost.total, on))
    best = None
    for at_least, on in sorted(candidates, key=lambda candidate: candidate[0]):
        if best is not None and at_least >= best:
            break
        cost = price_commitment(case, on)
        if cost is not None and (best is None or cost < best):
            best = cost
    return best


def _plans(unit, hours):
    for plan in product([False, True], repeat=hours):
        past = [unit.initial_hours > 0] * abs(unit.initial_hours)
        finished = [(state, len(list(run))) for state, run in groupby(past + list(plan))][:-1]
        if all(length >= (unit.min_up if state else unit.min_down) for state, length in finished):
            if all(plan) or not unit.must_run:
                yield plan
