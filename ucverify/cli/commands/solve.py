"""`ucverify solve`."""

import sys
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from ucverify.cli.ending import finish
from ucverify.cli.exit_codes import INTERRUPTED, NO, YES
from ucverify.cli.options import BoundFlag, CaseArgument, ForceFlag, JsonFlag, RepairOption, ReportOption
from ucverify.cli.origin import with_origin
from ucverify.cli.outputs import Outputs, load_drawing
from ucverify.cli.progress_bar import progress_bar
from ucverify.cli.reading import CaseOptions, read_case, reads_tables
from ucverify.errors import InfeasibleCaseError, InputError
from ucverify.formats.io.origin import hashing_reads
from ucverify.heuristics import COMPILING, METHODS
from ucverify.progress import Progress


@reads_tables
def command(
    case: CaseArgument,
    method: Annotated[str, typer.Option(metavar="M", help=f"One of {', '.join(METHODS)}.")] = "bcso",
    seed: Annotated[int, typer.Option(metavar="N", help="The same seed gives the same schedule.")] = 0,
    population: Annotated[int | None, typer.Option(metavar="N", help="Candidates in the swarm (bcso: 150).")] = None,
    iterations: Annotated[
        int | None, typer.Option(metavar="N", help="Stop after N iterations (bcso: 200, if no other limit is given).")
    ] = None,
    evaluations: Annotated[int | None, typer.Option(metavar="N", help="Stop after N candidates.")] = None,
    time_limit: Annotated[float | None, typer.Option(metavar="S", help="Stop searching after S seconds.")] = None,
    parameter: Annotated[
        list[str] | None,
        typer.Option("--parameter", "-p", metavar="NAME=VALUE", help="Set a parameter, such as phi=0.1. Repeatable."),
    ] = None,
    repair: RepairOption = "full",
    bound: BoundFlag = False,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="Save the schedule: .json, .csv or .xlsx.")
    ] = None,
    report: ReportOption = None,
    force: ForceFlag = False,
    as_json: JsonFlag = False,
    *,
    case_options: CaseOptions,
) -> None:
    """Search for a cheap schedule, check it, and show its gap.

    Exits with 3 if no feasible schedule is found. With --bound the MILP then takes over, and the exit code is 1 if the
    case has none. Ctrl-C prints and saves the best one so far.
    """
    from ucverify.api.solve import solve
    from ucverify.formats import save_schedule
    from ucverify.formats.io.writing import refuse_unwritable
    from ucverify.report.terminal.console import say_each
    from ucverify.report.terminal.schedules import show_solve

    parameters = _parse_parameters(parameter or [])
    if output:
        _refuse_unwritable_schedule(output, overwrite=force)
    if report:
        refuse_unwritable(report, overwrite=force)
    with hashing_reads() as files:
        loaded_case, reading = read_case(case, case_options)
    if report:
        load_drawing()

    try:
        with progress_bar(method) as progress:
            result = solve(
                loaded_case,
                method=method,
                seed=seed,
                population=population,
                iterations=iterations,
                evaluations=evaluations,
                time_limit=time_limit,
                parameters=parameters,
                repair=repair,
                bound=bound,
                progress=_announcing_compilation(progress),
            )
    except InfeasibleCaseError as error:
        verdict = {"case": loaded_case.name, "feasible": False, "reason": str(error), "rules": loaded_case.rules}
        lines = [*reading, f"INFEASIBLE ({loaded_case.name})", f"Rules: {loaded_case.rules}", *str(error).split("\n")]
        finish(lambda: verdict | {"case_reading": reading}, partial(say_each, lines), as_json=as_json, code=NO)
    outputs = Outputs()
    outputs.write(output, partial(save_schedule, result.schedule, overwrite=force))
    if report:
        from ucverify.report.pages import write_report

        outputs.write(report, partial(write_report, with_origin(result, files, reading), overwrite=force))

    def show() -> None:
        say_each(reading)
        show_solve(result)
        outputs.show()

    code = INTERRUPTED if result.stopped == "interrupted" else YES
    finish(lambda: result.to_dict() | {"case_reading": reading}, show, as_json=as_json, code=code, outputs=outputs)


def _parse_parameters(assignments: list[str]) -> dict[str, str]:
    parameters: dict[str, str] = {}
    for assignment in assignments:
        name, equals, value = (part.strip() for part in assignment.partition("="))
        if not equals or name in parameters:
            raise InputError(f"--parameter {assignment}: give each parameter once, as NAME=VALUE")
        parameters[name] = value
    return parameters


def _refuse_unwritable_schedule(path: Path, *, overwrite: bool) -> None:
    from ucverify.formats.io.files import suffix_of
    from ucverify.formats.io.writing import refuse_unwritable, temporary_folder
    from ucverify.formats.saving import check_target

    if check_target(path, overwrite=overwrite).write_schedule is None:
        raise InputError(f"{path}: that format holds cases only; a schedule is .json, .csv or .xlsx")
    refuse_unwritable(path, overwrite=overwrite)
    if suffix_of(path) == ".xlsx":
        temporary_folder()  # openpyxl drafts each sheet there


def _announcing_compilation(bar: Progress) -> Progress:
    """Say once, on a line of its own, that kernels are being compiled: a log has no bar to explain the wait."""
    announced = False

    def progress(fraction: float | None, text: str) -> None:
        nonlocal announced
        if text != COMPILING:
            bar(fraction, text)
            return
        if not announced:
            print(f"ucverify: {text}", file=sys.stderr, flush=True)
            announced = True
        bar(fraction, "compiling")

    return progress
