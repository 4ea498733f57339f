import pickle
from dataclasses import FrozenInstanceError, replace

import numpy as np
import pytest

from support import unit
from ucverify import Case, InputError, Piecewise, Quadratic, Renewable, Start, load_case


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"p_min": 200}, "p_min: 200 MW is above p_max"),
        ({"p_min": -1}, "p_min: must not be negative"),
        ({"p_max": float("nan")}, "p_max: must be a finite number"),
        ({"p_max": "100"}, "p_max: must be a number"),
        ({"min_up": 1.5}, "min_up: must be a whole number"),
        ({"initial_hours": 0}, "initial_hours: .* never 0"),
        ({"initial_power": 5}, "initial_power: is 5 MW, but the unit was on"),
        ({"initial_power": 50, "initial_hours": -2}, "initial_power: is 50 MW, but the unit was off"),
        ({"ramp_up": -3}, "ramp_up: must not be negative"),
        ({"must_run": "yes"}, "must_run: must be true or false"),
        ({"starts": (Start(3, 1), Start(3, 2))}, "starts: 'after' must rise"),
        ({"fuel": Quadratic(0, 1, -0.1)}, "fuel: the curve is not convex"),
        ({"fuel": Piecewise(((10, 0), (50, 90), (100, 100)))}, "fuel.points: .* not convex: its slope falls at 50 MW"),
        ({"fuel": Piecewise(((10, 0), (90, 90)))}, "fuel.points: must run from p_min"),
        ({"fuel": Piecewise(((10, 0), (10, 5), (100, 90)))}, "fuel.points: MW must rise"),
    ],
)
def test_a_bad_unit_is_named_with_its_field(changes, words):
    with pytest.raises(InputError, match=f"unit G7, {words}"):
        unit("G7", **changes)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"demand": ()}, "demand: has 0 hours"),
        ({"demand": (1, float("inf"))}, "demand, hour 2"),
        ({"units": ()}, "units: there are 0"),
        ({"units": (unit(), unit())}, "'G' is used 2 times"),
        ({"renewables": (Renewable("G", (0, 0), (1, 1)),)}, "'G' is used 2 times"),
        ({"renewables": (Renewable("w", (0,), (1,)),)}, "renewable w, p_min: has 1 hours"),
        ({"reserve": (1,)}, "reserve: has 1 hours, but demand has 2"),
        ({"reserve": (1, 1), "reserve_fraction": 0.1}, "not both"),
    ],
)
def test_a_bad_case_is_refused(changes, words):
    with pytest.raises(InputError, match=words):
        Case(**{"name": "c", "demand": (50, 60), "units": (unit(),), **changes})


def test_rounding_noise_in_a_curve_is_accepted():
    curve = Piecewise(((10, 100), (50, 500 + 2e-8), (100 + 1e-14, 1000)))
    assert unit(fuel=curve).fuel == curve


def test_a_case_is_frozen_and_keeps_no_link_to_its_arguments():
    demand = np.array([50.0, 60.0])
    case = Case(name="c", demand=demand, units=[unit()])
    demand[0] = 0
    assert case.demand == (50, 60)
    assert pickle.loads(pickle.dumps(case)) == case
    with pytest.raises(FrozenInstanceError):
        case.demand = ()


def test_the_fingerprint_ignores_names_and_how_reserve_is_stated():
    case = load_case("kazarlis10")
    units = [replace(u, name=f"x{u.name}") for u in case.units]
    twin = Case(name="mine", demand=case.demand, units=units, reserve=[mw / 10 for mw in case.demand])
    # Stored references depend on this value.
    assert twin.fingerprint == case.fingerprint == "39d5ab555e401c5b9ac6bd2bc52eee80c7dc7b02990d212b19e5303e8f26b018"
