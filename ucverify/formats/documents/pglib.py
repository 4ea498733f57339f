"""Cases in the JSON format of pglib-uc, the IEEE PES unit-commitment benchmark library."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import ROUND_CEILING, Decimal, localcontext
from typing import Annotated, Literal, cast

import numpy as np
from pydantic import StrictStr

from ucverify.case import Case, ExponentialStart, Piecewise, Quadratic, Renewable, Start, Unit, reachable_starts
from ucverify.errors import InputError
from ucverify.formats.documents.document import Document
from ucverify.formats.documents.jsonio import JsonObject
from ucverify.formats.documents.reader_log import ReaderLog
from ucverify.formats.documents.schedule_json import bare_rows
from ucverify.formats.documents.schema import FailFast, Number, Schema, Series, validated
from ucverify.schedule import Schedule

_SEGMENTS = 20  # for a quadratic curve; the error falls with the square of this
_RESERVE_DIGITS = 12
_RESERVE_DECIMALS = 9  # at least


class _Start(Schema):
    lag: Number
    cost: Number


class _Point(Schema):
    mw: Number
    cost: Number


class _Thermal(Schema):
    name: StrictStr | None = None
    must_run: Literal[0, 1]
    power_output_minimum: Number
    power_output_maximum: Number
    ramp_up_limit: Number
    ramp_down_limit: Number
    ramp_startup_limit: Number
    ramp_shutdown_limit: Number
    time_up_minimum: Number
    time_down_minimum: Number
    power_output_t0: Number
    unit_on_t0: Literal[0, 1]
    time_down_t0: Number
    time_up_t0: Number
    startup: Annotated[list[_Start], FailFast]
    piecewise_production: Annotated[list[_Point], FailFast]


class _Renewable(Schema):
    name: StrictStr | None = None
    power_output_minimum: Series
    power_output_maximum: Series


class _Case(Schema):
    time_periods: Number
    demand: Series
    reserves: Series | None = None
    thermal_generators: dict[StrictStr, _Thermal]
    renewable_generators: dict[StrictStr, _Renewable] = {}  # noqa: RUF012 (pydantic copies defaults)


@dataclass(frozen=True)
class PglibDocument(Document):
    data: JsonObject

    @property
    def holds_case(self) -> bool:
        return True

    def case(self, default_name: str, log: ReaderLog) -> Case:
        return case_from_pglib(self.data, default_name)

    def schedule(self, case: Case | None) -> Schedule:
        raise InputError("is a pglib-uc case, but a schedule is needed here")

    @property
    def named_rows(self) -> Mapping[str, Sequence[object]] | None:
        return bare_rows(self.data)  # a schedule's row of hours may be called time_periods too


def case_from_pglib(data: JsonObject, name: str) -> Case:
    """The case that a parsed file describes. The format has no name of its own."""
    file = validated(_Case, data)
    if file.time_periods != len(file.demand):
        raise InputError(f"demand: has {len(file.demand)} hours, but time_periods is {file.time_periods:g}")
    return Case(
        name=name,
        demand=tuple(file.demand),
        reserve=None if file.reserves is None else tuple(file.reserves),
        units=tuple(_unit(key, unit) for key, unit in file.thermal_generators.items()),
        renewables=tuple(
            Renewable(key, tuple(source.power_output_minimum), tuple(source.power_output_maximum))
            for key, source in file.renewable_generators.items()
        ),
    )


def _unit(name: str, unit: _Thermal) -> Unit:
    initial_hours = _initial_hours(name, unit)
    return Unit(  # which refuses a fraction of an hour
        name=name,
        p_min=unit.power_output_minimum,
        p_max=unit.power_output_maximum,
        fuel=Piecewise(tuple((point.mw, point.cost) for point in unit.piecewise_production)),
        min_up=cast(int, unit.time_up_minimum),
        min_down=cast(int, unit.time_down_minimum),
        initial_hours=cast(int, initial_hours),
        starts=tuple(Start(cast(int, start.lag), start.cost) for start in unit.startup),
        must_run=bool(unit.must_run),
        initial_power=unit.power_output_t0,
        ramp_up=unit.ramp_up_limit,
        ramp_down=unit.ramp_down_limit,
        startup_limit=unit.ramp_startup_limit,
        shutdown_limit=unit.ramp_shutdown_limit,
    )


def _initial_hours(name: str, unit: _Thermal) -> float:
    """Three keys give the initial state, and must agree."""
    counting, other = ("time_up_t0", "time_down_t0") if unit.unit_on_t0 else ("time_down_t0", "time_up_t0")
    if getattr(unit, counting) <= 0:
        raise InputError(f"unit {name}, {counting}: must be at least 1, since unit_on_t0 is {unit.unit_on_t0:d}")
    if getattr(unit, other):
        raise InputError(f"unit {name}, {other}: must be 0, since unit_on_t0 is {unit.unit_on_t0:d}")
    return unit.time_up_t0 if unit.unit_on_t0 else -unit.time_down_t0


def case_to_pglib(case: Case) -> JsonObject:
    """The file's content. `approximations` says how it differs from the case."""
    return {
        "time_periods": case.hours,
        "demand": list(case.demand),
        "reserves": _reserves(case),
        "thermal_generators": {unit.name: _thermal(unit, case.hours) for unit in case.units},
        "renewable_generators": {renewable.name: _renewable(renewable) for renewable in case.renewables},
    }


def approximations(case: Case) -> list[str]:
    """A sentence for each way in which the written file differs from the case."""
    errors = [error for unit in case.units if (error := _chord_error(unit))]
    if not errors:
        return []
    return [
        f"approximated {len(errors):,} quadratic fuel curves by {_SEGMENTS} straight segments each: a unit's hour "
        f"costs at most {_rounded_up(max(errors))} $ more, and a whole schedule at most "
        f"{_rounded_up(sum(errors) * case.hours)} $ more, never less"
    ]


def _reserves(case: Case) -> list[float]:
    """A share of demand is written without the noise of the product: 10% of 700 is 70.00000000000001."""
    if case.reserve is not None:
        return list(case.reserve)
    return [round(mw, max(_RESERVE_DECIMALS, _decimals(mw, _RESERVE_DIGITS))) for mw in case.required_reserve.tolist()]


def _decimals(number: float, digits: int) -> int:
    """How many decimals show that many significant digits."""
    return digits - 1 - Decimal(number).adjusted()


def _renewable(renewable: Renewable) -> JsonObject:
    return {
        "name": renewable.name,
        "power_output_minimum": list(renewable.p_min),
        "power_output_maximum": list(renewable.p_max),
    }


def _thermal(unit: Unit, hours: int) -> JsonObject:
    assert unit.initial_hours is not None  # the format does not support that
    limits = {
        "ramp_up_limit": unit.ramp_up,
        "ramp_down_limit": unit.ramp_down,
        "ramp_startup_limit": unit.startup_limit,
        "ramp_shutdown_limit": unit.shutdown_limit,
    }
    return {
        "name": unit.name,
        "must_run": int(unit.must_run),
        "power_output_minimum": unit.p_min,
        "power_output_maximum": unit.p_max,
        **{key: unit.p_max if limit is None else limit for key, limit in limits.items()},
        "time_up_minimum": unit.min_up,
        "time_down_minimum": unit.min_down,
        "power_output_t0": _initial_power(unit),
        "unit_on_t0": int(unit.initial_hours > 0),
        "time_down_t0": max(-unit.initial_hours, 0),
        "time_up_t0": max(unit.initial_hours, 0),
        "startup": _startup(unit, hours),
        "piecewise_production": [{"mw": mw, "cost": cost} for mw, cost in _points(unit)],
    }


def _initial_power(unit: Unit) -> float:
    if unit.initial_power is not None:
        return unit.initial_power
    if (unit.initial_hours or 0) < 0:
        return 0.0
    if _needs_initial_power(unit):
        raise InputError(f"unit {unit.name}, initial_power: pglib-uc needs it for a unit that was on and has ramps")
    return unit.p_min


def _needs_initial_power(unit: Unit) -> bool:
    """Whether writing p_min for an unknown output before hour 1 would constrain hour 1."""
    slow = unit.ramp_up is not None and unit.ramp_up < unit.p_max - unit.p_min
    return slow or (unit.shutdown_limit is not None and unit.shutdown_limit < unit.p_min)


def _startup(unit: Unit, hours: int) -> list[dict[str, float]]:
    """pglib-uc's model wants the first lag to be the minimum down time, below which no start is legal anyway."""
    steps = reachable_starts(unit, hours) if isinstance(unit.starts, ExponentialStart) else unit.starts
    first, *others = steps or (Start(0, 0.0),)
    later = []
    for start in others:
        if start.after <= unit.min_down:
            first = start
        else:
            later.append({"lag": start.after, "cost": start.cost})
    return [{"lag": unit.min_down, "cost": first.cost}, *later]


def _points(unit: Unit) -> list[tuple[float, float]]:
    fuel = unit.fuel
    if isinstance(fuel, Piecewise):
        return list(fuel.points)
    segments = _SEGMENTS if fuel.quadratic else 1
    outputs = np.unique(np.linspace(unit.p_min, unit.p_max, segments + 1)).tolist()
    return [(mw, fuel.constant + fuel.linear * mw + fuel.quadratic * mw * mw) for mw in outputs]


def _chord_error(unit: Unit) -> float:
    """A chord of width w lies at most c w^2 / 4 above a parabola."""
    if not isinstance(unit.fuel, Quadratic):
        return 0.0
    return unit.fuel.quadratic * ((unit.p_max - unit.p_min) / _SEGMENTS) ** 2 / 4


def _rounded_up(money: float) -> str:
    decimals = max(4, _decimals(money, digits=3))
    with localcontext(rounding=ROUND_CEILING):
        return f"{Decimal(repr(money)):,.{decimals}f}"
