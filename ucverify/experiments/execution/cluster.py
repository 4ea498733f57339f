"""Trials on a Dask cluster. Each thread of a Dask worker runs them in a sandbox, as a local job does."""

import threading
import uuid
from collections.abc import Generator, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING

from ucverify.errors import InputError, NoAnswerError
from ucverify.experiments.execution.sandbox import Sandbox
from ucverify.experiments.trials.task import Task
from ucverify.experiments.trials.trial import Trial
from ucverify.process import Workplace
from ucverify.spelling import option

if TYPE_CHECKING:
    from distributed import Client, Future

_CONNECT_SECONDS = 10
_POLL_SECONDS = 2
_SECONDS_WITHOUT_WORKERS = 60
_LONGEST_ERROR = 300  # characters


@dataclass(frozen=True)
class _RemoteSandbox:
    run_id: str
    sandbox: Sandbox


_sandbox_of_thread: dict[int, _RemoteSandbox] = {}  # on a Dask worker


def run_on_dask(tasks: Sequence[Task], address: str) -> Generator[Trial, None, None]:
    """Trials as they finish. Dask gives the trials of a lost worker to another one."""
    client = _connect(address)
    run_id = uuid.uuid4().hex
    workplace = Workplace.here()
    with client, client.as_current():
        waiting = set()
        for index, task in enumerate(tasks):
            key = f"trial-{run_id}-{index}"
            waiting.add(client.submit(_run_remotely, task, run_id, workplace, key=key, priority=-index))
        try:
            yield from _as_finished(client, waiting)
        except Exception as error:
            # The sandbox catches all that a method can do, so the cluster is at fault, and no trial.
            raise NoAnswerError(f"scheduler {address}: {_first_line(error)}") from None
        finally:
            with suppress(Exception):
                client.cancel(list(waiting))
                client.run(_close_remotely, run_id, on_error="ignore", callback_timeout=_CONNECT_SECONDS)


def _connect(address: str) -> "Client":
    try:
        from distributed import Client
    except ImportError:
        advice = 'install ucverify with the extra, as in pip install ".[dask]"'
        raise InputError(f"{option('scheduler')} needs Dask: {advice}") from None
    try:
        return Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"scheduler {address}: cannot connect: {error}") from None


def _as_finished(client: "Client", waiting: "set[Future]") -> Iterator[Trial]:
    """Each future leaves `waiting` once its trial is here."""
    from distributed import wait

    while waiting:
        try:
            done = wait(list(waiting), timeout=_POLL_SECONDS, return_when="FIRST_COMPLETED").done
        except TimeoutError:
            client.wait_for_workers(1, timeout=_SECONDS_WITHOUT_WORKERS)
            continue
        for future in done:
            try:
                trial = future.result(timeout=_POLL_SECONDS)
            except TimeoutError:
                continue  # its worker died with the result, which Dask computes again
            waiting.remove(future)
            yield trial


def _first_line(error: Exception) -> str:
    line = str(error).strip().partition("\n")[0]
    return line[:_LONGEST_ERROR] or type(error).__name__


def _run_remotely(task: Task, run_id: str, workplace: Workplace) -> Trial:
    thread = threading.get_ident()
    remote = _sandbox_of_thread.get(thread)
    if remote is not None and remote.run_id != run_id:
        remote.sandbox.close()  # it holds the code of another run, whose client may be dead
        remote = None
    if remote is None:
        remote = _RemoteSandbox(run_id, Sandbox(workplace))
        _sandbox_of_thread[thread] = remote
    return remote.sandbox.run(task)


def _close_remotely(run_id: str) -> None:
    for remote in list(_sandbox_of_thread.values()):
        if remote.run_id == run_id:
            remote.sandbox.close()
