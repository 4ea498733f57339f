"""A trial that is still to run."""

from dataclasses import dataclass

from ucverify.case import Case
from ucverify.experiments.trials.methods import Method
from ucverify.experiments.trials.settings import Settings, timeout_of
from ucverify.experiments.trials.trial import Trial, TrialKey


@dataclass(frozen=True)
class Task:
    """All that a worker needs to run one trial."""

    case: Case
    method: Method
    seed: int
    settings: Settings

    @property
    def key(self) -> TrialKey:
        return TrialKey(self.case.name, self.method.name, self.seed)

    @property
    def timeout(self) -> float:
        """Seconds after which the trial is killed."""
        return timeout_of(self.method, self.settings)

    def blank_trial(self) -> Trial:
        """A record to fill in. It counts as failed until the checker has judged its schedule."""
        return Trial(case=self.case.name, method=self.method.name, seed=self.seed, status="failed")
