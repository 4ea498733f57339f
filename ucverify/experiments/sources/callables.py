"""The source behind a function of a script or notebook, which has no file of its own to hash."""

import inspect
import textwrap
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path
from types import CodeType, FunctionType

from ucverify.experiments.sources.hashing import Hashes, hashes_of_files, hashes_of_sources
from ucverify.experiments.sources.imports import imported_by, with_imports
from ucverify.experiments.sources.modules import is_local


def hashes_of_callable(solver: object) -> Hashes:
    """Of its functions, those beside them that they use, and what they and their script import."""
    sources = defaultdict(list)
    files: set[Path] = set()
    for function in _functions_of(solver):
        with suppress(OSError, TypeError):
            source = textwrap.dedent(inspect.getsource(function)).encode(errors="replace")
            sources[f"{function.__name__}()"].append(source)
            files |= with_imports(imported_by(source, Path.cwd()))
        script = Path(function.__code__.co_filename)
        if is_local(script):
            # The rest of the script, which runs the benchmark and draws it, may change.
            files |= with_imports([script]) - {script.resolve()}
    return hashes_of_sources(sources) | hashes_of_files(files)


def _functions_of(solver: object) -> list[FunctionType]:
    """The functions behind a callable, and those of the same script or notebook that they use."""
    found: list[FunctionType] = []
    waiting = [solver]
    while waiting:
        item = waiting.pop()
        if isinstance(item, partial):
            waiting.append(item.func)
            waiting += filter(callable, (*item.args, *item.keywords.values()))
        elif not isinstance(item, FunctionType):
            waiting += _methods_of(item)
        elif item not in found:
            found.append(item)
            waiting += _neighbours_of(item)
    return found


def _methods_of(item: object) -> list[FunctionType]:
    """Of a class, an instance or a bound method's owner; or what a decorator such as Numba's wraps."""
    wrapped = getattr(item, "__wrapped__", None)
    if isinstance(wrapped, FunctionType):
        return [wrapped]
    owner = item.__self__ if inspect.ismethod(item) else item
    owners_class = owner if isinstance(owner, type) else type(owner)
    return [value for value in vars(owners_class).values() if isinstance(value, FunctionType)]


def _neighbours_of(function: FunctionType) -> Iterator[object]:
    """What a function refers to in its own module."""
    for value in (*_globals_used(function), *_closure_of(function)):
        if getattr(value, "__module__", None) == function.__module__:
            yield value


def _globals_used(function: FunctionType) -> Iterator[object]:
    waiting = [function.__code__]
    while waiting:
        code = waiting.pop()
        waiting += [nested for nested in code.co_consts if isinstance(nested, CodeType)]
        for name in code.co_names:
            if name in function.__globals__:
                yield function.__globals__[name]


def _closure_of(function: FunctionType) -> Iterator[object]:
    for cell in function.__closure__ or ():
        with suppress(ValueError):  # not yet filled
            yield cell.cell_contents
