"""Which spare column is most likely a field, and the question that proposes it."""

import re
from collections.abc import Mapping

import numpy as np

from ucverify.case import Floats
from ucverify.formats.cases.expressions import reference_to
from ucverify.formats.cases.fields import LIMITS, RAMPS, dimension_of, field_name
from ucverify.formats.cases.fleet.layouts import LARGEST_QUADRATIC, are_whole
from ucverify.formats.cases.fleet.table import Column
from ucverify.formats.cases.lookalikes import lookalikes
from ucverify.formats.cases.questions import Question
from ucverify.formats.cases.units.mapping import FieldMapping
from ucverify.formats.cases.units.measures import FACTOR, FUEL_PRICE, contradicts, conversion_for

HEADER = "HEADER"

_LEFT_TO_THE_USER = re.compile(rf"\* (?:{FUEL_PRICE}|{FACTOR})\b|^\[{HEADER}\]$")
_LONGEST_TIME = 10_000  # hours
_SMALLEST_PLANT = 20.0  # MW, beside which a limit below 1 is a share


def question(cause: str, expressions: Mapping[str, str]) -> Question:
    """With these guesses, by key."""
    is_open = any(map(_LEFT_TO_THE_USER.search, expressions.values()))
    return Question(cause, {field_name(key): text for key, text in expressions.items()}, is_open=is_open)


def alike(mapping: FieldMapping, likeness: str) -> list[Column]:
    """The spare columns of numbers whose headers remind of this. Those that remind of little else come first."""
    found = [column for column in mapping.spare if likeness in lookalikes(column.header) and column.given_numbers.size]
    return sorted(found, key=lambda column: (column.is_scalar, len(lookalikes(column.header))))


def likeliest(mapping: FieldMapping, key: str) -> Column | None:
    """By its header and its numbers."""
    return next((column for column in alike(mapping, key) if could_be(mapping, column, key)), None)


def could_be(mapping: FieldMapping, column: Column, key: str) -> bool:
    """Whether its numbers would do for the field."""
    values = column.rough_numbers
    given = column.given_numbers
    if contradicts(column.header, key):
        return False
    if given.size < len(values) / 2:
        return key in (*RAMPS, *LIMITS, "stop_cost") and bool(given.size)
    if conversion_for(column.header, key, given.max()):
        return bool((given >= 0).all())
    p_min = np.nan_to_num(mapping.rough_numbers("p_min"))
    p_max = np.nan_to_num(mapping.rough_numbers("p_max"), nan=np.inf)
    match key:
        case "p_max":
            return bool(given.any() and not (values < p_min).any())
        case "p_min":
            return bool((given >= 0).all() and not (values > p_max).any())
        case "initial_power":
            return bool(((values == 0) | ((p_min <= values) & (values <= p_max))).all())
        case "startup_limit" | "shutdown_limit":
            return bool(is_share(mapping, given) or not ((values < p_min) | (values > p_max)).any())
        case "must_run":
            return set(given.tolist()) <= {0, 1}
        case "quadratic":
            return bool((given >= 0).all() and given.max() < LARGEST_QUADRATIC)
        case "initial_hours":
            return bool(given.all() and are_whole(given) and abs(given).max() <= _LONGEST_TIME)
        case "ramp_down" | "linear" | "constant":
            return True
    return bool((given >= 0).all() and (dimension_of(key) != "hours" or given.max() <= _LONGEST_TIME))


def is_share(mapping: FieldMapping, values: Floats) -> bool:
    """Whether limits are so small beside the capacities that they are more likely shares of them."""
    p_max = mapping.rough_numbers("p_max")
    are_large = np.mean(p_max >= _SMALLEST_PLANT) > 0.5
    return bool(are_large and values.size and values.max() <= 1 and ((values > 0.05) & (values < 1)).any())


def in_our_measure(mapping: FieldMapping, column: Column, key: str) -> str:
    """An expression for the field from this column."""
    text = reference_to(column.header)
    given = column.given_numbers
    if key == "ramp_down" and is_negative(given):
        text = f"-{text}"
    if conversion := conversion_for(column.header, key, abs(given).max(initial=0)):
        return f"{text} {conversion.arithmetic.replace(FUEL_PRICE, fuel_price(mapping))}"
    if key in ("p_min", *RAMPS, *LIMITS) and is_share(mapping, given):
        return f"{text} * [p_max]"
    return text


def is_negative(values: Floats) -> bool:
    return bool(values.any() and (values <= 0).all())


def fuel_price(mapping: FieldMapping) -> str:
    """Its column, even if another expression has used it, or else a word for the user to replace."""
    found = (column for column in mapping.table.columns if column.given_numbers.size and column.key is None)
    prices = (column for column in found if "fuel_price" in lookalikes(column.header))
    return next((reference_to(column.header) for column in prices), FUEL_PRICE)
