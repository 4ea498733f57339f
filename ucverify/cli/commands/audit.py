"""`ucverify audit`."""

import os
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from ucverify.cli.ending import finish
from ucverify.cli.exit_codes import NO, YES
from ucverify.cli.options import JsonFlag
from ucverify.cli.progress_bar import progress_bar
from ucverify.cli.reading import CaseOptions, read_case, reads_tables
from ucverify.errors import InputError

_CLAIMS_HELP = "A table with a case or units column and cost columns; `paper` is the BCSO paper's Tables 2 to 4."


@reads_tables
def command(
    case: Annotated[str | None, typer.Argument(metavar="[CASE]", help="A case file, or a bundled name.")] = None,
    cost: Annotated[str | None, typer.Argument(metavar="[COST]", help="The cost as printed, in $.")] = None,
    claims: Annotated[str | None, typer.Option(metavar="FILE", help=_CLAIMS_HELP)] = None,
    reference: Annotated[Path | None, typer.Option(metavar="FILE", help="Take the bound from this reference.")] = None,
    time_limit: Annotated[
        float, typer.Option(metavar="S", help="For the MILP, where no stored reference settles the verdict.")
    ] = 60.0,
    as_json: JsonFlag = False,
    *,
    case_options: CaseOptions,
) -> None:
    """Say whether a published cost is impossible, optimal or possible, and with what gap.

    A cost is judged to one unit of its last printed digit. The exit code is 1 if any is impossible.

    \b
    Examples: ucverify audit kazarlis10 563,777
              ucverify audit --claims paper
    """
    from ucverify.experiments.audit.auditing import audit
    from ucverify.report.terminal.console import say_each
    from ucverify.report.terminal.experiments import show_audit, show_audits

    if claims is None and cost is not None and os.path.isfile(cost):  # noqa: PTH113 (Path's raises on a long name)
        claims = cost
        cost = None
    if (cost is None) == (claims is None):
        raise InputError("give CASE and COST, or --claims FILE")
    loaded_case = None
    reading: list[str] = []
    if case is not None:
        loaded_case, reading = read_case(case, case_options)
    if not as_json:
        say_each(reading)

    with progress_bar("Audit") as progress:
        if loaded_case is not None and cost is not None:
            result = audit(loaded_case, cost, reference=reference, time_limit=time_limit, progress=progress)
            answer = result.to_dict
            show = partial(show_audit, result)
            impossible = result.verdict == "impossible"
        else:
            table = audit(loaded_case, claims=claims, reference=reference, time_limit=time_limit, progress=progress)
            answer = table.to_dict
            show = partial(show_audits, table)
            impossible = bool(table.impossible)
    finish(lambda: answer() | {"case_reading": reading}, show, as_json=as_json, code=NO if impossible else YES)
