"""A hint must name the planted cause, and its option, pasted, must do what it says."""

import json
import shutil
from dataclasses import replace

import numpy as np
import pytest

from support import FIELD, OPTIMAL_10, random_case, unit, with_other_rules
from support.buggy_solver import priority_list
from support.enumeration import enumerate_best
from ucverify import Case, Quadratic, Schedule, Start, check, load_case, load_schedule, save_case, save_schedule
from ucverify.cases.generated import varied_fleet
from ucverify.dispatch import dispatch

TEN = load_case("kazarlis10")
RAMPED = replace(TEN, units=[replace(u, ramp_up=u.p_max / 4, ramp_down=u.p_max / 4) for u in TEN.units])
# Peaks and valleys of one hour make short runs and short rests.
ROUGH = replace(
    TEN, demand=[*TEN.demand[:4], 1250, *TEN.demand[5:8], 1100, 1400, 900, *TEN.demand[11:16], 1400, *TEN.demand[17:]]
)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def verified_hints(run):
    """The hints of `ucverify check`, after each one's options were tried."""

    def hints(case, schedule):
        save_case(case, "case.json", overwrite=True)
        save_schedule(schedule, "schedule.json", overwrite=True)
        command = "check case.json schedule.json --json"
        first = run(command)
        found = json.loads(first.stdout)["hints"]
        assert first.returncode == 1 or not found
        for hint in found:
            outcome, _, options = hint["message"].rpartition(": ")
            again = json.loads(run(f"{command} {options}").stdout)
            if outcome.startswith("It is feasible"):
                assert again["feasible"], hint
            if "claimed cost" in outcome:
                assert "claimed_cost" not in [violation["constraint"] for violation in again["violations"]], hint
            elif "$" in outcome:
                assert f"at {again['cost']['total']:,.2f} $" in outcome
        return {hint["message"].rpartition(": ")[2]: hint for hint in found}

    return hints


@pytest.mark.parametrize("case", [TEN, ROUGH, varied_fleet(40)], ids=["ten", "rough", "forty"])
def test_the_solver_without_a_bug_passes_and_gets_no_hint(case):
    result = check(case, priority_list(case))
    assert (result.violations, result.hints) == ((), ())


@pytest.mark.parametrize("case", [ROUGH, varied_fleet(40)], ids=["rough", "forty"])
@pytest.mark.parametrize(
    ("bug", "kind", "options"),
    [
        ("no reserve", "reserve", "--reserve "),
        ("half the reserve", "reserve", "--reserve "),
        ("no min_up", "ignored_constraint", "--ignore min_up"),
        ("no min_down", "ignored_constraint", "--ignore min_down"),
        ("no p_min", "ignored_constraint", "--ignore p_min"),
        ("all starts hot", "start_costs", "--starts hot"),
        ("all starts cold", "start_costs", "--starts cold"),
        ("no start costs", "start_costs", "--ignore start_cost"),
        ("other hot-start rule", "hot_start_rule", "--tcold"),
        ("no no-load cost", "no_load_cost", "--ignore no_load_cost"),
        ("rows in merit order", "unit_order", "--order cheapest"),
        ("two rows swapped", "unit_order", "--order G1="),
        ("per unit", "scale", "--scale 100"),
        ("kW", "scale", "--scale 0.001"),
        ("shares of capacity", "scale", "--scale p_max"),
    ],
)
def test_a_planted_bug_is_named(case, bug, kind, options, verified_hints):
    hints = verified_hints(case, priority_list(case, bug))
    named = [hint for pasted, hint in hints.items() if pasted.startswith(options)]
    assert [hint["kind"] for hint in named] == [kind], hints
    assert "claimed cost" in named[0]["message"]


def test_the_reserve_that_is_held_by_hand(verified_hints):
    case = Case(name="c", demand=[80, 96], reserve_fraction=0.1, units=[unit()])
    (hint,) = verified_hints(case, Schedule(power={"G": [80, 96]})).values()
    assert hint["message"].endswith("(it holds at least 4.1% of demand, with 4 MW in hour 2): --reserve 4.1%")


def test_the_hot_start_rule_is_recognised_in_the_other_direction(verified_hints):
    assert list(verified_hints(load_case("kazarlis10-tcold"), priority_list(TEN))) == ["--starts after_min_down"]


@pytest.mark.parametrize("tables", ["commitment", "outputs", "rounded outputs"])
def test_a_correct_schedule_by_a_papers_rules_is_cleared(tables, verified_hints):
    theirs = replace(RAMPED, ramp_rule="while_on", reserve_rule="capacity")
    on = OPTIMAL_10.copy()
    on[5:7, 19:23] = True
    power = dispatch(theirs, on)
    assert check(theirs, (on, power)).feasible
    options = "--ramp-rule while_on --reserve-rule capacity"
    if tables == "commitment":
        claim = f"{check(theirs, on).cost.total:.2f}"
        hints = verified_hints(RAMPED, Schedule.from_arrays(RAMPED, on, claimed_cost=claim))
        assert "at its claimed cost" in hints[options]["message"]
    elif tables == "outputs":
        assert next(iter(verified_hints(RAMPED, Schedule.from_arrays(RAMPED, power=power)))) == options
    else:
        hints = verified_hints(RAMPED, Schedule.from_arrays(RAMPED, power=power.round()))
        assert next(iter(hints.values()))["kind"] == "ramp_rule+reserve_rule+rounding"


def test_the_claim_for_a_bare_commitment_can_rest_on_another_ramp_rule(verified_hints):
    cheap = unit("cheap", ramp_up=20, initial_hours=-1)
    case = Case(name="c", demand=[100], units=[cheap, unit("dear", p_min=0, fuel=Quadratic(0, 30, 0))])
    assert list(verified_hints(case, Schedule({"cheap": [1], "dear": [1]}, claimed_cost=1000))) == [
        "--ramp-rule while_on"
    ]


@pytest.mark.parametrize("seed", range(60))
def test_the_optimum_under_looser_rules_always_gets_a_true_hint(seed, verified_hints):
    ours = replace(with_other_rules(random_case(seed, ramps=True), seed), ramp_rule="above_minimum")
    ours = replace(ours, reserve_rule="deliverable")
    theirs = replace(ours, ramp_rule="while_on", reserve_rule="capacity")
    _, on = enumerate_best(theirs)
    if on is None:
        on = np.ones((len(ours.units), ours.hours), dtype=bool)
    schedule = Schedule.from_arrays(ours, on, dispatch(theirs, on) if seed % 2 else None)
    kinds = {hint["kind"] for hint in verified_hints(ours, schedule).values()}
    needs_their_rules = check(theirs, schedule).feasible and not check(ours, schedule).feasible
    assert needs_their_rules == bool(kinds & {"ramp_rule", "reserve_rule", "ramp_rule+reserve_rule"})


@pytest.mark.parametrize("seed", range(3))
def test_rows_in_any_order_are_matched_to_their_units(seed, verified_hints):
    case = varied_fleet(40)
    _, power = priority_list(case).arrays(case)
    hints = verified_hints(case, Schedule.from_arrays(case, power=np.random.default_rng(seed).permutation(power)))
    assert [hint["kind"] for hint in hints.values()] == ["unit_order"]


def test_rounding_alone_is_not_blamed_on_anything_else(verified_hints):
    power = dispatch(TEN, OPTIMAL_10).round(1)
    power[0, 3] -= 0.1
    assert verified_hints(TEN, Schedule.from_arrays(TEN, power=power)) == {}


@pytest.mark.parametrize(("claim", "options"), [(1000, ["--ignore history"]), (2400, [])])
def test_without_its_history_a_bare_commitment_is_dispatched_anew(claim, options, verified_hints):
    slow = unit("slow", ramp_up=20, initial_power=10)
    dear = unit("dear", p_min=0, fuel=Quadratic(0, 30, 0), initial_hours=-1, starts=(Start(1, 77),))
    case = Case(name="c", demand=[100], units=[slow, dear])  # 30 MW at 10 and 70 MW at 30, and a start
    found = verified_hints(case, Schedule({"slow": [1], "dear": [1]}, claimed_cost=claim))
    assert [pasted for pasted in found if "history" in pasted] == options


def test_options_that_depend_on_each_other_are_tried_as_they_are_applied(verified_hints):
    case = Case(name="c", demand=[50, 0, 0, 50], units=[unit(min_down=3, starts=(Start(3, 10), Start(5, 70)))])
    hints = verified_hints(case, Schedule(power={"G": case.demand}, claimed_cost=1070))
    assert "--ignore min_down --tcold" in hints


def test_a_scale_or_an_order_that_was_given_is_not_hinted_at_again():
    save_schedule(priority_list(TEN), "right.json")
    for option in ({"scale": 0.1}, {"order": "reversed"}):
        assert check(TEN, load_schedule("right.json", TEN, **option)).hints == ()


def test_a_real_shortage_gets_no_excuse():
    power = dispatch(TEN, OPTIMAL_10)
    power[0, 3] -= 50
    assert check(TEN, Schedule.from_arrays(TEN, power=power)).hints == ()
    assert check(TEN, Schedule.from_arrays(TEN, OPTIMAL_10, claimed_cost="563777")).hints == ()


def test_a_feasible_schedule_has_nothing_tried(monkeypatch):
    monkeypatch.setattr("ucverify.hints.schedules.hints_for", None)
    assert check(TEN, OPTIMAL_10).to_dict()["hints"] == []


def test_python_callers_are_given_keywords():
    (hint,) = check(TEN, priority_list(TEN, "all starts hot")).hints
    assert hint.message.endswith("load_case(..., starts='hot')")


@pytest.mark.parametrize(
    ("arguments", "hint", "cost"),
    [
        ("ramp_start.csv ramp_start_schedule.csv", "--ramp-rule while_on", "2,000.00"),
        ("ramp_reserve.csv ramp_reserve_schedule.csv --reserve 10%", "--reserve-rule capacity", "2,300.00"),
        ("kazarlis10 claim_hot.json", "--starts hot", "564,672.99"),
        ("kazarlis10 no_reserve.csv", "--reserve 0.8%", "552,975.72"),
        ("kazarlis10 sorted.csv", "--order smallest", "566,122.99"),
        ("kazarlis10 per_unit.csv", "--scale 100", "566,122.99"),
        ("on_at_zero.csv on_at_zero_schedule.csv", "--on-at-zero B", "4,815.00"),
    ],
)
def test_the_terminal_shows_the_rules_and_the_likeliest_hint_first(arguments, hint, cost, run):
    shutil.copytree(FIELD, ".", dirs_exist_ok=True)
    failed = run(f"check {arguments}")
    hints = [line for line in failed.stdout.splitlines() if line.startswith("Hint: ")]
    assert failed.returncode == 1 and hints[0].endswith(hint)
    assert "\nRules: ramps above_minimum" in failed.stdout
    passed = run(f"check {arguments} {hint}")
    assert passed.returncode == 0 and f"{cost} $" in passed.stdout and "Hint" not in passed.stdout
