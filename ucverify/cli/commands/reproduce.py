"""`ucverify reproduce`."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from ucverify.cli.exit_codes import INTERRUPTED
from ucverify.cli.options import JsonFlag, finish, progress_bar
from ucverify.cli.outputs import Outputs
from ucverify.cli.trial_options import (
    AfreshFlag,
    JobsOption,
    SchedulerOption,
    SeedOption,
    refuse_unwritable_out,
    show_page,
    write_pictures,
)


def command(
    quick: Annotated[bool, typer.Option("--quick", help="Two trials each, and only the four swarms.")] = False,
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Run again to resume. [default: reproduction, or reproduction-quick]"),
    ] = None,
    size: Annotated[
        list[int] | None, typer.Option("--size", metavar="UNITS", help="Only this size. Repeatable.")
    ] = None,
    trials: Annotated[int | None, typer.Option(metavar="N", help="Trials of each method. [default: 30]")] = None,
    seed: SeedOption = 0,
    jobs: JobsOption = None,
    scheduler: SchedulerOption = None,
    figure_format: Annotated[
        Literal["png", "svg", "pdf"], typer.Option("--figure-format", help="For the files in DIR/figures.")
    ] = "png",
    force: AfreshFlag = False,
    as_json: JsonFlag = False,
) -> None:
    """Run the BCSO paper's study again: Tables 2 to 4 and Figures 1 to 3, beside the printed figures.

    Four swarms run 30 times on each of six sizes, which takes some minutes.
    """
    from ucverify.experiments.benchmark import Interrupted, NotSaved
    from ucverify.experiments.reproduction import SIZES, reproduce
    from ucverify.report.terminal.experiments import show_bench, show_study

    folder = out or Path("reproduction-quick" if quick else "reproduction")
    refuse_unwritable_out(folder, figure_format)
    outputs = Outputs()
    try:
        with progress_bar("Study") as progress:
            study = reproduce(
                quick=quick,
                sizes=size or SIZES,
                trials=trials,
                seed=seed,
                jobs=jobs,
                scheduler=scheduler,
                out=folder,
                overwrite=force,
                progress=progress,
            )
            progress(None, "drawing the page")
            write_pictures(study, folder, figure_format, outputs)
    except Interrupted as interrupted:
        part = interrupted.result
        finish(part.to_dict(), lambda: show_bench(part), as_json=as_json, code=INTERRUPTED)
    except NotSaved as error:
        part = error.result
        outputs.failures.append(str(error))
        finish(part.to_dict(), lambda: show_bench(part), as_json=as_json, outputs=outputs)

    def show() -> None:
        show_study(study)
        show_page(folder, outputs)

    finish(study.to_dict(), show, as_json=as_json, outputs=outputs)
