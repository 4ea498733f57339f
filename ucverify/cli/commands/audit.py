"""`ucverify audit`."""

import os
from pathlib import Path
from typing import Annotated

import typer

from ucverify.cli.exit_codes import NO, YES
from ucverify.cli.options import JsonFlag, finish, progress_bar
from ucverify.cli.reading import CaseOptions, read_case, reads_tables
from ucverify.errors import InputError

_CLAIMS = "A table with a case or units column and cost columns; `paper` is the BCSO paper's Tables 2 to 4."


@reads_tables
def command(
    case: Annotated[str | None, typer.Argument(metavar="[CASE]", help="A case file, or a bundled name.")] = None,
    cost: Annotated[str | None, typer.Argument(metavar="[COST]", help="The cost as printed, in $.")] = None,
    claims: Annotated[str | None, typer.Option(metavar="FILE", help=_CLAIMS)] = None,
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
    from ucverify.experiments.auditing import audit
    from ucverify.report.terminal.experiments import show_audit, show_audits
    from ucverify.report.terminal.schedules import say

    if claims is None and cost is not None and os.path.isfile(cost):  # noqa: PTH113
        claims, cost = cost, None
    if (cost is None) == (claims is None):
        raise InputError("give CASE and COST, or --claims FILE")
    problem, readings = (None, []) if case is None else read_case(case, case_options)
    for line in [] if as_json else readings:
        say(line)
    with progress_bar("Audit") as progress:
        if problem is not None and cost is not None:
            one = audit(problem, cost, reference=reference, time_limit=time_limit, progress=progress)
            data, show, wrong = one.to_dict(), lambda: show_audit(one), one.verdict == "impossible"
        else:
            many = audit(problem, claims=claims, reference=reference, time_limit=time_limit, progress=progress)
            data, show, wrong = many.to_dict(), lambda: show_audits(many), bool(many.impossible)
    finish(data | {"case_reading": readings}, show, as_json=as_json, code=NO if wrong else YES)
