"""The usual causes that lie in a case: another rule, a constraint left out, another way to price."""

from dataclasses import replace

from ucverify.case import Case
from ucverify.hints.assumptions import Assumption, Assumptions, reserve_of


def _ignoring(part: str, clause: str) -> Assumption:
    return Assumption("ignored_constraint", clause, "ignore", part)


WHILE_ON = Assumption("ramp_rule", "ramps hold only between two hours on", "ramp_rule", "while_on")
ABOVE_MINIMUM = Assumption("ramp_rule", "ramps also hold at starts and stops", "ramp_rule", "above_minimum")
CAPACITY = Assumption("reserve_rule", "reserve is counted as spare capacity", "reserve_rule", "capacity")
DELIVERABLE = Assumption("reserve_rule", "reserve must be within reach of the ramps", "reserve_rule", "deliverable")
TCOLD = Assumption("hot_start_rule", "a start is hot only within the cold-start hours", "tcold", True)
AFTER_MIN_DOWN = Assumption(
    "hot_start_rule", "a start is hot within min_down plus the cold-start hours", "starts", "after_min_down"
)

NO_RAMPS = _ignoring("ramps", "the ramp limits are ignored")
NO_START_STOP_LIMITS = _ignoring("start_stop_limits", "the start-up and shut-down limits are ignored")
NO_MIN_UP = _ignoring("min_up", "the minimum up times are ignored")
NO_MIN_DOWN = _ignoring("min_down", "the minimum down times are ignored")
NO_MUST_RUN = _ignoring("must_run", "must-run units may stop")
NO_FIXED_STATUS = _ignoring("fixed_status", "the statuses that the case fixes are ignored")
NO_P_MIN = _ignoring("p_min", "a unit may run below its minimum output")
NO_HISTORY = Assumption("history", "the units' state before hour 1 is ignored", "ignore", "history")
NO_RESERVE = reserve_of("reserve", 0, "no reserve is required")
NO_RESERVE_DOWN = reserve_of("reserve_down", 0, "no downward reserve is required")

ALL_HOT = Assumption("start_costs", "every start is priced as hot", "starts", "hot")
ALL_COLD = Assumption("start_costs", "every start is priced as cold", "starts", "cold")
NO_START_COSTS = Assumption("start_costs", "the start costs are left out", "ignore", "start_cost")
NO_STOP_COSTS = Assumption("stop_costs", "the stop costs are left out", "ignore", "stop_cost")
NO_NO_LOAD_COST = Assumption("no_load_cost", "the no-load cost is left out", "ignore", "no_load_cost")

START_PRICINGS = (TCOLD, AFTER_MIN_DOWN, ALL_HOT, ALL_COLD, NO_START_COSTS)
OTHER_PRICINGS = (NO_STOP_COSTS, NO_NO_LOAD_COST)

_IN_STEPS = {
    WHILE_ON: "ramps hold only between two steps on",
    NO_HISTORY: "the units' state before step 1 is ignored",
}


def worded_for(case: Case, assumptions: Assumptions) -> Assumptions:
    """With "step" for "hour" where the case has other steps."""
    if case.step == "hour":
        return assumptions
    return tuple(replace(item, clause=_IN_STEPS.get(item, item.clause)) for item in assumptions)
