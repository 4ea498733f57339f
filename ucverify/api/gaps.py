"""How a cost is set against a lower bound."""

from ucverify.errors import NoAnswerError

HALF_CENT = 0.005
EXACT = 2e-8
"""MW by which a schedule may miss a limit and still count against a bound, which is one of the exact problem."""


def rounding(amount: float) -> float:
    """$ by which a solver's arithmetic and tolerances may move a figure of this size."""
    return 1e-3 + 1e-10 * abs(amount)


def relative_gap(cost: float, lower_bound: float) -> float | None:
    """`(cost - lower_bound) / |lower_bound|`. None if that has no value."""
    if lower_bound == 0:
        return 0.0 if cost <= rounding(0.0) else None
    return max(cost - lower_bound, 0.0) / abs(lower_bound)


def allowance(gap: float, lower_bound: float) -> float:
    """$ that a gap leaves between the bounds. A gap of 0 asks for the optimum to the cent."""
    return max(gap * abs(lower_bound), HALF_CENT)


def refuse_false_bound(lower_bound: float, checked_cost: float) -> None:
    if lower_bound > checked_cost + rounding(checked_cost):
        raise NoAnswerError(
            f"the lower bound of {lower_bound:,.3f} $ is false: a checked schedule costs {checked_cost:,.3f} $. "
            "The solver or the stored reference is at fault; `ucverify bound CASE --fresh` recomputes it"
        )
