"""`ucverify check`."""

from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from ucverify.cli.ending import finish
from ucverify.cli.exit_codes import INTERRUPTED, NO, YES
from ucverify.cli.options import (
    BoundFlag,
    CaseArgument,
    FigureFormat,
    ForceFlag,
    JsonFlag,
    ReportOption,
    ToleranceOption,
)
from ucverify.cli.origin import with_origin
from ucverify.cli.outputs import Outputs, load_drawing
from ucverify.cli.progress_bar import progress_bar
from ucverify.cli.reading import CaseOptions, ScheduleOptions, read_case, read_schedule, reads_tables
from ucverify.formats.io.origin import hashing_reads


@reads_tables
def command(
    case: CaseArgument,
    schedule: Annotated[
        str | None,
        typer.Argument(
            metavar="SCHEDULE",
            help="A JSON, CSV, text, XLSX, MAT or NPY file; - is standard input. Leave it out if CASE holds it too.",
            show_default=False,
        ),
    ] = None,
    claimed_cost: Annotated[
        str | None, typer.Option(metavar="COST", help="What it is said to cost, in the place of its own claim.")
    ] = None,
    tolerance: ToleranceOption = None,
    reference: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Take the lower bound from a file that `bound -o` wrote.")
    ] = None,
    bound: BoundFlag = False,
    report: ReportOption = None,
    figures: Annotated[Path | None, typer.Option(metavar="DIR", help="Save the page's figures in this folder.")] = None,
    figure_format: Annotated[FigureFormat, typer.Option(help="The figures' file format.")] = "png",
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
    from ucverify.api.check import check
    from ucverify.formats.io.writing import refuse_unwritable
    from ucverify.formats.loading import load_both
    from ucverify.report.terminal.console import say_each
    from ucverify.report.terminal.schedules import show_check

    claim = None if claimed_cost is None else _as_printed(claimed_cost)
    if report:
        refuse_unwritable(report, overwrite=force)
    with hashing_reads() as files:
        if schedule is None:
            loaded_case, reading, loaded_schedule = load_both(case, case_options, schedule_options)
        else:
            loaded_case, reading = read_case(case, case_options)
            loaded_schedule = read_schedule(schedule, loaded_case, schedule_options)
    if report or figures:
        load_drawing()
    if figures:
        from ucverify.report.pages import refuse_unwritable_figures

        refuse_unwritable_figures(figures, figure_format, overwrite=force)

    judge = partial(check, loaded_case, loaded_schedule, claimed_cost=claim, tolerance=tolerance, reference=reference)
    try:
        with progress_bar("check", shown=bound) as progress:
            result = judge(bound=bound, progress=progress)
        code = NO if result.violations else YES
    except KeyboardInterrupt:
        if not bound:
            raise
        result = judge()  # the bound so far is in the cache
        code = INTERRUPTED

    outputs = Outputs()
    if report or figures:
        from ucverify.report.pages import save_figures, write_report

        result = with_origin(result, files, reading)
        outputs.write(report, partial(write_report, result, overwrite=force))
        outputs.write(figures, partial(save_figures, result, format=figure_format, overwrite=force))

    def show() -> None:
        say_each(reading)
        show_check(result)
        outputs.show()

    finish(lambda: result.to_dict() | {"case_reading": reading}, show, as_json=as_json, code=code, outputs=outputs)


def _as_printed(cost: str) -> Decimal:
    """In any form that `audit` takes, such as 563,937.68."""
    from ucverify.experiments.audit.costs import parse_cost

    return parse_cost(cost)
