"""`ucverify reproduce`."""

from pathlib import Path
from typing import Annotated

import typer

from ucverify.cli.ending import finish
from ucverify.cli.exit_codes import INTERRUPTED
from ucverify.cli.options import AfreshFlag, FigureFormat, FirstSeedOption, JobsOption, JsonFlag, SchedulerOption
from ucverify.cli.outputs import Outputs
from ucverify.cli.progress_bar import progress_bar
from ucverify.cli.trial_folder import TrialFolder


def command(
    quick: Annotated[
        bool, typer.Option("--quick", help="One or two trials each: a preview, too few to test a claim.")
    ] = False,
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Run again to resume. [default: reproduction, or reproduction-quick]"),
    ] = None,
    size: Annotated[
        list[int] | None, typer.Option("--size", metavar="UNITS", help="Only this size. Repeatable.")
    ] = None,
    trials: Annotated[
        int | None,
        typer.Option(
            metavar="N", help="Trials of each method; without it, Table 2's have their printed number. [default: 30]"
        ),
    ] = None,
    seed: FirstSeedOption = 0,
    jobs: JobsOption = None,
    scheduler: SchedulerOption = None,
    figure_format: Annotated[
        FigureFormat, typer.Option("--figure-format", help="For the files in DIR/figures.")
    ] = "png",
    force: AfreshFlag = False,
    as_json: JsonFlag = False,
) -> None:
    """Run the BCSO paper's study again: which of its claims hold, and its tables beside ours.

    This runs about 2,600 trials, which takes some minutes.
    """
    from ucverify.experiments.bench.errors import Interrupted, NotSaved
    from ucverify.experiments.study.reproduction import SIZES, reproduce
    from ucverify.report.terminal.experiments import show_bench, show_study

    usual_path = Path("reproduction-quick" if quick else "reproduction")
    folder = TrialFolder(out or usual_path, figure_format)
    folder.refuse_unwritable()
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
                out=folder.path,
                overwrite=force,
                progress=progress,
            )
            progress(None, "drawing the page")
            folder.draw(study, outputs)
    except Interrupted as interruption:
        finished = interruption.result
        finish(finished.to_dict, lambda: show_bench(finished), as_json=as_json, code=INTERRUPTED)
    except NotSaved as error:
        finished = error.result
        outputs.failures.append(str(error))
        finish(finished.to_dict, lambda: show_bench(finished), as_json=as_json, outputs=outputs)

    def show() -> None:
        show_study(study)
        folder.show_page(outputs)

    finish(study.to_dict, show, as_json=as_json, outputs=outputs)
