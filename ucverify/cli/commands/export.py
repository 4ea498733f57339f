"""`ucverify export`."""

from pathlib import Path
from typing import Annotated

import typer

from ucverify.cli.ending import finish
from ucverify.cli.options import CaseArgument, ForceFlag, JsonFlag
from ucverify.cli.reading import CaseOptions, read_case, reads_tables
from ucverify.features import Feature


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
    from ucverify.report.terminal.console import say, say_each

    loaded_case, reading = read_case(case, case_options)
    save_model(loaded_case, output, grouped=grouped, overwrite=force)

    def show() -> None:
        say_each(reading)
        say(f"Wrote {output}")
        if loaded_case.not_checked:
            say(f"The model leaves out {', '.join(loaded_case.not_checked)}.")
        if Feature.QUADRATIC_FUEL in loaded_case.features:
            say("Quadratic costs are tangents from below: the file's optimum is a lower bound, not a schedule's cost.")

    result = {"case": loaded_case.name, "output": str(output), "not_checked": list(loaded_case.not_checked)}
    finish(lambda: result | {"case_reading": reading}, show, as_json=as_json)
