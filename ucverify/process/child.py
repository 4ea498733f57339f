"""The parent's side: a child process that runs one task, and exchanges typed messages with it."""

import multiprocessing
import os
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from multiprocessing.util import Finalize
from queue import Empty, SimpleQueue
from threading import Event, Lock, Thread
from typing import Any, Generic, Self

from ucverify.process.killing import kill_tree
from ucverify.process.launch import PROCESS_TABLE, launch
from ucverify.process.link import Link, Reply, Request
from ucverify.process.messages import Died, Ended, Failed, Workplace
from ucverify.process.output import Scratch

_POLL_SECONDS = 0.1
_LONGEST_LINE = 300
_ONE_THREAD = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")
_TEMPORARY_FOLDER = ("TMPDIR", "TEMP", "TMP")


def cores() -> int:
    """How many this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@dataclass(frozen=True)
class Letter(Generic[Reply]):
    sender: "Child[Any, Reply]"
    message: Reply | Ended


class Inbox(Generic[Reply]):
    """Where the replies of one child or of several arrive, in order."""

    def __init__(self) -> None:
        self._letters: SimpleQueue[Letter[Reply]] = SimpleQueue()

    def put(self, letter: Letter[Reply]) -> None:
        self._letters.put(letter)

    def get(self, seconds: float) -> Letter[Reply] | None:
        """The next letter, or None if none comes in time."""
        deadline = time.monotonic() + seconds
        while True:
            left = max(deadline - time.monotonic(), 0.0)
            with suppress(Empty):  # short waits, because on Windows Ctrl-C does not end one
                return self._letters.get(timeout=min(left, _POLL_SECONDS))
            if left <= _POLL_SECONDS:
                return None


class Child(Generic[Request, Reply]):
    """Runs `task(link)` in a new process, until `stop` or the end of a `with` block. Its last message is `Ended`.

    Args:
        task: A function that the child can import, or a `functools.partial` of one.
        inbox: Where its replies go, if they are to be heard together with other children's.
        workplace: Its working folder and import path; by default the caller's.
        environment: Variables to set. Numerical libraries get one thread each, unless the user's variables say more.
    """

    def __init__(
        self,
        task: Callable[[Link[Request, Reply]], None],
        *,
        inbox: Inbox[Reply] | None = None,
        workplace: Workplace | None = None,
        environment: Mapping[str, str] | None = None,
    ) -> None:
        self._inbox = inbox or Inbox()
        self._outbox: SimpleQueue[object] = SimpleQueue()
        self._outbox.put(task)
        self._stopping = Lock()
        self._stopped = Event()
        self._scratch = Scratch()
        self._pipe, far_end = multiprocessing.Pipe()
        try:
            variables = _variables(self._scratch.folder) | dict(environment or {})
            self._process = launch(far_end, _completed(workplace), self._scratch.folder, variables)
        except BaseException:
            self._pipe.close()  # a child that has started sees this, and ends
            self._scratch.remove()
            raise
        finally:
            far_end.close()
        self._at_exit = Finalize(None, self.stop, exitpriority=0)  # unlike atexit, not in a fork of this process
        # Threads move the messages, so that a child that hangs can never hold up its parent.
        self._threads = [Thread(target=self._talk, daemon=True), Thread(target=self._listen, daemon=True)]
        for thread in self._threads:
            thread.start()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    @property
    def is_running(self) -> bool:
        return self._exit_code() is None

    def send(self, request: Request) -> None:
        """Returns at once. A child that is gone shows when its reply is awaited."""
        self._outbox.put(request)

    def receive(self, seconds: float) -> Reply | Ended | None:
        """The next message of a child with an inbox of its own, or None if none comes in time."""
        letter = self._inbox.get(seconds)
        return None if letter is None else letter.message

    def output(self) -> str:
        """The last 2,000 bytes that the child and its own children have printed."""
        return self._scratch.output()

    def last_line(self) -> str:
        lines = self.output().strip().splitlines()
        return lines[-1][-_LONGEST_LINE:] if lines else ""

    def forget_output(self) -> None:
        self._scratch.forget_output()

    def stop(self) -> None:
        """Kill the child and all that it started, and remove its temporary files. Any thread may call this."""
        with self._stopping:
            if self._stopped.is_set():
                return
            assert self._process.pid is not None
            kill_tree(self._process.pid)
            with PROCESS_TABLE:
                self._process.join()
            self._stopped.set()
            self._at_exit.cancel()
            self._outbox.put(None)
            for thread in self._threads:
                thread.join(timeout=10 * _POLL_SECONDS)
            self._pipe.close()
            self._scratch.remove()

    def _exit_code(self) -> int | None:
        with PROCESS_TABLE:
            return self._process.exitcode

    def _talk(self) -> None:
        try:
            while (message := self._outbox.get()) is not None:
                self._pipe.send(message)
        except OSError:
            return  # the child is gone, which `_listen` reports
        except Exception as error:
            self._inbox.put(Letter(self, Failed(f"a message could not be sent to it: {error}")))

    def _listen(self) -> None:
        try:
            ending = self._relay_replies()
        except (EOFError, OSError):
            ending = None
        except Exception as error:
            ending = Failed(f"its reply could not be read: {error}")
        while ending is None:
            exit_code = self._exit_code()
            if exit_code is None:
                self._stopped.wait(_POLL_SECONDS / 10)
            else:
                ending = Died(exit_code)
        self._inbox.put(Letter(self, ending))

    def _relay_replies(self) -> Ended | None:
        """Until the child ends. Its own children may keep the pipe open, so its exit code is watched too."""
        while True:
            was_running = self.is_running
            self._scratch.limit_output()
            if self._pipe.poll(_POLL_SECONDS):
                message = self._pipe.recv()
                if isinstance(message, Ended):
                    return message
                self._inbox.put(Letter(self, message))
            elif not was_running:
                return None


def _completed(workplace: Workplace | None) -> Workplace:
    """With this process's import path in front: on a cluster, its own packages come first."""
    here = Workplace.here()
    if workplace is None:
        return here
    import_path = dict.fromkeys([*here.import_path, *workplace.import_path])
    return Workplace(workplace.folder, tuple(import_path))


def _variables(scratch: str | None) -> dict[str, str]:
    variables = {name: os.environ.get(name, "1") for name in _ONE_THREAD}  # idle BLAS threads spin on the cores
    variables["PYTHONUNBUFFERED"] = "1"  # so that its last words are written before a crash
    if scratch is not None:
        variables |= dict.fromkeys(_TEMPORARY_FOLDER, scratch)
    return variables
