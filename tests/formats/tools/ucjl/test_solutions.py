"""What a UnitCommitment.jl solution claims. One unit at 10 $/MW feeds 60 and 80 MW over a line of 70."""

import json
from decimal import Decimal

import pytest

from ucverify import InputError, check, load_case, load_schedule

UNIT = {"Bus": "a", "Production cost curve (MW)": [0, 100], "Production cost curve ($)": [0, 1000]}
LINE = {"Source bus": "a", "Target bus": "b", "Susceptance (S)": 3, "Normal flow limit (MW)": 70}
INSTANCE = {
    "Parameters": {"Version": "0.3", "Time horizon (h)": 2},
    "Buses": {"a": {"Load (MW)": 0}, "b": {"Load (MW)": [60, 80]}},
    "Generators": {"g": UNIT | {"Initial status (h)": -1, "Initial power (MW)": 0, "Startup costs ($)": [30]}},
    "Transmission lines": {"l": LINE | {"Flow limit penalty ($/MW)": 500, "Emergency flow limit (MW)": 50}},
}
SOLUTION = {
    "Production (MW)": {"g": [60, 74]},
    "Production cost ($)": {"g": [600, 740]},
    "Startup cost ($)": {"g": [30, 0]},
    "Is on": {"g": [1.0, 0.99999]},
    "Load curtail (MW)": {"a": [0, 0], "b": [0, 6]},
    "Line overflow (MW)": {"l": [0, 4]},
}
COST = 1340 + 30 + 6 * 1000 + 4 * 500


def with_overflow(mw):
    return SOLUTION | {"Line overflow (MW)": {"l": [0, mw]}}


@pytest.mark.parametrize("mw", [4, 4.00001])
def test_the_claim_has_the_tables_and_the_penalties(mw):
    result = check(INSTANCE, with_overflow(mw))
    assert (result.violations, result.cost.total, result.claimed_cost) == ((), COST, COST)
    assert "overflow" not in result.reading


@pytest.mark.parametrize(
    ("mw", "words"), [(1, "it omits overflow of up to 3 MW on l, worth 1,500.00 $"), (7, "exact flows do not show")]
)
def test_another_overflow_is_a_wrong_claim_with_its_cause(mw, words):
    result = check(INSTANCE, with_overflow(mw))
    assert [(v.constraint, v.amount) for v in result.violations] == [("claimed_cost", 1500)]
    assert words in result.reading


def test_but_not_what_unchecked_outages_may_have_added():
    case = load_case(INSTANCE | {"Contingencies": {"c": {"Affected lines": ["l"]}}}, ignore="outages")
    result = check(case, with_overflow(7))
    assert result.violations == ()
    assert "worth 1,500.00 $, which may be due to outages" in result.reading


def test_the_reserve_shortfall_of_format_0_2():
    parameters = {"Time (h)": 2, "Reserve shortfall penalty ($/MW)": [2, 3]}
    instance = INSTANCE | {"Parameters": parameters, "Reserves": {"Spinning (MW)": 45}}
    result = check(instance, SOLUTION | {"Reserve shortfall (MW)": {"1": 5, "2": 19}})
    assert (result.violations, result.claimed_cost) == ((), COST + 5 * 2 + 19 * 3)


def test_without_a_cost_table_or_the_case_nothing_is_claimed():
    partial = {key: table for key, table in SOLUTION.items() if key != "Startup cost ($)"}
    for schedule in (load_schedule(partial, INSTANCE), load_schedule(SOLUTION)):
        assert schedule.claimed_cost is None
        assert "no claimed cost" in schedule.reading
        assert check(INSTANCE, schedule).cost.total == COST


def test_a_commitment_alone_is_dispatched():
    assert check(INSTANCE, {"Is on": {"g": [1, 1]}}).cost.total == pytest.approx(1400 + 30 + 10 * 500)


def test_a_scenario_is_taken_by_the_name_of_its_instance(tmp_path):
    scenarios = {"calm": with_overflow(0), "windy": SOLUTION}
    (tmp_path / "windy.json").write_text(json.dumps(INSTANCE))
    named = INSTANCE | {"Parameters": INSTANCE["Parameters"] | {"Scenario name": "calm"}}
    assert load_schedule(scenarios, load_case(tmp_path / "windy.json", ignore="start_cost")).claimed_cost == COST
    assert load_schedule(scenarios, named).claimed_cost == Decimal(COST - 2000)
    with pytest.raises(InputError, match="holds the scenarios calm, windy"):
        load_schedule(scenarios, INSTANCE)


@pytest.mark.parametrize(
    ("solution", "message"),
    [
        ({"Thermal: Is on": {"g": [1, 1]}}, "is of a later format"),
        ({"Is on": {"g": [1, 1, 1]}}, "Is on: has 3 steps"),
        ({"Is on": {}}, "Is on: must give each unit a list"),
        (SOLUTION | {"Is on": {"g": [1, 0.5]}}, "a status must be 0 or 1"),
        (SOLUTION | {"Load curtail (MW)": {"a": [0, 6]}}, "no load to shed there"),
        (SOLUTION | {"Line overflow (MW)": {"l": [0]}}, "l: must be a list with a value for each"),
        (INSTANCE, "holds no schedule"),
    ],
)
def test_refusals(solution, message):
    with pytest.raises(InputError, match=message):
        check(INSTANCE, solution)
