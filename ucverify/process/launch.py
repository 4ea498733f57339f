"""Start a fresh interpreter with loky, which never imports the caller's script again and so needs no main guard."""

import multiprocessing
import os
import signal
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from threading import RLock

from ucverify.process.link import serve
from ucverify.process.messages import Workplace

PROCESS_TABLE = RLock()
"""Held to start a process or ask for its exit code: `multiprocessing` loses one that two threads ask for at once."""


def launch(pipe: Connection, workplace: Workplace, scratch: str | None, environment: Mapping[str, str]) -> BaseProcess:
    from loky.backend import get_context

    with PROCESS_TABLE:
        arguments = (pipe, workplace, scratch, os.environ.get("PYTHONSAFEPATH"))
        # This interpreter would wait at its exit for any child but a daemon.
        process: BaseProcess = get_context("loky").Process(
            target=serve, args=arguments, env=dict(environment), daemon=True
        )
        with _without_local_modules(), _allowed_children(), _ctrl_c_held_back():
            process.start()
    return process


@contextmanager
def _without_local_modules() -> Iterator[None]:
    """A user's own random.py in the working folder must not stand in for Python's while the child starts."""
    if "PYTHONSAFEPATH" in os.environ:
        yield
        return
    os.environ["PYTHONSAFEPATH"] = "1"
    try:
        yield
    finally:
        del os.environ["PYTHONSAFEPATH"]


@contextmanager
def _allowed_children() -> Iterator[None]:
    """The workers of a Pool or of Dask are daemons, which may have none, lest they leave orphans. Ours end with us."""
    this = multiprocessing.current_process()
    was_daemon = this.daemon
    this.daemon = False
    try:
        yield
    finally:
        this.daemon = was_daemon


@contextmanager
def _ctrl_c_held_back() -> Iterator[None]:
    """The child inherits the mask, so a Ctrl-C during its start prints no traceback. We get ours afterwards."""
    if sys.platform == "win32":
        yield
        return
    from multiprocessing import resource_tracker

    resource_tracker.ensure_running()  # now, because starting it clears the mask
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)
