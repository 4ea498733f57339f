"""Numba decorators whose cache never serves stale code, and a way to notice that compilation is going on."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from threading import get_ident
from typing import Any, TypeVar, cast

from numba import njit
from numba.core import event
from numba.core.caching import FunctionCache

from ucverify.heuristics.kernel.cache_key import Module, source_hash

F = TypeVar("F", bound=Callable[..., Any])

_SUMS = {"reassoc", "nsz", "nnan", "contract"}  # what LLVM needs to vectorise a sum or a clip


def lean_kernel(function: F) -> F:
    """An entry point, cached on disk. It makes no arrays and counts no references, so it compiles and runs faster."""
    return _cached(function, _nrt=False)


def step(function: F) -> F:
    """A function that only compiled code calls, and that makes no arrays."""
    return _inner(function)


def inline(function: F) -> F:
    """A small `step` that is copied into its callers."""
    return _inner(function, forceinline=True)


def vectorised(function: F) -> F:
    """A `step` over finite numbers whose sums may be taken in any order."""
    return _inner(function, fastmath=_SUMS)


def _inner(function: F, **options: object) -> F:
    bare = njit(_nrt=False, no_cpython_wrapper=True, no_cfunc_wrapper=True, error_model="numpy", **options)
    return cast(F, bare(function))


def _cached(function: F, **options: object) -> F:
    options |= {"error_model": "numpy", "no_cfunc_wrapper": True}
    kernel = njit(**options)(function)
    with suppress(OSError, RuntimeError):  # no source to hash, or no folder to write to: compile in each process
        # Numba names the cache file after the function. With the hash in that name, any edit is a cache miss.
        module = Module(function.__module__, Path(function.__code__.co_filename))
        function.__qualname__ += "_" + source_hash(module)
        kernel._cache = _OptionalCache(function)  # what cache=True does, with Numba's own class
    return cast(F, kernel)


class _OptionalCache(FunctionCache):  # type: ignore[misc]
    """A full disk costs the next run a compilation. With Numba's own cache it would end this run."""

    def save_overload(self, signature: object, compiled: object) -> None:
        try:
            super().save_overload(signature, compiled)
        except OSError:
            with suppress(OSError):
                self.flush()  # the index is written first, and must not point to a file that an older Numba left


@contextmanager
def watch_compiler(compiling: Callable[[], None], waited: Callable[[float], None]) -> Iterator[None]:
    """Call `compiling()` when Numba starts to compile, and `waited(seconds)` once a kernel is compiled or loaded."""
    with (
        event.install_listener("numba:compile", _Outermost(compiling, lambda seconds: None)),
        event.install_listener("numba:compiler_lock", _Outermost(lambda: None, waited)),
    ):
        yield


class _Outermost(event.Listener):  # type: ignore[misc]
    """Reports the events of the thread that made it, without those nested in them."""

    def __init__(self, began: Callable[[], None], ended: Callable[[float], None]) -> None:
        self._began, self._ended, self._thread = began, ended, get_ident()
        self._starts: list[float] = []

    def on_start(self, _: object) -> None:
        if get_ident() == self._thread:
            self._starts.append(time.perf_counter())
            if len(self._starts) == 1:
                self._began()

    def on_end(self, _: object) -> None:
        if get_ident() == self._thread and self._starts:
            start = self._starts.pop()
            if not self._starts:
                self._ended(time.perf_counter() - start)
