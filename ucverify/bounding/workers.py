"""The child processes of a bounding run. Those of a small case are kept for a while, as starting them takes longest."""

import os
import time
from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from threading import Lock, Timer
from typing import NamedTuple

from ucverify.bounding.messages import News, Report
from ucverify.garbage import collect_seldom
from ucverify.process import Child, Ended, Finished, Inbox, Link, Workplace

_IDLE_SECONDS = 20.0  # after which kept workers are stopped
_SECONDS_TO_FINISH = 0.05  # that a worker gets at the end of a run, if it is to be kept
# Idle BLAS threads would spin on the cores that the solver needs, whatever the user's own setting is meant for.
_ONE_BLAS_THREAD = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}

Task = Callable[[Link[News, Report]], None]


class Role(Enum):
    HEURISTIC = auto()
    MILP = auto()


class Heard(NamedTuple):
    role: Role
    message: Report | Ended
    last_words: str = ""  # what a worker printed before it ended


@dataclass(frozen=True)
class _Job:
    task: Task


@dataclass(frozen=True)
class _JobDone:
    pass


class Workers:
    """A process for each role. It takes one job at a time, and the last message of each job is `Ended`."""

    def __init__(self) -> None:
        self._workplace = Workplace.here()
        self._inbox: Inbox[Report | _JobDone] = Inbox()
        self._children: dict[Role, Child[News | _Job, Report | _JobDone]] = {}
        self._busy: set[Role] = set()

    def is_busy(self, role: Role) -> bool:
        return role in self._busy

    def start(self, role: Role, task: Task) -> None:
        if role in self._children and not self._children[role].is_running:
            self.stop(role)
        if role not in self._children:
            self._children[role] = Child(_take_jobs, inbox=self._inbox, environment=_ONE_BLAS_THREAD)
        self._busy.add(role)
        self._children[role].send(_Job(task))

    def tell(self, role: Role, news: News) -> None:
        if self.is_busy(role):
            self._children[role].send(news)

    def hear(self, seconds: float) -> Heard | None:
        letter = self._inbox.get(seconds)
        if letter is None:
            return None
        role = next((role for role in self._busy if self._children[role] is letter.sender), None)
        if role is None:
            return None
        if isinstance(letter.message, _JobDone):
            self._busy.remove(role)
            return Heard(role, Finished())
        if isinstance(letter.message, Ended):
            self.stop(role)
            return Heard(role, letter.message, letter.sender.last_line())
        return Heard(role, letter.message)

    def stop(self, *roles: Role) -> None:
        for role in roles:
            self._busy.discard(role)
            if child := self._children.pop(role, None):
                child.stop()

    def stop_the_busy(self) -> None:
        """After a moment in which they may finish."""
        deadline = time.monotonic() + _SECONDS_TO_FINISH
        while self._busy and (left := deadline - time.monotonic()) > 0:
            self.hear(left)
        self.stop(*self._busy)

    def suit_the_caller(self) -> bool:
        return self._workplace == Workplace.here()


class _Spare:
    """At most one set of idle workers."""

    def __init__(self) -> None:
        self._lock = Lock()
        self._workers: Workers | None = None
        self._timer: Timer | None = None

    def take(self) -> Workers:
        """The idle workers, or else new ones."""
        workers = self._exchange(None)
        if workers and workers.suit_the_caller():
            return workers
        _dismiss(workers)
        return Workers()

    def keep(self, workers: Workers) -> None:
        workers.stop_the_busy()
        _dismiss(self._exchange(workers))

    def dismiss(self) -> None:
        _dismiss(self._exchange(None))

    def _exchange(self, new: Workers | None) -> Workers | None:
        with self._lock:
            if self._timer:
                self._timer.cancel()
            if new:
                self._timer = Timer(_IDLE_SECONDS, self.dismiss)
                self._timer.daemon = True
                self._timer.start()
            old, self._workers = self._workers, new
            return old


SPARE = _Spare()
if hasattr(os, "register_at_fork"):  # a fork has no use for its parent's workers
    os.register_at_fork(after_in_child=SPARE.__init__)  # type: ignore[misc]


def _dismiss(workers: Workers | None) -> None:
    if workers:
        workers.stop(*Role)


def _take_jobs(link: Link[News | _Job, Report | _JobDone]) -> None:
    collect_seldom()
    while True:
        request = link.receive()
        if isinstance(request, _Job):  # anything else is late news for the last job
            request.task(link)  # type: ignore[arg-type]
            link.send(_JobDone())
