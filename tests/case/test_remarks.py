"""What a case says of itself: its rules, and its likely mistakes."""

from dataclasses import replace

import pytest

from support import FIELD, SHARED, needs_shared, unit
from ucverify import Case, ExponentialStart, Quadratic, load_case
from ucverify.cases import NAMES
from ucverify.cases.generated import ramped_fleet, varied_fleet
from ucverify.formats import read_case

TEN = load_case("kazarlis10")


def with_fuel(index, **terms):
    units = list(TEN.units)
    units[index] = replace(units[index], fuel=replace(units[index].fuel, **terms))
    return replace(TEN, units=units)


def test_the_rules_line_tells_the_conventions_apart():
    assert TEN.rules == (
        "ramps above_minimum (none bind); reserve deliverable (10%); starts hot within min_down + the cold-start hours"
    )
    assert load_case("kazarlis10-tcold").rules.endswith("starts hot within the cold-start hours")
    other = unit(ramp_up=5, initial_hours=None, starts=ExponentialStart(1, 2, 3))
    case = Case(name="c", demand=[50], units=[other], reserve_down=[5], ramp_rule="while_on", reserve_rule="capacity")
    assert case.rules == "ramps while_on; reserve capacity (downward); start costs exponential; no history"


@pytest.mark.parametrize(
    ("file", "options", "words"),
    [
        ("cannot_start.csv", {}, "coal can never start"),
        ("ramp_zero.csv", {"demand": FIELD / "demand_2h.csv"}, "every ramp is 0"),
        ("ramp_start.csv", {}, "A can start at 40 MW, not 100"),
    ],
)
def test_a_note_comes_with_the_reading(file, options, words):
    case, lines = read_case(FIELD / file, **options)
    assert len(case.notes) == 1 and words in lines[-1]


def test_no_limit_is_overruled_where_ramps_spare_a_start():
    assert not load_case(FIELD / "ramp_start.csv", ramp_rule="while_on").notes


@pytest.mark.parametrize(
    ("case", "words"),
    [
        (with_fuel(4, linear=1970), "linear fuel term of G5, 1970, is 71 times above"),
        (with_fuel(0, linear=1.619), "linear fuel term of G1, 1.619, is 10 times below"),
        (with_fuel(0, linear=161.9), "linear fuel term of G1, 161.9, is 6 times above"),
        (with_fuel(2, quadratic=2), "quadratic fuel term of G3"),
        (with_fuel(7, constant=66_000), "constant fuel term of G8"),
    ],
)
def test_a_slipped_decimal_point_is_noticed(case, words):
    (note,) = case.notes
    assert words in note


def test_sound_cases_get_no_note():
    shedding = unit("shed", p_min=0, p_max=500, fuel=Quadratic(0, 10_000, 0))
    cases = [*map(load_case, NAMES), varied_fleet(100), ramped_fleet(), replace(TEN, units=[*TEN.units, shedding])]
    assert [case.notes for case in cases] == [()] * len(cases)


@needs_shared
@pytest.mark.parametrize("name", ["rts_gmlc/2020-01-27", "ca/2014-09-01_reserves_3", "ferc/2015-01-01_lw"])
def test_nor_do_real_systems(name):
    assert not load_case(SHARED / "data" / "pglib-uc" / f"{name}.json").notes
