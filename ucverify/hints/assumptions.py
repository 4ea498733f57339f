"""Something that an author may have assumed, as a change to what is judged and as the option that makes it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from ucverify.case import Case
from ucverify.formats.io.options import CASE_KEYWORDS, SCHEDULE_KEYWORDS
from ucverify.hints.hint import Hint
from ucverify.schedule import Schedule
from ucverify.spelling import option, spelt
from ucverify.variants.cases import CaseVariant, parts_to_ignore
from ucverify.variants.schedules import ScheduleVariant


@dataclass(frozen=True)
class Assumption:
    """One usual cause.

    Attributes:
        kind: Its name in `Hint.kind`.
        clause: It in words that can follow "if".
        keyword: The option that applies it, of `load_case` or `load_schedule`, or else `tolerance`.
        value: That option's value.
    """

    kind: str
    clause: str
    keyword: str
    value: object


Assumptions = tuple[Assumption, ...]


def reserve_of(keyword: str, percent: float, clause: str) -> Assumption:
    """`keyword` is "reserve" or "reserve_down"."""
    return Assumption(kind=keyword, clause=clause, keyword=keyword, value=f"{percent:g}%" if percent else 0)


def changes_the_case(assumption: Assumption) -> bool:
    return assumption.keyword in CASE_KEYWORDS.flags


def case_under(case: Case, assumptions: Iterable[Assumption]) -> Case:
    """As the options would make it when they are given together, but under its own name."""
    settings = _settings(assumptions, CASE_KEYWORDS.flags)
    if "reserve" in settings:
        case = replace(case, reserve=None, reserve_fraction=_share(settings.pop("reserve")))
    if "reserve_down" in settings:
        share = _share(settings.pop("reserve_down"))
        case = replace(case, reserve_down=tuple(share * mw for mw in case.demand))
    settings["ignore"] = parts_to_ignore(settings.get("ignore"))
    variant, _ = CaseVariant(**settings).of(case)
    return variant


def _share(percentage: object) -> float:
    return float(str(percentage).removesuffix("%")) / 100


def schedule_under(schedule: Schedule, case: Case, assumptions: Iterable[Assumption]) -> Schedule:
    return ScheduleVariant(**_settings(assumptions, SCHEDULE_KEYWORDS.flags)).of(schedule, case)


def hint_that(outcome: str, assumptions: Sequence[Assumption], remark: str = "") -> Hint:
    """As in "It is feasible if ...: --ramp-rule while_on"."""
    kinds = dict.fromkeys(assumption.kind for assumption in assumptions)
    clauses = ", and ".join(assumption.clause for assumption in assumptions)
    return Hint("+".join(kinds), f"{outcome} if {clauses}{remark}: {_options(assumptions)}")


def _options(assumptions: Sequence[Assumption]) -> str:
    parts = [
        keywords.advice_on_all(settings)
        for keywords in (CASE_KEYWORDS, SCHEDULE_KEYWORDS)
        if (settings := _settings(assumptions, keywords.flags))
    ]
    parts += [option(item.keyword, item.value) for item in assumptions if item.keyword == "tolerance"]
    return spelt(python=" and ", shell=" ").join(parts)


def _settings(assumptions: Iterable[Assumption], keywords: Mapping[str, str]) -> dict[str, Any]:
    settings: dict[str, Any] = {}
    for assumption in assumptions:
        if assumption.keyword == "ignore" and "ignore" in settings:
            settings["ignore"] += f",{assumption.value}"
        elif assumption.keyword in keywords:
            settings[assumption.keyword] = assumption.value
    return settings
