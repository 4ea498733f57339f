from decimal import Decimal

import numpy as np
import pytest

from support import OPTIMAL_10, unit
from support.enumeration import STRICT
from ucverify import Case, Piecewise, Quadratic, Start, load_case
from ucverify.checker import verify
from ucverify.dispatch import dispatch


def judge(power, claim=None, **fields):
    power = np.array([power], dtype=float)
    return verify(Case(name="c", demand=power[0], units=[unit(**fields)]), power > 0, power, claimed_cost=claim)


def test_quadratic_fuel_is_paid_only_while_on():
    assert judge([20, 0, 50], fuel=Quadratic(100, 2, 0.1)).cost.fuel == pytest.approx(180 + 450)


def test_piecewise_fuel_interpolates_and_extends_beyond_its_ends():
    fuel = Piecewise(((10, 100), (50, 500), (100, 1500)))
    assert [judge([mw], fuel=fuel).cost.fuel for mw in (10, 30, 50, 75, 101)] == [100, 300, 500, 1000, 1520]
    assert judge([10], p_max=10, fuel=Piecewise(((10, 77),))).cost.fuel == 77


@pytest.mark.parametrize(("hours_off", "cost"), [(1, 10), (2, 10), (3, 10), (4, 50), (5, 50), (6, 900), (9, 900)])
def test_a_start_costs_by_the_time_off(hours_off, cost):
    starts = (Start(2, 10), Start(4, 50), Start(6, 900))
    assert judge([0] * hours_off + [50], starts=starts).cost.startup == cost
    assert judge([50], starts=starts, initial_hours=-hours_off).cost.startup == cost


def test_each_stop_is_paid():
    cost = judge([0, 50, 0], stop_cost=7).cost
    assert (cost.shutdown, cost.total) == (14, 514)


@pytest.mark.parametrize(("name", "startup"), [("kazarlis10", 4090), ("kazarlis10-tcold", 5980)])
def test_the_ten_unit_optimum(name, startup):
    case = load_case(name)
    verdict = verify(case, OPTIMAL_10, dispatch(case, OPTIMAL_10), STRICT)
    assert verdict.feasible
    assert (round(verdict.cost.fuel, 2), verdict.cost.startup) == (559_847.69, startup)


@pytest.mark.parametrize(
    ("claim", "holds"),
    [("123.456", True), ("123.46", True), ("123.45", True), ("123", True), ("123.44", False), ("123.450", False),
     ("122", False), ("1E+2", False)],
)  # fmt: skip
def test_a_claim_is_judged_to_its_digits(claim, holds):
    verdict = judge([12.3456], Decimal(claim))
    assert verdict.feasible
    assert [v.constraint for v in verdict.violations] == ([] if holds else ["claimed_cost"])
