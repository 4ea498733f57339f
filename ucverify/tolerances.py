"""Every threshold in MW or $ by which a verdict, a bound or a gap is decided (docs/scale.md).

Each follows the size of the case, so that a verdict does not depend on the currency or on the unit of power.
"""

from dataclasses import dataclass
from math import ceil, floor, inf, log10
from numbers import Real

from ucverify.case import Case, once_per_case
from ucverify.errors import InputError
from ucverify.scale import Scale, power_of_two_above, scale_of
from ucverify.spelling import option

# On a case of ordinary size:
_DEFAULT_MW = 0.01
_STRICT_MW = 1e-6
_EXACT_MW = 2e-8
_ARITHMETIC_MW = 1e-9  # in floating point 700.01 - 700 can exceed 0.01, and 1.1 * 900 exceeds 990
CENT = 0.01
_SOLVER_ERROR = 1e-3  # $

_LEAST_ORDINARY_PEAK = 10.0  # MW
_LEAST_ORDINARY_TOTAL = 100.0  # $
_LEAST_ORDINARY_UNIT_HOUR = 10.0  # $
_DIGITS_OF_A_SMALL_TOTAL = 8  # as many as 563,937.69 has
_SUM_ERROR = 4e-15  # of a sum of many doubles, as a share of it
_EASY_COEFFICIENT = 2.0**19  # HiGHS warns from 1e6
_LARGEST_COEFFICIENT = 2.0**22  # and doubts its own tolerances from 1e7; from about 1e10 it returns false optima


@dataclass(frozen=True, kw_only=True)
class Tolerances:
    """The thresholds of one case."""

    default: float
    """MW by which a user's schedule may miss a limit, unless the user says otherwise."""
    strict: float
    """MW by which our own schedules may."""
    exact: float
    """MW by which a schedule may, and still count against a bound, which is one of the exact problem."""
    arithmetic: float
    """MW that floating point may add to any miss."""
    cent: float
    """The least sum of $ that matters: a power of ten, 0.01 on a case of ordinary size."""
    proof: float
    """$ within which a proof of the optimum tries to bring the bounds: half a cent at most."""
    milp_money: float
    """The $ that the MILP counts as 1. It is above `Scale.money` if one cost dwarfs the others."""
    solver_error: float
    """$ by which a solver's absolute tolerances may move a cost."""
    ordinary: bool
    """Whether HiGHS could be trusted with the case as it is written. If not, only a bound from a scaled model holds."""

    @property
    def half_cent(self) -> float:
        return self.cent / 2

    @property
    def decimals(self) -> int:
        """How many of them show a sum of money to the cent."""
        return max(2, round(-log10(self.cent)))

    def chosen(self, tolerance: float | None) -> float:
        """The user's tolerance in MW, or the default if there is none."""
        if tolerance is None:
            return self.default
        if not (isinstance(tolerance, Real) and 0 <= float(tolerance) < inf):
            raise InputError(f"{option('tolerance')}: must be a finite number of MW, 0 or more, not {tolerance}")
        return tolerance

    def money(self, amount: float, *, finer: int = 0) -> str:
        """A sum as text, to the cent or to `finer` more decimals."""
        decimals = self.decimals + finer
        return f"{round(amount, decimals) + 0.0:,.{decimals}f} $"

    def rounding(self, amount: float) -> float:
        """$ by which a solver's arithmetic and tolerances may move a figure of this size."""
        return self.solver_error + 1e-10 * abs(amount)


@once_per_case
def tolerances_of(case: Case) -> Tolerances:
    scale = scale_of(case)
    shrink = _thousandths(scale.peak)
    step = shrink if shrink < 1 else 10.0 ** ceil(log10(scale.power))  # what 1 MW is to an ordinary case
    arithmetic = max(_ARITHMETIC_MW * scale.power, _SUM_ERROR * scale.peak)
    exact = arithmetic * (_EXACT_MW / _ARITHMETIC_MW)
    strict = _decimal(max(_STRICT_MW * step, 10.0 ** ceil(log10(2 * exact))))
    cent = _cent(scale)
    milp_money = _milp_money(scale, cent)
    return Tolerances(
        default=max(_decimal(_DEFAULT_MW * shrink), strict),
        strict=strict,
        exact=exact,
        arithmetic=arithmetic,
        cent=cent,
        proof=min(cent, CENT * milp_money) / 2,
        milp_money=milp_money,
        solver_error=_SOLVER_ERROR * cent / CENT,
        ordinary=cent == CENT and scale.power == 1 and milp_money <= 1,
    )


def _thousandths(peak: float) -> float:
    """1 for an ordinary peak; else 0.001, 0.000001, ..., so that a case in GW is held to what it is held to in MW."""
    if peak == 0 or peak >= _LEAST_ORDINARY_PEAK:
        return 1.0
    return float(1000.0 ** floor(log10(peak / _LEAST_ORDINARY_PEAK) / 3))


def _cent(scale: Scale) -> float:
    if scale.money > 1:
        return float(10.0 ** round(log10(CENT * scale.money)))
    # A textbook case of a few hours has a small total too, but a fleet priced in thousands also has cheap hours.
    in_thousands = scale.money < 1 and scale.unit_hour_cost < _LEAST_ORDINARY_UNIT_HOUR
    if scale.total_cost and (scale.total_cost < _LEAST_ORDINARY_TOTAL or in_thousands):
        return _decimal(10.0 ** (ceil(log10(scale.total_cost)) - _DIGITS_OF_A_SMALL_TOTAL))
    return CENT


def _milp_money(scale: Scale, cent: float) -> float:
    """Make the largest coefficient an easy one if the cent survives that, and a safe one in any case."""
    easy = min(scale.largest_coefficient / _EASY_COEFFICIENT, cent / CENT / 2)
    safe = scale.largest_coefficient / _LARGEST_COEFFICIENT
    return power_of_two_above(max(scale.money, easy, safe))


def _decimal(power_of_ten: float) -> float:
    """As it is written: 1e-05, not 1.0000000000000001e-05."""
    return float(f"{power_of_ten:.0e}")
