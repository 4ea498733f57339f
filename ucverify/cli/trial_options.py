"""What the commands that run trials share."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from ucverify.cli.outputs import Outputs, load_drawing

if TYPE_CHECKING:
    from ucverify.experiments.experiment import BenchResult
    from ucverify.experiments.reproduction import Study

JobsOption = Annotated[
    int | None, typer.Option("--jobs", metavar="N", help="Trials at a time. [default: one for each core]")
]
SchedulerOption = Annotated[
    str | None, typer.Option("--scheduler", metavar="ADDRESS", help="Run the trials on this Dask cluster.")
]
SeedOption = Annotated[int, typer.Option("--seed", metavar="N", help="The first seed; the others follow it.")]
FigureOption = Annotated[
    Literal["png", "svg", "pdf"] | None,
    typer.Option("--figure-format", help="Also save the page's figures in DIR/figures, in this format."),
]
AfreshFlag = Annotated[bool, typer.Option("--force", help="Discard the trials that DIR holds, and start afresh.")]

_PAGE, _FIGURES = "report.html", "figures"


def refuse_unwritable_out(out: Path, figure_format: str | None) -> None:
    """Fail before any trial runs, or any stored one is discarded, if the results could not be kept."""
    from ucverify.formats.io.files import refuse_unwritable_folder

    refuse_unwritable_folder(out)
    if figure_format:
        refuse_unwritable_folder(out / _FIGURES)
    load_drawing()


def write_pictures(result: "BenchResult | Study", out: Path, figure_format: str | None, outputs: Outputs) -> None:
    """Write the page, and the figures if asked. Both follow from the stored trials, so they may be replaced."""
    from ucverify.report.pages import save_figures, write_report

    outputs.write(out / _PAGE, partial(write_report, result, overwrite=True))
    if figure_format:
        outputs.write(out / _FIGURES, partial(save_figures, result, format=figure_format, overwrite=True))


def show_page(out: Path, outputs: Outputs) -> None:
    from ucverify.report.terminal.schedules import say

    if out / _PAGE in outputs.written:
        say(f"Report: {out / _PAGE}")
