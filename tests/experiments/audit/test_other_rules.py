"""An impossible cost: is it so under every rule, and which mistake would give it?"""

from dataclasses import replace

import pytest

from support import edge_cases, unit
from ucverify import Case, Quadratic, audit, bound

OTHER_RULES = {case.name: (case, optimum) for case, optimum in edge_cases("other-rules")}


def endings(result):
    return [(hint.kind, hint.message.partition(" if ")[0]) for hint in result.hints]


def test_a_cost_that_is_right_by_its_authors_rules():
    theirs, optimum = OTHER_RULES["while_on"]
    result = audit(replace(theirs, ramp_rule="above_minimum"), f"{optimum:.2f}")
    assert (result.verdict, result.under_other_rules) == ("impossible", "possible")
    assert endings(result) == [("ramp_rule", "It is the optimum")]


def test_the_other_hot_start_rule_needs_no_solver():
    result = audit("kazarlis10-tcold", "564,500", time_limit=0)
    assert (result.under_other_rules, endings(result)) == ("possible", [("hot_start_rule", "It is possible")])
    assert "563,937.69 $" in result.hints[0].message


@pytest.mark.parametrize(
    ("cost", "options"),
    [("559,847.69", "ignore='start_cost'"), ("562,837.69", "starts='hot'")],  # less 4,090 $, and less 1,100 $
)
def test_a_mistake_in_pricing_the_optimum(cost, options):
    result = audit("kazarlis10", cost, time_limit=0)
    assert result.under_other_rules == "impossible"
    assert [hint.message.endswith(f"{options})") for hint in result.hints] == [True]


def test_a_forgotten_reserve():
    spare = unit("spare", fuel=Quadratic(0, 30, 0))
    case = Case(name="c", demand=[100], reserve=[10], units=[unit(), spare])
    result = audit(case, "1000.00")  # with the reserve, 90 MW at 10 and 10 MW at 30
    assert (result.under_other_rules, endings(result)) == ("impossible", [("reserve", "It is the optimum")])


def test_nothing_is_said_that_no_bound_shows():
    theirs, optimum = OTHER_RULES["while_on"]
    ours = replace(theirs, ramp_rule="above_minimum")
    bound(ours, gap=0)
    result = audit(ours, f"{optimum:.2f}", time_limit=0)
    assert result.under_other_rules == "unknown" and "ramp_rule" not in dict(endings(result))


@pytest.mark.parametrize(("cost", "under_other_rules"), [("1000", "impossible"), ("570,000", None)])
def test_no_hint_for_a_cost_that_nothing_explains_or_that_needs_none(cost, under_other_rules):
    result = audit("kazarlis10", cost).to_dict()
    assert (result["under_other_rules"], result["hints"]) == (under_other_rules, [])
    assert result["rules"].startswith("ramps above_minimum")
