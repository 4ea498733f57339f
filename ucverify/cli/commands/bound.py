"""`ucverify bound`."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from ucverify.cli.ending import finish
from ucverify.cli.exit_codes import INTERRUPTED, NO, NO_ANSWER, YES
from ucverify.cli.options import CaseArgument, ForceFlag, JsonFlag
from ucverify.cli.outputs import Outputs
from ucverify.cli.progress_bar import progress_bar
from ucverify.cli.reading import CaseOptions, read_case, reads_tables
from ucverify.errors import InputError

if TYPE_CHECKING:
    from ucverify.api.bound import BoundResult


@reads_tables
def command(
    case: CaseArgument,
    gap: Annotated[
        float, typer.Option(metavar="G", help="Stop at this gap, as a fraction; 0 proves the optimum to the cent.")
    ] = 1e-4,
    time_limit: Annotated[float | None, typer.Option(metavar="S", help="Stop after this many seconds.")] = None,
    threads: Annotated[int | None, typer.Option(metavar="N", help="Cores to use. [default: all, up to 8]")] = None,
    fresh: Annotated[bool, typer.Option("--fresh", help="Ignore bundled and cached references.")] = False,
    method: Annotated[
        Literal["milp", "lagrangian"], typer.Option(help="lagrangian is quick, looser, and needs no solver.")
    ] = "milp",
    start: Annotated[str | None, typer.Option(metavar="SCHEDULE", help="Warm-start from this schedule.")] = None,
    output: Annotated[
        Path | None, typer.Option("-o", "--output", metavar="FILE", help="Write the reference (.json or .json.gz).")
    ] = None,
    force: ForceFlag = False,
    as_json: JsonFlag = False,
    *,
    case_options: CaseOptions,
) -> None:
    """Prove a lower bound on the cost of any schedule, and find one close to it.

    A time limit and Ctrl-C both keep the best bound and schedule so far. Exits 1, and says why, if the case has
    no feasible schedule.
    """
    from ucverify.api.bound import bound
    from ucverify.formats.io.files import suffix_of
    from ucverify.formats.io.writing import refuse_unwritable
    from ucverify.report.terminal.console import say, say_each
    from ucverify.report.terminal.schedules import show_bound

    if output and suffix_of(output) != ".json":
        raise InputError(f"{output}: a reference is a .json file; `ucverify convert` makes a table of its schedule")
    if output:
        refuse_unwritable(output, overwrite=force)
    loaded_case, reading = read_case(case, case_options)

    with progress_bar("bound") as progress:
        result = bound(
            loaded_case,
            gap=gap,
            time_limit=time_limit,
            threads=threads,
            fresh=fresh,
            method=method,
            start=start,
            progress=progress,
        )
    outputs = Outputs()
    if result.lower_bound is not None:
        outputs.write(output, partial(result.save, overwrite=force))

    def show() -> None:
        say_each(reading)
        show_bound(result)
        outputs.show()
        if output and result.lower_bound is None:
            say(f"There is no bound to write to {output}.")

    code = _exit_code(result)
    finish(lambda: result.to_dict() | {"case_reading": reading}, show, as_json=as_json, code=code, outputs=outputs)


def _exit_code(result: "BoundResult") -> int:
    if result.status == "infeasible":
        return NO
    if result.status == "interrupted":
        return INTERRUPTED
    if result.lower_bound is None or result.failed:
        return NO_ANSWER
    return YES
