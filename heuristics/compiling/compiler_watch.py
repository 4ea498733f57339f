"""Notice when Numba compiles or loads a kernel, so that a run can say so and stop its clock, or do without."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from threading import get_ident

from numba.core import event


class NotCompiledError(Exception):
    """A kernel that was called under `without_compiling` is not in Numba's cache."""


@contextmanager
def without_compiling() -> Iterator[None]:
    """Let this thread load kernels from Numba's cache, but raise `NotCompiledError` in place of compiling one."""

    def refuse() -> None:
        raise NotCompiledError

    with event.install_listener("numba:compile", _Outermost(began=refuse, ended=lambda seconds: None)):
        yield


@contextmanager
def watch_compiler(compiling: Callable[[], None], waited: Callable[[float], None]) -> Iterator[None]:
    """Call `compiling()` when Numba starts to compile, and `waited(seconds)` once a kernel is compiled or loaded."""
    with (
        event.install_listener("numba:compile", _Outermost(began=compiling, ended=lambda seconds: None)),
        event.install_listener("numba:compiler_lock", _Outermost(began=lambda: None, ended=waited)),
    ):
        yield


class _Outermost(event.Listener):  # type: ignore[misc]
    """Reports the events of the thread that made it, without those nested in them."""

    def __init__(self, began: Callable[[], None], ended: Callable[[float], None]) -> None:
        self._began = began
        self._ended = ended
        self._thread = get_ident()
        self._starts: list[float] = []

    def on_start(self, _: object) -> None:
        if get_ident() != self._thread:
            return
        self._starts.append(time.perf_counter())
        if len(self._starts) == 1:
            self._began()

    def on_end(self, _: object) -> None:
        if get_ident() != self._thread or not self._starts:
            return
        start = self._starts.pop()
        if not self._starts:
            self._ended(time.perf_counter() - start)
