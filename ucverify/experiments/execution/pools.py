"""Where trials run: in processes on this machine, or on a Dask cluster. Both use the same sandbox."""

import os
import queue
import threading
import uuid
from collections.abc import Generator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import suppress

from ucverify.errors import InputError, NoAnswerError
from ucverify.experiments.execution.sandbox import Home, Sandbox, here
from ucverify.experiments.trials.trial import Task, Trial

Finished = Generator[tuple[Task, Trial], None, None]

_CONNECT_SECONDS = 10
_WORKER_SECONDS = 60

# On a Dask worker: each thread's sandbox, and the run that it serves.
_remote: dict[int, tuple[str, Sandbox]] = {}


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def run_locally(tasks: Sequence[Task], jobs: int) -> Finished:
    """Trials as they finish. Closing the generator kills those that still run."""
    sandboxes = [Sandbox() for _ in range(min(jobs, len(tasks)))]
    idle: queue.SimpleQueue[Sandbox] = queue.SimpleQueue()
    for sandbox in sandboxes:
        idle.put(sandbox)

    def run(task: Task) -> tuple[Task, Trial]:
        sandbox = idle.get()
        try:
            return task, sandbox.run(task)
        finally:
            idle.put(sandbox)

    threads = ThreadPoolExecutor(len(sandboxes))
    try:
        for future in as_completed([threads.submit(run, task) for task in tasks]):
            yield future.result()
    finally:
        threads.shutdown(wait=False, cancel_futures=True)
        for sandbox in sandboxes:
            sandbox.close()


def run_on_dask(tasks: Sequence[Task], address: str) -> Finished:
    """Trials as they finish. Dask gives the trials of a lost worker to another one."""
    try:
        import distributed
    except ImportError:
        raise InputError(
            '--scheduler needs Dask: install ucverify with the extra, as in pip install ".[dask]"'
        ) from None
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"scheduler {address}: cannot connect: {error}") from None
    run, home = uuid.uuid4().hex, here()
    with client, client.as_current():
        waiting = {
            client.submit(_run_remotely, task, run, home, key=f"trial-{run}-{at}", priority=-at): task
            for at, task in enumerate(tasks)
        }
        try:
            while waiting:
                try:
                    done = distributed.wait(list(waiting), timeout=2, return_when="FIRST_COMPLETED").done
                except TimeoutError:
                    client.wait_for_workers(1, timeout=_WORKER_SECONDS)
                    continue
                for future in done:
                    with suppress(TimeoutError):  # its worker died with the result, which Dask computes again
                        yield waiting[future], future.result(timeout=2)
                        del waiting[future]
        except Exception as error:
            # The sandbox catches all that a method can do, so this is the cluster's fault and no trial's.
            cause = str(error).strip().partition("\n")[0][:300] or type(error).__name__
            raise NoAnswerError(f"scheduler {address}: {cause}") from None
        finally:
            with suppress(Exception):
                client.cancel(list(waiting))
                client.run(_close_remotely, run, on_error="ignore", callback_timeout=_CONNECT_SECONDS)


def _run_remotely(task: Task, run: str, home: Home) -> Trial:
    thread = threading.get_ident()
    if thread in _remote and _remote[thread][0] != run:  # it holds another run's code, whose client may be dead
        _remote.pop(thread)[1].close()
    return _remote.setdefault(thread, (run, Sandbox(home)))[1].run(task)


def _close_remotely(run: str) -> None:
    for owner, sandbox in list(_remote.values()):
        if owner == run:
            sandbox.close()
