"""Trials in worker processes on this machine."""

from collections.abc import Generator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from queue import Empty, SimpleQueue

from ucverify.experiments.arguments import whole_number
from ucverify.experiments.execution.sandbox import Sandbox
from ucverify.experiments.trials.task import Task
from ucverify.experiments.trials.trial import Trial
from ucverify.process import cores

_POLL_SECONDS = 0.1


def job_count(jobs: int | None) -> int:
    """By default, one job for each core."""
    if jobs is None:
        return cores()
    return whole_number(jobs, "jobs", least=1)


def run_locally(tasks: Sequence[Task], jobs: int) -> Generator[Trial, None, None]:
    """Trials as they finish. Closing the generator kills those that still run."""
    sandboxes = [Sandbox() for _ in range(min(jobs, len(tasks)))]
    idle: SimpleQueue[Sandbox] = SimpleQueue()
    for sandbox in sandboxes:
        idle.put(sandbox)

    def run(task: Task) -> Trial:
        sandbox = idle.get()
        try:
            return sandbox.run(task)
        finally:
            idle.put(sandbox)

    finished: SimpleQueue[Future[Trial]] = SimpleQueue()
    threads = ThreadPoolExecutor(len(sandboxes))
    try:
        for task in tasks:
            threads.submit(run, task).add_done_callback(finished.put)
        for _ in tasks:
            yield _next_trial(finished)
    finally:
        threads.shutdown(wait=False, cancel_futures=True)
        for sandbox in sandboxes:
            sandbox.close()


def _next_trial(finished: SimpleQueue[Future[Trial]]) -> Trial:
    while True:
        with suppress(Empty):  # short waits, because on Windows Ctrl-C does not end one
            return finished.get(timeout=_POLL_SECONDS).result()
