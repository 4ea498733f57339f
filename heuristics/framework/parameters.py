"""A method's parameters: a frozen dataclass of numbers, each with its range, filled from users' names and values."""

from collections.abc import Mapping
from dataclasses import field, fields
from math import inf, isfinite
from typing import Any, TypeVar, get_args

from ucverify.errors import InputError, near_miss

Number = TypeVar("Number", int, float)


def parameter(default: float | None, least: float = 0, most: float = inf) -> Any:
    """A dataclass field, typed `int` or `float`, whose value must lie in [least, most]."""
    return field(default=default, metadata={"least": least, "most": most})


def read_parameters(kind: Any, given: Mapping[str, object], method: str) -> Any:
    """An instance of the dataclass `kind`. Values may be text, as a command line gives them."""
    known = {entry.name: entry for entry in fields(kind)}
    values: dict[str, float] = {}
    for name, value in given.items():
        if name not in known:
            hint = near_miss(str(name), known) or f"; it has {', '.join(known)}"
            raise InputError(f"{method} has no parameter {name!r}{hint}")
        entry = known[name]
        if value is not None or entry.default is not None:
            whole = int in (entry.type, *get_args(entry.type))
            values[name] = require(f"{method}, {name}", value, int if whole else float, **entry.metadata)
    return kind(**values)


def require(name: str, value: Any, kind: type[Number], least: float = -inf, most: float = inf) -> Number:
    """`value` as a finite number of that kind within the range, or an `InputError`."""
    try:
        number = value if type(value) is int and kind is int else float(value)
        valid = not isinstance(value, bool) and least <= number <= most and isfinite(number) and kind(number) == number
    except (TypeError, ValueError, OverflowError):
        valid = False
    if not valid:
        span = f"from {least:g} to {most:g}" if most < inf else f"of at least {least:g}"
        raise InputError(f"{name}: must be a {'whole ' * (kind is int)}number {span}, not {value!r}")
    return kind(number)
