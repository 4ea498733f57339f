"""The rules of networks, storage, steps and slack, each against a hand calculation."""

from dataclasses import replace

import numpy as np
import pytest

from support import unit
from ucverify import Bus, Case, Injection, InputError, Line, Network, Quadratic, Start, Storage, UnitSeries
from ucverify.checker import Slack, line_flows, storage_levels, verify


def judge(case, *power, on=None):
    power = np.array(power, dtype=float)
    return verify(case, power[: len(case.units)] > 0 if on is None else np.array(on), power)


def found(verdict):
    return [(v.constraint, v.unit, v.hour, pytest.approx(v.amount)) for v in verdict.violations]


def triangle(**direct):
    """90 MW go from a to c: two thirds directly, and one third by b."""
    lines = [
        Line(name="ac", from_bus="a", to_bus="c", susceptance=1000, **direct),
        Line(name="ab", from_bus="a", to_bus="b", susceptance=1000),
        Line(name="cb", from_bus="c", to_bus="b", susceptance=1000),
    ]
    network = Network([Bus("b"), Bus("a"), Bus("c", 90)], lines)
    return Case(name="triangle", demand=[90], units=[unit(bus="a")], network=network)


def test_flows_divide_by_reactance():
    assert line_flows(triangle(), np.array([[90.0]])).ravel() == pytest.approx([60, 30, -30])


def test_a_phase_shift_drives_power_round_the_loop():
    flows = line_flows(triangle(phase_shift=np.degrees(0.03)), np.array([[90.0]]))
    assert flows.ravel() == pytest.approx([50, 40, -40])


def test_a_hard_limit_names_the_line_and_the_hour():
    verdict = judge(triangle(limit=55), [90])
    assert found(verdict) == [("line_limit", "ac", 1, 5)]
    assert verdict.violations[0].message == "Line ac carries 60 MW from a to c in hour 1; its limit is 55 MW"


def test_an_overflow_at_a_price_is_feasible_and_shown_apart():
    verdict = judge(replace(triangle(limit=55, overflow_price=100), step_hours=0.5), [90])
    assert verdict.feasible
    assert verdict.slack == (Slack("overflow", "ac", pytest.approx(2.5), pytest.approx(250), (1,)),)
    assert (verdict.cost.fuel, verdict.cost.penalties, verdict.cost.total) == pytest.approx((450, 250, 700))


def test_no_line_is_accused_where_the_island_does_not_balance():
    assert found(judge(triangle(limit=55), [100])) == [("balance", None, 1, 10)]


def test_each_island_balances_by_itself_and_a_link_joins_them():
    network = Network([Bus("main", 40), Bus("isle", 9)])
    cable = Injection(name="cable", kind="link", bus="main", to_bus="isle", p_max=20, efficiency=0.9, price=2)
    case = Case(name="c", demand=[49], units=[unit(bus="main")], network=network, injections=[cable])
    assert judge(case, [50], [10]).cost.total == pytest.approx(520)
    assert judge(case, [50], [10]).feasible
    apart = judge(case, [49], [0])
    assert found(apart) == [("balance", None, 1, 9)] * 2
    assert "on the island of bus isle in hour 1 is 0 MW, 9 MW short" in apart.violations[1].message


def test_lines_whose_susceptances_cancel_are_refused():
    lines = [Line(name=f"l{b}", from_bus="a", to_bus="b", susceptance=b, limit=5) for b in (10, -10)]
    case = Case(name="c", demand=[50], units=[unit(bus="a")], network=Network([Bus("a"), Bus("b", 50)], lines))
    with pytest.raises(InputError, match="susceptances cancel"):
        judge(case, [50])


def with_store(demand, **changes):
    store = Storage(
        **{"name": "S", "max_charge": 20, "max_discharge": 20, "max_level": 30, "initial_level": 10} | changes
    )
    return Case(name="c", demand=demand, units=[unit(p_min=0)], storage=[store])


def test_levels_follow_from_flows_losses_inflow_and_the_length_of_a_step():
    case = with_store([50, 50], charge_efficiency=0.8, discharge_efficiency=0.5, retention=(1, 0.5), inflow=(3, -1))
    power = np.array([[60, 48], [10, 0], [0, 2], [1, 0]], dtype=float)
    case = replace(case, step_hours=2)
    assert storage_levels(case, power).after_step.ravel() == pytest.approx([10 + 2 * 10, 15 - 2 * 5])
    assert judge(case, *power).feasible


@pytest.mark.parametrize(
    ("changes", "charge", "discharge", "spill", "expected"),
    [
        ({}, [0, 0], [8, 8], [0, 0], [("storage_level", "S", 2, 6)]),
        ({}, [20, 5], [0, 0], [0, 0], [("storage_level", "S", 2, 5)]),
        ({"max_discharge": (20, 0)}, [0, 0], [0, 4], [0, 0], [("storage_rate", "S", 2, 4)]),
        ({}, [-3, 0], [0, 0], [0, 0], [("storage_rate", "S", 1, 3)]),
        ({"inflow": 1}, [0, 0], [0, 0], [3, 0], [("storage_rate", "S", 1, 2)]),
        ({"final_min": 10}, [0, 0], [1, 0], [0, 0], [("storage_level", "S", 2, 1)]),
        ({"final_max": 4}, [0, 0], [1, 0], [0, 0], [("storage_level", "S", 2, 5)]),
        ({"one_way": (False, True)}, [5, 5], [2, 2], [0, 0], [("storage_one_way", "S", 2, 2)]),
        ({"initial_level": None}, [0, 20], [20, 0], [0, 0], []),
        ({"initial_level": None}, [0, 15], [20, 0], [0, 0], [("storage_cycle", "S", 2, 5)]),
        # It needs 20 / 0.9 MWh to begin with, and ends with 20.
        (
            {"initial_level": None, "retention": 0.9, "max_level": 30},
            [0, 20],
            [20, 0],
            [0, 0],
            [("storage_cycle", "S", 2, 2.2222222)],
        ),
        ({"initial_level": None, "retention": 0.5}, [0, 20], [10, 0], [0, 0], []),
    ],
)
def test_the_rules_of_a_store(changes, charge, discharge, spill, expected):
    made = 50 + np.subtract(charge, discharge)
    assert found(judge(with_store([50, 50], **changes), made, charge, discharge, spill)) == expected


def test_a_fleet_of_vehicles_must_be_charged_before_it_leaves():
    fleet = with_store([50] * 3, max_charge=(20, 0, 20), max_discharge=0, inflow=(0, -25, 0))
    idle = [0, 0, 0]
    assert judge(fleet, [65, 50, 50], [15, 0, 0], idle, idle).feasible
    late = judge(fleet, [55, 50, 60], [5, 0, 10], idle, idle)
    assert [v.message for v in late.violations] == ["S holds -10 MWh after hour 2, below its minimum of 0 MWh"]


def test_weights_price_running_but_not_starts():
    case = Case(name="c", demand=[50, 60], units=[unit(initial_hours=-1, starts=(Start(1, 7),))], cost_weights=(2, 3))
    cost = judge(case, [50, 60]).cost
    assert (cost.fuel, cost.startup) == (2 * 500 + 3 * 600, 7)


def test_steps_are_not_called_hours():
    case = Case(name="c", demand=[50, 0], units=[unit(initial_hours=-1, min_up=3)], step_hours=0.25)
    assert judge(case, [50, 0]).violations[0].message == "G stops in step 2 after 1 step on; its minimum is 3 steps"


def test_shed_load_and_missing_reserve_are_priced_slack():
    shed = Injection(name="shed", kind="shed", p_max=50, price=1000)
    case = Case(
        name="c", demand=[95, 110], units=[unit()], injections=[shed], reserve=[10, 10], reserve_shortfall_price=50
    )
    verdict = judge(case, [95, 100], [0, 10])
    assert verdict.feasible
    assert verdict.slack == (Slack("shed", "shed", 10, 10_000, (2,)), Slack("reserve", None, 15, 750, (1, 2)))
    assert (verdict.cost.injections, verdict.cost.total) == (0, 1950 + 10_750)


def test_the_tolerance_earns_no_penalty():
    shed = Injection(name="shed", kind="shed", p_max=50, price=1e6)
    verdict = judge(Case(name="c", demand=[50], units=[unit()], injections=[shed]), [50], [-0.005])
    assert (verdict.feasible, verdict.cost.total) == (True, 500)


@pytest.mark.parametrize(
    ("changes", "power", "expected"),
    [
        ({"series": UnitSeries(p_max=(100, 40, 100))}, [50, 50, 50], [("output_limit", "G", 2, 10)]),
        ({"series": UnitSeries(p_min=(10, 10, 70))}, [50, 50, 50], [("output_limit", "G", 3, 20)]),
        ({"series": UnitSeries(status=(True, False, None))}, [0, 50, 0], [("fixed_status", "G", t, 1) for t in (1, 2)]),
        ({"series": UnitSeries(ramp_up=(90, 5, 90))}, [20, 30, 60], [("ramp_up", "G", 2, 5)]),
        ({"series": UnitSeries(shutdown_limit=(90, 20, 90))}, [50, 50, 0], [("shutdown_limit", "G", 2, 30)]),
        ({"startup_floor": 60}, [0, 50, 50], [("startup_floor", "G", 2, 10)]),
        ({"shutdown_floor": 60}, [50, 0, 50], [("shutdown_floor", "G", 1, 10)]),
        ({"shutdown_floor": 60, "initial_power": 20}, [0, 0, 0], [("shutdown_floor", "G", 1, 40)]),
    ],
)
def test_series_and_floors(changes, power, expected):
    assert found(judge(Case(name="c", demand=power, units=[unit(**changes)]), power)) == expected


def test_each_step_has_its_own_fuel_curve():
    varying = unit(series=UnitSeries(fuel=(Quadratic(5, 1, 0), Quadratic(0, 0, 2))))
    assert judge(Case(name="c", demand=[50, 10], units=[varying]), [50, 10]).cost.fuel == 55 + 200


@pytest.mark.parametrize(("rule", "missing"), [("deliverable", [(2, 100)]), ("returnable", [(1, 60), (2, 80)])])
def test_returnable_reserve_uses_up_the_ramp_down_and_ignores_the_shutdown_limit(rule, missing):
    """Returnable: from 40 MW it may reach 20 + 30, and from 20 MW, before its stop, p_min + 30."""
    limited = unit(ramp_down=30, shutdown_limit=20)
    case = Case(name="c", demand=[40, 20, 0], units=[limited], reserve=[70 if rule == "returnable" else 60, 100, 0])
    verdict = judge(replace(case, reserve_rule=rule), [40, 20, 0])
    assert found(verdict) == [("reserve", None, hour, mw) for hour, mw in missing]


def test_a_unit_that_is_not_eligible_gives_no_reserve():
    case = Case(name="c", demand=[100], units=[unit("A", gives_reserve=False), unit("B")], reserve=[60])
    assert found(judge(case, [50], [50])) == [("reserve", None, 1, 10)]


def test_an_island_out_of_balance_pays_for_no_overflow():
    assert judge(triangle(limit=1, overflow_price=100), [0]).cost.penalties == 0


def test_flows_are_exact_beside_a_line_of_huge_susceptance():
    """With a and b as good as one bus, the two ways to c share alike."""
    case = triangle()
    lines = [replace(line, susceptance=1e12) if line.name == "ab" else line for line in case.network.lines]
    flows = line_flows(replace(case, network=Network(case.network.buses, lines)), np.array([[90.0]]))
    assert flows[0, 0] - flows[2, 0] == pytest.approx(90, abs=1e-11)
    assert flows.ravel() == pytest.approx([45, 45, -45])


def test_slack_and_spill_below_0_do_not_add_up_to_a_source():
    dumps = [Injection(name=f"dump{n}", kind="surplus", p_max=9, price=99) for n in range(300)]
    case = Case(name="c", demand=[53], units=[unit()], injections=dumps)
    assert found(judge(case, [50], *[[-0.01]] * 300)) == [("balance", None, 1, 3)]
    made, discharge = np.full(100, 50.0), np.zeros(100)
    made[-1], discharge[-1] = 49, 1
    empty = with_store([50] * 100, initial_level=0)
    assert found(judge(empty, made, [0] * 100, discharge, [-0.01] * 100)) == [("storage_level", "S", 100, 1)]


@pytest.mark.parametrize("retention", [1, 0.999999])
def test_a_cyclic_store_may_use_the_tolerance_at_both_limits(retention):
    case = with_store([50, 50], initial_level=None, max_level=10, retention=retention)
    assert judge(case, [60.015, 39.985], [10.015, 0], [0, 10.015], [0, 0]).feasible


def test_the_tolerance_follows_what_is_drawn_and_not_the_net_demand():
    network = Network([Bus("a", 100.4), Bus("b", 200.3), Bus("c", -300.7)], triangle().network.lines)
    smelter = Injection(name="smelter", kind="load", bus="b", p_min=50, p_max=50)
    case = Case(name="c", demand=[0], units=[unit(bus="a")], injections=[smelter], network=network)
    assert judge(case, [50.005], [50]).feasible
