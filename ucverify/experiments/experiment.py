"""The plan of a benchmark, and its results."""

import statistics
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

from ucverify.case import Case
from ucverify.experiments.methods import Method
from ucverify.experiments.tables import Column, Table
from ucverify.experiments.trial import Settings, Task, Trial, gap_of

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Experiment:
    """Cases by methods by seeds."""

    cases: tuple[Case, ...]
    methods: tuple[Method, ...]
    seeds: range
    settings: Settings

    def tasks(self) -> list[Task]:
        """By method, so that workers are seldom replaced; large cases first, so that all workers end together."""
        cases = sorted(self.cases, key=lambda case: -len(case.units) * case.hours)
        return [Task(c, m, seed, self.settings) for m in self.methods for c in cases for seed in self.seeds]


@dataclass(frozen=True, kw_only=True)
class Row:
    """One method on one case. Costs and gaps are those of the feasible trials; `seconds` is the mean of all."""

    case: str
    method: str
    trials: int
    feasible: int
    best: float | None
    mean: float | None
    worst: float | None
    std: float | None
    mean_gap: float | None
    seconds: float
    lower_bound: float | None


_SUMMARY = (
    Column("case", "Case"),
    Column("method", "Method"),
    Column("trials", "Trials", "count"),
    Column("feasible", "Feasible", "count"),
    Column("best", "Best", "money"),
    Column("mean", "Mean", "money"),
    Column("worst", "Worst", "money"),
    Column("std", "Std", "money"),
    Column("mean_gap", "Mean gap", "gap"),
    Column("seconds", "Seconds", "seconds"),
)
_TRIALS = (
    *_SUMMARY[:2],
    Column("seed", "Seed", "count"),
    Column("status", "Status"),
    Column("cost", "Cost", "money"),
    Column("gap", "Gap", "gap"),
    _SUMMARY[-1],
    Column("evaluations", "Evaluations", "count"),
    Column("cause", "Cause"),
)


@dataclass(frozen=True, kw_only=True)
class BenchResult:
    """The finished trials of a benchmark. `lower_bounds` has the cases for which a bound is known."""

    experiment: Experiment = field(repr=False)
    trials: tuple[Trial, ...] = field(repr=False)
    lower_bounds: Mapping[str, float]
    resumed: int = 0
    """How many of the trials were found in the folder."""

    @property
    def missing(self) -> int:
        """Trials still to run, after an interruption."""
        plan = self.experiment
        return len(plan.cases) * len(plan.methods) * len(plan.seeds) - len(self.trials)

    @cached_property
    def groups(self) -> Mapping[tuple[str, str], tuple[Trial, ...]]:
        """The trials of each case and method, by seed."""
        plan = self.experiment
        groups: dict[tuple[str, str], list[Trial]] = {(c.name, m.name): [] for c in plan.cases for m in plan.methods}
        for trial in sorted(self.trials, key=lambda trial: trial.seed):
            groups[trial.case, trial.method].append(trial)
        return {key: tuple(trials) for key, trials in groups.items()}

    @cached_property
    def rows(self) -> tuple[Row, ...]:
        return tuple(_row(trials, self.lower_bounds.get(case)) for (case, _), trials in self.groups.items() if trials)

    def costs(self, case: str, method: str) -> list[float]:
        return [trial.cost for trial in self.groups[case, method] if trial.cost is not None]

    def table(self, *, trials: bool = False) -> Table:
        """The summary, or with `trials` a line for each trial, to export as CSV, Markdown or LaTeX."""
        if not trials:
            return Table(_SUMMARY, tuple(map(asdict, self.rows)))
        every = (trial for group in self.groups.values() for trial in group)
        return Table(_TRIALS, tuple(vars(t) | {"gap": gap_of(t.cost, self.lower_bounds.get(t.case))} for t in every))

    def to_frame(self, *, trials: bool = False) -> "pd.DataFrame":
        return self.table(trials=trials).to_frame()

    def to_dict(self) -> dict[str, Any]:
        keys = ("case", "method", "seed", "status", "cause")
        return {
            "rows": [asdict(row) for row in self.rows],
            "problems": [{key: getattr(trial, key) for key in keys} for trial in self.trials if trial.cause],
            "resumed": self.resumed,
            "missing": self.missing,
        }


def _row(trials: tuple[Trial, ...], lower_bound: float | None) -> Row:
    costs = [trial.cost for trial in trials if trial.cost is not None]
    mean = statistics.mean(costs) if costs else None
    return Row(
        case=trials[0].case,
        method=trials[0].method,
        trials=len(trials),
        feasible=len(costs),
        best=min(costs, default=None),
        mean=mean,
        worst=max(costs, default=None),
        std=statistics.stdev(costs) if len(costs) > 1 else 0.0 if costs else None,
        mean_gap=gap_of(mean, lower_bound),
        seconds=statistics.fmean(trial.seconds for trial in trials),
        lower_bound=lower_bound,
    )
