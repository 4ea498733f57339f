"""`ucverify solve`"""

import sys
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ucverify.cli.exit_codes import INTERRUPTED, YES
from ucverify.cli.options import BoundFlag, CaseArgument, ForceFlag, JsonFlag, finish, progress_bar
from ucverify.cli.outputs import Outputs, load_drawing
from ucverify.cli.reading import CaseOptions, read_case, reads_tables
from ucverify.errors import InputError
from ucverify.heuristics import COMPILING, METHODS

if TYPE_CHECKING:
    from ucverify.api.solving import SolveResult

_ENDINGS = {
    "iterations": "all iterations done",
    "evaluations": "all evaluations used",
    "time_limit": "time limit reached",
    "interrupted": "interrupted",
}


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
    bound: BoundFlag = False,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="Save the schedule: .json, .csv or .xlsx.")
    ] = None,
    report: Annotated[Path | None, typer.Option(metavar="FILE", help="Write a self-contained HTML page.")] = None,
    force: ForceFlag = False,
    as_json: JsonFlag = False,
    *,
    case_options: CaseOptions,
) -> None:
    """Search for a cheap schedule, check it, and show its gap.

    Exits with 3 if no feasible schedule is found. Ctrl-C prints and saves the best one so far.
    """
    from ucverify.api.solving import solve
    from ucverify.bounding.cache import find_reference
    from ucverify.formats import save_schedule
    from ucverify.formats.io.files import refuse_unwritable, suffix_of, temporary_folder
    from ucverify.formats.saving import check_target

    parameters = _parameters(parameter or [])
    if output:
        check_target(output, overwrite=force)
        refuse_unwritable(output, overwrite=force)
        if suffix_of(output) == ".xlsx":
            temporary_folder()  # openpyxl drafts each sheet there
    if report:
        refuse_unwritable(report, overwrite=force)
    problem, reading = read_case(case, case_options)
    if report:
        load_drawing()
    if bound and find_reference(problem) is None:
        temporary_folder()  # the solver's processes log there, and they start only after the search
    with progress_bar(method) as bar:
        unsaid = {COMPILING}

        def progress(fraction: float | None, text: str) -> None:
            if text in unsaid:  # in a log too, where there is no bar to explain the wait
                unsaid.remove(text)
                print(f"ucverify: {text}", file=sys.stderr, flush=True)
            bar(fraction, "compiling" if text == COMPILING else text)

        result = solve(
            problem,
            method=method,
            seed=seed,
            population=population,
            iterations=iterations,
            evaluations=evaluations,
            time_limit=time_limit,
            parameters=parameters,
            bound=bound,
            progress=progress,
        )
    outputs = Outputs()
    outputs.write(output, partial(save_schedule, result.schedule, overwrite=force))
    if report:
        from ucverify.report.pages import write_report

        outputs.write(report, partial(write_report, result, overwrite=force))
    finish(
        {**result.to_dict(), "case_reading": reading},
        lambda: _show(result, reading, outputs),
        as_json=as_json,
        code=INTERRUPTED if result.stopped == "interrupted" else YES,
        outputs=outputs,
    )


def _parameters(settings: list[str]) -> dict[str, str]:
    parameters: dict[str, str] = {}
    for setting in settings:
        name, equals, value = (part.strip() for part in setting.partition("="))
        if not equals or name in parameters:
            raise InputError(f"--parameter {setting}: give each parameter once, as NAME=VALUE")
        parameters[name] = value
    return parameters


def _show(result: "SolveResult", reading: list[str], outputs: Outputs) -> None:
    from ucverify.report.terminal.schedules import say, show_check

    for line in reading:
        say(line)
    effort = f"{result.evaluations:,} evaluations in {result.seconds:.2f} s"
    say(f"{result.method}, seed {result.seed}: {effort}, {_ENDINGS.get(result.stopped, result.stopped)}")
    say()
    show_check(result)
    outputs.show()
