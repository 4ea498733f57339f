"""No field of a case may be forgotten. A new one fails these tests until it has a changed value below."""

from dataclasses import dataclass, fields, is_dataclass, replace

import pytest

import ucverify.case
from support import unit
from support.scales import rescaled
from ucverify import (
    Bus,
    Case,
    ExponentialStart,
    Injection,
    Line,
    Network,
    Piecewise,
    Quadratic,
    Renewable,
    Start,
    Storage,
    Unit,
    UnitSeries,
)
from ucverify.case.conversion import in_units_of

PLAIN = Case(name="plain", demand=[50, 60, 70, 80], units=[unit()])
STARTS = (Start(1, 10), Start(3, 20))
COOLING = ExponentialStart(10, 20, 2.5)
RAMPED = replace(PLAIN, units=[unit(ramp_up=30)], reserve=[1, 1, 1, 1])  # on which the rules have something to act
WIND = Renewable("wind", (0, 0, 0, 0), (5, 5, 5, 5))
IMPORT = Injection(name="import", p_max=30, price=20)
CABLE = Injection(name="cable", kind="link", bus="a", to_bus="b", p_max=30)
BATTERY = Storage(name="battery", max_charge=10, max_discharge=12, max_level=40, initial_level=20)
LINE = Line(name="line", from_bus="a", to_bus="b", susceptance=100, limit=70)
GRID = Network((Bus("a", PLAIN.demand), Bus("b", 5), Bus("c", -5)), (LINE,))
ON_A_GRID = replace(PLAIN, network=GRID, units=[unit(bus="a")])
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
        "reserve_shortfall_price": (100, 200, 300, 400),
        "injections": [IMPORT],
        "storage": [BATTERY],
        "network": GRID,
        "step_hours": 0.5,
        "cost_weights": (1, 2, 3, 4),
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
        "startup_floor": 30,
        "shutdown_floor": 30,
        "gives_reserve": False,
        "series": UnitSeries(p_max=(90, 90, 90, 90)),
        "bus": "b",
    },
    UnitSeries: {
        **{field.name: (20, 30, 40, 50) for field in fields(UnitSeries) if field.name.startswith(("p_", "ramp_"))},
        **dict.fromkeys(("startup_limit", "shutdown_limit", "startup_floor", "shutdown_floor"), (20, 30, 40, 50)),
        "fuel": (Quadratic(1, 2, 3), Piecewise(((10, 100), (100, 1000)))) * 2,
        "status": (None, True, False, None),
    },
    Injection: {
        "p_max": 31,
        "p_min": (-1, 0, 1, 2),
        "price": 21,
        "kind": "load",
        "bus": "b",
        "to_bus": "c",
        "efficiency": 0.9,
    },
    Storage: {
        "max_charge": 11,
        "max_discharge": (1, 2, 3, 4),
        "max_level": 41,
        "initial_level": None,
        "min_level": 1,
        "final_min": 5,
        "final_max": 30,
        "charge_efficiency": 0.9,
        "discharge_efficiency": 0.9,
        "retention": 0.9,
        "inflow": -1,
        "charge_cost": 2,
        "discharge_cost": 3,
        "one_way": True,
        "bus": "b",
    },
    Network: {"buses": (*GRID.buses, Bus("d")), "lines": ()},
    Bus: {"load": 6},
    Line: {"from_bus": "c", "to_bus": "c", "susceptance": 101, "limit": 71, "phase_shift": 2, "overflow_price": 50},
    Quadratic: {"constant": 1, "linear": 11, "quadratic": 0.1},
    Piecewise: {"points": ((10, 100), (100, 1001))},
    Start: {"after": 4, "cost": 21},
    ExponentialStart: {"fixed": 11, "cooling": 21, "time_constant": 3},
    Renewable: {"p_min": (0, 0, 0, 1), "p_max": (5, 5, 5, 6), "bus": "b"},
}
# Every party models these, or the network that a bus needs. Each other field of a case or a unit belongs to a feature.
CORE = {"demand", "units", "bus", "p_min", "p_max", "min_up", "min_down", "initial_hours", "initial_power"}
WORDS = {"name", "not_checked", "source_notes"}  # which cannot change the optimum
EVERY_FIELD = [(kind, field.name) for kind in CHANGES for field in fields(kind) if field.name not in WORDS]


def case_with(kind, /, **changes):
    """A case in which one part of this kind has these changes."""
    if kind is Case:
        return ON_A_GRID if "network" in changes else replace(PLAIN, **changes)
    if kind is Line:
        kind, changes = Network, {"lines": (replace(LINE, **changes),)}
    if kind is Bus:  # the loads must still add up to the demand
        bus = replace(GRID.buses[1], **changes)
        kind, changes = Network, {"buses": (GRID.buses[0], bus, Bus("c", -bus.load))}
    if kind is Network:
        return replace(ON_A_GRID, network=replace(GRID, **changes))
    base = ON_A_GRID if "bus" in changes else PLAIN
    if kind is Renewable:
        return replace(base, renewables=[replace(WIND, **changes)])
    if kind is Storage:
        return replace(base, storage=[replace(BATTERY, **changes)])
    if kind is Injection:
        return replace(base, injections=[replace(IMPORT, **changes)])
    if kind is UnitSeries:
        changes = {"series": UnitSeries(**changes)}
    elif kind is Start:
        changes = {"starts": (STARTS[0], replace(STARTS[1], **changes))}
    elif kind is ExponentialStart:
        changes = {"starts": replace(COOLING, **changes)}
    elif kind is not Unit:
        fuel = unit().fuel if kind is Quadratic else CHANGES[Unit]["fuel"]
        changes = {"fuel": replace(fuel, **changes)}
    return replace(base, units=[unit(**changes)])


def with_field(kind, name, change):
    """On a case in which the field has something to act on."""
    if name in ("ramp_rule", "reserve_rule", "reserve_shortfall_price"):
        return replace(RAMPED, **change)
    if kind is Injection and name in ("to_bus", "efficiency"):
        return replace(ON_A_GRID, injections=[replace(CABLE, **change)])
    return case_with(kind, **({"bus": "a"} if name == "bus" else {}) | change)


def unchanged(kind, name):
    return with_field(kind, name, {})


def changed(kind, name):
    return with_field(kind, name, {name: CHANGES[kind][name]})


def test_every_class_is_here():
    assert {kind for kind in vars(ucverify.case).values() if isinstance(kind, type) and is_dataclass(kind)} == {
        *CHANGES
    }


def test_what_is_not_checked_leaves_the_fingerprint():
    assert replace(PLAIN, not_checked=["line outages"]).fingerprint == PLAIN.fingerprint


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
    class UnitWithAnOwner(Unit):
        owner: str | None = None

    def of(owner):
        return replace(PLAIN, units=[UnitWithAnOwner(**vars(unit()), owner=owner)]).fingerprint

    assert of(None) == PLAIN.fingerprint
    assert len({of(None), of("north"), of("south")}) == 3
