"""The case file, `ucverify-case/1`."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Annotated

from pydantic import Discriminator, StrictBool, StrictStr, Tag

from ucverify.case import Case, ExponentialStart, Piecewise, Quadratic, Renewable, Start, StartCosts, Unit
from ucverify.errors import InputError
from ucverify.features import RampRule, ReserveRule
from ucverify.formats.documents.jsonio import JsonObject
from ucverify.formats.documents.schema import BRANCH, FailFast, Number, Schema, Series, check_format, validated
from ucverify.formats.io.printing import tidy

FORMAT = "ucverify-case/1"
_NULL_HAS_A_MEANING = ("initial_hours",)


class _Fuel(Schema):
    constant: Number | None = None
    linear: Number | None = None
    quadratic: Number | None = None
    points: Annotated[list[tuple[Number, Number]], FailFast] | None = None


class _Start(Schema):
    after: Number
    cost: Number


class _ExponentialStart(Schema):
    fixed: Number
    cooling: Number
    time_constant: Number


def _form_of(starts: object) -> str:
    return BRANCH + ("curve" if isinstance(starts, Mapping) else "steps")


_Starts = Annotated[
    Annotated[list[_Start], FailFast, Tag(BRANCH + "steps")] | Annotated[_ExponentialStart, Tag(BRANCH + "curve")],
    Discriminator(_form_of),
]


class _Unit(Schema):
    name: StrictStr
    p_min: Number
    p_max: Number
    fuel: _Fuel
    min_up: Number
    min_down: Number
    initial_hours: Number | None
    starts: _Starts
    stop_cost: Number = 0.0
    must_run: StrictBool = False
    initial_power: Number | None = None
    ramp_up: Number | None = None
    ramp_down: Number | None = None
    startup_limit: Number | None = None
    shutdown_limit: Number | None = None


class _Renewable(Schema):
    name: StrictStr
    p_min: Series
    p_max: Series


class _Case(Schema):
    format: StrictStr = FORMAT
    name: StrictStr | None = None
    demand: Series
    reserve_fraction: Number | None = None
    reserve: Series | None = None
    reserve_down: Series | None = None
    ramp_rule: RampRule = "above_minimum"
    reserve_rule: ReserveRule = "deliverable"
    units: Annotated[list[_Unit], FailFast]
    renewables: Annotated[list[_Renewable], FailFast] = []  # noqa: RUF012 (pydantic copies defaults)


def case_from_dict(data: object, name: str = "case") -> Case:
    """The case that a parsed file describes. `name` is used if it has none."""
    check_format(data, FORMAT)
    file = validated(_Case, data)
    return Case(
        name=name if file.name is None else file.name,
        demand=tuple(file.demand),
        units=tuple(_unit(unit) for unit in file.units),
        reserve_fraction=file.reserve_fraction,
        reserve=None if file.reserve is None else tuple(file.reserve),
        renewables=tuple(_renewable(renewable) for renewable in file.renewables),
        reserve_down=None if file.reserve_down is None else tuple(file.reserve_down),
        ramp_rule=file.ramp_rule,
        reserve_rule=file.reserve_rule,
    )


def _unit(unit: _Unit) -> Unit:
    fields: JsonObject = vars(unit) | {
        "fuel": _fuel(unit.fuel, f"unit {unit.name}, fuel"),
        "starts": _starts(unit.starts),
    }
    return Unit(**fields)


def _starts(starts: list[_Start] | _ExponentialStart) -> StartCosts:
    if isinstance(starts, _ExponentialStart):
        return ExponentialStart(**vars(starts))
    return tuple(Start(**vars(start)) for start in starts)


def _fuel(fuel: _Fuel, place: str) -> Quadratic | Piecewise:
    terms = {"constant": fuel.constant, "linear": fuel.linear, "quadratic": fuel.quadratic}
    given = {term: value for term, value in terms.items() if value is not None}
    if fuel.points is not None:
        if given:
            raise InputError(f"{place}: give points, or constant, linear and quadratic, not both")
        return Piecewise(tuple(fuel.points))
    if missing := [term for term in terms if term not in given]:
        raise InputError(f"{place}: the key {missing[0]!r} is missing")
    return Quadratic(**given)


def _renewable(renewable: _Renewable) -> Renewable:
    return Renewable(renewable.name, tuple(renewable.p_min), tuple(renewable.p_max))


def case_to_dict(case: Case) -> JsonObject:
    """Plain JSON values. Keys that are at their default are left out."""
    document = {
        "format": FORMAT,
        "name": case.name,
        "demand": case.demand,
        "reserve_fraction": case.reserve_fraction,
        "reserve": case.reserve,
        "reserve_down": case.reserve_down,
        "ramp_rule": None if case.ramp_rule == Case.ramp_rule else case.ramp_rule,
        "reserve_rule": None if case.reserve_rule == Case.reserve_rule else case.reserve_rule,
        "units": [_unit_to_dict(unit) for unit in case.units],
        "renewables": [vars(renewable) for renewable in case.renewables] or None,
    }
    return _plain_object(document)


def _unit_to_dict(unit: Unit) -> JsonObject:
    return asdict(unit) | {"stop_cost": unit.stop_cost or None, "must_run": unit.must_run or None}


def _plain_object(fields: JsonObject) -> JsonObject:
    return {key: _plain(value) for key, value in fields.items() if value is not None or key in _NULL_HAS_A_MEANING}


def _plain(value: object) -> object:
    if isinstance(value, dict):
        return _plain_object(value)
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return tidy(value) if isinstance(value, float) else value
