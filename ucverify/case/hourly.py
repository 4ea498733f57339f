"""Data that may vary in time: one number for all steps, or a number for each."""

from collections.abc import Callable, Sequence
from typing import TypeAlias

import numpy as np

import ucverify.case.values as values
from ucverify.case.values import Floats, set_field
from ucverify.errors import InputError

Hourly: TypeAlias = float | tuple[float, ...]

Check = Callable[[object, str], float]


def each_step(value: Hourly | bool | tuple[bool, ...] | None, steps: int, absent: float = np.inf) -> Floats:
    """A value for each step."""
    return np.full(steps, absent if value is None else value, dtype=float)


def table_of(parts: Sequence[object], key: str, steps: int, absent: float = np.inf) -> Floats:
    """One field of several parts of a case, as parts by steps."""
    table = np.empty((len(parts), steps))
    for row, part in zip(table, parts, strict=True):
        value = getattr(part, key)
        row[:] = absent if value is None else value
    return table


def settle(part: object, at: str, check: Check, *keys: str, optional: bool = False) -> None:
    """Check these fields of a frozen part, and store them in their plain form."""
    for key in keys:
        value = getattr(part, key)
        if values.is_series(value):
            set_field(part, key, _checked(tuple(value), check, at + key))
        elif value is not None or not optional:
            set_field(part, key, check(value, at + key))


def _checked(series: tuple[object, ...], check: Check, place: str) -> tuple[float, ...]:
    """A network has very many numbers, so the hour is worked out only for one that fails."""
    try:
        return tuple([check(entry, place) for entry in series])
    except InputError:
        return tuple(check(entry, f"{place}, hour {hour}") for hour, entry in enumerate(series, 1))


def require_order(part: object, at: str, low: str, high: str) -> None:
    """Series of different lengths are left to the case, which knows the right one."""
    least, most = (np.atleast_1d(getattr(part, key)) for key in (low, high))
    if least.size != most.size and 1 not in (least.size, most.size):
        return
    least, most = np.broadcast_arrays(least, most)
    if (least > most).any():
        t = int((least > most).argmax())
        when = f", hour {t + 1}" if least.size > 1 else ""
        raise InputError(f"{at}{low}{when}: {least[t]:g} is above {high}, {most[t]:g}")


def signed(value: object, place: str) -> float:
    return values.number(value, place, signed=True)


def positive(value: object, place: str) -> float:
    plain = values.number(value, place)
    if plain == 0:
        raise InputError(f"{place}: must be more than 0")
    return plain


def signed_money(value: object, place: str) -> float:
    return values.money(value, place, signed=True)


def flag(value: object, place: str) -> bool:
    if values.is_series(value) or value not in (True, False):
        raise InputError(f"{place}: must be true or false, not {value!r}")
    return bool(value)
