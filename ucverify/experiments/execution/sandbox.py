"""A worker process seen from outside: give it a task, and get a trial whatever the method does."""

import threading
import time
from dataclasses import replace

from ucverify.errors import InputError
from ucverify.experiments.execution.messages import (
    ClockPaused,
    ClockRuns,
    Load,
    Loaded,
    Refused,
    TrialDone,
    WorkerReply,
    WorkerRequest,
)
from ucverify.experiments.execution.worker import serve_trials
from ucverify.experiments.trials.methods import Method, is_ours
from ucverify.experiments.trials.task import Task
from ucverify.experiments.trials.trial import Trial
from ucverify.process import Child, Died, Ended, Failed, Workplace, exit_in_words

Worker = Child[WorkerRequest, WorkerReply]

SETUP_SECONDS = 600.0
"""The most time for importing a method, or for one compilation."""

_ENVIRONMENT = {"PYTHONHASHSEED": "0"}  # so that a solver that walks through a set repeats itself


class Sandbox:
    """Runs tasks one at a time. The worker is kept between them, and replaced if it dies or hangs.

    Args:
        workplace: The folder and the import path in which methods are found; by default ours.
    """

    def __init__(self, workplace: Workplace | None = None) -> None:
        self._workplace = workplace or Workplace.here()
        self._worker: Worker | None = None
        self._users_method: str | None = None  # the name of the one that the worker has loaded
        self._closed = False
        self._lock = threading.Lock()

    def load(self, method: Method) -> Method:
        """The method with the hashes of its source and its imports.

        Raises:
            InputError: If it cannot be loaded.
        """
        worker = self._send(Load(method))
        reply = worker.receive(SETUP_SECONDS)
        if isinstance(reply, Loaded):
            return reply.method
        self._stop_worker()
        refusal = f"method {method.name!r} cannot be loaded"
        if isinstance(reply, Refused):
            raise InputError(f"{refusal}: {reply.cause}")
        raise InputError(f"{refusal}: it {_ending_in_words(reply)}{_last_words(worker)}")

    def run(self, task: Task) -> Trial:
        """The trial, not yet judged."""
        worker = self._send(task)
        began = time.monotonic()
        reply = worker.receive(SETUP_SECONDS)
        while isinstance(reply, ClockRuns | ClockPaused):
            began = time.monotonic() - reply.seconds_used
            if isinstance(reply, ClockRuns):
                reply = worker.receive(task.timeout - reply.seconds_used)
            else:
                reply = worker.receive(SETUP_SECONDS)
        if isinstance(reply, TrialDone):
            return self._completed(task, reply.trial, worker)
        seconds = time.monotonic() - began
        self._stop_worker()
        if isinstance(reply, Refused):
            return replace(task.blank_trial(), cause=f"cannot be loaded: {reply.cause}")
        trial = replace(task.blank_trial(), seconds=seconds)
        if reply is None:
            cause = f"still running after {seconds:.1f} s, so it was stopped"
            return replace(trial, status="timeout", cause=cause + _last_words(worker))
        return replace(trial, cause=f"its process {_ending_in_words(reply)}{_last_words(worker)}")

    def close(self) -> None:
        """May be called from another thread, to cut a trial short."""
        self._closed = True
        self._stop_worker()

    def _completed(self, task: Task, trial: Trial, worker: Worker) -> Trial:
        """A program that fails says why only in its output, and may leave processes behind."""
        if trial.cause and task.method.kind == "program":
            self._stop_worker()
            return replace(trial, cause=trial.cause + _last_words(worker))
        return trial

    def _send(self, request: WorkerRequest) -> Worker:
        worker = self._worker_for(request.method)
        worker.forget_output()
        worker.send(request)
        return worker

    def _worker_for(self, method: Method) -> Worker:
        """Two versions of a solver may import modules of one name, so they never share a process."""
        users_method = None if is_ours(method) else method.name
        worker = self._worker
        if worker is not None and (users_method != self._users_method or not worker.is_running):
            self._stop_worker()
        with self._lock:
            if self._closed:
                raise RuntimeError("the sandbox is closed")
            if self._worker is None:
                self._worker = Child(serve_trials, workplace=self._workplace, environment=_ENVIRONMENT)
            self._users_method = users_method
            return self._worker

    def _stop_worker(self) -> None:
        with self._lock:
            if self._worker is not None:
                self._worker.stop()
                self._worker = None


def _ending_in_words(reply: WorkerReply | Ended | None) -> str:
    """What became of a worker that did not answer."""
    match reply:
        case None:
            return "hung"
        case Died(exit_code):
            return exit_in_words(exit_code)
        case Failed(cause):
            return f"failed: {cause}"
    return "ended without an answer"


def _last_words(worker: Worker) -> str:
    line = worker.last_line()
    return f"; its last output: {line}" if line else ""
