"""Every field of the case's data classes survives our own formats. A new one fails here until they are taught it."""

from dataclasses import MISSING, fields, is_dataclass, replace

import pytest

import ucverify.case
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
    load_case,
    save_case,
)

DATA_CLASSES = [kind for kind in vars(ucverify.case).values() if isinstance(kind, type) and is_dataclass(kind)]
FIELDS = [(kind, field) for kind in DATA_CLASSES for field in fields(kind) if field.name != "source_notes"]

# No two numbers are alike, so that none can stand in for another.
STEAM = Unit(
    name="steam",
    p_min=21.5,
    p_max=130.25,
    fuel=Quadratic(constant=700.5, linear=16.6, quadratic=0.002),
    min_up=5,
    min_down=3,
    initial_hours=7,
    starts=(Start(after=4, cost=550.5), Start(after=9, cost=1100.75)),
    stop_cost=33.5,
    must_run=True,
    initial_power=60.5,
    ramp_up=41.0,
    ramp_down=42.0,
    startup_limit=43.0,
    shutdown_limit=44.0,
)
GAS = replace(STEAM, name="gas", fuel=Piecewise(((21.5, 300.5), (80.0, 1400.0), (130.25, 2900.5))))
OIL = replace(STEAM, name="oil", initial_hours=None, initial_power=None, starts=ExponentialStart(45.5, 185.25, 2.75))
HOURLY_RESERVE = Case(
    name="every field",
    demand=(150.5, 170.0, 120.25),
    units=(STEAM, GAS, OIL),
    reserve=(11.0, 12.5, 13.0),
    renewables=(Renewable("wind", p_min=(1.5, 0.0, 2.5), p_max=(18.0, 19.5, 6.0)),),
    reserve_down=(0.25, 0.5, 0.75),
    ramp_rule="while_on",
    reserve_rule="capacity",
)
SERIES = UnitSeries(
    p_min=(22.0, 23.0, 24.5),
    p_max=(129.0, 128.5, 127.0),
    fuel=(Quadratic(701.0, 17.5, 0.003), GAS.fuel, Piecewise(((21.5, 310.0), (130.25, 2950.0)))),
    ramp_up=(40.5, 39.0, 38.0),
    ramp_down=(37.0, 36.5, 35.0),
    startup_limit=(34.0, 33.0, 32.25),
    shutdown_limit=(31.0, 30.5, 29.0),
    startup_floor=(26.25, 27.0, 28.0),
    shutdown_floor=(25.75, 26.5, 27.5),
    status=(True, None, False),
)
HYDRO = Storage(
    name="hydro",
    bus="north",
    max_charge=14.5,
    max_discharge=15.5,
    max_level=310.0,
    initial_level=140.0,
    min_level=8.5,
    final_min=90.0,
    final_max=250.0,
    charge_efficiency=0.81,
    discharge_efficiency=0.92,
    retention=0.995,
    inflow=3.25,
    charge_cost=-0.4,
    discharge_cost=0.6,
    one_way=True,
)
CABLE = Injection(
    name="cable", kind="link", bus="north", to_bus="south", p_min=-9.5, p_max=10.5, price=-1.75, efficiency=0.97
)
LINE = Line(
    name="steam",
    from_bus="north",
    to_bus="south",
    susceptance=-480.0,
    limit=95.0,
    phase_shift=-3.5,
    overflow_price=77.0,
)


def varying(part, name, *keys):
    """With a series in each of these fields."""
    return replace(part, name=name, **{key: tuple(getattr(part, key) * x for x in (1, 0.9, 0.7)) for key in keys})


STORE_SERIES = ("max_charge", "max_discharge", "max_level", "min_level", "charge_efficiency", "discharge_efficiency")
CARS = varying(HYDRO, "=fleet of cars", *STORE_SERIES, "retention", "inflow", "charge_cost", "discharge_cost")
SYSTEM = replace(
    HOURLY_RESERVE,
    units=(
        replace(STEAM, bus="north", must_run=False, startup_floor=25.0, shutdown_floor=25.5, series=SERIES),
        replace(GAS, bus="south", gives_reserve=False),
    ),
    renewables=(replace(HOURLY_RESERVE.renewables[0], bus="south"),),
    reserve_rule="returnable",
    reserve_shortfall_price=(410.0, 420.0, 430.0),
    injections=(CABLE, varying(CABLE, "007", "p_min", "p_max", "price", "efficiency")),
    storage=(HYDRO, replace(CARS, initial_level=None, final_max=None, one_way=(True, False, True))),
    network=Network(
        buses=(Bus("north", -4.0), Bus("south", (154.5, 174.0, 124.25))),
        lines=(LINE, varying(LINE, "south", "limit", "overflow_price")),
    ),
    step_hours=(0.5, 2.0, 1 / 3),
    cost_weights=365.0,
    not_checked=("19 line outages", "storage"),
)
EXAMPLES = [
    HOURLY_RESERVE,
    replace(HOURLY_RESERVE, reserve=None, reserve_fraction=0.15),
    SYSTEM,
    replace(HOURLY_RESERVE, step_hours=0.25, cost_weights=(4.5, 5.5, 6.5), reserve_shortfall_price=440.0),
]


def values_of(kind, name, data):
    """The field's value in each instance of its class, anywhere in the data."""
    if isinstance(data, list | tuple):
        return [value for item in data for value in values_of(kind, name, item)]
    if not is_dataclass(data):
        return []
    own = [getattr(data, name)] if isinstance(data, kind) else []
    return own + values_of(kind, name, [getattr(data, field.name) for field in fields(data)])


@pytest.fixture(scope="module", params=[".json", ".csv", ".xlsx"])
def reloaded(request, tmp_path_factory):
    path = tmp_path_factory.mktemp("cases") / f"case{request.param}"
    cases = []
    for case in EXAMPLES:
        save_case(case, path, overwrite=True)
        cases.append(load_case(path))
    return cases


def test_the_classes_are_found():
    assert {Case, Unit, Renewable, Start, Quadratic, Piecewise} <= set(DATA_CLASSES)


@pytest.mark.parametrize(("kind", "field"), FIELDS, ids=[f"{kind.__name__}.{field.name}" for kind, field in FIELDS])
def test_a_field_survives(reloaded, kind, field):
    saved = values_of(kind, field.name, EXAMPLES)
    default = field.default if field.default_factory is MISSING else field.default_factory()
    assert any(value != default for value in saved), "give it a value other than its default in the examples above"
    assert values_of(kind, field.name, reloaded) == saved
