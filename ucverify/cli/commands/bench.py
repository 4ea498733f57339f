"""`ucverify bench`."""

from pathlib import Path
from typing import Annotated

import typer

from ucverify.cli.ending import finish
from ucverify.cli.exit_codes import INTERRUPTED, YES
from ucverify.cli.options import (
    AfreshFlag,
    BoundFlag,
    FigureFormat,
    FirstSeedOption,
    JobsOption,
    JsonFlag,
    RepairOption,
    SchedulerOption,
    ToleranceOption,
)
from ucverify.cli.origin import with_origin
from ucverify.cli.outputs import Outputs
from ucverify.cli.progress_bar import progress_bar
from ucverify.cli.reading import CaseOptions, read_case, reads_tables
from ucverify.cli.trial_folder import TrialFolder
from ucverify.errors import InputError
from ucverify.formats.io.origin import hashing_reads

_METHOD_HELP = (
    "One of ours (bcso, or with options bcso:phi=0.1), milp, file.py:function, package.module:function, or "
    "'cmd:PROGRAM {case} {seed} {out}'. Repeatable. [default: bcso]"
)


@reads_tables
def command(
    case: Annotated[list[str], typer.Option("--case", metavar="CASE", help="A file or a bundled name. Repeatable.")],
    method: Annotated[list[str] | None, typer.Option("--method", metavar="M", help=_METHOD_HELP)] = None,
    trials: Annotated[int, typer.Option(metavar="N", help="Seeds for each case and method.")] = 30,
    seed: FirstSeedOption = 0,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Store trials, tables and a page here; a later run adds.")
    ] = None,
    jobs: JobsOption = None,
    scheduler: SchedulerOption = None,
    population: Annotated[int | None, typer.Option(metavar="N", help="Candidates in the swarm.")] = None,
    iterations: Annotated[int | None, typer.Option(metavar="N", help="Stop after N iterations.")] = None,
    evaluations: Annotated[int | None, typer.Option(metavar="N", help="Stop after N candidates.")] = None,
    time_limit: Annotated[
        float | None, typer.Option(metavar="S", help="For each trial. Ours stop by then; yours is killed soon after.")
    ] = None,
    repair: RepairOption = "full",
    timeout: Annotated[
        float | None, typer.Option(metavar="S", help="Kill any trial after this. [default: by --time-limit, or 3600]")
    ] = None,
    tolerance: ToleranceOption = None,
    bound: BoundFlag = False,
    figure_format: Annotated[
        FigureFormat | None, typer.Option(help="Also save the page's figures in DIR/figures, in this format.")
    ] = None,
    force: AfreshFlag = False,
    as_json: JsonFlag = False,
    *,
    case_options: CaseOptions,
) -> None:
    """Run cases by methods by seeds, and have the checker judge every trial.

    Example: ucverify bench --case kazarlis20 --method mine.py:solve --out base
    """
    from ucverify.experiments.bench.benchmark import bench
    from ucverify.experiments.bench.errors import Interrupted, NotSaved
    from ucverify.report.terminal.console import say, say_each
    from ucverify.report.terminal.experiments import show_bench

    if figure_format and out is None:
        raise InputError("--figure-format needs --out DIR")
    cases = []
    reading = []
    with hashing_reads() as files:
        for source in case:
            loaded_case, lines = read_case(source, case_options)
            cases.append(loaded_case)
            reading += lines
    folder = None if out is None else TrialFolder(out, figure_format)
    if folder:
        folder.refuse_unwritable()

    outputs = Outputs()
    interrupted = False
    with progress_bar("Benchmark") as progress:
        try:
            result = bench(
                cases,
                method or "bcso",
                trials=trials,
                seed=seed,
                jobs=jobs,
                scheduler=scheduler,
                out=out,
                overwrite=force,
                population=population,
                iterations=iterations,
                evaluations=evaluations,
                time_limit=time_limit,
                repair=repair,
                timeout=timeout,
                tolerance=tolerance,
                bound=bound,
                progress=progress,
            )
        except Interrupted as interruption:
            result = interruption.result
            interrupted = True
        except NotSaved as error:
            result = error.result
            outputs.failures.append(str(error))
        if folder and not result.missing and not interrupted:
            progress(None, "drawing the page")
            folder.draw(with_origin(result, files, reading), outputs)

    def show() -> None:
        say_each(reading)
        show_bench(result)
        if folder:
            folder.show_page(outputs)
        if folder and interrupted:
            say(f"The finished trials are in {folder.path}; run this again, without --force, to resume.")

    code = INTERRUPTED if interrupted else YES
    finish(lambda: result.to_dict() | {"case_reading": reading}, show, as_json=as_json, code=code, outputs=outputs)
