"""The reader and the writer beside the real Egret."""

import json
from dataclasses import replace

import pytest

from support import PEERS, needs_peers
from support.egret_systems import branch, random_egret, solve, system, thermal, within_egrets_model
from support.random_systems import random_system
from support.scales import prove
from ucverify import InputError, check, load_case, load_schedule, save_case

SOLVED = PEERS
NETWORKS = ("btheta_power_flow", "ptdf_power_flow")


def assert_same_optimum(case, result):
    total = result.data["system"]["total_cost"]
    checked = check(case, result, reference=False)
    assert checked.violations == ()
    assert checked.cost.total == pytest.approx(total, abs=1e-3)
    proof = prove(case)
    assert proof.cost == pytest.approx(total, abs=0.01)
    assert total - 0.01 <= proof.lower_bound <= total + 1e-3


def written(case, folder):
    save_case(case, folder / "case.json", to="egret")
    return json.loads((folder / "case.json").read_text())


@pytest.mark.parametrize("seed", range(200, 224))
def test_a_random_system_has_egrets_cost_and_optimum(seed):
    data = random_egret(seed)
    result = solve(data, NETWORKS[seed % 2])
    if result is None:
        assert prove(load_case(data)).best is None
    else:
        assert_same_optimum(load_case(data), result)
        assert check(result, reference=False).violations == ()


def test_the_copper_plate_has_free_surplus_and_overcharges_shed_load():
    data = system(load=(4, 120, 50), load_mismatch_cost=100)
    data["elements"]["generator"]["G"]["fixed_commitment"] = 1
    result = solve(data, "copperplate_power_flow")
    checked = check(result, reference=False)
    assert checked.violations == ()
    assert checked.cost.total == pytest.approx(10 * (10 + 100 + 50) + 20 * 100 * 3)
    assert {slack.kind: round(slack.mwh, 6) for slack in checked.slack} == {"shed": 20, "surplus": 6}
    assert "overcharges the mismatch by 4,000.00 $" in checked.reading
    assert_same_optimum(checked.case, result)


def test_a_copper_plate_result_that_takes_surplus_for_reserve_is_refused():
    data = system(load=(50, 50), reserve_requirement=130)
    data["elements"]["generator"]["wind"] = {"generator_type": "renewable", "bus": "a", "p_min": 0, "p_max": 90}
    result = solve(data, "copperplate_power_flow")
    assert result.data["system"]["total_cost"] == pytest.approx(200)  # though G can hold only 90 MW
    with pytest.raises(InputError, match="reserve_requirement: Egret's copper plate counts surplus as reserve"):
        check(result)


def two_buses():
    data = system(load=(50, 120), load_mismatch_cost=100)
    data["elements"]["bus"]["b"] = {}
    data["elements"]["generator"] = {"G": thermal(bus="b")}
    data["elements"]["branch"] = {"l": branch("b", "a", rating_long_term=60)}
    return data


def test_a_copper_plate_result_must_say_that_its_network_is_not_checked():
    result = solve(two_buses(), "copperplate_power_flow")
    with pytest.raises(InputError, match="cannot check the network of 2 buses"):
        check(result)
    assert check(load_case(result, ignore="network"), result).feasible
    on_the_network = check(two_buses(), result)
    assert "line_limit" in {violation.constraint for violation in on_the_network.violations}
    assert "solved on Egret's copper plate" in on_the_network.reading


def test_slack_on_the_branches_is_recognised():
    result = solve(two_buses(), slack="TRANSMISSION_LIMITS")
    assert check(result).cost.total == pytest.approx(10 * 150 + 40 * 50 + 20 * 100 * 2)
    assert_same_optimum(load_case(result), result)


def test_without_a_branch_that_slack_is_known_by_the_total():
    data = system(load=(50, 120), load_mismatch_cost=100)
    for slack, times in (("BUS_BALANCE", 1), ("TRANSMISSION_LIMITS", 2)):
        checked = check(solve(data, slack=slack))
        assert checked.violations == ()
        assert checked.cost.total == pytest.approx(10 * 150 + 20 * 100 * times)


def test_that_slack_may_shed_at_a_reference_bus_without_load():
    data = two_buses()
    data["system"]["reference_bus"] = "b"
    data["elements"]["branch"]["l"].update(rating_long_term=500, violation_penalty=None)
    result = solve(data, slack="TRANSMISSION_LIMITS")
    assert_same_optimum(load_case(result), result)
    by_the_input = check(data, result)
    assert not by_the_input.feasible
    assert "check the result alone" in by_the_input.reading

    result.data["system"]["total_cost"] += 7
    unexplained = check(result)
    assert not unexplained.feasible
    assert "if it was solved with SlackType.TRANSMISSION_LIMITS" in unexplained.reading


def test_a_total_that_fits_neither_kind_of_slack_is_a_wrong_claim():
    result = solve(system(load=(50, 120), load_mismatch_cost=100), slack="TRANSMISSION_LIMITS")
    result.data["system"]["total_cost"] += 7
    checked = check(result)
    assert [violation.constraint for violation in checked.violations] == ["claimed_cost"]
    assert "solve it with the default slack" in checked.reading


@pytest.mark.parametrize("seed", range(300, 306))
def test_a_case_from_egret_can_be_written_for_it(seed, tmp_path):
    data = random_egret(seed)
    data["elements"]["shunt"] = {}  # as a load, it would raise the limit on shedding
    case = load_case(data)
    assert_same_optimum(case, solve(written(case, tmp_path)))


@pytest.mark.parametrize("seed", range(16))
def test_egret_finds_the_optimum_of_a_case_that_we_wrote(seed, tmp_path):
    case = within_egrets_model(random_system(seed))
    result = solve(written(case, tmp_path))
    if result is None or check(result, reference=False).cost.penalties > 1e4:
        assert prove(case).best is None
    else:
        assert_same_optimum(case, result)


def test_minimum_times_survive_steps_that_floating_point_cannot_hold(tmp_path):
    case = load_case(system(load=[50] * 12, minutes=6))
    case = replace(case, units=[replace(case.units[0], min_up=11, min_down=3, initial_hours=4)])
    # 3 * 0.1 / 0.1 is a hair above 3, and would be rounded up to 4.
    [unit] = load_case(written(case, tmp_path)).units
    assert (unit.min_up, unit.min_down, unit.initial_hours, unit.series) == (11, 3, 4, None)


SMALL = [
    *(f"egret/{name}_solution.json" for name in ("01_plain", "02_network", "03_storage", "04_half_hour", "05_slacks")),
    "egret/06_quadratic_fast_start_solution.json",
    *(f"upstream/egret/tiny_uc_{name}_results.json" for name in ("9", "tc_4", "tc_10", "tc_11")),
]


@needs_peers
@pytest.mark.parametrize("name", SMALL)
def test_a_stored_result_checks_at_its_objective_and_is_proved(name):
    total = json.loads((SOLVED / name).read_text())["system"]["total_cost"]
    checked = check(SOLVED / name, reference=False)
    assert checked.violations == ()
    assert checked.cost.total == pytest.approx(total, abs=1e-4)
    assert total - 0.01 <= prove(checked.case).lower_bound <= total + 1e-3


@needs_peers
def test_a_day_of_rts_gmlc_checks_at_its_objective():
    case = load_case(SOLVED / "egret/rts_gmlc_2020-07-06.json.gz")
    checked = check(case, load_schedule(SOLVED / "egret/rts_gmlc_2020-07-06_solution.json.gz", case), reference=False)
    assert checked.violations == ()
    assert checked.cost.total == pytest.approx(2_060_806.4355, abs=1e-3)


@needs_peers
@pytest.mark.parametrize(
    ("name", "key"),
    [
        ("egret/rts_gmlc_2020-07-06_as_parsed.json.gz", "regulation_up_requirement"),
        ("upstream/egret/tiny_uc_1_results.json", "spinning_reserve_requirement"),
    ],
)
def test_stored_systems_with_other_reserves_are_refused(name, key):
    with pytest.raises(InputError, match=f"system, {key}: ucverify does not model"):
        load_case(SOLVED / name)
