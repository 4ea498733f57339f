"""A worker process seen from outside: give it a task, and get a trial back whatever the method does.

Workers are plain subprocesses. Unlike `multiprocessing`, that never imports the caller's script again.
"""

import json
import os
import pickle
import queue
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import IO, Any, NamedTuple

from ucverify.errors import InputError
from ucverify.experiments.execution.runners import ending
from ucverify.experiments.trials.methods import Method
from ucverify.experiments.trials.trial import Task, Trial

_START = (
    "import json, sys; sys.path[:] = json.loads(sys.argv.pop()); "
    "from ucverify.experiments.execution.worker import serve; serve(sys.argv.pop())"
)
_ONE_THREAD = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")
_SETUP_SECONDS = 600.0  # for importing a method, or one compilation
_OUTPUT_KEPT = 2000


class Home(NamedTuple):
    """The caller's working folder and import path, where its methods are found."""

    folder: str
    path: tuple[str, ...]


def here() -> Home:
    return Home(str(Path.cwd()), tuple(str(Path(entry).absolute()) for entry in sys.path))


class _Process:
    """One worker, and the threads that keep its pipes empty."""

    def __init__(self, home: Home) -> None:
        self.answers: queue.SimpleQueue[tuple[str, Any]] = queue.SimpleQueue()
        self.output = b""
        self._scratch = tempfile.mkdtemp(prefix="ucverify-")
        path = json.dumps(list(dict.fromkeys(here().path + home.path)))  # a Dask worker's own packages come first
        pipe = subprocess.PIPE
        self.child = subprocess.Popen(
            [sys.executable, "-P", "-u", "-c", _START, self._scratch, path],
            stdin=pipe,
            stdout=pipe,
            stderr=pipe,
            cwd=home.folder if Path(home.folder).is_dir() else None,
            env={**dict.fromkeys(_ONE_THREAD, "1"), **os.environ, "PYTHONHASHSEED": "0", "TMPDIR": self._scratch},
            start_new_session=True,  # Ctrl-C is the parent's to handle, and one signal ends all that a trial started
        )
        threading.Thread(target=self._read_answers, args=(self.child.stdout,), daemon=True).start()
        self._logger = threading.Thread(target=self._read_output, args=(self.child.stderr,), daemon=True)
        self._logger.start()

    def send(self, request: Task | Method) -> None:
        assert self.child.stdin
        self.output = b""
        with suppress(OSError, ValueError):  # a dead worker shows when its answer is awaited
            self.child.stdin.write(pickle.dumps(request))
            self.child.stdin.flush()

    def receive(self, seconds: float) -> tuple[str, Any]:
        """The next answer, or ("late", None), or ("died", exit code)."""
        deadline = time.monotonic() + seconds
        while True:
            gone = self.child.poll() is not None
            with suppress(queue.Empty):
                return self.answers.get(timeout=0.1)
            if gone:
                return "died", self.child.returncode
            if time.monotonic() > deadline:
                return "late", None

    def last_words(self) -> str:
        lines = self.output.decode(errors="replace").strip().splitlines()
        return f"; its last output: {lines[-1][-300:]}" if lines else ""

    def kill(self) -> None:
        with suppress(OSError):
            if sys.platform == "win32":
                subprocess.run(["taskkill", "/F", "/T", "/PID", str(self.child.pid)], capture_output=True, check=False)
            else:
                os.killpg(self.child.pid, signal.SIGKILL)
        self.child.wait()
        with suppress(OSError):
            assert self.child.stdin
            self.child.stdin.close()
        self._logger.join(1)
        shutil.rmtree(self._scratch, ignore_errors=True)

    def _read_answers(self, pipe: IO[bytes]) -> None:
        with pipe, suppress(EOFError, pickle.UnpicklingError):
            while True:
                self.answers.put(pickle.load(pipe))

    def _read_output(self, pipe: IO[bytes]) -> None:
        with pipe:
            while chunk := os.read(pipe.fileno(), 1 << 16):
                self.output = (self.output + chunk)[-_OUTPUT_KEPT:]


class Sandbox:
    """Runs tasks one at a time. The worker is kept between them, and replaced when it dies or hangs."""

    def __init__(self, home: Home | None = None) -> None:
        self._home = home or here()
        self._process: _Process | None = None
        self._tenant: str | None = None
        self._closed = False
        self._lock = threading.Lock()

    def load(self, method: Method) -> Method:
        """The method with the hashes of its source and its imports. A method that cannot be loaded is bad input."""
        process = self._send(method, method)
        kind, value = process.receive(_SETUP_SECONDS)
        if kind == "loaded":
            loaded: Method = value
            return loaded
        self._retire()
        cause = (
            value if kind == "refused" else f"it {'hung' if kind == 'late' else ending(value)}{process.last_words()}"
        )
        raise InputError(f"method {method.name!r} cannot be loaded: {cause}")

    def run(self, task: Task) -> Trial:
        """The trial, not yet judged."""
        process = self._send(task, task.method)
        patience = task.settings.patience(task.method)
        began = time.monotonic()
        kind, value = process.receive(_SETUP_SECONDS)
        while kind in ("paused", "running"):
            began = time.monotonic() - value
            kind, value = process.receive(patience - value if kind == "running" else _SETUP_SECONDS)
        if kind == "done":
            trial: Trial = value
            if trial.cause and task.method.kind == "program":
                self._retire()  # which also waits for the last of its output
                return replace(trial, cause=trial.cause + process.last_words())
            return trial
        seconds = time.monotonic() - began
        self._retire()
        if kind == "refused":
            return task.trial(cause=f"cannot be loaded: {value}")
        if kind == "late":
            cause = f"still running after {seconds:.1f} s, so it was stopped"
            return task.trial("timeout", seconds=seconds, cause=cause + process.last_words())
        return task.trial(seconds=seconds, cause=f"its process {ending(value)}{process.last_words()}")

    def close(self) -> None:
        """May be called from another thread, to cut a trial short."""
        self._closed = True
        self._retire()

    def _send(self, request: Task | Method, method: Method) -> _Process:
        # Two versions of a solver may import modules of one name, so users' methods never share a process.
        tenant = None if method.is_ours else method.name
        if self._process is not None and (tenant != self._tenant or self._process.child.poll() is not None):
            self._retire()
        with self._lock:
            if self._closed:
                raise RuntimeError("the sandbox is closed")
            process = self._process = self._process or _Process(self._home)
            self._tenant = tenant
        process.send(request)
        return process

    def _retire(self) -> None:
        with self._lock:
            process, self._process = self._process, None
            if process is not None:
                process.kill()
