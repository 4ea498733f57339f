"""UnitCommitment.jl's rules and refusals, on systems small enough to work out by hand."""

import json
from contextlib import suppress
from copy import deepcopy

import pytest

from support import PEERS, needs_peers
from ucverify import InputError, Schedule, Start, check, load_case
from ucverify.formats import read_case

UPSTREAM = PEERS / "upstream" / "ucjl"

# 20 to 100 MW, for 200 $ and 10 $/MW more.
UNIT = {
    "Bus": "a",
    "Production cost curve (MW)": [20, 100],
    "Production cost curve ($)": [200, 1000],
    "Initial status (h)": 5,
    "Initial power (MW)": 60,
}
OFF = {"Initial status (h)": -5, "Initial power (MW)": 0}
LINE = {"Source bus": "a", "Target bus": "b", "Susceptance (S)": 10}
TWO_BUSES = {"Buses": {"a": {"Load (MW)": 0}, "b": {"Load (MW)": [60, 80]}}}


def instance(unit=(), load=(60, 80), parameters=(), **sections):
    return deepcopy(
        {
            "Parameters": {"Version": "0.4", "Time horizon (h)": len(load), **dict(parameters)},
            "Buses": {"a": {"Load (MW)": list(load)}},
            "Generators": {"g": UNIT | dict(unit)},
            **sections,
        }
    )


def breaches(data, power):
    return [(v.constraint, v.hour, v.amount) for v in check(data, Schedule(power={"g": power})).violations]


def test_short_steps_shorten_times_but_not_ramps_or_costs():
    unit = OFF | {"Minimum uptime (h)": 2, "Ramp up limit (MW)": 80}
    unit |= {"Startup delays (h)": [1, 5], "Startup costs ($)": [7, 9]}
    data = instance(unit, parameters={"Time horizon (h)": None, "Time horizon (min)": 30, "Time step (min)": 15})
    [g] = load_case(data).units
    assert (g.min_up, g.min_down, g.initial_hours, g.ramp_up) == (8, 4, -20, 80)
    assert g.starts == (Start(4, 7), Start(20, 9))
    result = check(data, Schedule(power={"g": [60, 70], "shed a": [0, 10]}))
    assert result.cost.total == 600 + 700 + 9 + 10 * 1000
    assert [(slack.kind, slack.mwh) for slack in result.slack] == [("shed", 2.5)]


def test_only_a_start_in_the_first_step_is_free_of_the_ramp():
    unit = OFF | {"Ramp up limit (MW)": 10}
    assert breaches(instance(unit, load=(90, 100)), [90, 100]) == []
    assert breaches(instance(unit, load=(0, 90)), [0, 90]) == [("ramp_up", 2, 60)]


@pytest.mark.parametrize("why", [{"Startup limit (MW)": 30}, {"Minimum downtime (h)": 6}, {"Ramp up limit (MW)": 80}])
def test_that_takes_a_series_only_where_it_matters(why):
    assert load_case(instance(OFF | {"Ramp up limit (MW)": 10} | why)).units[0].series is None


def test_reserve_uses_up_the_ramp_down():
    unit = {"Ramp down limit (MW)": 25, "Reserve eligibility": ["r"]}
    reserves = {"r": {"Type": "spinning", "Amount (MW)": [10, 0]}}
    assert breaches(instance(unit, load=(60, 40), Reserves=reserves), [60, 40]) == [("reserve", 1, 5)]


def test_an_initial_power_beyond_the_limits_counts_in_the_first_ramp():
    unit = {"Initial power (MW)": 110, "Ramp down limit (MW)": 30}
    assert breaches(instance(unit, load=(80, 50)), [80, 50]) == []
    assert breaches(instance(unit, load=(75, 50)), [75, 50]) == [("ramp_down", 1, 5)]


def test_a_curve_may_vary_and_repeat_a_point():
    unit = {
        "Production cost curve (MW)": [[20, 50], 50, [100, 70]],
        "Production cost curve ($)": [[200, 500], 500, 1500],
    }
    assert check(instance(unit, load=(60, 60)), Schedule(power={"g": [60, 60]})).cost.total == 700 + 1000
    assert breaches(instance(unit, load=(40, 40)), [40, 40]) == [("output_limit", 2, 10)]


def test_a_slope_that_falls_by_noise_is_taken_cheapest_first():
    unit = {"Production cost curve (MW)": [0, 50, 100], "Production cost curve ($)": [0, 500.0002, 1000]}
    assert load_case(instance(unit)).units[0].fuel.points[1] == pytest.approx((50, 499.9998), abs=1e-9)


def test_format_0_2_takes_reserve_from_every_unit_that_does_not_decline():
    data = instance(parameters={"Version": None}, Reserves={"Spinning (MW)": 10})
    data["Generators"]["h"] = UNIT | {"Provides spinning reserves?": False}
    case, lines = read_case(data)
    assert [unit.gives_reserve for unit in case.units] == [True, False]
    assert case.reserve_shortfall_price is None
    assert "as in UnitCommitment.jl 0.2" in lines[0]


def with_outage(emergency_limit, **line):
    lines = {"l1": LINE | {"Emergency flow limit (MW)": emergency_limit}, "l2": LINE | line}
    return instance(**TWO_BUSES, **{"Transmission lines": lines, "Contingencies": {"c": {"Affected lines": ["l2"]}}})


@pytest.mark.parametrize("limit", [None, 80, [60, 80]])
def test_outages_that_cannot_bind_need_no_option(limit):
    case, lines = read_case(with_outage(limit))
    assert case.not_checked == ()
    assert "1 line outage cannot matter" in lines[0]


@pytest.mark.parametrize("data", [with_outage(79), with_outage(90, **{"Susceptance (S)": -8})])
def test_others_do(data, tmp_path, run):
    (tmp_path / "c.json").write_text(json.dumps(data))
    (tmp_path / "s.json").write_text('{"g": [60, 80]}')
    refused = run(f"check {tmp_path}/c.json {tmp_path}/s.json")
    assert refused.returncode == 2
    assert "Contingencies: ucverify cannot check 1 line outage; use --ignore outages" in refused.stderr
    assert load_case(data, ignore="outages").not_checked == ("1 line outage",)


SPINNING = {"Type": "spinning", "Amount (MW)": 5}
THREE_POINTS = {"Production cost curve (MW)": [20, 50, 100], "Production cost curve ($)": [200, 900, 1000]}
REFUSED = {
    "Parameters, Version: ucverify reads formats 0.2 to 0.4": instance(parameters={"Version": "0.5"}),
    "Time step (min): must be a divisor of 60": instance(parameters={"Time step (min)": 0}),
    "Time horizon (h): contradicts Time (h)": instance(parameters={"Time (h)": 3}),
    "Time horizon (h): makes 1,000,000,000 steps": instance(parameters={"Time horizon (h)": 1e9}),
    "Load (MW): has 2 values, but the horizon has 3 steps": instance(parameters={"Time horizon (h)": 3}),
    "Buses, a, Load (MW), step 2: must be a number": instance(load=(60, "80")),
    "Interfaces: is no key": instance(Interfaces={"i": {}}),
    "Generators, g, Shutdown cost ($): is no key": instance({"Shutdown cost ($)": 5}),
    "did you mean 'Ramp up limit (MW)'": instance({"Ramp up limit": 5}),
    "g, Bus: there is no bus 'z'": instance({"Bus": "z"}),
    "g, Type: must be Thermal or Profiled": instance({"Type": "Hydro"}),
    "g, Initial status (h): is missing": instance({"Initial status (h)": None, "Initial power (MW)": None}),
    "g, Initial power (MW): is 60 MW, but the unit was off": instance({"Initial status (h)": -1}),
    "outside the unit's limits": instance({"Initial power (MW)": 130, "Ramp down limit (MW)": 10}),
    "Minimum uptime (h): must be a whole number of steps": instance({"Minimum uptime (h)": 1.5}),
    "Must run?: must be the same in every step": instance({"Must run?": [True, False]}),
    "Production cost curve ($): is not convex: its slope falls at 50 MW": instance(THREE_POINTS),
    "Startup limit (MW): 10 MW is below the minimum": instance({"Startup limit (MW)": 10}),
    "Startup costs ($): must not fall": instance({"Startup delays (h)": [1, 2], "Startup costs ($)": [9, 7]}),
    "longer than the minimum downtime": instance({"Startup delays (h)": [2, 3], "Startup costs ($)": [7, 9]}),
    "a changing minimum": instance({"Production cost curve (MW)": [[20, 30], 100], "Ramp up limit (MW)": 50}),
    "Reserves, r, Type: ucverify does not model flexiramp": instance(Reserves={"r": SPINNING | {"Type": "flexiramp"}}),
    "one spinning reserve, but there are r, s": instance(Reserves={"r": SPINNING, "s": SPINNING}),
    "Reserve eligibility: there is no reserve 'r'": instance({"Reserve eligibility": ["r"]}),
    "Spinning (MW): belongs to format 0.2": instance(Reserves={"Spinning (MW)": 5}),
    "none lead from bus a to c": instance(
        Buses={name: {"Load (MW)": 10} for name in "abc"}, **{"Transmission lines": {"l": LINE}}
    ),
}


@pytest.mark.parametrize("message", REFUSED)
def test_refusals_name_the_key(message):
    with pytest.raises(InputError) as refusal:
        load_case(REFUSED[message])
    assert message in str(refusal.value)


def places(value, path=()):
    yield path
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield from places(value[key], (*path, key))


@pytest.mark.parametrize("wrong", [None, "x", -1, float("nan"), [], [[]], {}, {"x": 1}])
def test_any_damage_is_refused_or_harmless(wrong):
    data = with_outage(100) | {"Reserves": {"r": SPINNING}}
    data["Generators"]["g"] |= {"Reserve eligibility": ["r"], "Commitment status": [True, None], "Must run?": False}
    for *parents, last in list(places(data))[1:]:
        damaged = holder = deepcopy(data)
        for key in parents:
            holder = holder[key]
        holder[last] = wrong
        with suppress(InputError):
            load_case(damaged)


@needs_peers
def test_its_own_instances():
    def load(name, **options):
        return load_case(UPSTREAM / f"{name}.json.gz", **options)

    assert load("case14-sub-hourly").durations.tolist() == [0.5] * 4
    assert load("case14-fixed-status").units[-1].series.status == (False, None, True, None)
    assert [injection.name for injection in load("case14-profiled").injections[:3]] == ["g7", "g8", "ps1"]
    assert load("or-lib-10_0_1_w").network is None
    storage = load("case14-storage", ignore="outages,storage_rates")
    assert storage.not_checked == ("minimum storage rates", "19 line outages")
    assert (storage.storage[1].retention, storage.storage[3].one_way) == (0.99, (True, True, False, False))
    large = load("case1354pegase", ignore="outages")
    assert (len(large.units), len(large.network.buses), len(large.network.lines), large.hours) == (260, 1354, 1991, 36)
    with pytest.raises(InputError, match="flexiramp"):
        load("case14-flex")


@needs_peers
def test_its_own_solution(run):
    done = run(f"check {UPSTREAM}/s1.json {UPSTREAM}/out.json --json")
    result = json.loads(done.stdout)
    assert (done.returncode, result["not_checked"]) == (0, [])
    assert result["cost"]["total"] == pytest.approx(27_090.7050, abs=1e-4)
    assert "scenario s1 of 2" in result["reading"]
