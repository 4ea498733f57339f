"""Why a power system has no schedule: the explanation names the line, the store or the unit, and the step."""

import numpy as np
import pytest

from support import unit
from ucverify import Bus, Case, Injection, Line, Network, Storage, UnitSeries, bound
from ucverify.bounding.infeasible_prices import proves_infeasible
from ucverify.bounding.nearest import breaches_of
from ucverify.checker import floor_at
from ucverify.dispatch import dispatch
from ucverify.heuristics.prices import search_prices
from ucverify.models.diagnosis import plain_conflicts
from ucverify.models.solver.elastic import units_without_a_plan
from ucverify.schedule import Dispatched


def test_a_full_line_is_named():
    tie = Line(name="tie", from_bus="west", to_bus="east", susceptance=100, limit=50)
    network = Network([Bus("west"), Bus("east", (40, 70))], [tie])
    result = bound(Case(name="c", demand=[40, 70], units=[unit(bus="west")], network=network))
    assert result.status == "infeasible"
    assert "Line tie carries 70 MW from west to east in hour 2; its limit is 50 MW" in result.reason


def test_a_store_that_cannot_be_filled_is_named():
    fleet = Storage(name="cars", max_charge=5, max_discharge=0, max_level=50, initial_level=0, final_min=30)
    result = bound(Case(name="c", demand=[40, 40], units=[unit()], storage=[fleet]))
    assert result.status == "infeasible"
    assert "cars holds 10 MWh after hour 2, below its minimum of 30 MWh" in result.reason


def test_the_direct_test_counts_all_that_can_supply():
    store = Storage(name="s", max_charge=5, max_discharge=15, max_level=50, initial_level=50)
    parts = {"units": [unit()], "storage": [store], "injections": [Injection(name="imports", p_max=10)]}
    assert not plain_conflicts(Case(name="c", demand=[125], **parts))
    (conflict,) = plain_conflicts(Case(name="c", demand=[126], step_hours=0.5, **parts))
    assert conflict.startswith("Step 1, balance: 1 MW short")


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        (
            {"min_down": 2, "series": UnitSeries(status=(None, True, False, True))},
            "G must be on in hour 4, but its minimum times or its initial state forbid that",
        ),
        (
            {"must_run": True, "series": UnitSeries(p_max=(100, 100, 0, 100))},
            "G must be on in hour 3, where its p_max is below its p_min",
        ),
    ],
)
def test_a_status_that_cannot_be_kept(changes, expected):
    assert plain_conflicts(Case(name="c", demand=[50] * 4, units=[unit(**changes), unit("H")])) == [expected]


def test_a_unit_whose_ramp_cannot_follow_its_limits():
    stuck = unit(must_run=True, ramp_up=10, series=UnitSeries(p_max=(100, 20, 100, 100), p_min=(10, 10, 50, 10)))
    case = Case(name="c", demand=[50] * 4, units=[unit("H", startup_floor=30), stuck])
    assert list(units_without_a_plan(case)) == ["G cannot keep its own limits, ramps and status up to hour 3"]


def nearest(case, on):
    on = np.array(on, dtype=bool)
    return breaches_of(case, Dispatched(on, dispatch(case, on)))


def test_full_lines_in_series_do_not_show_as_a_lack_of_units():
    ends = (("mine", "mid"), ("mid", "city"))
    lines = [Line(name=to, from_bus=begin, to_bus=to, susceptance=9, limit=60) for begin, to in ends]
    network = Network([Bus("city", 90), Bus("mid"), Bus("mine")], lines)
    breaches = nearest(Case(name="c", demand=[90], units=[unit(bus="mine")], network=network), [[1]])
    assert [line.partition(" carries")[0] for line in breaches] == ["line_limit: Line mid", "line_limit: Line city"]


def test_a_lack_of_units_does_not_show_as_an_overdrawn_store_in_short_steps():
    empty = Storage(name="s", max_charge=50, max_discharge=50, max_level=50, initial_level=0)
    (breach,) = nearest(Case(name="c", demand=[110], units=[unit()], storage=[empty], step_hours=1 / 12), [[1]])
    assert breach.startswith("balance: Net supply in step 1 is 100 MW, 10 MW short")


def test_each_island_has_its_own_units_in_the_way():
    units = [unit("big", p_min=30, bus="a"), unit("idle", bus="a"), unit("out", bus="b", series=UnitSeries(status=[0]))]
    case = Case(name="c", demand=[50], units=units, network=Network([Bus("a", 10), Bus("b", 40)]))
    held = [line.partition("; ")[2] for line in nearest(case, [[1], [0], [0]])]
    assert held == ["on, held by p_min, min_up or min_down: big", "off, held by a series: out"]


def test_prices_prove_infeasibility_beside_a_soft_line():
    hard = Line(name="hard", from_bus="a", to_bus="b", susceptance=9, limit=60)
    soft = Line(name="soft", from_bus="a", to_bus="c", susceptance=9, limit=10, overflow_price=5)
    case = Case(
        name="c", demand=[90], units=[unit(bus="a")], network=Network([Bus("a"), Bus("b", 90), Bus("c")], [hard, soft])
    )
    assert proves_infeasible(case, floor_at(case, search_prices(case)))
