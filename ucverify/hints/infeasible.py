"""The assumptions under which an infeasible schedule is feasible: the fewest first."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import combinations
from math import floor

import numpy as np

from ucverify.case import Floats
from ucverify.checker import Violation
from ucverify.checker.operation import Operation
from ucverify.checker.rules import reserve_down_held, reserve_held
from ucverify.features import Feature
from ucverify.hints import causes, readings
from ucverify.hints.assumptions import Assumption, Assumptions, reserve_of
from ucverify.hints.rounding import STATUS_RULES, is_within_rounding
from ucverify.hints.witness import Suspect, Witness
from ucverify.variants.schedules import was_scaled

_RESERVE_RULES = {"reserve", "reserve_down"}
_FLOW_RULES = {"balance", "line_limit", "storage_rate", "storage_one_way", "storage_level", "storage_cycle"}
_RAMP_RULES = {"ramp_up", "ramp_down"}
_LIMIT_RULES = {"startup_limit", "shutdown_limit", "startup_floor", "shutdown_floor"}
_LIMIT_FEATURES = {Feature.START_STOP_LIMITS, Feature.OUTPUT_FLOORS}
_MENDING_STATUS = {causes.NO_HISTORY, causes.NO_MIN_UP, causes.NO_MIN_DOWN, causes.NO_MUST_RUN, causes.NO_FIXED_STATUS}


def explanations(suspect: Suspect, violations: Sequence[Violation]) -> list[Witness]:
    """One cause at a time; and only if none fits, two together."""
    broken = {violation.constraint for violation in violations} - {"claimed_cost"}
    rules = _looser_rules(suspect)
    if _flows_are_wrong(suspect, violations):  # which no rule of the units mends, so none is tried
        return _misreadings(suspect, violations, rules)
    omissions = list(_omissions(suspect, broken))
    found = _fitting(suspect, _sets_of(rules) if broken.isdisjoint(STATUS_RULES) else [])
    found += _fitting(suspect, [omission for omission in omissions if _may_suffice(omission, broken)])
    if not found or "output_limit" in broken:
        found = _misreadings(suspect, violations, rules) + found
    elif zeros := _first_fitting(suspect, ((zero,) for zero in _zeros_as_on(suspect, violations))):
        found = zeros + found
    if not found and rules:
        found = _fitting(suspect, [rules + omission for omission in omissions if _may_suffice(omission, broken)])
        found = [_with_fewest_rules(suspect, witness, rules) for witness in found]
    if not found:
        found = _first_fitting(suspect, _with_no_reserve(omissions))
    return [_with_the_reserve_held(suspect, witness) for witness in found]


def _flows_are_wrong(suspect: Suspect, violations: Sequence[Violation]) -> bool:
    """Whether the outputs that were given miss the demand, or break a line or a store, and no rounding may help."""
    breaches = [violation for violation in violations if violation.constraint in _FLOW_RULES]
    if not (suspect.has_outputs and breaches):
        return False
    return suspect.is_only_rounded or not is_within_rounding(suspect.case, suspect.as_it_is.schedule.power, breaches)


def _looser_rules(suspect: Suspect) -> Assumptions:
    """Those that would make a difference to this case."""
    before = suspect.case.features.keys()
    rules = (causes.WHILE_ON, causes.CAPACITY) if suspect.case.has_ramps else ()
    return tuple(rule for rule in rules if suspect.case_under((rule,)).features.keys() - before)


def _sets_of(rules: Assumptions) -> list[Assumptions]:
    return [chosen for count in range(1, len(rules) + 1) for chosen in combinations(rules, count)]


def _omissions(suspect: Suspect, broken: set[str]) -> Iterator[Assumptions]:
    """The families of constraints that could be behind these violations."""
    features = suspect.case.features
    # Without outputs, a limit that binds shows as a miss of demand or reserve, or in a line or a store.
    knock_on = _RESERVE_RULES if suspect.has_outputs else _RESERVE_RULES | _FLOW_RULES
    if broken & STATUS_RULES or suspect.case.has_ramps:
        yield (causes.NO_HISTORY,)
    times = {"min_up": causes.NO_MIN_UP, "min_down": causes.NO_MIN_DOWN}
    if ignored_times := tuple(cause for rule, cause in times.items() if rule in broken):
        yield ignored_times
    if "must_run" in broken:
        yield (causes.NO_MUST_RUN,)
    if "fixed_status" in broken:
        yield (causes.NO_FIXED_STATUS,)
    if "output_limit" in broken or (not suspect.has_outputs and broken & _FLOW_RULES):
        yield (causes.NO_P_MIN,)
    ramps = (causes.NO_RAMPS,) if Feature.RAMP_LIMITS in features and broken & (_RAMP_RULES | knock_on) else ()
    has_limits = features.keys() & _LIMIT_FEATURES and broken & (_LIMIT_RULES | knock_on)
    limits = (causes.NO_START_STOP_LIMITS,) if has_limits else ()
    yield from filter(None, dict.fromkeys([ramps, limits, ramps + limits]))
    if "reserve" in broken:
        yield (causes.NO_RESERVE,)
    if "reserve_down" in broken:
        yield (causes.NO_RESERVE_DOWN,)


def _may_suffice(omission: Assumptions, broken: set[str]) -> bool:
    """No dispatch mends a breach of a minimum time, so no LP is spent on one."""
    return not _MENDING_STATUS.isdisjoint(omission) or broken.isdisjoint(STATUS_RULES)


def _with_no_reserve(omissions: Sequence[Assumptions]) -> Iterator[Assumptions]:
    """The reserve is the commonest thing to differ, so it is also tried beside another omission."""
    if (causes.NO_RESERVE,) in omissions:
        yield from ((*omission, causes.NO_RESERVE) for omission in omissions if causes.NO_RESERVE not in omission)


def _misreadings(suspect: Suspect, violations: Sequence[Violation], rules: Assumptions) -> list[Witness]:
    """The first reading that fits, by the case's own rules or else by looser ones.

    An option that was given already is not tried, since a second value would replace the first and not add to it.
    """
    schedule = suspect.as_it_is.schedule

    def guesses() -> Iterator[Assumption]:
        if suspect.has_outputs and not was_scaled(suspect.given):
            yield from readings.scales(suspect.case, schedule.power)
        yield from _zeros_as_on(suspect, violations)
        if suspect.may_be_reordered:
            yield from readings.orders(suspect.case, schedule, has_outputs=suspect.has_outputs)

    found = _first_fitting(suspect, ((guess,) for guess in guesses()))
    if found or not rules or not suspect.has_outputs:
        return found
    found = _first_fitting(suspect, ((guess, *rules) for guess in guesses()))
    return [_with_fewest_rules(suspect, witness, rules) for witness in found]


def _zeros_as_on(suspect: Suspect, violations: Iterable[Violation]) -> list[Assumption]:
    if suspect.given.commitment is not None:
        return []
    blamed = {violation.unit for violation in violations}
    return list(readings.zeros_as_on(suspect.case, suspect.as_it_is.schedule.on, blamed))


def _fitting(suspect: Suspect, candidates: Iterable[Assumptions]) -> list[Witness]:
    found: dict[Assumptions, Witness] = {}
    for candidate in candidates:
        is_needless = any(set(smaller) <= set(candidate) for smaller in found)
        if not is_needless and (witness := suspect.feasible_under(candidate)):
            found[candidate] = witness
    return list(found.values())


def _first_fitting(suspect: Suspect, candidates: Iterable[Assumptions]) -> list[Witness]:
    witness = next(filter(None, map(suspect.feasible_under, candidates)), None)
    return [witness] if witness else []


def _with_fewest_rules(suspect: Suspect, witness: Witness, rules: Assumptions) -> Witness:
    for rule in rules if len(rules) > 1 else ():
        others = tuple(item for item in witness.assumptions if item is not rule and item.kind != "rounding")
        if simpler := suspect.feasible_under(others):
            return simpler
    return witness


def _with_the_reserve_held(suspect: Suspect, witness: Witness) -> Witness:
    """Say how much it does hold, in the place of asking for none."""
    for dropped, held_in, name in (
        (causes.NO_RESERVE, reserve_held, "reserve"),
        (causes.NO_RESERVE_DOWN, reserve_down_held, "downward reserve"),
    ):
        if dropped not in witness.assumptions:
            continue
        operation = Operation(witness.case, witness.schedule.on, witness.schedule.power)
        held = np.maximum(held_in(operation, witness.tolerance), 0.0)
        percent, hour = _least_share(held, np.array(witness.case.demand))
        least = f"{operation.mw(held[hour])} in {operation.when(hour)}"
        clause = f"no {name} is required (it holds {least})"
        if percent:
            clause = f"less {name} is required (it holds at least {percent:g}% of demand, with {least})"
        smaller = reserve_of(dropped.keyword, percent, clause)
        assumptions = tuple(smaller if item is dropped else item for item in witness.assumptions)
        candidate = replace(witness, assumptions=assumptions, case=suspect.case_under(assumptions))
        if candidate.verdict().feasible:
            witness = candidate
    return witness


def _least_share(held: Floats, demand: Floats) -> tuple[float, int]:
    """In percent, rounded down to a tenth; and the hour that has it."""
    if not demand.any():
        return 0.0, int(held.argmin())
    shares = np.divide(held, demand, out=np.full(len(held), np.inf), where=demand > 0)
    hour = int(shares.argmin())
    return floor(round(1000 * shares[hour], 6)) / 10, hour
