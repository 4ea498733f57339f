"""`audit`: can a published cost be true?"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import TYPE_CHECKING, Any, overload

from ucverify.bounding.cache import find_reference
from ucverify.bounding.gaps import is_below, relative_gap
from ucverify.bounding.references import load_reference
from ucverify.case import Case
from ucverify.cases import NAMES, TCOLD, bundled_case
from ucverify.errors import InputError, NoAnswerError
from ucverify.experiments.audit.claims import Claim, Printed, parse_cost, read_claims
from ucverify.experiments.audit.result import AuditResult, AuditTable, Verdict
from ucverify.experiments.trials.trial import amount
from ucverify.formats import load_case
from ucverify.formats.io.files import StrPath
from ucverify.progress import Progress
from ucverify.tolerances import tolerances_of

if TYPE_CHECKING:
    pass


_SET_ASIDE = "only the reference's floor is relied on: an earlier release computed its bound without scaling"


@dataclass(frozen=True)
class Bracket:
    """The optimum lies from `lower` to `upper`. With no `lower`, the case has no schedule at all."""

    case: Case
    lower: float | None
    upper: float | None
    remark: str | None = None

    def verdict(self, cost: Decimal) -> Verdict:
        unit = Decimal(1).scaleb(int(cost.as_tuple().exponent))
        least, most = float(cost - unit), float(cost + unit)
        if self.lower is None or is_below(self.case, most, self.lower):
            return "impossible"
        if self.upper is None:
            return "possible"
        if is_below(self.case, self.upper, least):
            return "possible"
        if self.upper - self.lower <= tolerances_of(self.case).cent:  # which is all that "the optimum" means here
            return "optimal"
        return "optimal" if least <= self.lower and self.upper <= most else "possible"

    def leaves_open(self, cost: Decimal) -> bool:
        """Whether a tighter bound could change the verdict."""
        return self.verdict(cost) == "possible" and (
            self.upper is None or replace(self, lower=self.upper).verdict(cost) != "possible"
        )


@overload
def audit(
    case: Case | StrPath,
    cost: Printed,
    *,
    reference: StrPath | None = ...,
    time_limit: float = ...,
    progress: Progress | None = ...,
) -> AuditResult: ...
@overload
def audit(
    case: Case | StrPath | None = None,
    *,
    claims: Any,
    reference: StrPath | None = ...,
    time_limit: float = ...,
    progress: Progress | None = ...,
) -> AuditTable: ...
def audit(
    case: Case | StrPath | None = None,
    cost: Printed | None = None,
    *,
    claims: Any = None,
    reference: StrPath | None = None,
    time_limit: float = 60.0,
    progress: Progress | None = None,
) -> AuditResult | AuditTable:
    """Judge a cost to the digits given (pass text to keep trailing zeros), or a table of `claims`.

    `claims` is a file, a pandas frame, or "paper" for the BCSO paper's Tables 2 to 4. Where the stored
    references leave a verdict open, the MILP runs for up to `time_limit` seconds a case.
    """
    amount(time_limit, "time_limit")
    loaded = None if case is None else load_case(case)
    if claims is not None and cost is None:
        return AuditTable(_judge(read_claims(claims, loaded), reference, time_limit, progress))
    if loaded is None or cost is None or claims is not None:
        raise InputError("give a case and a cost, or a table of claims")
    return _judge([Claim(loaded, "", parse_cost(cost))], reference, time_limit, progress)[0]


def _judge(
    claims: list[Claim], reference: StrPath | None, time_limit: float, progress: Progress | None
) -> tuple[AuditResult, ...]:
    cases = {claim.case.fingerprint: claim.case for claim in claims}
    brackets, twins = {}, {}
    for key, case in cases.items():
        costs = [claim.cost for claim in claims if claim.case.fingerprint == key]
        brackets[key] = _bracket(case, costs, reference, time_limit, progress)
        twins[key] = _twin(case)
    return tuple(_result(c, brackets[c.case.fingerprint], twins[c.case.fingerprint]) for c in claims)


def _bracket(
    case: Case, costs: Iterable[Decimal], reference: StrPath | None, time_limit: float, progress: Progress | None
) -> Bracket:
    known = find_reference(case) if reference is None else load_reference(case, reference)
    if known is not None:
        stored = Bracket(case, known.lower_bound, known.upper_bound, known.set_aside and _SET_ASIDE)
        if reference is not None or not time_limit or not any(map(stored.leaves_open, costs)):
            return stored
    if not time_limit:
        raise NoAnswerError(f"{case.name}: no stored reference matches, and a time limit of 0 allows computing none")
    from ucverify.api.bound import bound_or_floor

    result = bound_or_floor(case, gap=0, time_limit=time_limit, progress=progress)
    if result.status == "infeasible":
        return Bracket(case, None, None)
    if result.lower_bound is None:
        raise NoAnswerError(f"{case.name}: no lower bound within {time_limit:g} s")
    return Bracket(case, result.lower_bound, result.upper_bound)


def _twin(case: Case) -> tuple[str, Bracket] | None:
    """The same system under the other hot-start convention. It is found by content, so copies in files count."""
    for name in NAMES:
        if name != f"kazarlis{len(case.units)}":
            continue
        for this, other in ((name, name + TCOLD), (name + TCOLD, name)):
            if bundled_case(this).fingerprint == case.fingerprint and (known := find_reference(bundled_case(other))):
                return other, Bracket(bundled_case(other), known.lower_bound, known.upper_bound)
    return None


def _result(claim: Claim, bracket: Bracket, twin: tuple[str, Bracket] | None) -> AuditResult:
    cost, lower, verdict = float(claim.cost), bracket.lower, bracket.verdict(claim.cost)
    other = twin[0] if twin and verdict != "optimal" and twin[1].verdict(claim.cost) == "optimal" else None
    tolerances = tolerances_of(claim.case)
    # A printed cost that is not impossible is below the bound only by its rounding.
    gap = None if lower is None else relative_gap(claim.case, max(cost, lower), lower)
    notes = []
    if lower is None:
        notes.append("the case has no feasible schedule")
    elif verdict == "impossible":
        gap = (cost - lower) / abs(lower) if lower else None
        notes.append(f"{tolerances.money(lower - cost)} below the lower bound")
    elif bracket.leaves_open(claim.cost):
        notes.append("no better schedule is known, but the bound is too loose to confirm or refute it")
    if bracket.remark:
        notes.append(bracket.remark)
    if other:
        notes.append(f"it equals the optimum under the other hot-start convention, {other}")
    return AuditResult(
        case=claim.case.name,
        label=claim.label,
        cost=claim.cost,
        verdict=verdict,
        lower_bound=lower,
        upper_bound=bracket.upper,
        gap=gap,
        other_convention=other,
        note="; ".join(notes) or None,
        decimals=tolerances.decimals,
    )
