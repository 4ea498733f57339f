"""Would an impossible cost be possible under other rules, or after one of the usual mistakes?"""

import time
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import combinations

from ucverify.bounding.cache import find_reference
from ucverify.bounding.gaps import exact_cost
from ucverify.case import Case
from ucverify.checker import floor_at
from ucverify.completion import complete
from ucverify.errors import NoAnswerError
from ucverify.experiments.audit.bracket import Bracket
from ucverify.experiments.audit.result import UnderOtherRules
from ucverify.features import Feature
from ucverify.hints import causes
from ucverify.hints.assumptions import Assumptions, case_under, hint_that
from ucverify.hints.hint import Hint
from ucverify.progress import Progress
from ucverify.reference import Prices
from ucverify.tolerances import tolerances_of

_LOOSER_RULES = (causes.WHILE_ON, causes.CAPACITY)
_HOT_START_RULES: tuple[Assumptions, ...] = ((), (causes.TCOLD,), (causes.AFTER_MIN_DOWN,))
# The best schedule that is known is nearly the best under these too.
_PRICINGS: tuple[Assumptions, ...] = (
    (causes.ALL_HOT,),
    (causes.ALL_COLD,),
    (causes.NO_START_COSTS,),
    (causes.NO_STOP_COSTS,),
    (causes.NO_NO_LOAD_COST,),
)
# These need a search of their own.
_OMISSIONS: tuple[Assumptions, ...] = (
    (causes.NO_RESERVE,),
    (causes.NO_RAMPS, causes.NO_START_STOP_LIMITS),
    (causes.NO_RESERVE_DOWN,),
    (causes.NO_HISTORY,),
    (causes.NO_MIN_UP, causes.NO_MIN_DOWN),
    (causes.NO_MUST_RUN,),
)
_MOST_SECONDS_FOR_MISTAKES = 10.0
_MOST_MISTAKES = 3


@dataclass(frozen=True)
class Findings:
    under_other_rules: UnderOtherRules | None = None
    hints: tuple[Hint, ...] = ()


@dataclass(frozen=True)
class _Variant:
    assumptions: Assumptions
    bracket: Bracket


class Inquiry:
    """Bounds the variants of one case. The MILP may run for `seconds` in all; with 0, only what is stored is used."""

    def __init__(self, own: Bracket, seconds: float, progress: Progress | None) -> None:
        self._own = own
        self._seconds = seconds
        self._progress = progress
        self._brackets = {own.case.fingerprint: own}

    def findings(self, cost: Decimal, *, may_solve_mistakes: bool) -> Findings:
        """For a cost that is impossible under the case's own rules."""
        cold_may_be_cheaper = Feature.FALLING_START_COSTS in self._own.case.features
        hot_starts = [rule for rule in _HOT_START_RULES if cold_may_be_cheaper or causes.TCOLD not in rule]
        loosest = self._distinct((*_LOOSER_RULES, *hot_start) for hot_start in hot_starts)
        variants = [self._bounded(rules, cost) for rules in loosest]
        if any(variant.bracket.attains(cost) for variant in variants):
            return Findings("possible", tuple(_hint(variant, cost) for variant in self._fewest_rules(cost)))
        is_settled = all(variant.bracket.verdict(cost) == "impossible" for variant in variants)
        if may_solve_mistakes:  # the last use of the MILP
            self._seconds = min(self._seconds, _MOST_SECONDS_FOR_MISTAKES)
        mistakes = self._mistakes(cost, may_solve=may_solve_mistakes)
        return Findings("impossible" if is_settled else "unknown", tuple(_hint(variant, cost) for variant in mistakes))

    def _fewest_rules(self, cost: Decimal) -> list[_Variant]:
        looser = [rules for count in range(len(_LOOSER_RULES) + 1) for rules in combinations(_LOOSER_RULES, count)]
        found: list[_Variant] = []
        for rules in self._distinct(sorted((a + b for a in looser for b in _HOT_START_RULES), key=len)):
            is_needless = any(set(smaller.assumptions) <= set(rules) for smaller in found)
            variant = self._bounded(rules, cost, may_solve=not is_needless or causes.TCOLD in rules)
            if variant.bracket.verdict(cost) == "optimal":
                return [variant]
            if variant.bracket.attains(cost) and not is_needless:
                found.append(variant)
        return found

    def _mistakes(self, cost: Decimal, *, may_solve: bool) -> list[_Variant]:
        """The one that gives this very cost; or else those whose best schedule comes nearest below it."""
        fitting = []
        for mistake in self._distinct([*_PRICINGS, *_OMISSIONS]):
            variant = self._bounded(mistake, cost, may_solve=may_solve and mistake in _OMISSIONS)
            if variant.bracket.is_cost_of_best(cost):
                return [variant]
            if variant.bracket.attains(cost):
                fitting.append(variant)
        return sorted(fitting, key=lambda variant: -(variant.bracket.upper or 0.0))[:_MOST_MISTAKES]

    def _distinct(self, candidates: Iterable[Assumptions]) -> list[Assumptions]:
        """Those that make another problem of the case, each without the assumptions that change nothing."""
        case = self._own.case
        found: dict[str, Assumptions] = {case.fingerprint: ()}
        for candidate in candidates:
            telling = tuple(item for item in candidate if _differs(case_under(case, [item]), case))
            found.setdefault(case_under(case, telling).fingerprint, telling)
        return [assumptions for assumptions in found.values() if assumptions]

    def _bounded(self, assumptions: Assumptions, cost: Decimal, *, may_solve: bool = True) -> _Variant:
        case = case_under(self._own.case, assumptions)
        bracket = self._brackets.get(case.fingerprint) or self._without_a_solver(case)
        is_open = bracket.verdict(cost) == "possible" and not bracket.is_tight
        if may_solve and is_open and self._seconds > 0:
            bracket = self._by_the_milp(bracket)
        self._brackets[case.fingerprint] = bracket
        return _Variant(assumptions, bracket)

    def _without_a_solver(self, case: Case) -> Bracket:
        """A stored reference; or else the case's own prices and best commitment, which hold for any variant."""
        if known := find_reference(case):
            return Bracket.of_reference(case, known)
        own = self._own
        upper = None
        if own.schedule is not None:
            with suppress(NoAnswerError):
                upper = exact_cost(case, complete(own.case, own.schedule).on)
        lower = floor_at(case, own.prices or Prices.zero(case.hours))
        return Bracket(case, lower, upper, schedule=None if upper is None else own.schedule)

    def _by_the_milp(self, known: Bracket) -> Bracket:
        from ucverify.api.bound import bound_on_the_way

        began = time.monotonic()
        try:
            result = bound_on_the_way(
                known.case, gap=0, time_limit=self._seconds, start=known.schedule, progress=self._progress
            )
        except NoAnswerError:  # the verdict on the case itself stands
            return known
        finally:
            self._seconds -= time.monotonic() - began
        if result.status == "infeasible":
            return replace(known, lower=None, upper=None)
        lower = max(bound for bound in (known.lower, result.lower_bound) if bound is not None)
        return replace(known, lower=lower, upper=known.upper if result.upper_bound is None else result.upper_bound)


def _differs(variant: Case, case: Case) -> bool:
    """A rule that is no feature of the variant has nothing to act on."""
    has_other_rule = (variant.ramp_rule, variant.reserve_rule) != (case.ramp_rule, case.reserve_rule)
    if has_other_rule:
        return variant.features.keys() != case.features.keys()
    return variant.fingerprint != case.fingerprint


def _hint(variant: _Variant, cost: Decimal) -> Hint:
    bracket = variant.bracket
    if bracket.verdict(cost) == "optimal":
        return hint_that("It is the optimum", variant.assumptions)
    if bracket.is_cost_of_best(cost):
        return hint_that("It is the cost of the best schedule known", variant.assumptions)
    assert bracket.upper is not None
    best = tolerances_of(bracket.case).money(bracket.upper)
    return hint_that("It is possible", variant.assumptions, f" (a schedule then costs {best})")
