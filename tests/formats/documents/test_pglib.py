import json
import re
from dataclasses import replace

import numpy as np
import pytest

from support import OPTIMAL_10, SHARED, enumerate_optimum, needs_shared, random_case, unit
from ucverify import Case, InputError, Piecewise, Quadratic, Start, Unit, check, load_case, save_case

GENERATOR = {
    "must_run": 1, "power_output_minimum": 10, "power_output_maximum": 50, "ramp_up_limit": 11, "ramp_down_limit": 12,
    "ramp_startup_limit": 13, "ramp_shutdown_limit": 14, "time_up_minimum": 2, "time_down_minimum": 3,
    "power_output_t0": 0, "unit_on_t0": 0, "time_down_t0": 7, "time_up_t0": 0,
    "startup": [{"lag": 3, "cost": 5}, {"lag": 6, "cost": 8}],
    "piecewise_production": [{"mw": 10, "cost": 100}, {"mw": 50, "cost": 900}],
}  # fmt: skip


def write(tmp_path, **changes):
    wind = {"power_output_minimum": [0, 1], "power_output_maximum": [4, 5]}
    data = {"time_periods": 2, "demand": [20, 30], "reserves": [2, 3], "renewable_generators": {"W": wind}}
    (tmp_path / "day.json").write_text(json.dumps(data | {"thermal_generators": {"A": GENERATOR | changes}}))
    return tmp_path / "day.json"


def test_every_key_finds_its_place(tmp_path):
    case = load_case(write(tmp_path))
    assert (case.name, case.reserve, case.renewables[0].p_max) == ("day", (2, 3), (4, 5))
    assert case.units[0] == Unit(
        name="A", p_min=10, p_max=50, fuel=Piecewise(((10, 100), (50, 900))), min_up=2, min_down=3, initial_hours=-7,
        starts=(Start(3, 5), Start(6, 8)), must_run=True, initial_power=0, ramp_up=11, ramp_down=12, startup_limit=13,
        shutdown_limit=14,
    )  # fmt: skip


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"ramp_up_limt": 1}, "unit A: unknown key 'ramp_up_limt'; did you mean 'ramp_up_limit'"),
        ({"unit_on_t0": 1}, "unit A, time_up_t0"),
        ({"time_up_t0": 4}, "unit A, time_up_t0"),
        ({"must_run": 2}, "unit A, must_run: must be 0 or 1"),
    ],
)
def test_faults(tmp_path, changes, message):
    with pytest.raises(InputError, match=message):
        load_case(write(tmp_path, **changes))


def test_the_stated_error_bounds_the_real_one(tmp_path):
    case = load_case("kazarlis10")
    (note,) = save_case(case, tmp_path / "k.json.gz", to="pglib")
    hourly, whole = (float(money.replace(",", "")) for money in re.findall(r"at most ([\d,.]+) \$", note))
    copy = load_case(tmp_path / "k.json.gz")
    errors = []
    for exact, written in zip(case.units, copy.units, strict=True):
        mw = np.linspace(exact.p_min, exact.p_max, 2001)
        parabola = np.polyval([exact.fuel.quadratic, exact.fuel.linear, exact.fuel.constant], mw)
        errors.append(np.interp(mw, *zip(*written.fuel.points, strict=True)) - parabola)
    assert np.min(errors) > -1e-9
    assert np.max(errors) <= hourly < np.max(errors) + 2e-4
    costs = [check(each, OPTIMAL_10, reference=False).cost.total for each in (case, copy)]
    assert 0 < costs[1] - costs[0] <= whole


@pytest.mark.parametrize("seed", range(12))
def test_a_case_with_straight_costs_keeps_its_optimum(tmp_path, seed):
    case = random_case(seed)
    straight = (replace(u, stop_cost=0, fuel=Quadratic(50, 10 + n, 0)) for n, u in enumerate(case.units))
    case = replace(case, units=tuple(straight))
    assert save_case(case, tmp_path / "c.json", to="pglib") == []
    assert enumerate_optimum(load_case(tmp_path / "c.json")) == pytest.approx(enumerate_optimum(case))


@pytest.mark.parametrize(("changes", "key"), [({"stop_cost": 5}, "stop_cost"), ({"ramp_up": 5}, "initial_power")])
def test_what_pglib_cannot_hold_is_refused(tmp_path, changes, key):
    with pytest.raises(InputError, match=f"unit G, {key}"):
        save_case(Case(name="c", demand=[50], units=[unit(**changes)]), tmp_path / "c.json", to="pglib")


@needs_shared
@pytest.mark.parametrize("name", ["rts_gmlc/2020-07-06", "ca/2014-09-01_reserves_3", "ferc/2015-01-01_lw"])
def test_the_library_is_written_back_unchanged(tmp_path, name):
    path = SHARED / "data" / "pglib-uc" / f"{name}.json"
    assert save_case(load_case(path), tmp_path / "copy.json", to="pglib") == []
    assert json.loads((tmp_path / "copy.json").read_text()) == json.loads(path.read_text())
