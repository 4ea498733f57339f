"""Find a method by name, and give it its parameters."""

from collections.abc import Callable, Mapping
from dataclasses import asdict
from importlib import import_module
from typing import Any, NamedTuple

from ucverify.errors import InputError, near_miss
from ucverify.heuristics import METHODS
from ucverify.heuristics.framework.parameters import read_parameters

_MOST_BITS = 400_000_000  # in a population; a bit takes up to about 16 bytes


class Method(NamedTuple):
    search: Callable[[Any], None]
    parameters: dict[str, Any]  # all of them, defaults included
    iterations: int  # when the user sets no limit


def load_method(name: str, parameters: Mapping[str, object] | None = None, population: int | None = None) -> Method:
    """A method ready to run. Raises `InputError` for a wrong name or value, and compiles nothing."""
    if not isinstance(name, str) or name not in METHODS:
        hint = near_miss(str(name), METHODS) or f"; there are {', '.join(METHODS)}"
        raise InputError(f"method: there is no {name!r}{hint}")
    module = import_module(METHODS[name])
    chosen = read_parameters(module.Parameters, with_population(parameters, population), name)
    return Method(lambda run: module.search(run, chosen), asdict(chosen), module.ITERATIONS)


def with_population(parameters: Mapping[str, object] | None, population: int | None) -> dict[str, object]:
    if not isinstance(parameters, Mapping | None):
        raise InputError(f"parameters: must map names to values, not {parameters!r}")
    given = dict(parameters or {})
    if population is not None:
        if "population" in given:
            raise InputError("population: is given twice, by itself and among the parameters")
        given["population"] = population
    return given


def refuse_oversize(population: int, size: int) -> None:
    """Refuse a population that would take many gigabytes, before it does."""
    most = _MOST_BITS // max(size, 100)
    if population > most:
        raise InputError(f"population: {population:,} points of {size:,} variables are too many; the most is {most:,}")
