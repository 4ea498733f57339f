"""Run a function in a process of its own, and hear from it as it works.

HiGHS can overrun its time limit, swallow Ctrl-C, and hang a forked child. A fresh process that is simply killed has
none of these problems. It is a plain subprocess, so a user's script needs no `__main__` guard.
"""

import os
import pickle
import subprocess
import sys
import tempfile
from collections.abc import Callable
from contextlib import suppress
from queue import SimpleQueue
from threading import Thread
from typing import IO, Any

from ucverify.errors import InputError, NoAnswerError

Message = tuple[Any, ...]

_BOOT = (
    "import pickle, signal, sys; signal.signal(signal.SIGINT, signal.SIG_IGN);"
    "sys.path[:] = pickle.load(sys.stdin.buffer); from ucverify.bounding.workers import serve; serve()"
)


class Link:
    """The worker's end: `send` reaches the parent, and `inbox` holds what the parent sent."""

    def __init__(self, send: Callable[[Message], None]) -> None:
        self.send = send
        self.inbox: SimpleQueue[Message] = SimpleQueue()


class Worker:
    """Runs `task(link, *arguments)`. Its messages go to `events` as (worker, *message).

    The last one is ("done",) or ("failed", cause).
    """

    def __init__(self, events: "SimpleQueue[Message]", task: Callable[..., None], *arguments: Any) -> None:
        self._log = tempfile.TemporaryFile()  # noqa: SIM115 (closed in stop)
        # Idle BLAS threads would spin on the cores that the solver needs.
        environment = {**os.environ, "OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", _BOOT],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._log,
            env=environment,
        )
        self._outbox: SimpleQueue[object] = SimpleQueue()
        self._outbox.put(sys.path)
        self._outbox.put((task, arguments))
        self._threads = [
            Thread(target=self._talk, daemon=True),
            Thread(target=self._listen, args=[events], daemon=True),
        ]
        for thread in self._threads:
            thread.start()

    def send(self, message: Message) -> None:
        self._outbox.put(message)

    def stop(self) -> None:
        self._process.kill()
        self._process.wait()
        self._outbox.put(None)
        for thread in self._threads:
            thread.join()
        self._log.close()

    def _talk(self) -> None:
        assert self._process.stdin is not None
        with suppress(OSError), self._process.stdin as pipe:
            while (message := self._outbox.get()) is not None:
                _write(pipe, message)

    def _listen(self, events: "SimpleQueue[Message]") -> None:
        assert self._process.stdout is not None
        with suppress(EOFError, pickle.UnpicklingError), self._process.stdout as pipe:
            while True:
                message = pickle.load(pipe)
                events.put((self, *message))
                if message[0] in ("done", "failed"):
                    return
        code = self._process.wait()
        self._log.seek(0)
        last_words = "".join(f": {line}" for line in self._log.read().decode(errors="replace").splitlines()[-1:])
        events.put((self, "failed", f"its process died with exit code {code}{last_words}"))


def serve() -> None:
    """The worker process's main function."""
    pipe = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # nothing that a library prints may enter the pipe
    link = Link(lambda message: _write(pipe, message))
    try:
        task, arguments = pickle.load(sys.stdin.buffer)
        Thread(target=_relay, args=[link], daemon=True).start()
        task(link, *arguments)
        link.send(("done",))
    except (InputError, NoAnswerError) as error:
        link.send(("failed", str(error)))
    except Exception as error:
        link.send(("failed", f"{type(error).__name__}: {error}"))
    os._exit(0)  # freeing a large model takes seconds


def _relay(link: Link) -> None:
    with suppress(EOFError, pickle.UnpicklingError):
        while True:
            link.inbox.put(pickle.load(sys.stdin.buffer))
    os._exit(1)  # the parent is gone


def _write(pipe: IO[bytes], message: object) -> None:
    pipe.write(pickle.dumps(message))
    pipe.flush()
