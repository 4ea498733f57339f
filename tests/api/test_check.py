import json

import numpy as np
import pytest

from support import OPTIMAL_10, SHARED, needs_shared, unit
from ucverify import Case, Quadratic, Schedule, check, load_case
from ucverify.dispatch import dispatch

CASE = load_case("kazarlis10")
POWER = dispatch(CASE, OPTIMAL_10)


@pytest.mark.parametrize("tables", [(OPTIMAL_10, None), (None, POWER), (OPTIMAL_10, POWER)])
def test_the_optimum_has_no_gap(tables):
    result = check(CASE, Schedule.from_arrays(CASE, *tables))
    assert result.feasible and result.to_frame().empty
    assert round(result.cost.total, 2) == round(result.lower_bound, 2) == 563_937.69
    assert 0 <= result.gap < 1e-8
    assert 0.99 * result.lower_bound < result.floor < result.lower_bound


def test_the_gap_is_split_into_dispatch_and_commitment():
    on = OPTIMAL_10.copy()
    on[9, 0] = True  # 10 MW move from G2 to G10, which starts hot
    power = dispatch(CASE, on)
    power[:2, 1] += [-100, 100]  # G1 455 -> 355, G2 295 -> 395
    result = check(CASE, Schedule.from_arrays(CASE, on, power))
    assert result.dispatch_loss == pytest.approx(107 + 0.00031 * 69_000 - 0.00048 * 81_000)
    assert result.commitment_loss == pytest.approx(670 + 277.9 + 0.173 + 30 - 172.6 - 0.00031 * 4800, abs=0.01)
    assert result.gap == pytest.approx((result.dispatch_loss + result.commitment_loss) / result.lower_bound)


def test_a_commitment_that_no_dispatch_serves_has_its_hours_named():
    on = OPTIMAL_10.copy()
    on[7:] = False
    result = check(CASE, on)
    assert (result.feasible, result.gap) == (False, None)
    assert "hours 10, 11, 12, 13, 20" in result.notes[0]


def test_undercutting_the_bound_by_the_tolerance_is_not_better_than_optimal():
    power = POWER.copy()
    power[1] -= 0.009
    result = check(CASE, power)
    assert result.feasible and result.cost.total < result.lower_bound - 3
    assert 0 <= result.gap < 1e-8
    assert "only by using the tolerance" in result.notes[0]


def test_making_too_little_does_not_shrink_the_gap():
    on = OPTIMAL_10.copy()
    on[9, 10] = True
    power = dispatch(CASE, on)
    power[0] -= 1
    result = check(CASE, power, tolerance=1)
    assert result.lower_bound < result.cost.total < check(CASE, on).cost.total
    assert result.gap == pytest.approx(check(CASE, on).gap)


def test_a_commitment_that_passes_only_by_a_wide_tolerance_has_no_gap_below_the_bound():
    on = OPTIMAL_10.copy()
    on[9] = False
    result = check(CASE, on, tolerance=50)
    assert result.feasible and result.cost.total < result.lower_bound
    assert result.gap is None


def test_rounding_is_told_from_a_real_fault():
    thirds = Case(name="c", demand=[100], units=[unit(name, fuel=Quadratic(0, 1, 1)) for name in "abc"])
    rounded = Schedule({"a": [1], "b": [1], "c": [1]}, dict.fromkeys("abc", (33.3,)))
    assert "tolerance=0.1 would accept" in check(thirds, rounded).notes[0]
    assert check(thirds, rounded, tolerance=0.1).feasible
    assert check(thirds, Schedule(power=dict.fromkeys("abc", (33.1,)))).notes == ()


def test_bound_computes_a_reference_when_none_matches():
    case = Case(name="c", demand=[50], units=[unit("a"), unit("b", fuel=Quadratic(0, 20, 0))])
    schedule = Schedule({"a": [1], "b": [1]})
    assert check(case, schedule).gap is None
    assert check(case, schedule, bound=True).gap == pytest.approx(100 / 500, abs=2e-4)
    assert check(case, schedule).gap == pytest.approx(100 / 500, abs=2e-4)


@needs_shared
@pytest.mark.parametrize("name", ["rts_gmlc/2020-01-27", "rts_gmlc/2020-07-06", "ca/2014-09-01_reserves_3"])
def test_a_peers_schedules_pass_at_their_claimed_cost_and_fail_when_damaged(name):
    folder = SHARED / "data" / "pglib-uc"
    case, path = load_case(folder / f"{name}.json"), folder / "schedules" / f"{name.split('/')[1]}.json"
    result = check(case, path)
    assert result.violations == ()
    on, power = result.schedule.arrays(case)
    assert check(case, Schedule.from_arrays(case, on)).cost.total == pytest.approx(
        json.loads(path.read_text())["claimed_cost"]
    )
    g, t = next(
        (g, t)
        for g, t in np.argwhere(on[:, 1:] & on[:, :-1]).tolist()
        if power[g, t] + case.units[g].ramp_up + 1 < case.units[g].p_max
    )
    power[g, t + 1] = power[g, t] + case.units[g].ramp_up + 1
    faults = check(case, Schedule.from_arrays(case, on, power)).violations
    assert ("ramp_up", case.names[g], t + 2) in {(v.constraint, v.unit, v.hour) for v in faults}
