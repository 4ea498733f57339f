"""Hints and the rounding note on cases with lines, stores, slack and other steps."""

from dataclasses import replace

import numpy as np
import pytest

from support import unit
from support.random_systems import random_system
from ucverify import Bus, Case, Injection, Line, Network, Schedule, Storage, UnitSeries, check

SHED = Injection(name="shed", kind="shed", p_max=500, price=100)
BATTERY = Storage(name="battery", max_charge=50, max_discharge=50, max_level=100, initial_level=0)


def judged(case, power=None, on=None, claim=None):
    return check(case, Schedule(on, power, claim), reference=False)


def messages(result):
    return [hint.message for hint in result.hints]


def test_a_scale_is_found_from_the_net_supply():
    case = Case(name="c", demand=[20, 20], units=[unit("G")], storage=[BATTERY])
    assert "scale=100" in messages(judged(case, {"G": [0.7, 0.2], "battery": [-0.5, 0]}))[0]


def test_a_hint_says_that_slack_is_used_and_counts_in_steps():
    case = Case(name="c", demand=[50, 50], step_hours=2, units=[unit("G", min_up=3)], injections=[SHED])
    first, *_ = messages(judged(case, {"G": [0, 0], "shed": [50, 50]}))
    assert first.startswith("It is feasible, at 20,000.00 $ and with priced slack, if the units' state before step 1")


def test_shedding_does_not_make_another_order_fit():
    case = Case(name="c", demand=[50, 50], units=[unit("A", must_run=True, min_up=3), unit("B")])
    on = {"A": [0, 0], "B": [1, 1]}
    assert "unit_order" in {hint.kind for hint in judged(case, on=on).hints}
    assert "unit_order" not in {hint.kind for hint in judged(replace(case, injections=[SHED]), on=on).hints}


@pytest.mark.parametrize(
    ("data", "option"),
    [
        ({"series": UnitSeries(status=(False,))}, "fixed_status"),
        ({"startup_floor": 60, "initial_hours": -5}, "start_stop_limits"),
    ],
)
def test_the_floors_and_fixed_status_of_a_unit_may_have_been_ignored(data, option):
    result = judged(Case(name="c", demand=[50], units=[unit("G", **data)]), {"G": [50]})
    assert any(f"ignore='{option}'" in message for message in messages(result))


def test_a_claim_without_the_penalties():
    case = Case(name="c", demand=[150], units=[unit("G")], injections=[SHED])
    power = {"G": [100], "shed": [50]}
    result = judged(case, power, claim=judged(case, power).cost.fuel)
    assert messages(result) == ["The claimed cost is the total without the 5,000.00 $ of the penalties for slack."]


def test_rounding_adds_up_in_a_store():
    case = Case(name="c", demand=[50] * 6, units=[unit("G")], storage=[BATTERY])
    assert "tolerance=2 would accept" in judged(case, {"G": [67] * 6, "battery": [-17] * 6}).notes[0]
    assert not judged(case, {"G": [68] * 6, "battery": [-18] * 6}).notes


def test_only_the_outputs_that_reach_a_line_can_round_it_over_its_limit():
    def overloaded_by(mw):
        tie = Line(name="tie", from_bus="a", to_bus="b", susceptance=1, limit=50 - mw)
        units = [*(unit(f"A{n}", bus="a") for n in range(9)), unit("B", bus="b")]
        case = Case(name="c", demand=[500], units=units, network=Network([Bus("a", 500), Bus("b")], [tie]))
        return judged(case, {unit.name: [50] for unit in units})

    assert "Rounding to 1 MW" in overloaded_by(0.4).notes[0]
    assert not overloaded_by(3).notes


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seed", range(8))
def test_broken_schedules_of_random_systems_get_an_answer(seed):
    case = random_system(seed, everything=seed % 2 == 0)
    on = np.random.default_rng(seed).random((len(case.units), case.hours)) < 0.8
    _, power = check(case, on, reference=False).schedule.arrays(case)
    for tables in ((on, None), (None, power), (on, power.round()), (on, power / 100), (on, -power)):
        result = check(case, Schedule.from_arrays(case, *tables, claimed_cost=123), reference=False)
        assert result.violations
        assert all(hint["kind"] and hint["message"] for hint in result.to_dict()["hints"])
