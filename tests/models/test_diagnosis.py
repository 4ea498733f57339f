import pytest

from support import enumerate_optimum, random_case, unit
from ucverify import Case
from ucverify.models.diagnosis import plain_conflicts


@pytest.mark.parametrize(
    ("demand", "other", "reserve", "words"),
    [
        ([50, 230], {}, None, ["Hour 2, balance: 30 MW short"]),
        ([130], {"initial_hours": -1, "min_down": 3}, None, ["Hour 1, balance: 30 MW short", "min_down", ": B"]),
        ([190], {}, [25], ["Hour 1, reserve: 15 MW short"]),
        ([4], {"min_up": 3}, None, ["Hour 1, balance: 6 MW too much", "min_up", ": B"]),
        ([50], {"must_run": True, "initial_hours": -1, "min_down": 3}, None, ["B must run", "min_down is 3 h"]),
        ([100, 170], {"initial_power": 20, "ramp_up": 20}, None, ["Hour 2, balance: 10 MW short", "ramp: B"]),
    ],
)
def test_a_conflict_names_hour_rule_units_and_megawatts(demand, other, reserve, words):
    (line,) = plain_conflicts(Case(name="c", demand=demand, units=[unit("A"), unit("B", **other)], reserve=reserve))
    assert all(word in line for word in words), line


def test_a_feasible_case_is_never_called_infeasible():
    accused = [case for case in (random_case(seed, ramps=True) for seed in range(250)) if plain_conflicts(case)]
    assert len(accused) > 20
    assert [case.name for case in accused if enumerate_optimum(case) is not None] == []
