"""Egret's rules by hand, its files as a user gives them, and what is refused."""

import gzip
import json
import subprocess
import sys
from contextlib import suppress
from copy import deepcopy
from decimal import Decimal

import numpy as np
import pytest

from support.egret_systems import branch, curve, random_egret, series, system, thermal
from ucverify import InputError, Start, check, load_case, load_schedule
from ucverify.formats import read_case


def with_unit(minutes=60, **changes):
    data = system(minutes=minutes)
    data["elements"]["generator"]["G"] = thermal(**changes)
    return data


def unit_with(**changes):
    return load_case(with_unit(**changes)).units[0]


def having(**kinds):
    data = system()
    for kind, elements in kinds.items():
        data["elements"].setdefault(kind, {}).update(elements)
    return data


def on_two_buses(**changes):
    return having(bus={"b": {}}, branch={"l": branch("a", "b", **changes)})


def store(**changes):
    return {"bus": "a", "energy_capacity": 40, "max_charge_rate": 20, "max_discharge_rate": 20, **changes}


def solved(data, power=(50, 50, 50), total=1500):
    data["elements"]["generator"]["G"] |= {"commitment": series([1] * len(power)), "pg": series(power)}
    data["system"]["total_cost"] = total
    return data


def notes(data):
    return " ".join(read_case(data)[1])


def test_minimum_times_round_up_and_lags_to_the_nearest_step():
    unit = unit_with(minutes=30, min_up_time=1.1, min_down_time=0.6, startup_cost=[[0.6, 10], [2.2, 30]])
    assert (unit.min_up, unit.min_down, unit.starts) == (3, 2, (Start(1, 10), Start(4, 30)))


def test_start_and_stop_limits_default_to_half_a_ramp_and_shrink_with_the_step():
    unit = unit_with(minutes=30, ramp_up_60min=80, ramp_down_60min=200, shutdown_capacity=90)
    assert (unit.ramp_up, unit.startup_limit, unit.shutdown_limit) == (40, 10 + 80 / 2 / 2, 10 + 80 / 2)


@pytest.mark.parametrize(
    ("points", "fitted"),
    [
        ([(20, 200), (50, 500), (80, 1100)], [(10, 100), (50, 500), (100, 1500)]),
        ([(0, 0), (0, 900), (5, 50), (200, 2000), (300, 2001)], [(10, 100), (100, 1000)]),
        ([(120, 1200), (130, 1300), (140, 9000)], [(10, 100), (100, 1000)]),
    ],
)
def test_a_curve_is_cut_or_extended_to_the_limits(points, fitted):
    assert np.allclose(unit_with(p_cost=curve(*points)).fuel.points, fitted)


def test_a_quadratic_is_priced_by_two_chords_and_its_true_cost_is_told():
    cost = {"data_type": "cost_curve", "cost_curve_type": "polynomial", "values": {"2": 1}}
    on_chord = 10**2 + (55**2 - 10**2) / 45 * 40
    result = check(solved(with_unit(p_cost=cost), total=3 * on_chord))
    assert result.violations == ()
    assert "on the quadratic curves themselves this schedule costs 7,500.00 $, 600.00 $ less" in result.reading


def test_an_initial_output_outside_the_limits_widens_nothing_but_counts_for_the_ramp():
    data = with_unit(initial_p_output=115, ramp_down_60min=30)
    data["elements"]["load"]["L"]["p_load"] = series([80, 105, 90])
    result = check(solved(data, (80, 105, 90), total=2750))
    assert [(violation.constraint, violation.hour) for violation in result.violations] == [
        ("ramp_down", 1),
        ("output_limit", 2),
    ]


def test_a_bus_sheds_what_it_can_withdraw_and_dumps_what_it_can_inject():
    trader = {"generator_type": "virtual", "bus": "a", "p_min": -7, "p_max": 3}
    case = load_case(
        having(generator={"V": trader}, storage={"S": store()}, load={"P": {"bus": "a", "p_load": 9, "p_price": 1}})
    )
    slack = {part.name: (part.p_max, part.price) for part in case.injections if part.is_slack}
    assert slack == {"a.shed": (50 + 7 + 20, 1e6), "a.surplus": (100 + 3 + 20, 1e6)}


def test_names_may_repeat_across_kinds():
    cable = {"from_bus": "a", "to_bus": "b", "rating_long_term": 5}
    load = {"bus": "a", "p_load": 9, "p_price": 1}
    case = load_case(having(bus={"b": {}}, storage={"G": store()}, dc_branch={"G": cable}, load={"G": load}))
    assert {"G", "G (load)", "G (dc_branch)", "G (storage).charge"} <= set(case.names)


def test_no_derived_figure_is_trusted():
    data = solved(on_two_buses(rating_long_term=30))
    data["elements"]["load"]["L"]["bus"] = "b"
    data["elements"]["branch"]["l"]["pf"] = series([30] * 3)
    data["elements"]["storage"] = {"S": store(p_charge=series([0] * 3), p_discharge=series([0, 0, 10]))}
    data["elements"]["storage"]["S"]["state_of_charge"] = series([0.5] * 3)
    data["elements"]["generator"]["G"] |= {"pg": series([50, 50, 40]), "production_cost": series([0] * 3)}
    assert {violation.constraint for violation in check(data).violations} == {
        "line_limit",
        "storage_level",
        "claimed_cost",
    }


def test_the_total_is_claimed_to_the_cent():
    result = check(solved(system(), total=1500.0000031))
    assert (result.claimed_cost, result.violations) == (Decimal("1500.00"), ())
    assert [violation.constraint for violation in check(solved(system(), total=1499.98)).violations] == ["claimed_cost"]


def test_a_commitment_alone_is_dispatched():
    data = solved(system())
    data["elements"]["generator"]["G"]["pg"] = 17.0  # as a case from MATPOWER has it
    assert check(data).cost.total == pytest.approx(1500)


def test_a_packed_result_is_checked_by_one_command(tmp_path, run):
    (tmp_path / "r.json.gz").write_bytes(gzip.compress(json.dumps(solved(system())).encode()))
    done = run(f"check {tmp_path / 'r.json.gz'} --json")
    assert (done.returncode, json.loads(done.stdout)["cost"]["total"]) == (0, 1500)


def test_reading_changes_nothing_and_imports_no_egret(tmp_path):
    data = random_egret(3)
    before = deepcopy(data)
    load_case(data)
    assert data == before
    (tmp_path / "c.json").write_text(json.dumps(data))
    program = "import sys, ucverify; ucverify.load_case(sys.argv[1]); assert not {'egret', 'pyomo'} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", program, tmp_path / "c.json"], check=True, timeout=120)


@pytest.mark.parametrize(
    ("data", "note"),
    [
        (having(storage={"S": store(discharge_efficiency=0.9)}), "ignores discharge_efficiency of S"),
        (having(generator={"H": {"generator_type": "hydro"}}), "leaves out H"),
        (having(interchange={"I": {}}), "elements of kind interchange"),
        (with_unit(must_run=1), "ignores must_run of G"),
        (with_unit(startup_cost=5, startup_fuel=9), "ignores startup_fuel of G"),
        (with_unit(initial_status=-1, min_down_time=3, fixed_commitment=1), "overrules fixed_commitment"),
        (with_unit(initial_p_min=10), "initial_p_min of G in units of baseMVA"),
        (with_unit(min_up_time=2, p_max=series([20, 100, 100]), initial_p_output=20), "may cut off legal output"),
        (on_two_buses(rating_long_term=20, violation_penalty=5, angle_diff_max=1), "do not limit an overflow"),
    ],
)
def test_a_surprise_is_told(data, note):
    assert note in notes(data)


def test_a_plain_system_needs_no_note():
    assert notes(on_two_buses()) == ""


@pytest.mark.parametrize(
    ("data", "name", "key"),
    [
        (having(contingency={"c": {}}), "outages", "elements, contingency"),
        (having(interface={"i": {}}), "interfaces", "elements, interface"),
        (having(security_constraint={"s": {}}), "security_constraints", "elements, security_constraint"),
        (having(storage={"S": store(min_charge_rate=1)}), "storage_rates", "storage S, min_charge_rate"),
        (having(storage={"S": store(ramp_up_output_60min=19)}), "storage_rates", "storage S, ramp_up_output_60min"),
        (on_two_buses(angle_diff_min=-1), "angle_limits", "branch l, angle_diff_min"),
    ],
)
def test_a_pure_constraint_is_refused_or_set_aside(data, name, key):
    with pytest.raises(InputError, match=f"{key}.*cannot check.*{name}"):
        load_case(data)
    assert len(load_case(data, ignore=name).not_checked) == 1


@pytest.mark.parametrize(
    "constraint",
    [
        {"interface": {"i": {"pf_violation": series([0, 2, 0])}}},
        {"contingency": {"c": {"monitored_branches": series([{}, {"l": {"pf": 9, "pf_violation": -2}}, {}])}}},
    ],
)
def test_a_total_with_penalties_for_what_was_set_aside_accuses_nobody(constraint):
    data = solved(having(**constraint), total=1700)
    result = check(load_case(data, ignore="interfaces,outages"), data)
    assert (result.claimed_cost, result.violations) == (None, ())
    assert "total_cost is not checked" in result.reading


def priced_load_and_reserve():
    data = having(load={"P": {"bus": "a", "p_load": 9, "p_price": 1}})
    data["system"]["reserve_requirement"] = 5
    return data


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (system(flexible_ramp_up_requirement=0), "system, flexible_ramp_up_requirement: ucverify does not model"),
        (having(zone={"Z": {"spinning_reserve_requirement": 5}}), "zone Z, spinning_reserve_requirement"),
        (having(fuel_supply={"gas": {}}), "fuel_supply gas"),
        (with_unit(aux_fuel_capable=True), "generator G, aux_fuel_capable"),
        (with_unit(shutdown_curve=[5]), "generator G, shutdown_curve"),
        (on_two_buses(planned_outage=series([0, 1, 0])), "branch l, planned_outage"),
        (priced_load_and_reserve(), "load P, p_price: Egret counts a priced load as reserve"),
        (
            with_unit(initial_status=-1.4, min_down_time=2.25, startup_cost=[[2.25, 1], [3, 9]]),
            "generator G, initial_status: is no whole number of steps",
        ),
        (with_unit(startup_cost=[[2, 1]]), "startup_cost: Egret needs the first lag"),
        (with_unit(startup_cost=[[1, 9], [2, 1]]), "startup_cost: Egret takes no start cost that falls"),
        (with_unit(p_cost=curve((10, 0), (50, 900), (100, 901))), "p_cost: the curve is not convex"),
        (with_unit(p_cost=curve((10, 0))), "p_cost: one point"),
        (with_unit(p_max=series([100, 100])), "p_max: has 2 values, but there are 3 time_keys"),
        (with_unit(p_max=series([100, None, 100])), "p_max, step 2: must be a number"),
        (with_unit(ramp_up_60min=series([1, 2, 3])), "ramp_up_60min: must be a number, not a time series"),
        (with_unit(initial_status=None), "generator G, initial_status: is missing"),
        (with_unit(bus="aa"), "generator G, bus: there is no bus 'aa' in service; did you mean 'a'"),
        (with_unit(in_service=False), "none that is in service has the generator_type 'thermal'"),
        (solved(with_unit(generator_type="Thermal")), "generator G, generator_type: must be thermal"),
        (on_two_buses(reactance=0), "branch l, reactance: must not be 0"),
        (system(), "is an Egret case that was not solved"),
        (with_unit(commitment=series([1, 0.4, 1])), "commitment, step 2: must be 0 or 1, not 0.4"),
    ],
)
def test_the_rest_is_refused_by_its_key(data, message):
    with pytest.raises(InputError, match=message):
        check(data, data)


def places_in(value):
    members = value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ()
    for key, member in list(members):
        yield value, key
        yield from places_in(member)


def test_a_wrong_value_anywhere_gets_a_message():
    data = solved(on_two_buses(violation_penalty=5))
    data["elements"]["generator"]["G"]["startup_cost"] = [[1, 5], [3, 9]]
    data["elements"]["storage"] = {"S": store(p_charge=series([0] * 3), p_discharge=series([0] * 3))}
    for parent, key in places_in(data):
        right = parent[key]
        for parent[key] in (None, "x", [], {}, -1, 0, 1e-30, 1e300, float("nan")):
            with suppress(InputError):
                load_schedule(data, load_case(data))
        parent[key] = right
