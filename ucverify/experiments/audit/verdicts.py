"""Judge published costs against what is proved of their cases."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from ucverify.bounding.cache import find_reference
from ucverify.bounding.gaps import relative_gap
from ucverify.bounding.references import load_reference
from ucverify.case import Case
from ucverify.cases import NAMES, TCOLD, bundled_case
from ucverify.errors import NoAnswerError
from ucverify.experiments.audit.bracket import Bracket
from ucverify.experiments.audit.costs import PublishedCost
from ucverify.experiments.audit.other_rules import Findings, Inquiry
from ucverify.experiments.audit.result import AuditResult
from ucverify.formats.io.files import StrPath
from ucverify.progress import Progress
from ucverify.tolerances import tolerances_of


def judge_costs(
    claims: Sequence[PublishedCost], reference: StrPath | None, time_limit: float, progress: Progress | None
) -> tuple[AuditResult, ...]:
    """A result for each claim. Each case is bounded once, however many claims it has."""
    cases = {claim.case.fingerprint: claim.case for claim in claims}
    brackets = {}
    other_conventions = {}
    inquiries = {}
    for fingerprint, case in cases.items():
        if reference is None:
            costs = [claim.cost for claim in claims if claim.case.fingerprint == fingerprint]
            brackets[fingerprint] = _bracket_for(case, costs, time_limit, progress)
        else:
            brackets[fingerprint] = Bracket.of_reference(case, load_reference(case, reference))
        other_conventions[fingerprint] = _under_other_convention(case)
        inquiries[fingerprint] = Inquiry(brackets[fingerprint], time_limit if reference is None else 0.0, progress)
    results = []
    for claim in claims:
        fingerprint = claim.case.fingerprint
        findings = Findings()
        if brackets[fingerprint].verdict(claim.cost) == "impossible":
            findings = inquiries[fingerprint].findings(claim.cost, may_solve_mistakes=len(claims) == 1)
        results.append(_result(claim, brackets[fingerprint], other_conventions[fingerprint], findings))
    return tuple(results)


def _bracket_for(case: Case, costs: Sequence[Decimal], time_limit: float, progress: Progress | None) -> Bracket:
    """The stored one if it settles every cost, or if there is no time to compute a better one."""
    if known := find_reference(case):
        stored = Bracket.of_reference(case, known)
        if not time_limit or not any(map(stored.leaves_open, costs)):
            return stored
    if not time_limit:
        raise NoAnswerError(f"{case.name}: no stored reference matches, and a time limit of 0 allows computing none")
    from ucverify.api.bound import bound_on_the_way

    result = bound_on_the_way(case, gap=0, time_limit=time_limit, progress=progress)
    if result.status == "infeasible":
        return Bracket(case, lower=None, upper=None)
    if result.lower_bound is None:
        raise NoAnswerError(f"{case.name}: no lower bound within {time_limit:g} s")
    prices = result._reference.prices if result._reference else None
    return Bracket(case, result.lower_bound, result.upper_bound, schedule=result.schedule, prices=prices)


def _under_other_convention(case: Case) -> Bracket | None:
    """For a bundled system, the same with the other rule for hot starts.

    The system is recognised by its content, so a copy in a file counts.
    """
    name = f"kazarlis{len(case.units)}"
    if name not in NAMES:
        return None
    usual = bundled_case(name)
    cold_hours_only = bundled_case(name + TCOLD)
    other = {usual.fingerprint: cold_hours_only, cold_hours_only.fingerprint: usual}.get(case.fingerprint)
    if other is None:
        return None
    reference = find_reference(other)
    return None if reference is None else Bracket.of_reference(other, reference)


def _result(claim: PublishedCost, bracket: Bracket, other: Bracket | None, findings: Findings) -> AuditResult:
    verdict = bracket.verdict(claim.cost)
    other_convention = None
    if verdict != "optimal" and other is not None and other.verdict(claim.cost) == "optimal":
        other_convention = other.case.name
    return AuditResult(
        case=claim.case.name,
        label=claim.label,
        cost=claim.cost,
        verdict=verdict,
        lower_bound=bracket.lower,
        upper_bound=bracket.upper,
        gap=_gap(claim.cost, bracket),
        other_convention=other_convention,
        note="; ".join(_notes(claim.cost, bracket, other_convention)) or None,
        rules=claim.case.rules,
        under_other_rules=findings.under_other_rules,
        hints=findings.hints,
        not_checked=claim.case.not_checked,
        decimals=tolerances_of(claim.case).decimals,
    )


def _gap(cost: Decimal, bracket: Bracket) -> float | None:
    lower = bracket.lower
    if lower is None:
        return None
    if bracket.verdict(cost) == "impossible":
        return (float(cost) - lower) / abs(lower) if lower else None
    # A printed cost that is not impossible is below the bound only by its rounding.
    return relative_gap(bracket.case, max(float(cost), lower), lower)


def _notes(cost: Decimal, bracket: Bracket, other_convention: str | None) -> Iterator[str]:
    if bracket.lower is None:
        yield "the case has no feasible schedule"
    elif bracket.verdict(cost) == "impossible":
        shortfall = bracket.lower - float(cost)
        yield f"{tolerances_of(bracket.case).money(shortfall)} below the lower bound"
    elif bracket.leaves_open(cost):
        yield "no better schedule is known, but the bound is too loose to confirm or refute it"
    if bracket.remark:
        yield bracket.remark
    if other_convention:
        yield f"it equals the optimum under the other hot-start convention, {other_convention}"
