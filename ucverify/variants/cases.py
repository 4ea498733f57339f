"""A whole case under other rules."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import get_args

from ucverify.case import Case
from ucverify.errors import InputError
from ucverify.features import RampRule, ReserveRule
from ucverify.spelling import option, require_choice
from ucverify.variants.choices import Ignorable, StartPricing, UnmodelledConstraint
from ucverify.variants.units import IGNORING, PRICING_STARTS, UnitChange, hot_within_cold_hours
from ucverify.wording import alternatives, near_miss


@dataclass(frozen=True, kw_only=True)
class CaseVariant:
    """The keywords of `load_case` that change a case's rules. It describes each."""

    ramp_rule: RampRule | None = None
    reserve_rule: ReserveRule | None = None
    tcold: bool = False
    starts: StartPricing | None = None
    ignore: tuple[Ignorable | UnmodelledConstraint, ...] = ()

    def __post_init__(self) -> None:
        require_choice("ramp_rule", self.ramp_rule, get_args(RampRule))
        require_choice("reserve_rule", self.reserve_rule, get_args(ReserveRule))
        require_choice("starts", self.starts, get_args(StartPricing))

    def of(self, case: Case) -> tuple[Case, list[str]]:
        """The case, still under its own name, and a label for each option that made a difference to it."""
        labels = []
        if self.ramp_rule not in (None, case.ramp_rule):
            case = replace(case, ramp_rule=self.ramp_rule or case.ramp_rule)
            labels.append(f"ramps {case.ramp_rule}")
        if self.reserve_rule not in (None, case.reserve_rule):
            case = replace(case, reserve_rule=self.reserve_rule or case.reserve_rule)
            labels.append(f"reserve as {case.reserve_rule}")
        for label, change in self._unit_changes():
            units = tuple(map(change, case.units))
            if units != case.units:
                case = replace(case, units=units)
                labels.append(label)
        return case, labels

    def _unit_changes(self) -> Iterator[tuple[str, UnitChange]]:
        if self.tcold:
            yield "tcold", hot_within_cold_hours
        if self.starts:
            yield f"starts {self.starts}", PRICING_STARTS[self.starts]
        for part, change in IGNORING.items():
            if part in self.ignore:
                yield f"no {part}", change


def parts_to_ignore(given: str | Iterable[str] | None) -> tuple[Ignorable | UnmodelledConstraint, ...]:
    """From names that stand alone or between commas."""
    if given is None:
        return ()
    texts = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    names = [name.strip().replace("-", "_") for text in texts for name in str(text).split(",")]
    known = (*IGNORING, *get_args(UnmodelledConstraint))
    for name in names:
        if name not in known:
            advice = f"; {option('reserve', 0)} drops the reserve" if name == "reserve" else near_miss(name, known)
            raise InputError(f"{option('ignore')}: must be {alternatives(known)}, not {name!r}{advice}")
    return tuple(part for part in known if part in names)
