"""The gate's verdict on one method on one case."""

from dataclasses import dataclass

NOT_GATED = "the baseline has no feasible trial, so this row gates nothing"


@dataclass(frozen=True, kw_only=True)
class GateRow:
    """Today's trials of one method on one case, beside the stored ones.

    Costs and gaps are counted as in a benchmark's rows, and are None where no trial is feasible.

    Attributes:
        case: The case's name.
        baseline: The name of the stored method.
        method: The name of the method that ran in its place today; usually the same.
        trials_before: How many trials are stored.
        trials: How many ran today.
        feasible_before: How many of the stored trials are feasible.
        feasible: How many of today's are.
        mean_before: The mean cost of the stored trials, in $.
        mean: That of today's.
        mean_gap_before: The mean gap of the stored trials, as a fraction; None without a bound.
        mean_gap: That of today's.
        p_value: For "today's costs are higher", corrected for the number of rows. None if all
            costs tie, or one side has none.
        seconds: The time of today's trials together.
        passed: Whether the method is no worse.
        reasons: One sentence for each way in which it is worse.
        gated: False if the baseline has no feasible trial, so that nothing can be worse than it.
    """

    case: str
    baseline: str
    method: str
    trials_before: int
    trials: int
    feasible_before: int
    feasible: int
    mean_before: float | None
    mean: float | None
    mean_gap_before: float | None
    mean_gap: float | None
    p_value: float | None
    seconds: float
    passed: bool
    reasons: tuple[str, ...]
    gated: bool = True


def methods_in_words(row: GateRow) -> str:
    """As in "bcso" or "ga against bcso"."""
    if row.method == row.baseline:
        return row.method
    return f"{row.method} against {row.baseline}"


def verdict_in_words(row: GateRow) -> str:
    if not row.passed:
        return "WORSE"
    return "ok" if row.gated else "NOT GATED"
