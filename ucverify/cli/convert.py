"""`ucverify convert`."""

import sys
from typing import Annotated, Literal, cast

import typer

from ucverify.cli.ending import finish
from ucverify.cli.options import ForceFlag, JsonFlag
from ucverify.cli.reading import CaseOptions, ScheduleOptions, read_case, reads_tables
from ucverify.errors import InputError


@reads_tables
def command(
    source: Annotated[
        str, typer.Argument(metavar="IN", help="A case or a schedule: a file, a bundled name, or - for standard input.")
    ],
    target: Annotated[
        str, typer.Argument(metavar="OUT", help="A .json, .csv or .xlsx file (add .gz to pack it), or - to print it.")
    ],
    to: Annotated[
        Literal["json", "csv", "xlsx", "pglib"] | None, typer.Option(help="The format, if not that of OUT's extension.")
    ] = None,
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
    from ucverify.formats import loading, saving
    from ucverify.formats.io import files
    from ucverify.wording import printable as plain

    printing = target == files.STDIN
    if printing and (as_json or to == "xlsx"):
        raise InputError("only CSV and JSON can be printed, and not with --json; name a file for OUT")
    chosen = (to or "json") if printing else saving.check_target(target, to=to, overwrite=force)
    if not printing:
        files.refuse_unwritable(target, overwrite=force)
    problem, lines = (None, []) if case is None else read_case(case, case_options)
    options = cast("loading.CaseOptions", case_options), cast("loading.ScheduleOptions", schedule_options)
    thing, reading = loading.load_either(source, problem, *options)
    with files.writing(f"{target}: a temporary file for it"), files.located(source):
        content, notes = saving.render(thing, chosen)
    if isinstance(content, str) and printing:
        sys.stdout.buffer.write(content.encode(errors="backslashreplace"))
    else:
        files.write_atomically(target, content, overwrite=force)
    kind = type(thing).__name__.lower()

    def show() -> None:
        said = [*(f"Read: {line}" for line in lines + reading), *(f"Note: {note}" for note in notes)]
        for line in said if printing else [*said, f"Wrote the {kind} to {target} ({chosen})."]:
            print(plain(line), file=sys.stderr if printing else sys.stdout)

    result = {"kind": kind, "format": chosen, "path": target, "reading": lines + reading, "notes": notes}
    finish(result, show, as_json=as_json)
