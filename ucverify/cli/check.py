"""`ucverify check`"""

from functools import partial
from pathlib import Path
from typing import Annotated, Literal

import typer

from ucverify.cli.common import (
    INTERRUPTED,
    NO,
    YES,
    BoundFlag,
    CaseArgument,
    ForceFlag,
    JsonFlag,
    ToleranceOption,
    finish,
    progress_bar,
)
from ucverify.cli.reading import CaseOptions, ScheduleOptions, read_case, read_schedule, reads_tables


@reads_tables
def command(
    case: CaseArgument,
    schedule: Annotated[
        str, typer.Argument(metavar="SCHEDULE", help="A JSON, CSV, text, XLSX, MAT or NPY file; - is standard input.")
    ],
    tolerance: ToleranceOption = None,
    reference: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Take the lower bound from a file that `bound -o` wrote.")
    ] = None,
    bound: BoundFlag = False,
    report: Annotated[Path | None, typer.Option(metavar="FILE", help="Write a self-contained HTML page.")] = None,
    figures: Annotated[Path | None, typer.Option(metavar="DIR", help="Save the page's figures in this folder.")] = None,
    figure_format: Annotated[Literal["png", "svg", "pdf"], typer.Option(help="The figures' file format.")] = "png",
    force: ForceFlag = False,
    as_json: JsonFlag = False,
    *,
    case_options: CaseOptions,
    schedule_options: ScheduleOptions,
) -> None:
    """Judge a schedule: every violation, its exact cost, and its gap.

    A commitment without outputs is dispatched at least cost first. Exits 1 if the schedule is infeasible or its
    claimed cost is wrong.
    """
    from ucverify.api.checking import check
    from ucverify.formats.files import refuse_existing
    from ucverify.report.terminal import say, show_check

    if report:
        refuse_existing(report, overwrite=force)
    problem, lines = read_case(case, case_options)
    plan = read_schedule(schedule, problem, schedule_options)
    judge = partial(check, problem, plan, tolerance=tolerance, reference=reference)
    try:
        with progress_bar("check", shown=bound) as progress:
            result = judge(bound=bound, progress=progress)
        code = NO if result.violations else YES
    except KeyboardInterrupt:
        if not bound:
            raise
        result, code = judge(), INTERRUPTED  # the bound so far is in the cache
    if report or figures:
        from ucverify.report.pages import save_figures, write_report

        if figures:
            save_figures(result, figures, figure_format, overwrite=force)
        if report:
            write_report(result, report, overwrite=force)

    def show() -> None:
        for line in lines:
            say(line)
        show_check(result)
        for written in filter(None, (report, figures)):
            say(f"Wrote {written}")

    finish({**result.to_dict(), "case_reading": lines}, show, as_json=as_json, code=code)
