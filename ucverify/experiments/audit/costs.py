"""A published cost, with the digits to which it was printed."""

import re
from dataclasses import dataclass
from decimal import Decimal

from ucverify.case import Case
from ucverify.errors import InputError
from ucverify.formats.grid.words import label, word_of

CostLike = str | float | Decimal

_LONGEST_COST = 60  # characters
_WITH_DECIMAL_POINT = re.compile(r"[-+]?(\d+|[1-9]\d{0,2}(,\d{3})+)(\.\d*)?([eE][-+]?\d{1,2})?")
_WITH_DECIMAL_COMMA = re.compile(r"[-+]?(\d+|[1-9]\d{0,2}(\.\d{3})+)(,\d+)?")
_OTHER_THOUSANDS_MARKS = re.compile(r"(?<=\d)[\s'_](?=\d{3})")


@dataclass(frozen=True)
class PublishedCost:
    """`label` says whose it is, or where it is printed."""

    case: Case
    label: str
    cost: Decimal


def parse_cost(value: CostLike) -> Decimal:
    """From 563,937.68, $563938 or 563 937,68. A float such as 563938.0 has no decimals."""
    text = as_printed(value)
    bare = _OTHER_THOUSANDS_MARKS.sub("", text.strip().strip("$").strip())
    if len(bare) <= _LONGEST_COST:
        if _WITH_DECIMAL_POINT.fullmatch(bare):
            return Decimal(bare.replace(",", ""))
        if _WITH_DECIMAL_COMMA.fullmatch(bare):
            return Decimal(bare.replace(".", "").replace(",", "."))
    raise InputError(f"cost: {text[:_LONGEST_COST]!r} is not an amount such as 563,937.68")


def as_printed(value: object) -> str:
    """A number is written out: as 7e+16 it would be good to one digit only."""
    if isinstance(value, str):
        return value
    word = word_of(value)
    if isinstance(word, float) and word.is_integer():
        return f"{Decimal(label(word)):f}"
    return label(word)
