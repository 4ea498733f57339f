"""`ucverify convert`."""

import sys
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from ucverify.cli.ending import finish
from ucverify.cli.options import ForceFlag, JsonFlag
from ucverify.cli.reading import CaseOptions, ScheduleOptions, read_case, reads_tables
from ucverify.errors import InputError
from ucverify.formats.io import files, writing
from ucverify.formats.registry import AnyFormat, formats_by_written_extension, writable_formats
from ucverify.formats.registry.entry import Written
from ucverify.wording import alternatives, printable

if TYPE_CHECKING:
    FormatName = str
else:
    FormatName = Literal[tuple(writable_formats())]

_TARGET_HELP = (
    f"A {alternatives(formats_by_written_extension())} file (add .gz to pack it), or - to print it. "
    "With --to pypsa, any other name is a new folder."
)
_PRINTED_BY_DEFAULT = "json"


@reads_tables
def command(
    source: Annotated[
        str, typer.Argument(metavar="IN", help="A case or a schedule: a file, a bundled name, or - for standard input.")
    ],
    target: Annotated[str, typer.Argument(metavar="OUT", help=_TARGET_HELP)],
    to: Annotated[FormatName | None, typer.Option(help="The format, if not that of OUT's extension.")] = None,
    case: Annotated[
        str | None, typer.Option("--case", metavar="CASE", help="The case that a schedule is for: its names and size.")
    ] = None,
    force: ForceFlag = False,
    as_json: JsonFlag = False,
    *,
    case_options: CaseOptions,
    schedule_options: ScheduleOptions,
) -> None:
    """Write a case or a schedule in another format.

    For a template to fill in: ucverify convert kazarlis10 mine.xlsx
    """
    from ucverify.case import Case
    from ucverify.formats import loading, saving
    from ucverify.report.terminal.console import say_each

    is_printed = target == files.STDIN
    if is_printed:
        file_format = _printable_format(to or _PRINTED_BY_DEFAULT, as_json=as_json)
    else:
        file_format = saving.check_target(target, to=to, overwrite=force)
        writing.refuse_unwritable(target, overwrite=force)

    loaded_case = None
    reading: list[str] = []
    if case is not None:
        loaded_case, reading = read_case(case, case_options)
    subject, source_reading = loading.load_either(source, loaded_case, case_options, schedule_options)
    reading += source_reading
    with writing.writing(f"{target}: a temporary file for it"), files.located(source):
        written = saving.render_for(target, subject, file_format)
    if is_printed:
        assert isinstance(written, Written)  # a text format is one file
        sys.stdout.buffer.write(writing.as_bytes(written.content))
    else:
        saving.write(target, written, overwrite=force)
    notes = list(written.notes)
    if isinstance(subject, Case) and subject.not_checked:
        notes.append(f"The case leaves out {', '.join(subject.not_checked)}.")
    kind = type(subject).__name__.lower()

    def show() -> None:
        lines = [line if line.startswith("Note: ") else f"Read: {line}" for line in reading]
        lines += [f"Note: {note}" for note in notes]
        if is_printed:
            sys.stderr.writelines(f"{printable(line)}\n" for line in lines)
        else:
            say_each([*lines, f"Wrote the {kind} to {target} ({file_format.name})."])

    result = {"kind": kind, "format": file_format.name, "path": target, "reading": reading, "notes": notes}
    finish(lambda: result, show, as_json=as_json)


def _printable_format(name: str, *, as_json: bool) -> AnyFormat:
    text_formats = {entry.name: entry for entry in writable_formats().values() if entry.is_text}
    if as_json or name not in text_formats:
        titles = alternatives(entry.title for entry in text_formats.values())
        raise InputError(f"only {titles} can be printed, and not with --json; name a file for OUT")
    return text_formats[name]
