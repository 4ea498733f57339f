"""The parts of a case file beyond its units: injections, storage, buses and lines."""

from typing import Annotated

from pydantic import Discriminator, StrictBool, StrictStr, Tag

from ucverify.case.injections import InjectionKind
from ucverify.formats.documents.schema import BRANCH, FailFast, Number, Schema, Series


def _form_of(value: object) -> str:
    return BRANCH + ("series" if isinstance(value, list | tuple) else "constant")


Hourly = Annotated[
    Annotated[Number, Tag(BRANCH + "constant")] | Annotated[Series, Tag(BRANCH + "series")], Discriminator(_form_of)
]
_HourlyFlag = Annotated[
    Annotated[StrictBool, Tag(BRANCH + "constant")] | Annotated[list[StrictBool], FailFast, Tag(BRANCH + "series")],
    Discriminator(_form_of),
]


class InjectionKeys(Schema):
    name: StrictStr
    p_max: Hourly
    p_min: Hourly = 0.0
    price: Hourly = 0.0
    kind: InjectionKind = "source"
    bus: StrictStr | None = None
    to_bus: StrictStr | None = None
    efficiency: Hourly = 1.0


class StorageKeys(Schema):
    name: StrictStr
    max_charge: Hourly
    max_discharge: Hourly
    max_level: Hourly
    initial_level: Number | None
    min_level: Hourly = 0.0
    final_min: Number | None = None
    final_max: Number | None = None
    charge_efficiency: Hourly = 1.0
    discharge_efficiency: Hourly = 1.0
    retention: Hourly = 1.0
    inflow: Hourly = 0.0
    charge_cost: Hourly = 0.0
    discharge_cost: Hourly = 0.0
    one_way: _HourlyFlag = False
    bus: StrictStr | None = None


class BusKeys(Schema):
    name: StrictStr
    load: Hourly = 0.0


class LineKeys(Schema):
    name: StrictStr
    from_bus: StrictStr
    to_bus: StrictStr
    susceptance: Number
    limit: Hourly | None = None
    phase_shift: Number = 0.0
    overflow_price: Hourly | None = None
