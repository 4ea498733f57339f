from dataclasses import replace

import pytest

from support.peer import PEER_COST, PEER_SCHEDULE
from ucverify import InputError, Piecewise, Schedule, check, load_case, load_schedule
from ucverify.cases.generated import GENERATED, ramped_fleet

# The figures in docs/performance.md and the peer's results hold for exactly these cases.
FINGERPRINTS = {
    "varied40": "c6126f845c920e59c078a5a24a6ccaa4b6e0a4eeef41858869ff270932ebbe75",
    "varied100": "2735c0ab98dfda00635c4f7ce69eaec12435ab53a2aefded4695547cc18fe022",
    "varied1000": "1ceb577a81d113e7cce5adf727b92e72fa79b2426d4efd8638adb6e5bb02bc39",
    "ramped70": "a2c7aec57765c2d24474e2641f81a44a6c4839009369048d2aef9bfa745fa7f3",
}


@pytest.mark.parametrize("name", GENERATED)
def test_a_name_always_gives_the_same_case(name):
    case = GENERATED[name]()
    assert (case.name, case.fingerprint) == (name, FINGERPRINTS[name])


@pytest.mark.parametrize("name", GENERATED)
def test_no_two_units_are_alike(name):
    units = GENERATED[name]().units
    assert len({replace(unit, name="G") for unit in units}) == len(units)


def test_the_names_are_not_bundled():
    with pytest.raises(InputError):
        load_case("varied40")


def test_the_ramped_fleet_has_the_features_of_a_real_system():
    case = ramped_fleet()
    assert (len(case.units), len(case.renewables), case.hours) == (70, 4, 48)
    assert all(isinstance(unit.fuel, Piecewise) and unit.has_ramps for unit in case.units)
    assert {len(unit.starts) for unit in case.units} == {1, 2, 3}
    assert any(unit.must_run for unit in case.units)
    assert any(unit.initial_power for unit in case.units)


@pytest.mark.parametrize("limit", ["ramp_up", "ramp_down", "startup_limit", "shutdown_limit"])
def test_each_kind_of_limit_binds_in_the_ramped_fleet(limit):
    case = ramped_fleet()
    on, _ = load_schedule(PEER_SCHEDULE).arrays(case)
    relaxed = replace(case, units=[replace(unit, **{limit: None}) for unit in case.units])
    result = check(relaxed, Schedule.from_arrays(relaxed, on))
    assert result.feasible
    assert result.cost.total < PEER_COST - 100
