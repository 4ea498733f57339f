"""The child's side: cut loose from the parent's terminal, run the task, and never outlive the parent."""

import io
import multiprocessing
import os
import shutil
import signal
import sys
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection
from queue import Empty, SimpleQueue
from threading import RLock, Thread
from typing import Generic, NoReturn, TypeVar

from ucverify.errors import InputError, NoAnswerError
from ucverify.process.killing import kill_descendants, kill_tree
from ucverify.process.messages import Ended, Failed, Finished, Workplace

Request = TypeVar("Request")
Reply = TypeVar("Reply")

OUTPUT_FILE = "output.log"


class Link(Generic[Request, Reply]):
    """A task's line to its parent: requests come in, and replies go out."""

    def __init__(self, pipe: Connection) -> None:
        self._pipe = pipe
        self._sending = RLock()  # HiGHS calls back from several threads
        self._requests: SimpleQueue[Request] = SimpleQueue()

    def send(self, reply: Reply | Ended) -> None:
        with self._sending:
            self._pipe.send(reply)

    def receive(self) -> Request:
        """The next request, however long it takes."""
        return self._requests.get()

    def poll(self) -> Request | None:
        """The next request, or None if none is waiting."""
        try:
            return self._requests.get_nowait()
        except Empty:
            return None

    def relay(self, scratch: str | None) -> NoReturn:
        """Queue requests until the parent goes, however it goes. Then this process and its children go too."""
        try:
            with suppress(EOFError, OSError):
                while True:
                    self._requests.put(self._pipe.recv())
        finally:
            _leave(scratch)


def serve(pipe: Connection, workplace: Workplace, scratch: str | None, safe_path: str | None) -> NoReturn:
    """The child's main function. The task is the first thing that comes through the pipe."""
    _leave_the_terminal(scratch)
    _undo_the_launch(safe_path)
    _move_to(workplace)
    link: Link[object, object] = Link(pipe)
    ending: Ended = Finished()
    try:
        task: Callable[[Link[object, object]], None] = pipe.recv()
        Thread(target=link.relay, args=[scratch], daemon=True).start()
        task(link)
    except (InputError, NoAnswerError) as error:
        ending = Failed(str(error))
    except Exception as error:
        ending = Failed(f"{type(error).__name__}: {error}")
    try:
        link.send(ending)
    except OSError:
        _leave(scratch)
    os._exit(0)  # freeing a large model takes seconds


def _leave(scratch: str | None) -> NoReturn:
    """Clear up in the place of a parent that is gone."""
    try:
        # Windows removes no file that is open, so first end all that may hold one.
        kill_descendants(os.getpid())
        _print_to(os.devnull)
        if scratch is not None:
            shutil.rmtree(scratch, ignore_errors=True)
        kill_tree(os.getpid())
    finally:
        os._exit(1)


def _leave_the_terminal(scratch: str | None) -> None:
    """Ctrl-C is the parent's to handle, and nothing that the task reads or prints may reach the user's streams."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # which also drops one that came during the launch
    if sys.platform != "win32":
        os.setsid()
        signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGINT])
        signal.signal(signal.SIGINT, signal.default_int_handler)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    _print_to(os.devnull if scratch is None else os.path.join(scratch, OUTPUT_FILE))  # noqa: PTH118
    # On Windows, Python's own streams hold the console, or nothing, and not these descriptors.
    unbuffered = io.FileIO(1, "w", closefd=False)  # so that even half a line outlives a crash
    sys.stdout = io.TextIOWrapper(unbuffered, encoding="utf-8", errors="backslashreplace", write_through=True)
    sys.stderr = sys.stdout


def _print_to(path: str) -> None:
    output = os.open(path, os.O_WRONLY | os.O_APPEND)
    os.dup2(output, 1)
    os.dup2(output, 2)
    if output > 2:  # it is 1 or 2 itself if the parent had closed that stream
        os.close(output)


def _undo_the_launch(safe_path: str | None) -> None:
    """A task may start processes of its own, and must find things as in any other program."""
    multiprocessing.current_process().daemon = False
    multiprocessing.set_start_method(None, force=True)
    del sys.argv[1:]  # the parent's, which a module that parses its arguments would refuse
    if safe_path is None:
        del os.environ["PYTHONSAFEPATH"]


def _move_to(workplace: Workplace) -> None:
    sys.path[:] = workplace.import_path
    with suppress(OSError):  # a cluster's machine may not have the folder
        os.chdir(workplace.folder)
