"""A case's hourly data, and what becomes of them when an option gives others."""

import re
from dataclasses import dataclass, replace
from decimal import Decimal

import numpy as np

from ucverify.case import Case, Floats, Renewable, Unit
from ucverify.errors import InputError
from ucverify.formats.cases.series import Found, Piece, renewable_names, values_of
from ucverify.formats.grid.cells import TEXT
from ucverify.formats.grid.grid import Cells

AMOUNT = re.compile(r"([0-9]*[.,]?[0-9]+(?:e[-+]?[0-9]{1,2})?) ?(%|MW)?", re.IGNORECASE)
_SMALL_PEAK = 10.0  # MW; below it, a reserve of 0.1 is as likely in MW as a share
_SAME = 1e-12  # 10% of 700 is 70.00000000000001


@dataclass(frozen=True)
class Reserve:
    """One number, or one for each hour. `unmarked` is its cell, if only its size says that it is a share."""

    amount: Floats | float
    is_share: bool
    unmarked: Cells | None = None

    def in_mw(self, demand: Floats) -> Floats:
        amounts = np.full(len(demand), self.amount) if isinstance(self.amount, float) else self.amount
        return amounts * demand if self.is_share and len(amounts) == len(demand) else amounts

    def __str__(self) -> str:
        if not np.any(self.amount):
            return "0"
        return f"{self.amount * 100:.12g}%" if self.is_share else f"{self.amount:.12g} MW"


@dataclass(frozen=True)
class Hourly:
    """What one source gives. None is what it does not, and an empty series what it gives but cannot be read."""

    demand: Floats | None = None
    reserve: Reserve | None = None
    renewables: tuple[Renewable, ...] | None = None

    def amended(self, other: "Hourly") -> "Hourly":
        return replace(self, **{key: value for key, value in vars(other).items() if value is not None})

    def is_changed_by(self, other: "Hourly") -> bool:
        """Whether `other` replaces something that this has with something else."""
        if self.demand is not None and other.demand is not None and _differ(self.demand, other.demand):
            return True
        if self.renewables is not None and other.renewables not in (None, self.renewables):
            return True
        demand = self.amended(other).demand
        if self.reserve is None or other.reserve is None or demand is None:
            return False
        return _differ(self.reserve.in_mw(demand), other.reserve.in_mw(demand))

    def case(self, name: str, units: tuple[Unit, ...]) -> Case:
        assert self.demand is not None
        case = Case(name=name, units=units, demand=tuple(self.demand), renewables=self.renewables or ())
        reserve = self.reserve
        if reserve is None:
            return case
        if reserve.unmarked is not None and reserve.amount < self.demand.max() < _SMALL_PEAK:
            reserve.unmarked.fail("could be MW or a share; head it 'Reserve (MW)' or 'reserve_fraction'")
        if reserve.is_share and isinstance(reserve.amount, float):
            return replace(case, reserve_fraction=reserve.amount)
        return replace(case, reserve=tuple(reserve.in_mw(self.demand)))


def _differ(old: Floats, new: Floats) -> bool:
    return old.shape != new.shape or not np.allclose(old, new, rtol=_SAME, atol=0)


def hourly_of(case: Case) -> Hourly:
    """Everything that the case has, but for a reserve that it lacks."""
    reserve = None
    if case.reserve_fraction is not None:
        reserve = Reserve(case.reserve_fraction, is_share=True)
    elif case.reserve is not None:
        reserve = Reserve(np.array(case.reserve), is_share=False)
    return Hourly(np.array(case.demand), reserve, case.renewables)


def demand_in(found: Found, *, replaced: bool = False) -> Floats | None:
    """A demand that an option has `replaced` need not be readable."""
    try:
        return values_of(found["demand"], "demand") if "demand" in found else None
    except InputError:
        if replaced:
            return np.empty(0)
        raise


def reserve_in(found: Found, *, replaced: bool = False) -> Reserve | None:
    """A reserve that an option has `replaced` need not be readable."""
    pieces = found.get("reserve", []) + found.get("reserve_fraction", [])
    try:
        return _reserve(pieces, share="reserve_fraction" in found) if pieces else None
    except InputError:
        if replaced:
            return Reserve(np.empty(0), is_share=False)
        raise


def renewables_in(found: Found) -> tuple[Renewable, ...] | None:
    sources = []
    for name in renewable_names(found):
        missing = [key for key in ("p_min", "p_max") if f"{name} {key}" not in found]
        if missing:
            raise InputError(f"renewable {name}: there is no column {name + ' ' + missing[0]!r}")
        limits = (tuple(values_of(found[f"{name} {key}"], f"{name} {key}").tolist()) for key in ("p_min", "p_max"))
        sources.append(Renewable(name, *limits))
    return tuple(sources) or None


def _reserve(pieces: list[Piece], *, share: bool) -> Reserve:
    header, first = pieces[0].header.lower(), pieces[0].values[:1]
    if first.kinds[0] == TEXT and len(pieces) == 1 and len(set(pieces[0].values.texts())) == 1:
        return parse_reserve(first.text())
    values = values_of(pieces, "reserve")
    percent = bool(re.search(r"(?<![0-9])(?<![0-9] )%|percent|pct", header))
    says_mw = "mw" in header or "mw" in first.text().lower()
    small = values.any() and values.max() < 1
    if not first.grid.version and not says_mw and (small if percent else small != share and values.any()):
        if len(values) == 1 and small and not percent:
            return Reserve(float(values[0]), is_share=True, unmarked=first)
        if percent or small or share or len(values) == 1:
            first.fail("could be MW, a share or a percentage; head it 'Reserve (MW)' or give --reserve")
    values = values / 100 if percent else values
    if percent or share:
        return Reserve(float(values[0]) if len(set(values)) == 1 else values, is_share=True)
    if len(values) == 1 and not pieces[0].hours and not says_mw and values.any():
        first.fail("could be MW or a percentage; head it 'Reserve (MW)' or give --reserve")
    return Reserve(float(values[0]) if len(values) == 1 else values, is_share=False)


def parse_reserve(text: str) -> Reserve:
    match = AMOUNT.fullmatch(text.strip())
    if match is None or re.fullmatch(r"[1-9][0-9]*,[0-9]{3}", match[1]):
        raise InputError(f"{text!r} is not a reserve such as 0.1, 10% or 150MW")
    number, measure = Decimal(match[1].replace(",", ".")), (match[2] or "").upper()
    if not measure and number >= 1:
        raise InputError(f"{text} could be a percentage or megawatts; write {text}% or {text}MW")
    return Reserve(float(number / 100 if measure == "%" else number), is_share=measure != "MW")
