"""Which column is which term of the fuel curve. Some authors write a + bP + cP², and others aP² + bP + c."""

import unicodedata

import numpy as np

from ucverify.case import Floats
from ucverify.errors import InputError

_LETTERS = (("a", "b", "c"), ("alpha", "beta", "gamma"))
# At full output a real unit's quadratic cost is a fraction of its linear cost.
_PLAUSIBLE, _ABSURD = 3.0, 20.0


def fuel_keys(headers: dict[str, str]) -> tuple[str, str, str]:
    """The keys of the three terms in the style that the table uses. Some may be missing from it."""
    linear = next((key for key in ("linear", "marginal", "first") if key in headers), "linear")
    by_name = ("constant", linear, "second" if linear == "first" else "quadratic")
    return max((by_name, *_LETTERS), key=lambda keys: sum(key in headers for key in keys))


def order_terms(
    keys: tuple[str, str, str], headers: dict[str, str], values: dict[str, Floats], asked: str | None
) -> tuple[tuple[str, str, str], str | None]:
    """The keys of the constant, linear and quadratic terms, and a sentence if the headers alone do not say so."""
    first, linear, last = keys
    if last == "quadratic":
        if asked:
            raise InputError("--quadratic does not apply: the headers already name the quadratic term")
        return keys, None
    size = {key: _relative_size(values[key], values[linear], values["p_max"]) for key in (first, last)}
    absurd = [key for key in (first, last) if np.median(size[key]) > _ABSURD]
    # In a small unit of power any constant passes for a quadratic term, so the other must also pass for a constant.
    plausible = [
        key
        for key, other in ((first, last), (last, first))
        if (size[key] <= _PLAUSIBLE).all() and _could_be_constant(values[other], values[linear], values["p_max"])
    ]
    squared = [key for key in (first, last) if _is_per_mw_squared(headers[key])] or [last] * (last == "second")
    if asked:
        chosen, why = {"a": first, "c": last}[asked], "as asked"
    elif np.array_equal(values[first], values[last]):
        return keys, None
    elif len(squared) == 1 and squared[0] not in absurd:
        chosen, why = squared[0], "by its header"
    elif len(absurd) == len(plausible) == 1 and not squared:
        chosen, why = plausible[0], "by the sizes of the numbers"
    else:
        raise InputError(
            f"either {headers[first]!r} or {headers[last]!r} could be the quadratic term of the fuel cost; "
            "say --quadratic a or --quadratic c"
        )
    other = first if chosen == last else last
    return (other, linear, chosen), f"{headers[chosen]} is the quadratic term and {headers[other]} the constant, {why}"


def _relative_size(candidate: Floats, linear: Floats, p_max: Floats) -> Floats:
    """For each unit, its quadratic cost at full output over its linear cost, if `candidate` were the quadratic term."""
    return _ratios(np.where(candidate < 0, np.inf, candidate * p_max), np.abs(linear))


def _could_be_constant(candidate: Floats, linear: Floats, p_max: Floats) -> bool:
    return bool(np.median(_ratios(np.abs(candidate), np.abs(linear) * p_max)) <= _ABSURD)


def _ratios(above: Floats, below: Floats) -> Floats:
    """Without the units that have no coefficients. Nothing over nothing is 0."""
    with np.errstate(divide="ignore", invalid="ignore"):
        ratios = np.where(above == 0, 0.0, above / below)
    return ratios[~np.isnan(ratios)]


def _is_per_mw_squared(header: str) -> bool:
    bare = "".join(letter for letter in unicodedata.normalize("NFKC", header).lower() if letter.isalnum())
    return "mw2" in bare or "mwh2" in bare
