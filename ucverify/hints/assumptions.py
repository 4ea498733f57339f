"""Something that an author may have assumed, as a change to what is judged and as the option that makes it."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from ucverify.case import Case
from ucverify.formats.io.options import CASE_KEYWORDS, SCHEDULE_KEYWORDS
from ucverify.hints.hint import Hint
from ucverify.schedule import Schedule
from ucverify.spelling import option, spelt
from ucverify.variants.cases import CaseVariant, parts_to_ignore
from ucverify.variants.schedules import ScheduleVariant


@dataclass(frozen=True, kw_only=True)
class Assumption:
    """One usual cause.

    Attributes:
        kind: Its name in `Hint.kind`.
        clause: It in words that can follow "if".
        keyword: The option that applies it, of `load_case` or `load_schedule`, or else `tolerance`.
        value: That option's value.
        change_case: What the option does to a case. None if it is not a case's.
    """

    kind: str
    clause: str
    keyword: str
    value: object
    change_case: Callable[[Case], Case] | None = None


Assumptions = tuple[Assumption, ...]


def of_the_case(kind: str, clause: str, keyword: str, value: object) -> Assumption:
    """One that a `CaseVariant` applies, so that what is tried is just what the option does."""
    setting: dict[str, Any] = {keyword: parts_to_ignore(str(value)) if keyword == "ignore" else value}

    def change(case: Case) -> Case:
        return CaseVariant(**setting).of(case)[0]

    return Assumption(kind=kind, clause=clause, keyword=keyword, value=value, change_case=change)


def reserve_of(percent: float, clause: str) -> Assumption:
    def change(case: Case) -> Case:
        return replace(case, reserve=None, reserve_fraction=percent / 100)

    value = f"{percent:g}%" if percent else 0
    return Assumption(kind="reserve", clause=clause, keyword="reserve", value=value, change_case=change)


def reserve_down_of(percent: float, clause: str) -> Assumption:
    def change(case: Case) -> Case:
        return replace(case, reserve_down=tuple(percent / 100 * mw for mw in case.demand))

    value = f"{percent:g}%" if percent else 0
    return Assumption(kind="reserve_down", clause=clause, keyword="reserve_down", value=value, change_case=change)


def case_under(case: Case, assumptions: Iterable[Assumption]) -> Case:
    for assumption in assumptions:
        if assumption.change_case:
            case = assumption.change_case(case)
    return case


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
