"""The one rule by which a cost is set against a lower bound, for `check`, trials and assertions alike."""

from ucverify.case import Bools, Case, Floats
from ucverify.checker import verify
from ucverify.dispatch import dispatch
from ucverify.errors import NoAnswerError
from ucverify.tolerances import tolerances_of


class FalseBoundError(NoAnswerError):
    """A checked schedule costs less than a lower bound."""


def exact_cost(case: Case, on: Bools, dispatched: Floats | None = None) -> float | None:
    """The cost of a commitment's best dispatch, or None if no dispatch meets every limit exactly.

    Pass that dispatch if it is at hand. Raises `NoAnswerError` if the dispatch LP fails.
    """
    power = dispatch(case, on) if dispatched is None else dispatched
    verdict = verify(case, on, power, tolerances_of(case).exact)
    return verdict.cost.total if verdict.feasible else None


def counted_cost(cost: float, exact_cost: float | None) -> float:
    """The cost from which a gap is measured: what a schedule saves through the tolerance does not count.

    `exact_cost` is that of the same commitment dispatched without any tolerance, or None if it cannot be.
    """
    return cost if exact_cost is None else max(cost, exact_cost)


def is_below(case: Case, cost: float, lower_bound: float) -> bool:
    """Whether a cost is below a bound by more than rounding. An exact cost that is proves the bound false."""
    return cost < lower_bound - tolerances_of(case).rounding(cost)


def relative_gap(case: Case, cost: float, lower_bound: float) -> float | None:
    """`(cost - lower_bound) / |lower_bound|`. None for a cost below the bound, and for a division by 0."""
    if is_below(case, cost, lower_bound):
        return None
    if lower_bound == 0:
        return 0.0 if cost <= tolerances_of(case).rounding(0.0) else None
    return max(cost - lower_bound, 0.0) / abs(lower_bound)


def is_within(case: Case, max_gap: float, cost: float, lower_bound: float) -> bool:
    """Whether a counted cost is shown to meet a gap limit. A limit of 0 asks for the optimum to the cent."""
    allowed = max(max_gap * abs(lower_bound), tolerances_of(case).cent)
    return not is_below(case, cost, lower_bound) and cost - lower_bound <= allowed


def refuse_false_bound(case: Case, lower_bound: float, exact_cost: float) -> None:
    if is_below(case, exact_cost, lower_bound):
        money = tolerances_of(case).money
        raise FalseBoundError(
            f"solver fault: the lower bound of {money(lower_bound, finer=1)} is false: "
            f"a checked schedule costs {money(exact_cost, finer=1)}"
        )
