"""Each schedule here breaks one rule alone, by an amount worked out by hand."""

import numpy as np
import pytest

from support import OPTIMAL_10, unit
from ucverify import Case, InputError, Renewable, load_case
from ucverify.checker import running, verify
from ucverify.dispatch import dispatch

WHILE_ON = {"ramp_rule": "while_on"}
CAPACITY = {"reserve_rule": "capacity"}


def judge(power, *, on=None, demand=None, tolerance=0.01, **setup):
    power = np.array([power], dtype=float)
    system = {key: setup.pop(key) for key in ("reserve", "reserve_down", "ramp_rule", "reserve_rule") if key in setup}
    case = Case(name="c", demand=demand or power[0], units=[unit(**setup)], **system)
    return verify(case, power > 0 if on is None else np.array([on]), power, tolerance)


def found(verdict):
    return [(v.constraint, v.unit, v.hour, pytest.approx(v.amount)) for v in verdict.violations]


@pytest.mark.parametrize(
    ("power", "setup", "breach"),
    [
        ([50, 50], {"demand": [50, 53]}, ("balance", None, 2, 3)),
        ([50, 50], {"demand": [48, 50]}, ("balance", None, 1, 2)),
        ([50, 95], {"reserve": [10, 10]}, ("reserve", None, 2, 5)),
        ([50, 60], {"reserve": [0, 15], "ramp_up": 20}, ("reserve", None, 2, 5)),
        ([50], {"reserve": [15], "ramp_up": 20, "initial_power": 40}, ("reserve", None, 1, 5)),
        ([0, 30], {"reserve": [0, 15], "startup_limit": 40}, ("reserve", None, 2, 5)),
        ([0, 20], {"reserve": [0, 15], "ramp_up": 20}, ("reserve", None, 2, 5)),
        ([30, 0], {"reserve": [15, 0], "shutdown_limit": 40}, ("reserve", None, 1, 5)),
        ([0], {"reserve": [5]}, ("reserve", None, 1, 5)),
        ([50, 95], {"reserve": [0, 10], "startup_limit": 20, **CAPACITY}, ("reserve", None, 2, 5)),
        ([0, 60], {"reserve": [0, 15], "ramp_up": 20, "startup_limit": 70, **WHILE_ON}, ("reserve", None, 2, 5)),
        ([50, 20], {"reserve_down": [40, 15]}, ("reserve_down", None, 2, 5)),
        ([50, 40], {"reserve_down": [40, 15], "ramp_down": 20}, ("reserve_down", None, 2, 5)),
        ([40], {"reserve_down": [15], "ramp_down": 20, "initial_power": 50}, ("reserve_down", None, 1, 5)),
        ([0, 40], {"reserve_down": [0, 35], "ramp_down": 1}, ("reserve_down", None, 2, 5)),
        ([50, 40], {"reserve_down": [0, 35], "ramp_down": 20, **CAPACITY}, ("reserve_down", None, 2, 5)),
        ([0], {"reserve_down": [5]}, ("reserve_down", None, 1, 5)),
        ([0, 70, 95], {"ramp_up": 20, **WHILE_ON}, ("ramp_up", "G", 3, 5)),
        ([95, 70, 0], {"ramp_down": 20, **WHILE_ON}, ("ramp_down", "G", 2, 5)),
        ([0, 70], {"ramp_up": 20, "startup_limit": 65, **WHILE_ON}, ("startup_limit", "G", 2, 5)),
        ([50, 0, 50], {"initial_hours": None, "min_up": 9, "min_down": 2}, ("min_down", "G", 3, 1)),
        ([0, 50, 0], {"initial_hours": None, "min_up": 3, "min_down": 9}, ("min_up", "G", 3, 2)),
        ([90, 0], {"initial_hours": None, "startup_limit": 20, "shutdown_limit": 85}, ("shutdown_limit", "G", 1, 5)),
        ([104], {}, ("output_limit", "G", 1, 4)),
        ([7], {}, ("output_limit", "G", 1, 3)),
        ([50], {"on": [0]}, ("output_limit", "G", 1, 50)),
        ([50, 0], {"min_up": 4}, ("min_up", "G", 2, 2)),
        ([0, 50, 50, 0], {"min_up": 3, "initial_hours": -1}, ("min_up", "G", 4, 1)),
        ([50], {"min_down": 3, "initial_hours": -1}, ("min_down", "G", 1, 2)),
        ([50, 0, 50], {"min_down": 2}, ("min_down", "G", 3, 1)),
        ([50, 0], {"must_run": True}, ("must_run", "G", 2, 1)),
        ([20, 45], {"ramp_up": 20}, ("ramp_up", "G", 2, 5)),
        ([45], {"ramp_up": 20, "initial_power": 20}, ("ramp_up", "G", 1, 5)),
        ([0, 35], {"ramp_up": 20}, ("ramp_up", "G", 2, 5)),
        ([45, 20], {"ramp_down": 20}, ("ramp_down", "G", 2, 5)),
        ([35, 0], {"ramp_down": 20}, ("ramp_down", "G", 2, 5)),
        ([0], {"ramp_down": 20, "initial_power": 35}, ("ramp_down", "G", 1, 5)),
        ([35], {"startup_limit": 30, "initial_hours": -1}, ("startup_limit", "G", 1, 5)),
        ([35, 0], {"shutdown_limit": 30}, ("shutdown_limit", "G", 1, 5)),
        ([0], {"shutdown_limit": 30, "initial_power": 35}, ("shutdown_limit", "G", 1, 5)),
    ],
)
def test_one_rule_alone(power, setup, breach):
    verdict = judge(power, **setup)
    assert not verdict.feasible
    assert found(verdict) == [breach]
    assert f"hour {breach[2]}" in verdict.violations[0].message


@pytest.mark.parametrize(
    ("power", "setup"),
    [
        ([0, 50], {"min_up": 9, "initial_hours": -1}),  # cut short by the horizon
        ([50, 0], {"min_down": 9}),
        ([50, 0], {"min_up": 4, "initial_hours": 3}),
        ([100], {"ramp_up": 1, "ramp_down": 1, "startup_limit": 10, "shutdown_limit": 10}),  # no initial power
        ([0], {"ramp_down": 1, "shutdown_limit": 10}),
        ([0, 30, 0], {"ramp_up": 20, "ramp_down": 20}),  # ramps count from the minimum
        ([30, 0], {"ramp_down": 20, "reserve": [70, 0]}),  # a ramp down does not limit reserve
        ([50.01], {"demand": [50]}),
    ],
)
def test_legal_at_the_edge(power, setup):
    assert judge(power, **setup).violations == ()


def test_a_renewable_keeps_its_limits_and_gives_no_reserve():
    wind = Renewable("wind", (5, 5, 0), (20, 20, 80))
    case = Case(name="c", demand=(50, 50, 100), units=[unit()], renewables=[wind], reserve=(0, 0, 30))
    verdict = verify(case, np.ones((1, 3), bool), np.array([[48.0, 28, 80], [2, 22, 20]]))
    assert found(verdict) == [("output_limit", "wind", 1, 3), ("output_limit", "wind", 2, 2), ("reserve", None, 3, 10)]


def test_tolerated_overshoots_do_not_add_up_to_reserve():
    case = Case(name="c", demand=[10_050.9], units=[unit(f"G{g}") for g in range(101)], reserve=[50])
    power = np.array([[100.009]] * 100 + [[50.0]])
    assert found(verify(case, power > 0, power)) == [("reserve", None, 1, 0.9)]


def test_every_violation_is_reported_in_words():
    case, on = load_case("kazarlis10"), OPTIMAL_10.copy()
    power = dispatch(case, on)
    on[4, 6], power[4, 6] = False, 0
    assert [v.message for v in verify(case, on, power).violations] == [
        "Output in hour 7 is 1,125 MW, 25 MW short of the demand of 1,150 MW",
        "Reserve in hour 7 is 45 MW, 70 MW short of the 115 MW required",
        "G5 stops in hour 7 after 4 h on; its minimum is 6 h",
        "G5 starts in hour 8 after 1 h off; its minimum is 6 h",
    ]


@pytest.mark.parametrize(
    ("on", "power", "tolerance"),
    [([[1]], [[np.nan]], 0.01), ([[0.51]], [[50]], 0.01), ([[1, 1]], [[50, 50]], 0.01), ([[1]], [[9]], np.nan)],
)
def test_nonsense_never_passes(on, power, tolerance):
    with pytest.raises(InputError):
        verify(Case(name="c", demand=[50], units=[unit()]), np.array(on), np.array(power), tolerance)


def test_a_wide_tolerance_does_not_switch_a_small_unit_off():
    case = Case(name="c", demand=[1], units=[unit("small", p_min=0.3), unit("noisy")])
    assert running(case, np.array([[0.3], [0.001]]), 0.5).ravel().tolist() == [True, False]
