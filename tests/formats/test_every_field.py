"""Every field of the case's data classes survives our own formats. A new one fails here until they are taught it."""

from dataclasses import MISSING, fields, is_dataclass, replace

import pytest

import ucverify.case
from ucverify import Case, ExponentialStart, Piecewise, Quadratic, Renewable, Start, Unit, load_case, save_case

DATA_CLASSES = [kind for kind in vars(ucverify.case).values() if isinstance(kind, type) and is_dataclass(kind)]
FIELDS = [(kind, field) for kind in DATA_CLASSES for field in fields(kind)]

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
EXAMPLES = [HOURLY_RESERVE, replace(HOURLY_RESERVE, reserve=None, reserve_fraction=0.15)]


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
