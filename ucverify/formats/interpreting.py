"""What a file holds to a case or a schedule. The table readers are imported late, so that JSON need not wait."""

from collections.abc import Collection
from dataclasses import replace
from typing import TYPE_CHECKING

from ucverify.case import Case
from ucverify.errors import InputError
from ucverify.formats.case_reading import CaseReading
from ucverify.formats.documents import case_json, schedule_json
from ucverify.formats.documents.document import Document
from ucverify.formats.documents.reader_log import ReaderLog
from ucverify.formats.documents.schema import check_format, kind_of
from ucverify.formats.io.files import StrPath, located, stem_of
from ucverify.formats.io.options import CASE_KEYWORDS, CaseRequest, FieldExpressions, ReadingOptions
from ucverify.formats.registry.entry import Content
from ucverify.schedule import Schedule
from ucverify.spelling import spelt
from ucverify.variants.cases import CaseVariant

if TYPE_CHECKING:
    from ucverify.formats.grid.grid import Grid

_NO_TABLE = "the case is not a table"


def holds_case(content: Content) -> bool:
    """Whether it is to be taken for a case, where a schedule would do too."""
    if isinstance(content, Document):
        return content.holds_case
    if content and content[0].is_ours:
        return kind_of(content[0].version) == "case"
    from ucverify.formats.cases.reading import has_unit_headers

    return has_unit_headers(content)


def case_from(content: Content, path: StrPath, request: CaseRequest) -> CaseReading:
    """The case in the content of the file at `path`."""
    if isinstance(content, Document):
        with located(path):
            read = _case_in_document(content, stem_of(path), request.ignore)
        return supplemented(read, request)
    from ucverify.formats.assembly import CaseAssembly

    with located(path):
        _check_version(content, case_json.FORMAT)
    return CaseAssembly(request).from_grids(content, path)


def _case_in_document(document: Document, default_name: str, ignore: Collection[str]) -> CaseReading:
    log = ReaderLog()
    case = document.case(default_name, log)
    log.require_ignored(ignore)
    if log.omissions or log.notes:
        left_out = dict.fromkeys((*case.not_checked, *(omission.description for omission in log.omissions)))
        case = replace(case, not_checked=tuple(left_out), source_notes=(*case.source_notes, *log.notes))
    changes = dict.fromkeys(f"{omission.name} not checked" for omission in log.omissions)
    return CaseReading(case, changes=tuple(changes))


def supplemented(read: CaseReading, request: CaseRequest) -> CaseReading:
    """A complete case may still be given other hourly data, but no option that is about a unit table's layout."""
    name = CASE_KEYWORDS.name
    given = request.given
    request.options.refuse("sheet", "cell_range", "variable", because=_NO_TABLE)
    has_series = not (given.demand is None and given.reserve is None and given.reserve_down is None)
    for keyword in ("quadratic", "columns"):
        if getattr(given, keyword) is not None:
            raise InputError(f"{name(keyword)} does not apply: {_NO_TABLE}")
    if given.fields and not (has_series and _are_all_hourly(given.fields)):
        advice = f"{spelt(python='save_case', shell='convert')} can make one of it"
        raise InputError(f"{name('fields')} does not apply: {_NO_TABLE}; {advice}")
    if given.demand_range and given.demand is None:
        lacking = CASE_KEYWORDS.advice("demand")
        raise InputError(f"{name('demand_range')} does not apply: {_NO_TABLE}, and there is no {lacking}")
    if has_series:
        from ucverify.formats.assembly import CaseAssembly

        read = read.followed_by(CaseAssembly(request).from_case(read.case))
    read = read.under(CaseVariant(tcold=given.tcold))
    if given.tcold and "tcold" not in read.changes:
        raise InputError(f"{name('tcold')} does not apply: no unit's start turns cold only after its min_down")
    return read


def _are_all_hourly(fields: FieldExpressions) -> bool:
    from ucverify.formats.cases.fields import SERIES, parse_fields

    return parse_fields(fields).keys() <= set(SERIES)


def schedule_from(content: Content, case: Case | None, options: ReadingOptions) -> Schedule:
    """The schedule in the content. If there is a case, it has that case's names and hours."""
    if not isinstance(content, Document):
        schedule = _schedule_in_grids(content, case, options)
    elif rows := content.named_rows:
        from ucverify.formats.readers.arrays import named_rows_grid

        schedule = _schedule_in_grids([named_rows_grid(rows, options)], case, replace(options, hours="across"))
    else:
        schedule = _under_the_names_of(case, content.schedule(case))
    if case:
        schedule.arrays(case)  # so that a wrong name or length is reported with the file's name
    return schedule


def _schedule_in_grids(grids: "list[Grid]", case: Case | None, options: ReadingOptions) -> Schedule:
    from ucverify.formats.grid.hours import MismatchError
    from ucverify.formats.schedules.reading import schedule_from_grids

    _check_version(grids, schedule_json.FORMAT)
    try:
        return schedule_from_grids(grids, case, options)
    except MismatchError as error:
        if holds_case(grids):
            raise InputError(f"holds a case, and no table that fits as a schedule: {error}") from None
        raise


def _under_the_names_of(case: Case | None, schedule: Schedule) -> Schedule:
    own_names = {*(schedule.commitment or ()), *(schedule.power or ())}
    if case is None or not own_names.isdisjoint(case.names):
        return schedule
    from ucverify.formats.schedules.renumbering import renumbered

    return renumbered(schedule, case)


def _check_version(grids: "list[Grid]", expected: str) -> None:
    """A workbook that began as a case's template may have been given a schedule, and then is not ours any more."""
    for grid in grids:
        if kind_of(grid.version) == kind_of(expected):
            check_format({"format": grid.version}, expected)
        else:
            grid.version = ""
