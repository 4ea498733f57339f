"""`audit`: can a published cost be true?"""

from typing import overload

from ucverify.api.inputs import CaseSource
from ucverify.errors import InputError
from ucverify.experiments.arguments import non_negative
from ucverify.experiments.audit.claims import ClaimsSource, read_claims
from ucverify.experiments.audit.costs import CostLike, PublishedCost, parse_cost
from ucverify.experiments.audit.result import AuditResult, AuditTable
from ucverify.experiments.audit.verdicts import judge_costs
from ucverify.formats import load_case
from ucverify.formats.io.files import StrPath
from ucverify.progress import Progress


@overload
def audit(
    case: CaseSource,
    cost: CostLike,
    *,
    reference: StrPath | None = ...,
    time_limit: float = ...,
    progress: Progress | None = ...,
) -> AuditResult: ...
@overload
def audit(
    case: CaseSource | None = None,
    *,
    claims: "ClaimsSource | None",
    reference: StrPath | None = ...,
    time_limit: float = ...,
    progress: Progress | None = ...,
) -> AuditTable: ...
def audit(
    case: CaseSource | None = None,
    cost: CostLike | None = None,
    *,
    claims: "ClaimsSource | None" = None,
    reference: StrPath | None = None,
    time_limit: float = 60.0,
    progress: Progress | None = None,
) -> AuditResult | AuditTable:
    """Say whether a published cost, or each in a table of them, can be true.

    Args:
        case: A `Case`, a file, a bundled name, or an object of PyPSA or Egret. A table of claims that names its own
            cases needs none; if one is given, only its claims are audited.
        cost: The cost in $, which is judged to the digits given. Pass text to keep trailing zeros.
        claims: In the place of `cost`, a table of them: a file, a pandas frame, or "paper" for
            Tables 2 to 4 of the BCSO paper.
        reference: A file that `bound` saved for the case. Only its bounds are then used.
        time_limit: Seconds for which the MILP may run on each case, where the stored references
            leave a verdict open. It has as long again for other rules, if a cost is impossible. With 0 it
            never runs.
        progress: Called with the fraction done, or None if that is unknown, and a short text.

    Returns:
        An `AuditResult` for `cost`, or an `AuditTable` for `claims`.

    Raises:
        InputError: If an argument is wrong, or a file cannot be read.
        NoAnswerError: If no lower bound is stored, and none is found within `time_limit`.
    """
    non_negative(time_limit, "time_limit")
    loaded = None if case is None else load_case(case)
    if claims is not None and cost is None:
        return AuditTable(judge_costs(read_claims(claims, loaded), reference, time_limit, progress))
    if loaded is None or cost is None or claims is not None:
        raise InputError("give a case and a cost, or a table of claims")
    claim = PublishedCost(loaded, label="", cost=parse_cost(cost))
    (result,) = judge_costs([claim], reference, time_limit, progress)
    return result
