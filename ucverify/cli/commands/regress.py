"""`ucverify regress`."""

from pathlib import Path
from typing import Annotated

import typer

from ucverify.cli.ending import finish
from ucverify.cli.exit_codes import NO, YES
from ucverify.cli.options import ForceFlag, JobsOption, JsonFlag, SchedulerOption
from ucverify.cli.outputs import Outputs
from ucverify.cli.progress_bar import progress_bar


def command(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A folder written by `bench --out`. It is only read.")],
    method: Annotated[
        str | None, typer.Option(metavar="M", help="Run this in the place of the stored methods.")
    ] = None,
    against: Annotated[
        str | None, typer.Option(metavar="NAME", help="Use only this one of the stored methods.")
    ] = None,
    max_gap: Annotated[
        float | None, typer.Option(metavar="G", help="Fail if any trial's gap is above this fraction (0.001 is 0.1%).")
    ] = None,
    min_effect: Annotated[
        float, typer.Option(metavar="G", help="The least rise of the mean gap that counts, as a fraction.")
    ] = 1e-6,
    seed: Annotated[int | None, typer.Option(metavar="N", help="The first seed. [default: the stored one]")] = None,
    trials: Annotated[int | None, typer.Option(metavar="N", help="How many seeds. [default: as stored]")] = None,
    timeout: Annotated[float | None, typer.Option(metavar="S", help="Kill a trial after this many seconds.")] = None,
    junit: Annotated[Path | None, typer.Option(metavar="FILE", help="Write the verdicts as JUnit XML.")] = None,
    jobs: JobsOption = None,
    scheduler: SchedulerOption = None,
    force: ForceFlag = False,
    as_json: JsonFlag = False,
) -> None:
    """Run a stored benchmark again, and exit 1 if the solver got worse.

    Worse means a newly infeasible or failed trial, a gap above --max-gap, or significantly larger gaps.
    For milp it also means a changed optimum, or a bound above a known schedule.

    Example: ucverify regress baseline --max-gap 0.005 --junit gate.xml
    """
    from ucverify.experiments.gate.regression import regress
    from ucverify.formats.io.writing import refuse_unwritable, write_atomically
    from ucverify.report.terminal.experiments import show_regress

    if junit is not None:
        refuse_unwritable(junit, overwrite=force)
    with progress_bar("Regression test") as progress:
        result = regress(
            folder,
            method=method,
            against=against,
            max_gap=max_gap,
            min_effect=min_effect,
            seed=seed,
            trials=trials,
            timeout=timeout,
            jobs=jobs,
            scheduler=scheduler,
            progress=progress,
        )
    outputs = Outputs()
    outputs.write(junit, lambda path: write_atomically(path, result.to_junit(), overwrite=force))
    code = YES if result.passed else NO
    finish(result.to_dict, lambda: show_regress(result), as_json=as_json, code=code, outputs=outputs)
