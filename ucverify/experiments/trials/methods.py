"""What a trial runs: one of our methods, the user's function, or the user's program."""

import contextlib
import inspect
import math
import os
import shlex
import sys
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

import cloudpickle

from ucverify.case import Case
from ucverify.errors import InputError, near_miss
from ucverify.experiments.trials.local_code import digest_of, hashes_for_object
from ucverify.heuristics import METHODS

Solver = str | Callable[[Case, int], Any]
Solvers = Solver | Iterable[Solver] | Mapping[str, Solver]
Kind = Literal["heuristic", "milp", "function", "object", "program"]

MILP = "milp"


@dataclass(frozen=True)
class Method:
    """`name` labels the results. `spec` finds the method again, unless its kind is "object": a function in memory."""

    name: str
    spec: str
    kind: Kind
    target: tuple[str, ...] = ()
    """Our method's name, a function's module and name, or a program's arguments."""
    options: Mapping[str, float] = field(default_factory=dict)
    pickled: bytes = field(default=b"", repr=False)
    digest: str = ""
    """A hash of the user's source, so that one benchmark never mixes two versions of it."""
    imports: Mapping[str, str] | None = None
    """The same for each local module that it imports. None if they are not known."""

    @property
    def is_ours(self) -> bool:
        return self.kind in ("heuristic", "milp")


def parse_methods(given: Solvers) -> list[Method]:
    """One method, several, or a mapping from the names to show to the methods."""
    if isinstance(given, Mapping):
        methods = [parse_method(solver, str(name)) for name, solver in given.items()]
    else:
        methods = [parse_method(solver) for solver in ([given] if isinstance(given, str) or callable(given) else given)]
    names = [method.name for method in methods]
    if not names:
        raise InputError("methods: give at least one")
    for name in names:
        if names.count(name) > 1:
            raise InputError(f"methods: {name!r} is given twice")
    return methods


def parse_method(solver: Solver, name: str | None = None) -> Method:
    if callable(solver):
        return _from_object(solver, name)
    if not isinstance(solver, str):
        raise InputError(f"method: must be a name or a function, not {solver!r}")
    name = name or solver
    if solver.startswith("cmd:"):
        return Method(name, solver, "program", _arguments(solver))
    head, _, tail = solver.partition(":")
    if head in (*METHODS, MILP) and (not tail or "=" in tail):
        return Method(name, solver, "milp" if head == MILP else "heuristic", (head,), _options(solver, tail))
    module, _, function = solver.rpartition(":")
    if not module or not all(part.isidentifier() for part in function.split(".")):
        raise InputError(
            f"method {solver!r}: must be one of {', '.join((*METHODS, MILP))}, or file.py:function, "
            f"package.module:function or cmd:PROGRAM ARGS{near_miss(head, (*METHODS, MILP))}"
        )
    return Method(name, solver, "function", (module, function))


def _arguments(spec: str) -> tuple[str, ...]:
    """Split as a shell would, but expand nothing. Backslashes separate folders on Windows."""
    line = spec.removeprefix("cmd:")
    try:
        arguments = tuple(shlex.split(line.replace("\\", "\\\\") if os.name == "nt" else line))
    except ValueError as error:
        raise InputError(f"method {spec!r}: {str(error).lower()}") from None
    if not arguments:
        raise InputError(f"method {spec!r}: names no program")
    return arguments


def _options(spec: str, text: str) -> dict[str, float]:
    options: dict[str, float] = {}
    for item in filter(None, text.split(",")):
        key, _, value = (part.strip() for part in item.partition("="))
        try:
            number = float(value)
        except ValueError:
            number = math.nan
        if not math.isfinite(number) or key in options:
            raise InputError(f"method {spec!r}: each option is NAME=NUMBER, given once; {item!r} is not")
        options[key] = int(number) if number.is_integer() else number
    return options


def _from_object(function: Callable[..., Any], name: str | None) -> Method:
    module, path = getattr(function, "__module__", None) or "", getattr(function, "__qualname__", "")
    name = name or getattr(function, "__name__", type(function).__name__)
    package = module.partition(".")[0]
    importable = package not in ("", "__main__") and any(finder.find_spec(package, None) for finder in sys.meta_path)
    if importable and getattr(sys.modules.get(module), path, None) is function:
        return Method(name, f"{module}:{path}", "function", (module, path))
    home = None if importable else sys.modules.get(module)
    try:
        if home is not None:  # a worker cannot import this module, so the function's code has to travel
            cloudpickle.register_pickle_by_value(home)
        pickled = cloudpickle.dumps(function)
    except Exception as error:
        raise InputError(
            f"method {name!r}: cannot be sent to a worker ({error}); give it as file.py:function"
        ) from None
    finally:
        if home is not None:
            cloudpickle.unregister_pickle_by_value(home)
    source = ""
    with contextlib.suppress(OSError, TypeError):
        source = inspect.getsource(function)
    digest = digest_of(source.encode(errors="replace"))
    return Method(name, "", "object", pickled=pickled, digest=digest, imports=hashes_for_object(function))
