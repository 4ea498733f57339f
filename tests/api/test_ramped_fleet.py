"""`check` and `bound` on a mid-sized system with ramps, against a peer's results."""

import numpy as np
import pytest

from support.peer import PEER_BOUND, PEER_COST, PEER_SCHEDULE
from ucverify import Schedule, bound, check, load_schedule
from ucverify.cases.generated import ramped_fleet

CASE = ramped_fleet()


def test_a_peers_schedule_passes_at_its_claimed_cost():
    result = check(CASE, PEER_SCHEDULE)
    assert result.violations == ()
    assert result.cost.total == pytest.approx(PEER_COST, abs=0.01)


def test_its_commitment_is_dispatched_at_the_peers_cost():
    on, _ = load_schedule(PEER_SCHEDULE).arrays(CASE)
    result = check(CASE, Schedule.from_arrays(CASE, on), tolerance=1e-6)
    assert result.feasible
    assert result.cost.total == pytest.approx(PEER_COST, abs=0.01)


def test_a_step_beyond_a_ramp_limit_is_found():
    on, power = load_schedule(PEER_SCHEDULE).arrays(CASE)
    row, hour = next(
        (row, hour)
        for row, hour in np.argwhere(on[:, 1:] & on[:, :-1]).tolist()
        if power[row, hour] + CASE.units[row].ramp_up + 1 < CASE.units[row].p_max
    )
    power[row, hour + 1] = power[row, hour] + CASE.units[row].ramp_up + 1
    violations = check(CASE, Schedule.from_arrays(CASE, on, power)).violations
    assert ("ramp_up", CASE.names[row], hour + 2) in {(v.constraint, v.unit, v.hour) for v in violations}


def test_the_bounds_agree_with_the_peers():
    result = bound(CASE, gap=5e-3)  # the floor is 0.8% low here, so this takes the MILP
    assert result.status == "gap_reached"
    assert result.gap <= 5e-3
    assert result.floor <= result.lower_bound <= PEER_COST
    assert result.upper_bound >= PEER_BOUND
    assert check(CASE, result.schedule, tolerance=1e-6).feasible
