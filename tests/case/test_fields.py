"""No field of a case may be forgotten. A new one fails these tests until it has a changed value below."""

from dataclasses import dataclass, fields, replace

import pytest

from support import unit
from support.scales import rescaled
from ucverify import Case, ExponentialStart, Piecewise, Quadratic, Renewable, Start, Unit
from ucverify.case.conversion import in_units_of

PLAIN = Case(name="plain", demand=[50, 60, 70, 80], units=[unit()])
STARTS = (Start(1, 10), Start(3, 20))
COOLING = ExponentialStart(10, 20, 2.5)
RAMPED = replace(PLAIN, units=[unit(ramp_up=30)], reserve=[1, 1, 1, 1])  # on which the rules have something to act
WIND = Renewable("wind", (0, 0, 0, 0), (5, 5, 5, 5))
CHANGES = {
    Case: {
        "demand": [50, 60, 70, 81],
        "units": [unit(), unit("H")],
        "reserve_fraction": 0.1,
        "reserve": [1, 2, 3, 4],
        "renewables": [WIND],
        "reserve_down": [1, 2, 3, 4],
        "ramp_rule": "while_on",
        "reserve_rule": "capacity",
    },
    Unit: {
        "p_min": 11,
        "p_max": 101,
        "fuel": Piecewise(((10, 100), (100, 1000))),
        "min_up": 2,
        "min_down": 2,
        "initial_hours": 2,
        "starts": STARTS,
        "stop_cost": 1,
        "must_run": True,
        "initial_power": 50,
        "ramp_up": 30,
        "ramp_down": 30,
        "startup_limit": 30,
        "shutdown_limit": 30,
    },
    Quadratic: {"constant": 1, "linear": 11, "quadratic": 0.1},
    Piecewise: {"points": ((10, 100), (100, 1001))},
    Start: {"after": 4, "cost": 21},
    ExponentialStart: {"fixed": 11, "cooling": 21, "time_constant": 3},
    Renewable: {"p_min": (0, 0, 0, 1), "p_max": (5, 5, 5, 6)},
}
# Every party models these. Each other field of a case or a unit belongs to a feature.
CORE = {"demand", "units", "p_min", "p_max", "min_up", "min_down", "initial_hours", "initial_power"}
EVERY_FIELD = [(kind, field.name) for kind in CHANGES for field in fields(kind) if field.name != "name"]


def case_with(kind, **changes):
    """A case in which one part of this kind has these changes."""
    if kind is Case:
        return replace(PLAIN, **changes)
    if kind is Renewable:
        return replace(PLAIN, renewables=[replace(WIND, **changes)])
    if kind is Start:
        changes = {"starts": (STARTS[0], replace(STARTS[1], **changes))}
    elif kind is ExponentialStart:
        changes = {"starts": replace(COOLING, **changes)}
    elif kind is not Unit:
        fuel = unit().fuel if kind is Quadratic else CHANGES[Unit]["fuel"]
        changes = {"fuel": replace(fuel, **changes)}
    return replace(PLAIN, units=[unit(**changes)])


def unchanged(kind, name):
    return RAMPED if name.endswith("_rule") else case_with(kind)


def changed(kind, name):
    change = {name: CHANGES[kind][name]}
    return replace(RAMPED, **change) if name.endswith("_rule") else case_with(kind, **change)


@pytest.mark.parametrize(("kind", "name"), EVERY_FIELD)
def test_every_field_reaches_the_fingerprint(kind, name):
    assert changed(kind, name).fingerprint != unchanged(kind, name).fingerprint


@pytest.mark.parametrize(
    ("kind", "name"), [(k, name) for k, name in EVERY_FIELD if k in (Case, Unit) and name not in CORE]
)
def test_every_field_beyond_the_core_is_stated_as_a_feature(kind, name):
    assert not PLAIN.features
    assert changed(kind, name).features.keys() - unchanged(kind, name).features.keys()


@pytest.mark.parametrize(("kind", "name"), EVERY_FIELD)
def test_every_field_is_scaled_in_its_own_unit(kind, name):
    case = changed(kind, name)
    assert in_units_of(case, money=4, power=8) == rescaled(case, money=1 / 4, power=1 / 8)


def test_rules_with_nothing_to_act_on_leave_the_fingerprint():
    idle = replace(PLAIN, ramp_rule="while_on", reserve_rule="capacity", reserve_down=[0, 0, 0, 0])
    assert idle.fingerprint == PLAIN.fingerprint
    assert not idle.features


def test_a_field_that_is_added_later_counts_only_where_it_is_used():
    @dataclass(frozen=True, kw_only=True)
    class UnitAtABus(Unit):
        bus: str | None = None

    def at(bus):
        return replace(PLAIN, units=[UnitAtABus(**vars(unit()), bus=bus)]).fingerprint

    assert at(None) == PLAIN.fingerprint
    assert len({at(None), at("north"), at("south")}) == 3
