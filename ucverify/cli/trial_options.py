"""What the commands that run trials share."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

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


def write_pictures(result: "BenchResult | Study", out: Path, figure_format: str | None) -> Path:
    """Write the page, and the figures if asked. Both follow from the stored trials, so they may be replaced."""
    from ucverify.report.pages import save_figures, write_report

    write_report(result, out / "report.html", overwrite=True)
    if figure_format:
        save_figures(result, out / "figures", figure_format, overwrite=True)
    return out / "report.html"
