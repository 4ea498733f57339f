"""A column of equations such as `220+9.9P+0.002P^2`, as a column for each of their terms."""

import re
from collections.abc import Iterator

import numpy as np

from ucverify.formats.cases.fields import FUEL_TERMS
from ucverify.formats.cases.fleet.table import Column
from ucverify.formats.grid.grid import Grid

_TERM = re.compile(
    r"(?P<sign>^-?|[-+])(?=[.0-9p])"
    r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[-+]?[0-9]{1,2})?)?"
    r"(?:\*?(?P<output>p)(?P<squared>\^2|\*\*2|²)?)?"
)
_LONGEST = 100  # characters


def term_header(header: str, term: str) -> str:
    return f"{header}: {term}"


def equation_terms(column: Column) -> Iterator[Column]:
    """Nothing, unless each of its cells is a number or such an equation."""
    if not any(cells.is_text.any() for cells in column.pieces) or _coefficients(column.texts[0]) is None:
        return
    rows = [_coefficients(text) for text in column.texts]
    if None in rows:
        return
    terms = Grid.from_numbers(np.array(rows), column.pieces[0].grid.options).cells()
    for index, term in enumerate(FUEL_TERMS):
        yield Column(term_header(column.header, term), None, (terms[:, index],), (*column.headings, *column.pieces))


def _coefficients(text: str) -> list[float] | None:
    """Of the powers 0, 1 and 2."""
    text = re.sub(r" *([-+*^p]) *", r"\1", text.lower()) if len(text) <= _LONGEST else ""
    terms = list(_TERM.finditer(text))
    if not text or "".join(term[0] for term in terms) != text:
        return None
    found = [0.0] * len(FUEL_TERMS)
    for term in terms:
        power = bool(term["output"]) + bool(term["squared"])
        found[power] += float(term["sign"] + (term["number"] or "1"))
    return found
