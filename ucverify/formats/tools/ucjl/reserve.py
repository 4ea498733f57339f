"""The section "Reserves". A case has one upward spinning reserve, so no other product can be read."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ucverify.case import Hourly, each_step
from ucverify.formats.tools.ucjl.record import Record
from ucverify.wording import listed, near_miss

_ELIGIBILITY = "Reserve eligibility"
_NO_FLEXIRAMP = "ucverify does not model flexiramp"
_HARD = -1.0  # any negative penalty

# Of format 0.2:
PROVIDES = "Provides spinning reserves?"
SHORTFALL_PENALTY = "Reserve shortfall penalty ($/MW)"
_SPINNING = "Spinning (MW)"


@dataclass(frozen=True)
class Reserve:
    """With no amount, none is required. With no price, it is hard."""

    amount: tuple[float, ...] | None = None
    shortfall_price: Hourly | None = None
    providers: frozenset[str] = frozenset()

    def admits(self, unit: str) -> bool:
        """Where nothing is required no unit is set apart, so that a reserve from an option can come from all."""
        return self.amount is None or unit in self.providers


def read_reserve(instance: Record, parameters: Record, version: str, units: Mapping[str, Record]) -> Reserve:
    section = instance.record("Reserves")
    has_products = any(isinstance(section.get(key), Mapping) for key in section)
    if version == "0.2" and not has_products:
        return _of_format_0_2(instance.record("Reserves"), parameters, units)
    if _SPINNING in section:
        section.refuse(_SPINNING, f"belongs to format 0.2, but the file's Version is {version}")
    return _of_products(instance, units)


def _of_products(instance: Record, units: Mapping[str, Record]) -> Reserve:
    products = instance.members("Reserves")
    eligibility = {name: _eligibility(unit, products) for name, unit in units.items()}
    required = {}
    for name, product in products.items():
        kind = product.text("Type").lower()
        if kind != "spinning":
            product.refuse("Type", _NO_FLEXIRAMP if kind == "flexiramp" else f"must be spinning, not {kind!r:.60}")
        amount = _amount(product, "Amount (MW)", None)
        penalty = product.number("Shortfall penalty ($/MW)", _HARD, signed=True)
        product.finish()
        if amount:
            providers = frozenset(unit for unit, eligible in eligibility.items() if name in eligible)
            required[name] = Reserve(amount, penalty if penalty >= 0 else None, providers)
    if len(required) > 1:
        instance.refuse("Reserves", f"ucverify models one spinning reserve, but there are {listed(required)}")
    return next(iter(required.values()), Reserve())


def _eligibility(unit: Record, products: Mapping[str, Record]) -> list[str]:
    names = unit.entries(_ELIGIBILITY, [])
    for name in names:
        if not isinstance(name, str) or name not in products:
            unit.refuse(_ELIGIBILITY, f"there is no reserve {name!r:.60}{near_miss(str(name), products)}")
    return names


def _of_format_0_2(section: Record, parameters: Record, units: Mapping[str, Record]) -> Reserve:
    for key in ("Up-flexiramp (MW)", "Down-flexiramp (MW)"):
        if _amount(section, key, 0.0):
            section.refuse(key, _NO_FLEXIRAMP)
    amount = _amount(section, _SPINNING, 0.0)
    section.finish()
    penalty = parameters.series(SHORTFALL_PENALTY, _HARD, signed=True)
    if np.min(penalty) < 0 <= np.max(penalty):
        parameters.refuse(SHORTFALL_PENALTY, "ucverify does not model a reserve that is hard only in some steps")
    providers = frozenset(name for name, unit in units.items() if _provides(unit))
    if amount and not all(PROVIDES in unit for unit in units.values()):
        section.log.note(
            f"a unit gives reserve unless '{PROVIDES}' is false, as in UnitCommitment.jl 0.2; "
            "its later versions take reserve in this format only from units where it is true"
        )
    return Reserve(amount, penalty if amount and np.min(penalty) >= 0 else None, providers)


def _provides(unit: Record) -> bool:
    flags = set(unit.flags(PROVIDES, default=True))
    if len(flags) > 1:
        unit.refuse(PROVIDES, "ucverify does not model a unit that gives reserve only in some steps")
    return True in flags


def _amount(record: Record, key: str, default: float | None) -> tuple[float, ...] | None:
    """None if it is 0 throughout."""
    amount = each_step(record.series(key, default), record.steps)
    return tuple(amount.tolist()) if amount.any() else None
