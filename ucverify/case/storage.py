"""A store of energy: a battery, a reservoir, or a fleet of electric vehicles."""

from dataclasses import dataclass

import numpy as np

import ucverify.case.hourly as hourly
import ucverify.case.values as values
from ucverify.case.hourly import Hourly, each_step
from ucverify.case.values import Floats, set_field
from ucverify.errors import InputError

FLOWS = ("charge", "discharge", "spill")
_LEAST_EFFICIENCY = 1e-6  # it is divided by


@dataclass(frozen=True, kw_only=True)
class Storage:
    """Over a step of h hours, the level in MWh becomes

    `retention * level + h * (charge_efficiency * charge - discharge / discharge_efficiency + inflow - spill)`.

    A schedule gives its MW in the rows `NAME.charge`, `NAME.discharge` and `NAME.spill`. It gives no reserve. All but
    the initial and the final levels may be a series, one for each step.

    Attributes:
        name: Unique in its case, also among the units.
        max_charge: The most MW that it takes from the grid.
        max_discharge: The most MW that it gives to the grid.
        max_level: The most MWh at the end of a step.
        initial_level: MWh before step 1. With None it is cyclic: it begins at any level, and must end there.
        min_level: The least MWh at the end of a step.
        final_min: A higher `min_level` for the last step.
        final_max: A lower `max_level` for the last step.
        charge_efficiency: The share of the charge that is stored.
        discharge_efficiency: The share of what is drawn that reaches the grid.
        retention: The share of the level that is left after a step.
        inflow: MW that arrive from outside the grid, and may be spilt. If negative they leave, as when vehicles drive.
        charge_cost: $/MWh of charge.
        discharge_cost: $/MWh of discharge.
        one_way: Whether it is forbidden to charge and discharge in the same step.
        bus: Where it is, if the case has a network.
    """

    name: str
    max_charge: Hourly
    max_discharge: Hourly
    max_level: Hourly
    initial_level: float | None
    min_level: Hourly = 0.0
    final_min: float | None = None
    final_max: float | None = None
    charge_efficiency: Hourly = 1.0
    discharge_efficiency: Hourly = 1.0
    retention: Hourly = 1.0
    inflow: Hourly = 0.0
    charge_cost: Hourly = 0.0
    discharge_cost: Hourly = 0.0
    one_way: bool | tuple[bool, ...] = False
    bus: str | None = None

    def __post_init__(self) -> None:
        at = f"storage {values.name(self.name, 'storage')}, "
        hourly.settle(self, at, values.number, "max_charge", "max_discharge", "max_level", "min_level")
        hourly.settle(self, at, values.number, "charge_efficiency", "discharge_efficiency", "retention")
        hourly.settle(self, at, hourly.signed, "inflow")
        hourly.settle(self, at, hourly.signed_money, "charge_cost", "discharge_cost")
        hourly.settle(self, at, hourly.flag, "one_way")
        for key in ("initial_level", "final_min", "final_max"):
            if getattr(self, key) is not None:
                set_field(self, key, values.number(getattr(self, key), at + key))
        for key in ("charge_efficiency", "discharge_efficiency", "retention"):
            if (most := np.max(getattr(self, key), initial=0)) > 1:
                raise InputError(f"{at}{key}: is a share, from 0 to 1, not {most:g}")
        if np.min(self.discharge_efficiency, initial=1) < _LEAST_EFFICIENCY:
            raise InputError(f"{at}discharge_efficiency: must be at least {_LEAST_EFFICIENCY:g}")
        hourly.require_order(self, at, "min_level", "max_level")
        _check_final_levels(self, at)

    def row(self, flow: str) -> str:
        """The name in a schedule of its "charge", "discharge" or "spill"."""
        return f"{self.name}.{flow}"


def one_way_rates(store: Storage, durations: Floats) -> tuple[Floats, Floats]:
    """The most MW of charge alone, and of discharge alone: its rates, unless its levels allow less."""

    def data(key: str) -> Floats:
        return each_step(getattr(store, key), len(durations))

    fullest = max(data("max_level").max(), store.initial_level or 0.0)
    room = fullest / durations + np.abs(data("inflow"))
    stored = data("charge_efficiency")
    fills = np.divide(room, stored, out=np.full(len(room), np.inf), where=stored > 0)
    return np.minimum(data("max_charge"), fills), np.minimum(data("max_discharge"), room)


def _check_final_levels(store: Storage, at: str) -> None:
    def last(key: str) -> list[tuple[float, str]]:
        value = getattr(store, key)
        return [] if value is None else [(mwh, key) for mwh in np.atleast_1d(value)[-1:]]

    for least, floor in (*last("min_level"), *last("final_min")):
        for most, ceiling in (*last("max_level"), *last("final_max")):
            if least > most:
                raise InputError(f"{at}{floor}: {least:g} MWh is above {ceiling}, {most:g} MWh")
