"""Load a source that holds both a case and a schedule, or may hold either."""

import os
from collections.abc import Mapping
from typing import Any

from ucverify.case import Case
from ucverify.errors import InputError
from ucverify.formats.documents.document import Document
from ucverify.formats.interpreting import case_from, holds_case, schedule_from
from ucverify.formats.io.files import STDIN, StrPath, located, suffix_of
from ucverify.formats.io.options import (
    CASE_KEYWORDS,
    TABLE_OPTIONS,
    CaseRequest,
    ReadingOptions,
    Supplements,
    ToolObject,
)
from ucverify.formats.loading.cases import case_and_content, read_case
from ucverify.formats.loading.contents import content_of, is_bundled, source_name
from ucverify.formats.loading.keywords import schedule_request
from ucverify.formats.loading.schedules import load_schedule
from ucverify.formats.registry.entry import Content
from ucverify.schedule import Schedule
from ucverify.spelling import option, spelt

_SCRIPTS = (".m", ".py")


def load_both(
    source: "Case | StrPath | ToolObject", case_options: Mapping[str, Any], schedule_options: Mapping[str, Any]
) -> tuple[Case, list[str], Schedule]:
    """The case in a source, how it was read, and the schedule beside it. A document is parsed once.

    The options are the keywords of `load_case` and of `load_schedule`.
    """
    case, lines, content = case_and_content(source, case_options)
    place = case.name if isinstance(source, Case) else source_name(source)
    advice = f"give the schedule too, as in {spelt(python='check(case, schedule)', shell='check CASE SCHEDULE')}"
    if isinstance(content, list) and isinstance(source, str | os.PathLike) and source != STDIN:
        try:  # tables are found anew, since the schedule's options decide how
            return case, lines, load_schedule(source, case, **schedule_options)
        except InputError as error:
            raise InputError(f"{error}; if it is in another file, {advice}") from None
    with located(place):
        if not (isinstance(content, Document) and content.holds_schedule):
            raise InputError(f"holds a case, but no schedule; {advice}")
        options, variant = schedule_request(schedule_options)
        options.refuse(*TABLE_OPTIONS, because="the schedule is not a table")
        return case, lines, variant.of(schedule_from(content, case, options), case)


def load_either(
    source: StrPath, case: Case | None, case_options: Mapping[str, Any], schedule_options: Mapping[str, Any]
) -> tuple[Case | Schedule, list[str]]:
    """Whichever of the two the source holds, and how it was read. It is read once, since it may be standard input.

    The options are the keywords of `load_case` and of `load_schedule`. Giving any says which of the two is meant.
    """
    if is_bundled(source) or (case_options and case is None):
        loaded, lines, held = case_and_content(source, case_options)
        return loaded, [*lines, *_schedule_left_behind(held)]
    if not (case or schedule_options) and _is_script_of_a_case(source):
        return read_case(source)
    options, variant = schedule_request(schedule_options)
    content = content_of(source, options, case.names if case else ())
    with located(source):
        if case or schedule_options or not holds_case(content):
            schedule = variant.of(schedule_from(content, case, options), case)
            return schedule, [schedule.reading] if schedule.reading else []
    options = ReadingOptions(keywords=CASE_KEYWORDS)
    if isinstance(content, list):
        for grid in content:
            grid.options = options  # so that its messages name the options of a case
    loaded, lines = case_from(content, source, CaseRequest(source, Supplements(), options, {})).finished()
    return loaded, [*lines, *_schedule_left_behind(content)]


def _schedule_left_behind(content: "Content | None") -> list[str]:
    if isinstance(content, Document) and content.holds_schedule:
        return [f"Note: it holds a schedule too; for that, name it again after {option('case')}."]
    return []


def _is_script_of_a_case(source: StrPath) -> bool:
    """A script is searched for its matrices only as a case's file."""
    if suffix_of(source) not in _SCRIPTS:
        return False
    from ucverify.formats.cases.reading import has_unit_variables

    content = content_of(source, ReadingOptions(keywords=CASE_KEYWORDS))
    return holds_case(content) or (isinstance(content, list) and has_unit_variables(content))
