"""A trial's time, without Numba's compiling."""

import faulthandler
import os
import threading
import time
from collections.abc import Callable

from ucverify.experiments.execution.messages import ClockPaused, ClockRuns

_WATCHDOG_DELAY = 30.0  # seconds after the moment at which the parent should have killed the trial
_STANDARD_ERROR = 2  # the descriptor, since a solver may replace `sys.stderr`


class TrialClock:
    """Runs in the worker. Each change is reported to the parent, which enforces the timeout."""

    def __init__(self, report: Callable[[ClockRuns | ClockPaused], None]) -> None:
        self._report = report
        self._lock = threading.RLock()
        self._pid = os.getpid()
        self._hears_numba = False
        self._in_trial = False
        self._timeout = 0.0
        self._seconds_used = 0.0
        self._running_since = 0.0
        self._compilations = 0  # under way: they nest

    def start(self, timeout: float) -> None:
        self._in_trial = True
        self._timeout = timeout
        self._seconds_used = 0.0
        self._run()

    def stop(self) -> float:
        """The seconds that count."""
        self._in_trial = False
        self._halt()
        return self._seconds_used

    def leave_out_compiling(self) -> None:
        """From now on, pause whenever Numba holds its compiler lock. This imports Numba."""
        if self._hears_numba:
            return
        from numba.core import event

        clock = self

        class CompilerListener(event.Listener):  # type: ignore[misc]
            def on_start(self, _: object) -> None:
                clock._compiling_begins()

            def on_end(self, _: object) -> None:
                clock._compiling_ends()

        event.register("numba:compiler_lock", CompilerListener())
        self._hears_numba = True

    def _compiling_begins(self) -> None:
        if not self._is_timing():
            return
        with self._lock:
            self._compilations += 1
            if self._compilations == 1:
                self._halt()
                self._report(ClockPaused(self._seconds_used))

    def _compiling_ends(self) -> None:
        if not self._is_timing():
            return
        with self._lock:
            self._compilations -= 1
            if self._compilations == 0:
                self._run()

    def _is_timing(self) -> bool:
        """A process that the solver forked has a copy of this clock, which must stay silent."""
        return self._in_trial and os.getpid() == self._pid

    def _run(self) -> None:
        self._report(ClockRuns(self._seconds_used))
        seconds_left = max(self._timeout - self._seconds_used, 0.0)
        _set_watchdog(seconds_left + _WATCHDOG_DELAY)
        self._running_since = time.perf_counter()

    def _halt(self) -> None:
        faulthandler.cancel_dump_traceback_later()
        self._seconds_used += time.perf_counter() - self._running_since


def _set_watchdog(seconds: float) -> None:
    """If the parent is gone and the trial hangs in compiled code, nothing else can end it."""
    if seconds < threading.TIMEOUT_MAX:  # only 49 days on Windows
        faulthandler.dump_traceback_later(seconds, exit=True, file=_STANDARD_ERROR)
