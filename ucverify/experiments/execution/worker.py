"""The process in which trials run. It takes pickled requests on standard input and answers on standard output.

Answers: ("loaded", the method with its hashes) or ("refused", cause); then, for a task, ("running", seconds used) and
("paused", seconds used) in turn, and ("done", trial).
"""

import faulthandler
import os
import pickle
import platform
import queue
import shutil
import signal
import sys
import threading
import time
import traceback
from contextlib import suppress
from dataclasses import replace
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import IO, Any

from ucverify.errors import InputError, NoAnswerError
from ucverify.experiments.execution import runners
from ucverify.experiments.trials.methods import Method
from ucverify.experiments.trials.trial import Task, Trial

LOADING = "UCVERIFY_LOADING_METHOD"
"""Set in the environment while the user's module is imported."""


class _Clock:
    """A trial's time, without Numba's compiling. Each change goes to the parent, which enforces the limit."""

    def __init__(self, answers: IO[bytes]) -> None:
        self._answers = answers
        self._lock = threading.RLock()
        self._pid = os.getpid()
        self._patience: float | None = None
        self._used = self._since = 0.0
        self._compiling = 0

    def send(self, *message: object) -> None:
        with self._lock:
            self._answers.write(pickle.dumps(message))
            self._answers.flush()

    def start(self, patience: float) -> None:
        self._patience, self._used = patience, 0.0
        self._run()

    def stop(self) -> float:
        faulthandler.cancel_dump_traceback_later()
        self._patience = None
        return self._used + time.perf_counter() - self._since

    def notify(self, event: Any) -> None:
        """Numba took or released its compiler lock, which nests."""
        if self._patience is None or os.getpid() != self._pid:
            return
        with self._lock:
            self._compiling += 1 if event.is_start else -1
            if event.is_start and self._compiling == 1:
                faulthandler.cancel_dump_traceback_later()
                self._used += time.perf_counter() - self._since
                self.send("paused", self._used)
            elif self._compiling == 0:
                self._run()

    def leave_out_compiling(self) -> None:
        from numba.core import event

        methods = {"on_start": staticmethod(self.notify), "on_end": staticmethod(self.notify)}
        event.register("numba:compiler_lock", type("Pause", (event.Listener,), methods)())

    def _run(self) -> None:
        self.send("running", self._used)
        # If the parent is gone and the trial hangs in compiled code, only this watchdog can still end it.
        left = max((self._patience or 0.0) - self._used, 0.0)
        faulthandler.dump_traceback_later(min(left + 30, 1e8), exit=True, file=2)
        self._since = time.perf_counter()


def serve(scratch: str) -> None:
    requests, clock = os.fdopen(os.dup(0), "rb"), _Clock(os.fdopen(os.dup(1), "wb"))
    # Whatever the user's code reads or prints, it must not meet the messages.
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    inbox: queue.SimpleQueue[Method | Task] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(requests, inbox, scratch), daemon=True).start()
    loaded: dict[str, runners.Loaded] = {}
    listening = False
    while True:
        request = inbox.get()
        method = request.method if isinstance(request, Task) else request
        try:
            if method.name not in loaded:
                os.environ[LOADING] = "1"
                loaded[method.name] = runners.load(method)
                del os.environ[LOADING]
        except BaseException as error:
            clock.send("refused", _cause(error))
            continue
        ready = loaded[method.name]
        if isinstance(request, Method):
            clock.send("loaded", replace(method, digest=ready.digest, imports=runners.imports_of(method, ready)))
            continue
        if not listening and method.kind not in ("milp", "program"):
            clock.leave_out_compiling()
            listening = True
        clock.send("done", _attempt(request, ready.run, ready.digest, clock))


def _listen(requests: IO[bytes], inbox: "queue.SimpleQueue[Method | Task]", scratch: str) -> None:
    """When the parent goes, however it goes, so do this process and its children."""
    try:
        with suppress(EOFError):
            while True:
                inbox.put(pickle.load(requests))
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
        if sys.platform != "win32":
            os.killpg(os.getpid(), signal.SIGKILL)
        os._exit(1)


def _attempt(task: Task, run: runners.Runner, digest: str, clock: _Clock) -> Trial:
    home = Path.cwd()
    clock.start(task.settings.patience(task.method))
    try:
        facts = run(task)
    except BaseException as error:  # sys.exit too
        facts = {"cause": _cause(error)}
    seconds = clock.stop()
    os.chdir(home)
    return task.trial(seconds=seconds, versions=_versions() | ({"source": digest} if digest else {}), **facts)


def _cause(error: BaseException) -> str:
    if isinstance(error, InputError | NoAnswerError | ChildProcessError):
        return str(error)
    what = f"called sys.exit({error.code!r})" if isinstance(error, SystemExit) else f"{type(error).__name__}: {error}"
    frames = traceback.extract_tb(error.__traceback__)
    # The last line of the user's own code says more than a line deep inside a library.
    libraries = ("<frozen", str(Path(__file__).parents[2]), sys.prefix, sys.base_prefix)
    own = [frame for frame in frames if not frame.filename.startswith(libraries)]
    return what[:500] + (f" ({Path(own[-1].filename).name}, line {own[-1].lineno})" if own else "")


@cache
def _versions() -> dict[str, str]:
    versions = {"python": platform.python_version()}
    for package in ("ucverify", "numpy", "numba", "pyomo", "highspy"):
        with suppress(metadata.PackageNotFoundError):
            versions[package] = metadata.version(package)
    return versions
