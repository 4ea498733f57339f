"""What a sandbox and its worker process tell each other.

`Load` is answered by `Loaded` or `Refused`. A `Task` is answered by `Refused`, or else by
`ClockRuns` and `ClockPaused` in turn, and at last by `TrialDone`.
"""

from dataclasses import dataclass

from ucverify.experiments.trials.methods import Method
from ucverify.experiments.trials.task import Task
from ucverify.experiments.trials.trial import Trial


@dataclass(frozen=True)
class Load:
    """Import a method and hash its source, but run no trial."""

    method: Method


@dataclass(frozen=True)
class Loaded:
    """The method, now with the hashes of its source and its imports."""

    method: Method


@dataclass(frozen=True)
class Refused:
    """The method cannot be loaded."""

    cause: str


@dataclass(frozen=True)
class ClockRuns:
    """The trial has begun, or goes on after Numba has compiled."""

    seconds_used: float


@dataclass(frozen=True)
class ClockPaused:
    """Numba has begun to compile, which does not count against the trial's time."""

    seconds_used: float


@dataclass(frozen=True)
class TrialDone:
    """The method has returned or raised. The trial is not yet judged."""

    trial: Trial


WorkerRequest = Load | Task
WorkerReply = Loaded | Refused | ClockRuns | ClockPaused | TrialDone
