"""Write a case or a schedule in the format that its file's extension names."""

from typing import Literal

from ucverify.case import Case
from ucverify.errors import InputError
from ucverify.formats.documents import case_json, schedule_json
from ucverify.formats.documents.jsonio import dump_json
from ucverify.formats.documents.pglib import case_to_pglib
from ucverify.formats.io.files import StrPath, located, refuse_existing, suffix_of, write_atomically
from ucverify.formats.io.options import choose
from ucverify.schedule import Schedule

Format = Literal["json", "csv", "xlsx", "pglib"]
_BY_SUFFIX: dict[str, Format] = {".json": "json", ".csv": "csv", ".xlsx": "xlsx"}


def save_case(case: Case, path: StrPath, *, to: Format | None = None, overwrite: bool = False) -> list[str]:
    """Write JSON, CSV or XLSX by the extension, or the format `to`. Returns a sentence for each approximation."""
    return _save(case, path, to, overwrite)


def save_schedule(schedule: Schedule, path: StrPath, *, to: Format | None = None, overwrite: bool = False) -> None:
    """Write JSON, CSV or XLSX by the extension, or the format `to`."""
    _save(schedule, path, to, overwrite)


def check_target(path: StrPath, *, to: Format | None = None, overwrite: bool = False) -> Format:
    """The format for a path. Call it before long work, to fail early if the result could not be saved."""
    choose("to", to, "json", "csv", "xlsx", "pglib")
    named = _BY_SUFFIX.get(suffix_of(path))
    chosen = to or named
    if chosen is None:
        raise InputError(f"{path}: the extension must be .json, .csv or .xlsx, to say which format to write")
    if named not in (None, chosen.replace("pglib", "json")):
        raise InputError(f"{path}: a {chosen} file of that name could not be read back; change the extension")
    refuse_existing(path, overwrite=overwrite)
    return chosen


def _save(thing: Case | Schedule, path: StrPath, to: Format | None, overwrite: bool) -> list[str]:
    chosen = check_target(path, to=to, overwrite=overwrite)
    with located(path):
        content, notes = render(thing, chosen)
    write_atomically(path, content, overwrite=overwrite)
    return notes


def render(thing: Case | Schedule, to: Format) -> tuple[bytes | str, list[str]]:
    """A file's content, and a sentence for each way in which it differs from the original."""
    if to == "pglib":
        if isinstance(thing, Schedule):
            raise InputError("pglib-uc has a format for cases only")
        document, notes = case_to_pglib(thing)
        return dump_json(document), notes
    if to == "json":
        if isinstance(thing, Schedule):
            return schedule_json.schedule_to_json(thing), []
        return dump_json(case_json.case_to_dict(thing)), []
    from ucverify.formats.writers import layout

    if isinstance(thing, Schedule):
        sheets, version = layout.schedule_sheets(thing), schedule_json.FORMAT
    else:
        sheets, version = layout.case_sheets(thing), case_json.FORMAT
    if to == "csv":
        return layout.to_csv(sheets, version), []
    from ucverify.formats.readers.workbook import write_workbook

    return write_workbook(sheets, version), []
