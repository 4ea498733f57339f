"""What is written for Egret, and what is refused. test_against_egret.py has Egret solve such files."""

import json
from dataclasses import replace

import pytest

from support import unit
from ucverify import Case, InputError, Quadratic, load_case, save_case
from ucverify.case import Bus, Injection, Line, Network, Storage, UnitSeries

CASE = Case(name="c", demand=(50, 60), units=[unit()])
STORE = Storage(name="S", max_charge=5, max_discharge=5, max_level=10, initial_level=5, one_way=True)
LINK = Injection(name="K", kind="link", p_min=-5, p_max=5, bus="a", to_bus="b")


def with_unit(**changes):
    return replace(CASE, units=[unit(**changes)])


def with_store(**changes):
    return replace(CASE, storage=[replace(STORE, **changes)])


def on_two_buses(*injections, **changes):
    line = Line(name="l", from_bus="a", to_bus="b", susceptance=100, **changes)
    network = Network([Bus("a", CASE.demand), Bus("b")], [line])
    return replace(CASE, units=[unit(bus="a")], network=network, injections=injections)


def slack(shed=CASE.demand, surplus=100, price=500):
    return [
        Injection(name="short", kind="shed", p_max=shed, price=500),
        Injection(name="long", kind="surplus", p_max=surplus, price=price),
    ]


@pytest.mark.parametrize(
    ("case", "message"),
    [
        (with_unit(fuel=Quadratic(0, 1, 1)), "fuel: Egret does not support quadratic fuel costs; it would"),
        (with_unit(initial_hours=None), "initial_hours: Egret does not support"),
        (with_unit(startup_floor=30), "startup_floor: Egret does not support"),
        (with_unit(series=UnitSeries(shutdown_floor=(10, 30))), "series.shutdown_floor"),
        (with_unit(series=UnitSeries(ramp_down=(20, 30))), "series.ramp_down: varies in time"),
        (with_unit(series=UnitSeries(p_max=(100, 0))), "series.p_max: Egret takes none that is below p_min"),
        (with_unit(min_up=2, series=UnitSeries(p_max=(20, 100))), "series.p_max: rises so steeply"),
        (with_unit(ramp_down=5, series=UnitSeries(p_min=(90, 10), p_max=(100, 20))), "ramp_down: Egret needs one"),
        (with_unit(ramp_up=5), "initial_power: Egret needs it"),
        (with_unit(startup_limit=5), "startup_limit: Egret takes none that is below p_min"),
        (with_unit(must_run=True, initial_hours=-1, min_down=2), "must_run: contradicts the initial state"),
        (replace(with_unit(ramp_down=5), reserve=(5, 5)), "shutdown_limit: is above p_min plus ramp_down"),
        (replace(CASE, reserve_down=(1, 1)), "reserve_down: Egret does not support"),
        (replace(CASE, step_hours=(1, 2)), "step_hours: varies in time"),
        (replace(CASE, step_hours=0.01), "step_hours: Egret needs whole minutes"),
        (replace(CASE, cost_weights=2), "cost_weights"),
        (with_store(initial_level=None), "initial_level: Egret has no cyclic storage"),
        (with_store(inflow=1), "inflow"),
        (with_store(final_max=6), "final_max"),
        (with_store(max_charge=(5, 0)), "max_charge: varies in time"),
        (with_store(one_way=False, charge_efficiency=0.9), "one_way"),
        (on_two_buses(limit=(5, 6)), "line l, limit: varies in time"),
        (on_two_buses(replace(LINK, efficiency=0.9)), "injection K, efficiency"),
        (on_two_buses(replace(LINK, price=1)), "injection K, price"),
        (on_two_buses(replace(LINK, p_min=0)), "injection K, p_min"),
        (replace(CASE, reserve=(5, 5), injections=[Injection(name="P", kind="load", p_max=5)]), "load as reserve"),
        (replace(CASE, injections=slack(price=400)), "injection long, price"),
        (replace(CASE, injections=slack(shed=7)), "injection short: has limits of its own"),
        (replace(CASE, injections=slack()[:1]), "injections: there is no surplus"),
    ],
)
def test_what_egret_would_take_for_another_problem_is_refused(case, message, tmp_path):
    with pytest.raises(InputError, match=message):
        save_case(case, tmp_path / "c.json", to="egret")
    assert not list(tmp_path.iterdir())


def test_hard_limits_that_egret_makes_soft_are_told(tmp_path):
    [note] = save_case(replace(CASE, reserve_fraction=0.1), tmp_path / "hard.json", to="egret")
    assert note.startswith("Egret allows an imbalance and missing reserve at a price, here 1,000,000 $/MWh")
    assert save_case(replace(CASE, injections=slack()), tmp_path / "soft.json", to="egret") == []


def test_convert_writes_a_file_that_reads_back(tmp_path, run):
    save_case(with_store(discharge_efficiency=0.8), tmp_path / "ours.json")
    assert run(f"convert {tmp_path / 'ours.json'} {tmp_path / 'egret.json'} --to egret").returncode == 0
    assert json.loads((tmp_path / "egret.json").read_text())["elements"]["storage"]["S"]["discharge_efficienty"] == 0.8
    assert load_case(tmp_path / "egret.json").storage == (replace(STORE, discharge_efficiency=0.8, final_min=0),)
