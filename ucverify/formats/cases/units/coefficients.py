"""Which column is which term of the fuel curve. Some authors write a + bP + cP², and others aP² + bP + c."""

import unicodedata
from collections.abc import Collection, Mapping
from typing import NamedTuple

import numpy as np

from ucverify.case import Floats
from ucverify.formats.cases.questions import Question
from ucverify.formats.io.options import CASE_KEYWORDS, QuadraticColumn

# At full output a real unit's quadratic cost is a fraction of its linear cost. These are ratios of the two.
_PLAUSIBLE = 3.0
_ABSURD = 20.0
_NEGLIGIBLE = 1e-6  # a constant over the linear cost at full output


class FuelTerms(NamedTuple):
    """The key of each term's column."""

    constant: str
    linear: str
    quadratic: str

    def reversed(self) -> "FuelTerms":
        return FuelTerms(constant=self.quadratic, linear=self.linear, quadratic=self.constant)


class TermOrder(NamedTuple):
    """Which column is which term.

    Attributes:
        terms: Their keys. One is empty if no column is that term.
        note: How their order was found, if the headers' names do not give it.
        question: What to ask, if nothing shows it.
        overrules_the_table: Whether the user has asked for another order than the table shows.
    """

    terms: FuelTerms
    note: str | None = None
    question: Question | None = None
    overrules_the_table: bool = False


def fuel_terms_in(headers: Collection[str]) -> FuelTerms:
    """The keys in the style that the table uses, with a as the constant for now. Some may be missing from it."""
    linear = next((key for key in ("linear", "marginal", "first") if key in headers), "linear")
    styles = (
        FuelTerms("constant", linear, "second" if linear == "first" else "quadratic"),
        FuelTerms("a", "b", "c"),
        FuelTerms("alpha", "beta", "gamma"),
    )
    return max(styles, key=lambda terms: sum(key in headers for key in terms))


def order_terms(
    terms: FuelTerms, headers: Mapping[str, str], values: Mapping[str, Floats], asked: QuadraticColumn | None
) -> TermOrder:
    """Settle which of the outer terms is the quadratic one: as asked, or by its header, or by the numbers."""
    own = _order_shown(terms, headers, values)
    if not asked:
        return own
    order = _explained(terms if asked == "c" else terms.reversed(), headers, "as asked")
    return order._replace(overrules_the_table=own.note is not None and own.terms != order.terms)


def _order_shown(terms: FuelTerms, headers: Mapping[str, str], values: Mapping[str, Floats]) -> TermOrder:
    if np.array_equal(values[terms.constant], values[terms.quadratic]):
        return TermOrder(terms)

    orders = (terms, terms.reversed())
    absurd = [order for order in orders if _median(_quadratic_to_linear(order, values)) > _ABSURD]
    by_header = [order for order in orders if _is_per_mw_squared(headers[order.quadratic])]
    if not by_header and terms.quadratic == "second":
        by_header = [terms]
    if len(by_header) == 1 and by_header[0] not in absurd:
        return _explained(by_header[0], headers, "by its header")
    plausible = [order for order in orders if _is_plausible(order, values)]
    if not by_header and len(absurd) == len(plausible) == 1:
        return _explained(plausible[0], headers, "by the sizes of the numbers")
    if not by_header and len(plausible) == 2:
        for order in orders:
            if _is_no_curve(order.reversed(), values):
                return _explained(order, headers, "by the sizes of the numbers")
    cause = (
        f"either {headers[terms.constant]!r} or {headers[terms.quadratic]!r} could be the quadratic term of the "
        f"fuel cost; say {CASE_KEYWORDS.advice('quadratic', 'a', 'c')}"
    )
    likelier = min(orders, key=lambda order: _unlikeliness(values[order.quadratic]))
    return TermOrder(terms, question=Question(cause, options={"quadratic": "c" if likelier == terms else "a"}))


def _is_no_curve(terms: FuelTerms, values: Mapping[str, Floats]) -> bool:
    """Whether the cost would be linear, with a constant too small for anyone to have written it down."""
    shares = _ratios(np.abs(values[terms.constant]), np.abs(values[terms.linear]) * values["p_max"])
    return not values[terms.quadratic].any() and bool((shares < _NEGLIGIBLE).all())


def _unlikeliness(quadratic: Floats) -> float:
    """A quadratic term is small. Beside one that is, a column of zeros is more likely the constant."""
    largest = float(np.nan_to_num(np.abs(quadratic)).max())
    return largest or 1.0


def _median(ratios: Floats) -> float:
    return float(np.median(ratios)) if ratios.size else 0.0


def _explained(terms: FuelTerms, headers: Mapping[str, str], why: str) -> TermOrder:
    note = f"{headers[terms.quadratic]} is the quadratic term and {headers[terms.constant]} the constant, {why}"
    return TermOrder(terms, note)


def _is_plausible(terms: FuelTerms, values: Mapping[str, Floats]) -> bool:
    """In a small unit of power any constant passes for a quadratic term, so the other must pass for a constant."""
    if not (_quadratic_to_linear(terms, values) <= _PLAUSIBLE).all():
        return False
    linear_cost = np.abs(values[terms.linear]) * values["p_max"]
    return bool(_median(_ratios(np.abs(values[terms.constant]), linear_cost)) <= _ABSURD)


def _quadratic_to_linear(terms: FuelTerms, values: Mapping[str, Floats]) -> Floats:
    """For each unit, its quadratic cost at full output over its linear cost. A concave curve gives infinity."""
    quadratic = values[terms.quadratic]
    return _ratios(np.where(quadratic < 0, np.inf, quadratic * values["p_max"]), np.abs(values[terms.linear]))


def _ratios(above: Floats, below: Floats) -> Floats:
    """Without the units that have no coefficients. Nothing over nothing is 0."""
    with np.errstate(divide="ignore", invalid="ignore"):
        ratios = np.where(above == 0, 0.0, above / below)
    return ratios[~np.isnan(ratios)]


def _is_per_mw_squared(header: str) -> bool:
    bare = "".join(letter for letter in unicodedata.normalize("NFKC", header).lower() if letter.isalnum())
    return any(measure in bare for measure in ("mw2", "mwh2", "kw2", "kwh2"))
