"""The case file, `ucverify-case/1`."""
# ruff: noqa: RUF012 (pydantic copies defaults)

from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from typing import Annotated, Any

from pydantic import Discriminator, StrictBool, StrictStr, Tag

from ucverify.case import (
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
    StartCosts,
    Storage,
    Unit,
    UnitSeries,
)
from ucverify.errors import InputError
from ucverify.features import RampRule, ReserveRule
from ucverify.formats.documents.jsonio import JsonObject
from ucverify.formats.documents.schema import BRANCH, FailFast, Number, Schema, Series, check_format, validated
from ucverify.formats.documents.system_json import BusKeys, Hourly, InjectionKeys, LineKeys, StorageKeys
from ucverify.formats.io.printing import tidy

FORMAT = "ucverify-case/1"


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


class _UnitSeries(Schema):
    p_min: Series | None = None
    p_max: Series | None = None
    fuel: Annotated[list[_Fuel], FailFast] | None = None
    ramp_up: Series | None = None
    ramp_down: Series | None = None
    startup_limit: Series | None = None
    shutdown_limit: Series | None = None
    startup_floor: Series | None = None
    shutdown_floor: Series | None = None
    status: Annotated[list[bool | None], FailFast] | None = None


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
    startup_floor: Number | None = None
    shutdown_floor: Number | None = None
    gives_reserve: StrictBool = True
    series: _UnitSeries | None = None
    bus: StrictStr | None = None


class _Renewable(Schema):
    name: StrictStr
    p_min: Series
    p_max: Series
    bus: StrictStr | None = None


class _Case(Schema):
    format: StrictStr = FORMAT
    name: StrictStr | None = None
    not_checked: list[StrictStr] = []
    demand: Series | None = None
    step_hours: Hourly = 1.0
    cost_weights: Hourly | None = None
    reserve_fraction: Number | None = None
    reserve: Series | None = None
    reserve_down: Series | None = None
    reserve_shortfall_price: Hourly | None = None
    ramp_rule: RampRule = "above_minimum"
    reserve_rule: ReserveRule = "deliverable"
    units: Annotated[list[_Unit], FailFast]
    renewables: Annotated[list[_Renewable], FailFast] = []
    injections: Annotated[list[InjectionKeys], FailFast] = []
    storage: Annotated[list[StorageKeys], FailFast] = []
    buses: Annotated[list[BusKeys], FailFast] = []
    lines: Annotated[list[LineKeys], FailFast] = []


def case_from_dict(data: object, name: str = "case") -> Case:
    """The case that a parsed file describes. `name` is used if it has none."""
    check_format(data, FORMAT)
    file = validated(_Case, data)
    network = _network(file)
    keys: JsonObject = {key: value for key, value in vars(file).items() if key not in ("format", "buses", "lines")}
    keys |= {
        "name": name if file.name is None else file.name,
        "demand": _demand(file, network),
        "units": [_unit(unit) for unit in file.units],
        "renewables": [Renewable(**vars(renewable)) for renewable in file.renewables],
        "injections": [Injection(**vars(injection)) for injection in file.injections],
        "storage": [Storage(**vars(store)) for store in file.storage],
        "network": network,
    }
    return Case(**keys)


def _unit(unit: _Unit) -> Unit:
    keys: JsonObject = vars(unit) | {
        "fuel": _fuel(unit.fuel, f"unit {unit.name}, fuel"),
        "starts": _starts(unit.starts),
        "series": unit.series and _series(unit.series, f"unit {unit.name}, series"),
    }
    return Unit(**keys)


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


def _series(series: _UnitSeries, place: str) -> UnitSeries:
    keys: JsonObject = dict(vars(series))
    if series.fuel is not None:
        keys["fuel"] = [_fuel(fuel, f"{place}.fuel, hour {hour}") for hour, fuel in enumerate(series.fuel, 1)]
    return UnitSeries(**keys)


def _network(file: _Case) -> Network | None:
    if not file.buses and not file.lines:
        return None
    return Network(tuple(Bus(**vars(bus)) for bus in file.buses), tuple(Line(**vars(line)) for line in file.lines))


def _demand(file: _Case, network: Network | None) -> tuple[float, ...]:
    """With buses, their loads may stand for it."""
    if file.demand is not None:
        return tuple(file.demand)
    loads = [bus.load for bus in file.buses if isinstance(bus.load, list)]
    if network is None or not loads:
        raise InputError("the key 'demand' is missing")
    return network.total_load(len(loads[0]))


def case_to_dict(case: Case) -> JsonObject:
    """Plain JSON values. Keys that are at their default are left out."""
    keys = _plain_object(case)
    keys |= keys.pop("network", {})
    return {"format": FORMAT} | {key: keys[key] for key in _Case.model_fields if key in keys}


def _plain_object(part: Any) -> JsonObject:
    values = ((field.name, getattr(part, field.name), field.default) for field in fields(part))
    return {key: _plain(value) for key, value, default in values if value != default}


def _plain(value: object) -> Any:
    if is_dataclass(value):
        return _plain_object(value)
    if isinstance(value, tuple):
        return [_plain(item) for item in value]
    return tidy(value) if isinstance(value, float) else value
