"""The options that change a case's rules, or a schedule's reading."""

from dataclasses import replace
from math import exp

import pytest

from support import unit
from ucverify import (
    Case,
    ExponentialStart,
    InputError,
    Piecewise,
    Schedule,
    Start,
    check,
    load_case,
    load_schedule,
    save_schedule,
)

STEAM = unit("steam", fuel=Piecewise(((10, 150), (50, 550), (100, 1550))), starts=ExponentialStart(5, 100, 2))
CASE = Case(name="c", demand=[60, 80], units=[STEAM, unit("gas", p_min=0, p_max=40, min_down=3, initial_hours=-2)])


@pytest.mark.parametrize("size", [10, 40])
def test_the_hot_start_rules_turn_into_each_other(size):
    usual, other = load_case(f"kazarlis{size}"), load_case(f"kazarlis{size}-tcold")
    assert load_case(usual, tcold=True).fingerprint == other.fingerprint
    assert load_case(other, starts="after_min_down").fingerprint == usual.fingerprint


@pytest.mark.parametrize(
    ("options", "label"),
    [
        ({"ramp_rule": "while_on", "reserve_rule": "capacity"}, "c (ramps while_on, reserve as capacity)"),
        ({"ramp_rule": "above_minimum", "ignore": "must_run", "reserve_down": 0}, "c"),
        ({"reserve": "10%", "ignore": ["history,min-down"]}, "c (reserve 10%, no min_down, no history)"),
        ({"reserve_down": "5%", "starts": "cold"}, "c (reserve down 5%, starts cold)"),
    ],
)
def test_only_an_option_that_changes_the_case_shows_in_its_label(options, label):
    assert load_case(CASE, **options).name == label


def test_other_hourly_data_keep_the_rules():
    case = replace(CASE, ramp_rule="while_on", reserve_down=[1, 2])
    assert replace(load_case(case, reserve="10%"), name="c", reserve_fraction=None) == case


@pytest.mark.parametrize(("given", "mw"), [(7, (7, 7)), ("7MW", (7, 7)), ("50%", (30, 40)), ([3, 4], (3, 4))])
def test_the_forms_of_a_downward_reserve(given, mw):
    assert load_case(CASE, reserve_down=given).reserve_down == mw


@pytest.mark.parametrize("text", ["3\n4\n", "Hour,Demand,Down reserve (MW)\n1,60,3\n2,80,4\n"])
def test_a_downward_reserve_from_a_file(text, tmp_path):
    (tmp_path / "down.csv").write_text(text)
    assert load_case(CASE, reserve_down=tmp_path / "down.csv").reserve_down == (3, 4)


def test_a_curve_of_cooling_is_hottest_after_the_shortest_rest():
    assert load_case(CASE, starts="hot").units[0].starts[0].cost == pytest.approx(5 + 100 * (1 - exp(-1 / 2)))
    assert load_case(CASE, starts="cold").units[0].starts == (Start(0, 105),)


def test_the_first_piece_of_a_curve_is_extended_to_0_mw():
    assert load_case(CASE, ignore="p_min").units[0].fuel.points[0] == (0, 50)
    assert load_case(CASE, ignore="no_load_cost").units[0].fuel.points == ((10, 100), (50, 500), (100, 1500))


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"ramp_rule": "while on"}, "ramp_rule: must be 'above_minimum' or 'while_on'"),
        ({"ignore": "ramp"}, "did you mean 'ramps'"),
        ({"ignore": "reserve"}, "reserve=0 drops the reserve"),
        ({"reserve_down": 0.05}, "write 0.05MW or 5%"),
        ({"reserve_down": [1, 2, 3]}, "reserve_down: has 3 hours, but demand has 2"),
        ({"reserve_down": [1, -2]}, "hour 2: must not be negative"),
        ({"tcold": True}, "tcold does not apply"),
    ],
)
def test_a_wrong_option_for_a_case(options, words):
    with pytest.raises(InputError, match=words):
        load_case(CASE, **options)


@pytest.fixture
def outputs(tmp_path):
    save_schedule(Schedule(power={"steam": [0.0, 0.2], "gas": [0.6, 0.6]}), tmp_path / "mw.json")
    return tmp_path / "mw.json"


@pytest.mark.parametrize("order", ["gas,steam", "steam=gas, gas=steam", "reversed", "smallest", "alphabetical"])
def test_each_way_to_give_an_order(order, outputs):
    schedule = load_schedule(outputs, CASE, order=order, scale=100)
    assert schedule == Schedule(power={"steam": [60, 60], "gas": [0, 20]})
    assert "order" in schedule.reading and "times 100" in schedule.reading


def test_a_unit_is_on_at_zero_only_after_its_min_down(outputs):
    schedule = load_schedule(outputs, CASE, order="reversed", scale=100, on_at_zero="gas")
    assert schedule.commitment["gas"].tolist() == [0, 1]
    assert check(CASE, schedule).feasible


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"order": "gas,gas"}, "must name every unit once"),
        ({"order": "steam=gas"}, "must name every unit once"),
        ({"order": "larges"}, "did you mean 'largest'"),
        ({"order": "gas,stem"}, "no unit 'stem'"),
        ({"scale": 0}, "positive number or p_max"),
        ({"scale": "nan"}, "positive number or p_max"),
        ({"on_at_zero": "oil"}, "no unit 'oil'"),
    ],
)
def test_a_wrong_option_for_a_schedule(options, words, outputs):
    with pytest.raises(InputError, match=words):
        load_schedule(outputs, CASE, **options)
