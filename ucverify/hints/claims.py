"""The assumptions under which a wrong claimed cost is right."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from decimal import Decimal
from itertools import product

from ucverify.checker import claim_holds
from ucverify.checker.operation import Operation
from ucverify.checker.pricing import Cost, price
from ucverify.features import Feature
from ucverify.hints import causes, readings
from ucverify.hints.assumptions import Assumptions
from ucverify.hints.witness import Suspect, Witness

_OTHER_RULES = (
    (causes.WHILE_ON,),
    (causes.CAPACITY,),
    (causes.WHILE_ON, causes.CAPACITY),
    (causes.NO_RAMPS, causes.NO_START_STOP_LIMITS),
)
_STRICTER_RULES = ((causes.ABOVE_MINIMUM,), (causes.DELIVERABLE,))


def is_right(witness: Witness, claim: Decimal) -> bool:
    return claim_holds(claim, _cost(witness).total)


def explanations(suspect: Suspect, witness: Witness, claim: Decimal) -> list[Assumptions]:
    """For a feasible witness whose cost is not the claim."""
    return pricings(suspect, witness, claim) or _other_schedules(suspect, witness, claim)


def pricings(suspect: Suspect, witness: Witness, claim: Decimal) -> list[Assumptions]:
    """The witness's own assumptions, each time with a way to price it that gives the claim. Its outputs stay."""

    def repriced(pricing: Assumptions) -> Witness:
        assumptions = witness.assumptions + pricing
        return replace(witness, assumptions=assumptions, case=suspect.case_under(assumptions))

    own = _cost(witness)
    # Each of these changes another part of the cost, so their effects add up.
    by_starts = {(way,): _cost(repriced((way,))).total - own.total for way in causes.START_PRICINGS}
    by_starts[causes.NO_HISTORY,] = _cost(repriced((causes.NO_HISTORY,))).total - own.total
    by_others = {(way,): _cost(repriced((way,))).total - own.total for way in causes.OTHER_PRICINGS}
    effects = by_starts | by_others
    singles = [way for way, effect in effects.items() if effect and claim_holds(claim, own.total + effect)]
    pairs = [
        first + second
        for first, second in product(by_starts, by_others)
        if claim_holds(claim, own.total + effects[first] + effects[second])
    ]
    fitting = [repriced(way) for way in singles or pairs]
    was_feasible = witness.verdict().feasible
    return [fit.assumptions for fit in fitting if is_right(fit, claim) and fit.verdict().feasible >= was_feasible]


def _other_schedules(suspect: Suspect, priced: Witness, claim: Decimal) -> list[Assumptions]:
    """The first assumptions that make another feasible schedule than `priced` of what was given, at that cost."""
    for candidate in _reinterpretations(suspect, claim_is_lower=float(claim) < _cost(priced).total):
        witness = suspect.feasible_under(candidate)
        if witness and is_right(suspect.at_least_cost(witness), claim):
            return [witness.assumptions]
    return []


def _reinterpretations(suspect: Suspect, *, claim_is_lower: bool) -> Iterator[Assumptions]:
    case, schedule = suspect.case, suspect.as_it_is.schedule
    if suspect.has_outputs:
        if suspect.given.commitment is None:
            yield from ((guess,) for guess in readings.zeros_as_on(case, schedule.on, blamed=set()))
        yield from ((guess,) for guess in readings.orders(case, schedule, has_outputs=True))
    elif claim_is_lower:  # the rules decide the best dispatch of a bare commitment
        yield from _making_a_difference(suspect, _OTHER_RULES)
        if Feature.RESERVE in case.features and (case.has_ramps or case.renewables):
            yield (causes.NO_RESERVE,)
    else:
        yield from _making_a_difference(suspect, _STRICTER_RULES)


def _making_a_difference(suspect: Suspect, candidates: Iterable[Assumptions]) -> Iterator[Assumptions]:
    seen = {frozenset(suspect.case.features)}
    for candidate in candidates:
        features = frozenset(suspect.case_under(candidate).features)
        if features not in seen:
            seen.add(features)
            yield candidate


def _cost(witness: Witness) -> Cost:
    return price(Operation(witness.case, witness.schedule.on, witness.schedule.power))
