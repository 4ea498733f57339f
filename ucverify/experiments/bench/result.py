"""The plan of a benchmark, and its results."""

import statistics
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

from ucverify.case import Case
from ucverify.errors import true_with_a_warning
from ucverify.experiments.bench.notes import row_notes
from ucverify.experiments.tables import Column, Table
from ucverify.experiments.trials.methods import Method
from ucverify.experiments.trials.scoring import gap_of, mean_gap, summarised_costs, uses_tolerance
from ucverify.experiments.trials.trial import Settings, Task, Trial
from ucverify.tolerances import tolerances_of

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Experiment:
    """Cases by methods by seeds."""

    cases: tuple[Case, ...]
    methods: tuple[Method, ...]
    seeds: range
    settings: Settings

    def case_named(self, name: str) -> Case:
        return next(case for case in self.cases if case.name == name)

    def tasks(self) -> list[Task]:
        """By method, so that workers are seldom replaced; large cases first, so that all workers end together."""
        cases = sorted(self.cases, key=lambda case: -len(case.units) * case.hours)
        return [Task(c, m, seed, self.settings) for m in self.methods for c in cases for seed in self.seeds]


@dataclass(frozen=True, kw_only=True)
class Row:
    """One method on one case. `seconds` is the mean of all trials.

    Costs and gaps are those of the feasible trials, without what the tolerance saves them.
    """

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
    wrong_claims: int = 0
    """How many of the feasible trials claim a wrong cost."""
    using_tolerance: int = 0
    """How many of them are feasible, or cheaper, only by the tolerance."""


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
_FAULTS = (Column("wrong_claims", "Wrong claims", "count"), Column("using_tolerance", "Using tolerance", "count"))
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
_COUNTED_COST = Column("counted_cost", "Counted cost", "money")


@dataclass(frozen=True, kw_only=True)
class BenchResult:
    """The finished trials of a benchmark. `lower_bounds` has the cases for which a bound is known."""

    experiment: Experiment = field(repr=False)
    trials: tuple[Trial, ...] = field(repr=False)
    lower_bounds: Mapping[str, float]
    resumed: int = 0
    """How many of the trials were found in the folder."""
    remarks: tuple[str, ...] = field(default=(), repr=False)
    """On bounds and verdicts that were dropped. `notes` includes them."""

    def __bool__(self) -> bool:
        if any(not row.feasible for row in self.rows):
            return true_with_a_warning("A method has NO FEASIBLE trial on a case", "`.feasible` of its `.rows`")
        if any(row.wrong_claims for row in self.rows):
            return true_with_a_warning("A trial's claimed cost is WRONG", "`.wrong_claims` of its `.rows`")
        return True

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
        return tuple(
            _row(self.experiment.case_named(case), trials, self.lower_bounds.get(case))
            for (case, _), trials in self.groups.items()
            if trials
        )

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """Warnings: of rows that gate nothing or lean on the tolerance, and of bounds that were dropped."""
        notes = list(self.remarks)
        for (case, _), trials in self.groups.items():
            notes += row_notes(self.experiment.case_named(case), trials, self.lower_bounds.get(case))
        return tuple(notes)

    def costs(self, case: str, method: str) -> list[float]:
        """The costs that a row summarises."""
        return summarised_costs(self.groups[case, method])

    def table(self, *, trials: bool = False) -> Table:
        """The summary, or with `trials` a line for each trial, to export as CSV, Markdown or LaTeX.

        The columns on wrong claims and on the tolerance are there only if they have something to tell.
        """
        if not trials:
            return self._summary(tuple(fault for fault in _FAULTS if any(vars(row)[fault.key] for row in self.rows)))
        lines = tuple(self._line(trial) for group in self.groups.values() for trial in group)
        if any(row.using_tolerance for row in self.rows):
            return Table((*_TRIALS, _COUNTED_COST), lines)
        return Table(_TRIALS, lines)

    def to_frame(self, *, trials: bool = False) -> "pd.DataFrame":
        if trials:
            return Table((*_TRIALS, _COUNTED_COST), self.table(trials=True).rows).to_frame()
        return self._summary(_FAULTS).to_frame()

    def to_dict(self) -> dict[str, Any]:
        keys = ("case", "method", "seed", "status", "cause")
        return {
            "rows": [asdict(row) for row in self.rows],
            "problems": [{key: getattr(trial, key) for key in keys} for trial in self.trials if trial.cause],
            "resumed": self.resumed,
            "missing": self.missing,
            "notes": list(self.notes),
        }

    def decimals(self, case: str) -> int:
        """How many of them show a case's costs."""
        return tolerances_of(self.experiment.case_named(case)).decimals

    def _summary(self, faults: tuple[Column, ...]) -> Table:
        lines = (asdict(row) | {"decimals": self.decimals(row.case)} for row in self.rows)
        return Table((*_SUMMARY, *faults), tuple(lines))

    def _line(self, trial: Trial) -> dict[str, Any]:
        gap = gap_of(self.experiment.case_named(trial.case), trial.counted_cost, self.lower_bounds.get(trial.case))
        return vars(trial) | {"gap": gap, "counted_cost": trial.counted_cost, "decimals": self.decimals(trial.case)}


def _row(case: Case, trials: tuple[Trial, ...], lower_bound: float | None) -> Row:
    costs = summarised_costs(trials)
    return Row(
        case=trials[0].case,
        method=trials[0].method,
        trials=len(trials),
        feasible=sum(trial.feasible for trial in trials),
        best=min(costs, default=None),
        mean=statistics.mean(costs) if costs else None,
        worst=max(costs, default=None),
        std=_deviation(costs) if costs else None,
        mean_gap=mean_gap(case, costs, lower_bound),
        seconds=statistics.fmean(trial.seconds for trial in trials),
        lower_bound=lower_bound,
        wrong_claims=sum(trial.wrong_claim for trial in trials),
        using_tolerance=sum(uses_tolerance(case, trial) for trial in trials),
    )


def _deviation(costs: list[float]) -> float:
    return statistics.stdev(costs) if len(costs) > 1 else 0.0
