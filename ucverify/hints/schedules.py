"""The hints for a schedule that is infeasible, or whose claimed cost is wrong."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from decimal import Decimal

from ucverify.checker import Violation
from ucverify.errors import InputError, NoAnswerError
from ucverify.features import Feature
from ucverify.hints import causes, claims
from ucverify.hints.assumptions import Assumptions, hint_that
from ucverify.hints.hint import Hint
from ucverify.hints.infeasible import explanations
from ucverify.hints.witness import Suspect, Witness
from ucverify.tolerances import tolerances_of

_CLAIM_IS_RIGHT = "The claimed cost is right"


def hints_for(suspect: Suspect, violations: Sequence[Violation]) -> tuple[Hint, ...]:
    found: list[Hint] = []
    with suppress(InputError, NoAnswerError):  # a verdict must not be lost to a guess that cannot be tried
        found.extend(_hints(suspect, violations))
    return tuple(found)


def _hints(suspect: Suspect, violations: Sequence[Violation]) -> Iterator[Hint]:
    claim = suspect.given.claimed_cost
    broken = {violation.constraint for violation in violations}
    if broken == {"claimed_cost"}:
        assert claim is not None
        if parts := claims.parts_left_out(suspect.as_it_is, claim):
            yield from parts
            return
        fitting = claims.explanations(suspect, suspect.as_it_is, claim)
        yield from (_hint(suspect, _CLAIM_IS_RIGHT, assumptions) for assumptions in fitting)
        return
    witnesses = explanations(suspect, violations)
    if claim is None:
        yield from (_hint(suspect, _feasible(suspect, witness), witness.assumptions) for witness in witnesses)
    elif witnesses:
        yield from _with_a_claim(suspect, witnesses, claim)
    elif "claimed_cost" in broken and suspect.has_outputs:
        fitting = claims.pricings(suspect, suspect.as_it_is, claim)
        yield from (_hint(suspect, _CLAIM_IS_RIGHT, assumptions) for assumptions in fitting)


def _with_a_claim(suspect: Suspect, witnesses: Sequence[Witness], claim: Decimal) -> Iterator[Hint]:
    """Only the likeliest explanation is priced, since a bare commitment needs an LP for that."""
    first = suspect.at_least_cost(witnesses[0])
    both = f"It is feasible, at its claimed cost{_with_slack(first)},"
    if claims.is_right(first, claim):
        yield _hint(suspect, both, first.assumptions)
    elif fitting := claims.explanations(suspect, first, claim):
        yield from (_hint(suspect, both, assumptions) for assumptions in fitting)
    else:
        yield _hint(suspect, _feasible(suspect, first), first.assumptions)
    yield from (_hint(suspect, _feasible(suspect, witness), witness.assumptions) for witness in witnesses[1:])


def _hint(suspect: Suspect, outcome: str, assumptions: Assumptions) -> Hint:
    return hint_that(outcome, causes.worded_for(suspect.case, assumptions))


def _feasible(suspect: Suspect, witness: Witness) -> str:
    """A bare commitment's witness is any dispatch that serves, so neither its cost nor its slack is the least."""
    if not suspect.has_outputs:
        return "It is feasible, perhaps with priced slack," if _with_slack(witness) else "It is feasible"
    cost = tolerances_of(suspect.case).money(witness.verdict().cost.total)
    return f"It is feasible, at {cost}{_with_slack(witness)},"


def _with_slack(witness: Witness) -> str:
    may_have_slack = witness.case.features.keys() & {Feature.INJECTIONS, Feature.NETWORK, Feature.RESERVE_SHORTFALL}
    return " and with priced slack" if may_have_slack and witness.verdict().slack else ""
