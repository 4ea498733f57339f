"""What is written for PyPSA, and what is refused. test_against_pypsa.py has PyPSA solve such files."""

from dataclasses import replace

import numpy as np
import pytest

from support import unit
from support.pypsa_cases import plain_system
from ucverify import Case, InputError, Piecewise, Start, load_case, save_case
from ucverify.case import Bus, Line, Network, Storage, UnitSeries
from ucverify.checker import verify

CASE = Case(name="c", demand=(50, 60, 70), units=[unit()], ramp_rule="while_on")
STORE = Storage(name="S", max_charge=5, max_discharge=5, max_level=10, initial_level=5)
SOFT_LINE = Line(name="l", from_bus="a", to_bus="b", susceptance=1, limit=5, overflow_price=9)


def with_unit(**changes):
    return replace(CASE, units=[unit(**changes)])


def with_store(**changes):
    return replace(CASE, storage=[replace(STORE, **changes)])


@pytest.mark.parametrize(
    ("case", "message"),
    [
        (replace(CASE, reserve_fraction=0.1), "reserve: PyPSA does not support reserve"),
        (with_unit(initial_hours=None), "initial_hours"),
        (with_unit(starts=(Start(1, 5), Start(2, 9))), "starts: PyPSA cannot hold start costs that depend"),
        (with_unit(fuel=Piecewise(((10, 0), (50, 100), (100, 900)))), "fuel: ucverify writes no piecewise"),
        (with_unit(ramp_down=25), "least output at a start 75 MW, not 10"),
        (with_unit(series=UnitSeries(startup_limit=(20, 30, 40))), "startup_limit: .* varies in time"),
        (with_unit(series=UnitSeries(status=(True, None, None))), "series.status"),
        (with_unit(must_run=True, initial_hours=-1), "must_run"),
        (with_store(one_way=True), "one_way"),
        (with_store(charge_cost=1), "charge_cost"),
        (with_store(min_level=1), "min_level"),
        (with_store(max_level=(9, 9, 8)), "max_level"),
        (with_store(final_min=1), "final_min"),
        (with_store(final_max=9), "final_max"),
        (
            replace(CASE, units=[unit(bus="a")], network=Network([Bus("a", CASE.demand), Bus("b")], [SOFT_LINE])),
            "overf",
        ),
    ],
)
def test_refusals(tmp_path, case, message):
    with pytest.raises(InputError, match=message):
        save_case(case, tmp_path / "c.nc")
    assert not list(tmp_path.iterdir())


def test_the_file_cannot_say_what_was_not_checked(tmp_path):
    (note,) = save_case(replace(CASE, not_checked=("outages",)), tmp_path / "c.nc")
    assert "outages" in note


def units_that_offend(case, on, power):
    verdict = verify(case, on, power)
    return {violation.unit for violation in verdict.violations if violation.unit in case.names[: len(on)]}, verdict.cost


def test_any_schedule_gets_the_same_verdict_on_what_is_read_back(tmp_path):
    compared = 0
    for seed in range(40):
        case = plain_system(seed)
        case = replace(case, units=[replace(member, must_run=False) for member in case.units])
        try:
            save_case(case, tmp_path / str(seed), to="pypsa")
        except InputError:
            continue
        back = load_case(tmp_path / str(seed))
        rng = np.random.default_rng(seed)
        order = [case.names.index(name) for name in back.names]
        for _ in range(12):
            on = rng.random((len(case.units), case.hours)) < 0.7
            power = np.zeros((len(case.names), case.hours))
            power[: len(on)] = on * [rng.uniform(member.p_min, member.p_max, case.hours) for member in case.units]
            ours, cost = units_that_offend(case, on, power)
            theirs, their_cost = units_that_offend(back, on, power[order])
            assert (theirs, their_cost.total) == (ours, pytest.approx(cost.total)), seed
        compared += 1
    assert compared > 15
