"""Options and endings that the commands share."""

import json
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Annotated, Any, NoReturn

import typer

from ucverify.cli.exit_codes import BAD_INPUT, INTERRUPTED, YES
from ucverify.cli.outputs import Outputs
from ucverify.cli.streams import complain
from ucverify.progress import Progress

CaseArgument = Annotated[
    str, typer.Argument(metavar="CASE", help="A case file, or a bundled name such as kazarlis40.", show_default=False)
]
JsonFlag = Annotated[bool, typer.Option("--json", help="Print one JSON object instead of text.")]
ForceFlag = Annotated[bool, typer.Option("--force", help="Replace output files that exist.")]
BoundFlag = Annotated[bool, typer.Option("--bound", help="Compute a lower bound if no stored reference matches.")]
ToleranceOption = Annotated[
    float | None,
    typer.Option(metavar="MW", help="By how much a limit may be missed. [default: 0.01; less for a peak below 10 MW]"),
]


def finish(
    data: Mapping[str, Any], show: Callable[[], None], *, as_json: bool, code: int = YES, outputs: Outputs | None = None
) -> NoReturn:
    """Print the result as JSON or for people, name the files that were not written, and leave with the exit code."""
    if as_json:
        print(json.dumps(data, allow_nan=False))
    else:
        show()
    if outputs is not None and outputs.failures:
        for failure in outputs.failures:
            complain(failure)
        code = INTERRUPTED if outputs.interrupted else BAD_INPUT
    raise typer.Exit(code)


@contextmanager
def progress_bar(label: str, *, shown: bool = True) -> Iterator[Progress]:
    """A `progress(fraction or None, text)` callback that draws on standard error, on a terminal only."""
    if not (shown and sys.stderr.isatty()):
        yield lambda fraction, text: None
        return
    from rich.console import Console
    from rich.progress import BarColumn, TextColumn, TimeElapsedColumn
    from rich.progress import Progress as Bar

    from ucverify.report.terminal.schedules import plain

    name, note = (TextColumn(text, markup=False) for text in ("{task.description}", "{task.fields[note]}"))
    with Bar(name, BarColumn(20), TimeElapsedColumn(), note, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task(plain(label), total=None, note="")

        def update(fraction: float | None, text: str) -> None:
            bar.tasks[0].total = None if fraction is None else 1.0
            bar.update(task, completed=min(fraction or 0.0, 0.999), note=plain(text))

        yield update
