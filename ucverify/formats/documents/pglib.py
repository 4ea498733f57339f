"""Cases in the JSON format of pglib-uc, the IEEE PES unit-commitment benchmark library."""

from decimal import ROUND_CEILING, Decimal, localcontext
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import StrictStr

from ucverify.case import Case, Piecewise, Quadratic, Renewable, Start, Unit
from ucverify.errors import InputError
from ucverify.formats.documents.schema import FailFast, Number, Schema, Series, validated

_SEGMENTS = 20  # for a quadratic curve; the error falls with the square of this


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


def is_pglib(data: Any) -> bool:
    return isinstance(data, dict) and "format" not in data and bool({"thermal_generators", "time_periods"} & set(data))


def case_from_pglib(data: Any, name: str) -> Case:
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
    key = "time_up_t0" if unit.unit_on_t0 else "time_down_t0"
    hours = getattr(unit, key)
    if hours <= 0:
        raise InputError(f"unit {name}, {key}: must be at least 1, since unit_on_t0 is {unit.unit_on_t0:d}")
    other = "time_down_t0" if unit.unit_on_t0 else "time_up_t0"
    if getattr(unit, other):
        raise InputError(f"unit {name}, {other}: must be 0, since unit_on_t0 is {unit.unit_on_t0:d}")
    fields: dict[str, Any] = {"min_up": unit.time_up_minimum, "min_down": unit.time_down_minimum}
    return Unit(
        name=name,
        p_min=unit.power_output_minimum,
        p_max=unit.power_output_maximum,
        fuel=Piecewise(tuple((point.mw, point.cost) for point in unit.piecewise_production)),
        initial_hours=hours if unit.unit_on_t0 else -hours,
        starts=tuple(Start(*vars(start).values()) for start in unit.startup),
        must_run=bool(unit.must_run),
        initial_power=unit.power_output_t0,
        ramp_up=unit.ramp_up_limit,
        ramp_down=unit.ramp_down_limit,
        startup_limit=unit.ramp_startup_limit,
        shutdown_limit=unit.ramp_shutdown_limit,
        **fields,
    )


def case_to_pglib(case: Case) -> tuple[dict[str, Any], list[str]]:
    """The file's content, and a sentence for each way in which it differs from the case."""
    document = {
        "time_periods": case.hours,
        "demand": list(case.demand),
        "reserves": _reserves(case),
        "thermal_generators": {unit.name: _thermal(unit) for unit in case.units},
        "renewable_generators": {
            r.name: {"name": r.name, "power_output_minimum": list(r.p_min), "power_output_maximum": list(r.p_max)}
            for r in case.renewables
        },
    }
    errors = [error for unit in case.units if (error := _chord_error(unit))]
    if not errors:
        return document, []
    note = (
        f"approximated {len(errors):,} quadratic fuel curves by {_SEGMENTS} straight segments each: a unit's hour "
        f"costs at most {_rounded_up(max(errors))} $ more, and a whole schedule at most "
        f"{_rounded_up(sum(errors) * case.hours)} $ more, never less"
    )
    return document, [note]


def _reserves(case: Case) -> list[float]:
    """A share of demand is written without the noise of the product: 10% of 700 is 70.00000000000001."""
    if case.reserve is not None:
        return list(case.reserve)
    return [round(mw, max(9, _decimals(mw, digits=12))) for mw in case.required_reserve.tolist()]


def _decimals(number: float, digits: int) -> int:
    """How many decimals show that many significant digits."""
    return digits - 1 - Decimal(number).adjusted()


def _thermal(unit: Unit) -> dict[str, Any]:
    was_on = unit.initial_hours > 0
    if unit.stop_cost:
        raise InputError(f"unit {unit.name}, stop_cost: pglib-uc has no stop costs; write JSON or XLSX instead")
    if was_on and unit.initial_power is None and _needs_initial_power(unit):
        raise InputError(f"unit {unit.name}, initial_power: pglib-uc needs it for a unit that was on and has ramps")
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
        "power_output_t0": unit.p_min * was_on if unit.initial_power is None else unit.initial_power,
        "unit_on_t0": int(was_on),
        "time_down_t0": max(-unit.initial_hours, 0),
        "time_up_t0": max(unit.initial_hours, 0),
        "startup": _startup(unit),
        "piecewise_production": [{"mw": mw, "cost": cost} for mw, cost in _points(unit)],
    }


def _needs_initial_power(unit: Unit) -> bool:
    """Whether writing p_min for an unknown output before hour 1 would constrain hour 1."""
    slow = unit.ramp_up is not None and unit.ramp_up < unit.p_max - unit.p_min
    return slow or (unit.shutdown_limit is not None and unit.shutdown_limit < unit.p_min)


def _startup(unit: Unit) -> list[dict[str, float]]:
    """pglib-uc's model wants the first lag to be the minimum down time, below which no start is legal anyway."""
    starts = unit.starts or (Start(0, 0.0),)
    first = [starts[0], *(start for start in starts if start.after <= unit.min_down)][-1]
    later = [{"lag": start.after, "cost": start.cost} for start in starts[1:] if start.after > unit.min_down]
    return [{"lag": unit.min_down, "cost": first.cost}, *later]


def _points(unit: Unit) -> list[tuple[float, float]]:
    fuel = unit.fuel
    if isinstance(fuel, Piecewise):
        return list(fuel.points)
    outputs = np.unique(np.linspace(unit.p_min, unit.p_max, _SEGMENTS + 1 if fuel.quadratic else 2)).tolist()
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
