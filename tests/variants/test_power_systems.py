"""The options on cases with series, injections, storage and networks."""

from dataclasses import fields, replace
from typing import get_args

import numpy as np
import pytest

from support import unit
from support.random_systems import random_system
from ucverify import Case, InputError, Piecewise, Schedule, check, load_case
from ucverify.case import Injection, Storage, UnitSeries
from ucverify.variants.choices import Ignorable
from ucverify.variants.schedules import ScheduleVariant

CURVE = Piecewise(((10, 150), (100, 1050)))
DEARER = Piecewise(((10, 300), (100, 2100)))
SYSTEM = Case(
    name="c",
    demand=[50, 50],
    units=[unit("A"), unit("B", p_min=0, series=UnitSeries(status=(False, None)))],
    injections=[Injection(name="shed", kind="shed", p_max=50, price=100)],
    storage=[Storage(name="S", max_charge=10, max_discharge=10, max_level=20, initial_level=10)],
)


def changed(case, other):
    return {field.name for field in fields(Case) if getattr(case, field.name) != getattr(other, field.name)}


@pytest.mark.parametrize("seed", range(8))
def test_an_option_changes_nothing_else(seed):
    case = replace(random_system(seed, everything=True), not_checked=("outages",))
    assert changed(case, load_case(case, reserve="7MW")) <= {"name", "reserve", "reserve_fraction"}
    assert changed(case, load_case(case, reserve_down=3)) == {"name", "reserve_down"}
    for part in get_args(Ignorable):
        assert changed(case, load_case(case, ignore=part)) <= {"name", "units"}
    with pytest.raises(InputError, match=r"demand does not apply: .* has a network"):
        load_case(case, demand=case.demand)


def test_another_demand_on_one_bus():
    assert changed(SYSTEM, load_case(SYSTEM, demand=[40, 30])) == {"name", "demand"}
    with pytest.raises(InputError, match=r"series\.status: has 2 hours, but demand has 3"):
        load_case(SYSTEM, demand=[40, 30, 20])


@pytest.mark.parametrize(
    ("part", "data", "power"),
    [
        ("ramps", {"series": UnitSeries(ramp_up=(90, 5))}, [20, 50]),
        ("ramps", {"startup_floor": 60}, [0, 50]),
        ("start_stop_limits", {"series": UnitSeries(startup_limit=(90, 20))}, [0, 50]),
        ("start_stop_limits", {"series": UnitSeries(shutdown_floor=(60, 0))}, [50, 0]),
        ("must_run", {"series": UnitSeries(status=(True, False))}, [0, 0]),
        ("fixed_status", {"series": UnitSeries(status=(True, False))}, [0, 50]),
        ("p_min", {"fuel": CURVE, "series": UnitSeries(p_min=(10, 40), fuel=(CURVE, DEARER))}, [5, 20]),
    ],
)
def test_what_is_ignored_is_ignored_in_a_series_too(part, data, power):
    case = Case(name="c", demand=power, units=[unit(**data)])
    schedule = Schedule(power={"G": power})
    assert not check(case, schedule).feasible
    assert check(load_case(case, ignore=part), schedule).feasible


def test_the_no_load_cost_of_each_step():
    case = Case(name="c", demand=[50, 50], units=[unit(fuel=CURVE, series=UnitSeries(fuel=(CURVE, DEARER)))])
    assert check(load_case(case, ignore="no_load_cost"), np.array([[50.0, 50.0]])).cost.total == 500 + 1000


def test_the_options_of_a_schedule():
    schedule = Schedule(power={"A": [0.4, 0.5], "B": [0, 0], "S": [0.1, 0]})
    assert check(SYSTEM, ScheduleVariant(scale=100).of(schedule, SYSTEM)).feasible
    swapped = ScheduleVariant(order="reversed").of(schedule, SYSTEM).power
    assert (swapped["B"].tolist(), swapped["S"].tolist()) == ([0.4, 0.5], [0.1, 0])
    assert ScheduleVariant(on_at_zero="B").of(schedule, SYSTEM).commitment["B"].tolist() == [0, 1]
    with pytest.raises(InputError, match="the schedule also has S"):
        ScheduleVariant(scale="p_max").of(schedule, SYSTEM)
