"""The plan of a benchmark."""

from dataclasses import dataclass

from ucverify.case import Case
from ucverify.experiments.trials.methods import Method
from ucverify.experiments.trials.settings import Settings
from ucverify.experiments.trials.task import Task


@dataclass(frozen=True)
class Experiment:
    """The plan of a benchmark: every method runs on every case with every seed.

    Attributes:
        cases: The cases, each with a name of its own.
        methods: The methods, each with a name of its own.
        seeds: The seed of each trial of a method on a case.
        settings: The budget, the time limits and the tolerance.
    """

    cases: tuple[Case, ...]
    methods: tuple[Method, ...]
    seeds: range
    settings: Settings

    @property
    def rules(self) -> dict[str, str]:
        """Each case's conventions in one line, by its name."""
        return {case.name: case.rules for case in self.cases}

    @property
    def not_checked(self) -> dict[str, list[str]]:
        """The constraints that were set aside, by the name of each case that has any."""
        return {case.name: list(case.not_checked) for case in self.cases if case.not_checked}

    def case_named(self, name: str) -> Case:
        """The case behind a row or a trial.

        Args:
            name: The `case` of that row or trial.

        Raises:
            KeyError: If the experiment has no such case.
        """
        for case in self.cases:
            if case.name == name:
                return case
        raise KeyError(name)


def tasks_of(experiment: Experiment) -> list[Task]:
    """By method, so that workers are seldom replaced; large cases first, so that they end together."""
    largest_first = sorted(experiment.cases, key=lambda case: len(case.units) * case.hours, reverse=True)
    return [
        Task(case, method, seed, experiment.settings)
        for method in experiment.methods
        for case in largest_first
        for seed in experiment.seeds
    ]
