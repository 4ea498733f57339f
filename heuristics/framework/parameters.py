"""A method's parameters: a frozen dataclass of numbers, each with its range, filled from users' names and values."""

from collections.abc import Mapping
from dataclasses import Field, field, fields
from math import inf, isfinite
from typing import Any, ClassVar, Protocol, TypeVar, get_args

from ucverify.errors import InputError
from ucverify.wording import near_miss


class _Dataclass(Protocol):
    __dataclass_fields__: ClassVar[dict[str, Field[Any]]]


Number = TypeVar("Number", int, float)
ParameterSet = TypeVar("ParameterSet", bound=_Dataclass)


def parameter(default: float | None, least: float = 0, most: float = inf) -> Any:
    """A dataclass field, typed `int` or `float`, whose value must lie in [least, most]."""
    return field(default=default, metadata={"least": least, "most": most})


def read_parameters(kind: type[ParameterSet], given: Mapping[str, object], method: str) -> ParameterSet:
    """Fill in a method's parameters.

    Args:
        kind: A dataclass whose fields were made by `parameter`.
        given: Values by name. They may be text, as a command line gives them.
        method: Its name, for messages.

    Raises:
        InputError: For an unknown name, or a value out of range.
    """
    known = {entry.name: entry for entry in fields(kind)}
    values: dict[str, float] = {}
    for name, value in given.items():
        if name not in known:
            hint = near_miss(str(name), known) or f"; it has {', '.join(known)}"
            raise InputError(f"{method} has no parameter {name!r}{hint}")
        entry = known[name]
        if value is None and entry.default is None:
            continue
        is_whole = int in (entry.type, *get_args(entry.type))
        values[name] = require_number(f"{method}, {name}", value, int if is_whole else float, **entry.metadata)
    return kind(**values)


def require_number(name: str, value: Any, kind: type[Number], least: float, most: float = inf) -> Number:
    """`value` as a finite number of that kind within [least, most], or an `InputError` that begins with `name`."""
    try:
        # A large whole number would lose digits as a float.
        number = value if kind is int and type(value) is int else float(value)
        in_range = least <= number <= most and isfinite(number)
        if in_range and kind(number) == number and not isinstance(value, bool):
            return kind(number)
    except (TypeError, ValueError, OverflowError):
        pass
    noun = "whole number" if kind is int else "number"
    span = f"from {least:g} to {most:g}" if most < inf else f"of at least {least:g}"
    raise InputError(f"{name}: must be a {noun} {span}, not {value!r}")
