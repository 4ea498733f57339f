"""Power that needs no commitment: a priced source, a flexible load, a link, or slack."""

from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np

import ucverify.case.hourly as hourly
import ucverify.case.values as values
from ucverify.case.hourly import Hourly
from ucverify.errors import InputError

InjectionKind = Literal["source", "load", "link", "shed", "surplus"]


@dataclass(frozen=True, kw_only=True)
class Injection:
    """Any amount between two limits, at a price. It gives no reserve. Each number may be a series, one for each step.

    Attributes:
        name: Unique in its case, also among the units.
        p_max: The most MW.
        p_min: The least MW. It may be negative, as for a link that runs both ways.
        price: $/MWh. It is negative for a load that pays.
        kind: A "source" feeds its bus, and a "load" draws on it. A "link" draws on `bus` and feeds `to_bus`. "shed" is
            demand that is not served, and "surplus" output that is not used; those two are reported as slack.
        bus: Where it is, if the case has a network.
        to_bus: Where a link ends.
        efficiency: The MW that reach `to_bus` for each MW of a link.
    """

    name: str
    p_max: Hourly
    p_min: Hourly = 0.0
    price: Hourly = 0.0
    kind: InjectionKind = "source"
    bus: str | None = None
    to_bus: str | None = None
    efficiency: Hourly = 1.0

    def __post_init__(self) -> None:
        at = f"injection {values.name(self.name, 'injection')}, "
        values.choice(self.kind, at + "kind", get_args(InjectionKind))
        hourly.settle(self, at, values.number if self.is_slack else hourly.signed, "p_min", "p_max")
        hourly.settle(self, at, hourly.signed_money, "price")
        hourly.settle(self, at, hourly.signed, "efficiency")
        hourly.require_order(self, at, "p_min", "p_max")
        if (self.kind == "link") != (self.to_bus is not None):
            raise InputError(f"{at}to_bus: a link needs one, and nothing else has one")
        if self.kind != "link" and np.not_equal(self.efficiency, 1).any():
            raise InputError(f"{at}efficiency: only a link has one")

    @property
    def is_slack(self) -> bool:
        """Whether it stands for a balance that is missed."""
        return self.kind in ("shed", "surplus")
