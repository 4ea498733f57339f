"""The fields that `--field` can give, by the keys that their headers have."""

import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Literal

from ucverify.errors import InputError
from ucverify.formats.cases.expressions import Expression
from ucverify.formats.grid.headers import field_of
from ucverify.formats.io.files import located
from ucverify.formats.io.options import CASE_KEYWORDS
from ucverify.wording import near_miss

Dimension = Literal["power", "hours", "money"]

RAMPS = ("ramp_up", "ramp_down")
LIMITS = ("startup_limit", "shutdown_limit")
FUEL_TERMS = ("constant", "linear", "quadratic")
HOT_AND_COLD = ("hot_cost", "cold_cost", "cold_hours")
COOLING_TERMS = ("start_fixed", "start_cooling", "time_constant")
LUMP_SUMS = ("constant", "start_cost", "hot_cost", "cold_cost", "start_fixed", "start_cooling", "stop_cost")
OPTIONAL_FIELDS = ("stop_cost", "must_run", "initial_power", *RAMPS, *LIMITS)
SERIES = ("demand", "reserve", "reserve_down")

_FIELDS_BY_DIMENSION: dict[Dimension, tuple[str, ...]] = {
    "power": ("p_min", "p_max", "initial_power", "ramp", *RAMPS, *LIMITS, *SERIES, "mw"),
    "hours": ("min_up", "min_down", "initial_hours", "cold_hours", "time_constant", "startafter"),
    "money": (*LUMP_SUMS, "linear", "marginal", "quadratic", "cost", "startcost"),
}
_DIMENSIONS = {key: dimension for dimension, keys in _FIELDS_BY_DIMENSION.items() for key in keys}
_SAME_AS = {"marginal": "linear", "first": "linear", "second": "quadratic"}
_STEP_NAMES = {"startafter": "start_after", "startcost": "start_cost"}
_NOT_ALONE = ("mw", "cost", "marginal", *_STEP_NAMES)
_NAMES = ("name", "must_run", *(key for key in _DIMENSIONS if key not in _NOT_ALONE))


def dimension_of(key: str) -> Dimension | None:
    return _DIMENSIONS.get(key.partition(" ")[0])


def field_name(key: str) -> str:
    """As the user writes it: `start_cost_2` for the key "startcost 2"."""
    stem, _, number = key.partition(" ")
    return f"{_STEP_NAMES.get(stem, stem)}_{number}" if number else key


def field_key(name: str) -> str | None:
    """The key for a field's name, or for another of its spellings."""
    key = name if name in _NAMES else field_of(name)
    return None if key is None or key in ("hour", "reserve_fraction") else plain_key(key)


def plain_key(key: str) -> str:
    """The field for a key that says more: a marginal cost is a linear term."""
    return _SAME_AS.get(key, key)


def parse_fields(given: Mapping[str, object] | Iterable[str] | None) -> dict[str, Expression]:
    """By key. `ramp` gives each of the two ramps that is not given itself."""
    fields: dict[str, Expression] = {}
    for name, text in _names_and_texts(given):
        key = field_key(name)
        if key is None:
            advice = near_miss(name, _NAMES) or f"; the fields are {', '.join(_NAMES)}"
            raise InputError(f"{CASE_KEYWORDS.name('fields')}: there is no field {name[:60]!r}{advice}")
        with in_field(key):
            if key in fields:
                raise InputError("is given twice")
            fields[key] = Expression.parse(text)
    if both_ways := fields.pop("ramp", None):
        return dict.fromkeys(RAMPS, both_ways) | fields
    return fields


@contextmanager
def in_field(key: str) -> Iterator[None]:
    """Put the option and the field in front of the message of an InputError."""
    with located(f"{CASE_KEYWORDS.name('fields')} {field_name(key)}"):
        yield


def _names_and_texts(given: Mapping[str, object] | Iterable[str] | None) -> Iterator[tuple[str, str]]:
    if isinstance(given, Mapping):
        yield from ((str(name), str(value)) for name, value in given.items())
    elif given is not None:
        for item in given if isinstance(given, Iterable) and not isinstance(given, str) else [given]:
            match = re.fullmatch(r"([^=]+)=(.*)", str(item), re.DOTALL)
            if match is None:
                example = "such as min_up=[UT] or initial_hours=-24"
                raise InputError(
                    f"{CASE_KEYWORDS.name('fields')}: {str(item)[:60]!r} is not NAME=EXPRESSION, {example}"
                )
            yield match[1].strip(), match[2]
