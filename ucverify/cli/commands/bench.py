"""`ucverify bench`."""

from pathlib import Path
from typing import Annotated

import typer

from ucverify.cli.exit_codes import INTERRUPTED, YES
from ucverify.cli.options import BoundFlag, JsonFlag, ToleranceOption, finish, progress_bar
from ucverify.cli.outputs import Outputs
from ucverify.cli.reading import CaseOptions, read_case, reads_tables
from ucverify.cli.trial_options import (
    AfreshFlag,
    FigureOption,
    JobsOption,
    SchedulerOption,
    SeedOption,
    refuse_unwritable_out,
    show_page,
    write_pictures,
)
from ucverify.errors import InputError

_METHOD = (
    "One of ours (bcso, or with options bcso:phi=0.1), milp, file.py:function, package.module:function, or "
    "'cmd:PROGRAM {case} {seed} {out}'. Repeatable. [default: bcso]"
)


@reads_tables
def command(
    case: Annotated[list[str], typer.Option("--case", metavar="CASE", help="A file or a bundled name. Repeatable.")],
    method: Annotated[list[str] | None, typer.Option("--method", metavar="M", help=_METHOD)] = None,
    trials: Annotated[int, typer.Option(metavar="N", help="Seeds for each case and method.")] = 30,
    seed: SeedOption = 0,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Store trials, tables and a page here; run again to resume.")
    ] = None,
    jobs: JobsOption = None,
    scheduler: SchedulerOption = None,
    population: Annotated[int | None, typer.Option(metavar="N", help="For our heuristics.")] = None,
    iterations: Annotated[int | None, typer.Option(metavar="N", help="For our heuristics.")] = None,
    evaluations: Annotated[int | None, typer.Option(metavar="N", help="For our heuristics.")] = None,
    time_limit: Annotated[
        float | None, typer.Option(metavar="S", help="For each trial. Ours stop by then; yours is killed soon after.")
    ] = None,
    timeout: Annotated[
        float | None, typer.Option(metavar="S", help="Kill any trial after this. [default: by --time-limit, or 3600]")
    ] = None,
    tolerance: ToleranceOption = None,
    bound: BoundFlag = False,
    figure_format: FigureOption = None,
    force: AfreshFlag = False,
    as_json: JsonFlag = False,
    *,
    case_options: CaseOptions,
) -> None:
    """Run cases by methods by seeds, and have the checker judge every trial.

    Example: ucverify bench --case kazarlis20 --method bcso --method mine.py:solve --out baseline
    """
    from ucverify.experiments.benchmark import Interrupted, NotSaved, bench
    from ucverify.report.terminal.experiments import show_bench
    from ucverify.report.terminal.schedules import say

    if figure_format and out is None:
        raise InputError("--figure-format needs --out DIR")
    read = [read_case(source, case_options) for source in case]
    readings = [line for _, lines in read for line in lines]
    if out is not None:
        refuse_unwritable_out(out, figure_format)
    outputs, code = Outputs(), YES
    with progress_bar("Benchmark") as progress:
        try:
            result = bench(
                [problem for problem, _ in read],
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
                timeout=timeout,
                tolerance=tolerance,
                bound=bound,
                progress=progress,
            )
        except Interrupted as interrupted:
            result, code = interrupted.result, INTERRUPTED
        except NotSaved as error:
            result = error.result
            outputs.failures.append(str(error))
        if out is not None and not result.missing and code != INTERRUPTED:
            progress(None, "drawing the page")
            write_pictures(result, out, figure_format, outputs)

    def show() -> None:
        for line in readings:
            say(line)
        show_bench(result)
        if out is None:
            return
        show_page(out, outputs)
        if code == INTERRUPTED:
            say(f"The finished trials are in {out}; run this again, without --force, to resume.")

    finish(result.to_dict() | {"case_reading": readings}, show, as_json=as_json, code=code, outputs=outputs)
