"""`ucverify export`"""

from pathlib import Path
from typing import Annotated

import typer

from ucverify.cli.options import CaseArgument, ForceFlag, JsonFlag, finish
from ucverify.cli.reading import CaseOptions, read_case, reads_tables


@reads_tables
def command(
    case: CaseArgument,
    output: Annotated[Path, typer.Argument(metavar="FILE", help="An .mps or .lp file.")],
    grouped: Annotated[
        bool, typer.Option("--grouped", help="Give identical units one integer variable an hour: much faster.")
    ] = False,
    force: ForceFlag = False,
    as_json: JsonFlag = False,
    *,
    case_options: CaseOptions,
) -> None:
    """Write the MILP for another solver. Its optimum is a lower bound on the case's."""
    from ucverify.formats.milp import save_model
    from ucverify.report.terminal.schedules import say

    problem, lines = read_case(case, case_options)
    save_model(problem, output, grouped=grouped, overwrite=force)

    def show() -> None:
        for line in (*lines, f"Wrote {output}"):
            say(line)
        if any(getattr(unit.fuel, "quadratic", 0) for unit in problem.units):
            say("Quadratic costs are tangents from below: the file's optimum is a lower bound, not a schedule's cost.")

    finish({"case": problem.name, "output": str(output), "case_reading": lines}, show, as_json=as_json)
