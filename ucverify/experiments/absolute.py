"""The thresholds of a case of ordinary size, for the code that does not yet follow its case's."""

HALF_CENT = 0.005
TOLERANCE = 0.01
STRICT = 1e-6


def rounding(amount: float) -> float:
    return 1e-3 + 1e-10 * abs(amount)


def relative_gap(cost: float, lower_bound: float) -> float | None:
    if lower_bound == 0:
        return 0.0 if cost <= rounding(0.0) else None
    return max(cost - lower_bound, 0.0) / abs(lower_bound)


def money(value: float | None) -> str:
    return "unknown" if value is None else f"{round(value, 2) + 0.0:,.2f} $"
