"""The three terms of the fuel cost: which columns they are, or how they could be made from a heat rate."""

from collections.abc import Iterator

import numpy as np

from ucverify.errors import InputError
from ucverify.formats.cases.expressions import reference_to
from ucverify.formats.cases.fields import FUEL_TERMS
from ucverify.formats.cases.fleet.equations import term_header
from ucverify.formats.cases.fleet.table import Column
from ucverify.formats.cases.lookalikes import is_something_else, lookalikes
from ucverify.formats.cases.questions import Question
from ucverify.formats.cases.units.coefficients import FuelTerms, TermOrder, fuel_terms_in, order_terms
from ucverify.formats.cases.units.guesses import HEADER, alike, fuel_price, in_our_measure, likeliest, question
from ucverify.formats.cases.units.mapping import FieldMapping
from ucverify.formats.cases.units.measures import FUEL_PRICE
from ucverify.formats.grid.headers import LETTER_KEYS
from ucverify.formats.grid.labels import simplified
from ucverify.formats.io.options import CASE_KEYWORDS, QuadraticColumn

_LARGEST_MBTU_PER_MWH = 100  # a larger heat rate is in Btu/kWh or kJ/kWh
_BTU_PER_KWH = (5_000, 20_000)  # the range of thermal units


def missing_letters(mapping: FieldMapping) -> Iterator[Question]:
    """A table with a and b but no c has lost a column, and one with c1, c2 and c3 does not count by powers."""
    terms = _terms_in(mapping)
    third = [column for column in mapping.spare if simplified(column.header) in ("a3", "c3")]
    if terms.quadratic == "second" and third and mapping.is_missing("constant") and "second" in mapping:
        columns = (mapping.own["first"], mapping.own["second"], third[0])
        guess = {letter: reference_to(column.header) for letter, column in zip("abc", columns, strict=True)}
        yield question(f"{third[0].header!r} could be a term of the fuel cost", guess)
    if terms.linear in ("b", "beta") and terms.linear in mapping and len(_open_terms(mapping)) == 2:
        for letter, term in ((terms.constant, "constant"), (terms.quadratic, "quadratic")):
            if mapping.is_missing(letter):
                column = likeliest(mapping, term)
                guess = {letter: reference_to(column.header) if column else "0"}
                yield question(f"the unit table has no column for {letter}", guess)


def name_fuel_terms(mapping: FieldMapping, asked: QuadraticColumn | None) -> TermOrder:
    """Give the keys constant, linear and quadratic to whichever columns are those terms. Other letters are spare."""
    terms = _terms_in(mapping)
    if asked and terms.quadratic == "quadratic":
        option = CASE_KEYWORDS.name("quadratic")
        raise InputError(f"{option} does not apply: the headers already name the quadratic term")
    order = _order(mapping, terms, asked)
    keys = dict(zip(FUEL_TERMS, order.terms, strict=True))
    columns = {term: mapping.own[key] for term, key in keys.items() if key in mapping.own}
    mapping.forget((*FUEL_TERMS, *LETTER_KEYS, "marginal", "first", "second"))
    mapping.own |= columns
    for term, key in keys.items():
        if key in mapping.given and term not in mapping.given:
            mapping.given[term] = mapping.given.pop(key)
    return order


def _terms_in(mapping: FieldMapping) -> FuelTerms:
    """Letters may be those of an emission curve, so they are left alone if the user gives the cost without them."""
    terms = fuel_terms_in([*mapping.own, *filter(LETTER_KEYS.__contains__, mapping.given)])
    if terms.linear not in LETTER_KEYS:
        return terms
    uses_letters = any(_is_mentioned(mapping, key) for key in terms)
    is_replaced = "linear" in mapping.given and "constant" in mapping.given and not uses_letters
    has_curve = terms.linear in mapping or ("linear" in mapping.given and sum(key in mapping for key in terms) > 1)
    return terms if has_curve and not is_replaced else fuel_terms_in(mapping.own.keys() - LETTER_KEYS)


def _is_mentioned(mapping: FieldMapping, key: str) -> bool:
    return any(mapping.own.get(key) in mapping.columns_in(term) for term in FUEL_TERMS)


def _open_terms(mapping: FieldMapping) -> list[str]:
    return [term for term in ("constant", "quadratic") if term not in mapping.given]


def _order(mapping: FieldMapping, terms: FuelTerms, asked: QuadraticColumn | None) -> TermOrder:
    if terms.quadratic == "quadratic":
        return TermOrder(terms)
    outer = (terms.constant, terms.quadratic)
    free = [key for key in outer if key in mapping and not _is_mentioned(mapping, key)]
    open_terms = _open_terms(mapping)
    if terms.quadratic == "second" and not (len(free) == len(open_terms) == 2):
        return TermOrder(terms)
    if not open_terms or not free:  # then no letter is one of these two
        return TermOrder(terms._replace(constant="", quadratic=""))
    if len(free) == 1 and len(open_terms) == 1:
        return TermOrder(terms._replace(constant="", quadratic="")._replace(**{open_terms[0]: free[0]}))
    values = {key: mapping.rough_numbers(key) for key in (*outer, "p_max")}
    values[terms.linear] = mapping.rough_numbers(terms.linear if terms.linear in mapping else "linear")
    return order_terms(terms, {key: mapping.label(key) for key in terms}, values, asked)


def missing_fuel_cost(mapping: FieldMapping, *, has_points: bool) -> Iterator[Question]:
    terms = [term for term in FUEL_TERMS if term in mapping.columns]
    if has_points and terms and "linear" not in mapping:
        cause = f"{mapping.label(terms[0])!r} could be a part of the points' costs, or come on top of them"
        yield question(cause, dict.fromkeys(terms, "none"))
    if not has_points and mapping.is_missing("linear"):
        yield question("the unit table has no column for linear, the cost of a MWh", _fuel_cost_guess(mapping))
    if (column := mapping.columns.get("linear")) and _lacks_the_fuel(mapping, column):
        cause = f"{column.header!r} is less than the fuel alone would cost"
        yield question(cause, {"linear": f"{_fuel_per_mwh(mapping)} + {in_our_measure(mapping, column, 'linear')}"})


def _fuel_cost_guess(mapping: FieldMapping) -> dict[str, str]:
    if from_equation := _from_equation(mapping):
        return from_equation
    upkeep = [in_our_measure(mapping, column, "linear") for column in alike(mapping, "upkeep")[:1]]
    if fuel := _fuel_per_mwh(mapping):
        return {"linear": " + ".join([fuel, *upkeep])}
    costs = [column for column in alike(mapping, "linear") if "upkeep" not in lookalikes(column.header)]
    costs.sort(key=lambda column: "fuel_price" in lookalikes(column.header))
    if not costs and not upkeep:
        costs = list(filter(_is_unknown_and_positive, mapping.spare))
    parts = [in_our_measure(mapping, column, "linear") for column in costs[:1]] + upkeep
    return {"linear": " + ".join(parts) or f"[{HEADER}]"}


def _is_unknown_and_positive(column: Column) -> bool:
    is_known = lookalikes(column.header) or is_something_else(column.header) or column.is_scalar
    return not is_known and bool((column.rough_numbers > 0).all())


def _from_equation(mapping: FieldMapping) -> dict[str, str]:
    by_header = {column.header: column for column in mapping.spare}
    for header in by_header:
        terms = {term: by_header.get(term_header(header, term)) for term in FUEL_TERMS}
        if terms["linear"]:
            price = f" * {fuel_price(mapping)}" if "heat_rate" in lookalikes(header) else ""
            return {
                term: reference_to(column.header) + price
                for term, column in terms.items()
                if column and mapping.is_missing(term) and (term == "linear" or column.given_numbers.any())
            }
    return {}


def _fuel_per_mwh(mapping: FieldMapping) -> str | None:
    price = fuel_price(mapping)
    by_size = filter(_could_be_btu_per_kwh, mapping.spare if price != FUEL_PRICE else ())
    for rate in (*alike(mapping, "heat_rate"), *by_size):
        return f"{reference_to(rate.header)} * {price}" + (" / 1000" if _is_per_kwh(rate) else "")
    for efficiency in alike(mapping, "efficiency"):
        if price != FUEL_PRICE and efficiency.given_numbers.all():
            return f"{price} / {reference_to(efficiency.header)}" + (
                " * 100" * bool(efficiency.given_numbers.max() > 1)
            )
    return None


def _could_be_btu_per_kwh(column: Column) -> bool:
    least, most = _BTU_PER_KWH
    return (
        _is_unknown_and_positive(column) and least <= column.given_numbers.min() <= column.given_numbers.max() <= most
    )


def _is_per_kwh(heat_rate: Column) -> bool:
    return bool(heat_rate.given_numbers.max() > _LARGEST_MBTU_PER_MWH)


def _lacks_the_fuel(mapping: FieldMapping, variable_cost: Column) -> bool:
    """Beside a heat rate and a fuel price, a "variable cost" may be that of upkeep alone."""
    for rate in alike(mapping, "heat_rate")[:1]:
        for price in alike(mapping, "fuel_price")[:1]:
            fuel = rate.rough_numbers * price.rough_numbers / (1000 if _is_per_kwh(rate) else 1)
            return bool(np.mean(variable_cost.rough_numbers < fuel / 2) > 0.5)
    return False
