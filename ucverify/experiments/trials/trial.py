"""One run of one method on one case: what is asked, what comes back, and the checker's judgement of it."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from numbers import Integral, Real
from typing import Any, Literal

from ucverify.api.check import CheckResult, check
from ucverify.bounding.gaps import counted_cost
from ucverify.case import Case
from ucverify.checker import verify
from ucverify.errors import InputError, NoAnswerError
from ucverify.experiments.trials.methods import Method
from ucverify.schedule import Schedule
from ucverify.tolerances import tolerances_of

Status = Literal["feasible", "infeasible", "failed", "timeout"]
Key = tuple[str, str, int]

ORDINARY_TOLERANCE = 0.01  # MW
_DEFAULT_TIMEOUT = 3600.0
_VIOLATIONS_KEPT = 20


@dataclass(frozen=True, kw_only=True)
class Settings:
    """What all trials of a benchmark share. The budget applies to our heuristics only."""

    population: int | None = None
    iterations: int | None = None
    evaluations: int | None = None
    time_limit: float | None = None
    timeout: float | None = None
    tolerance: float | None = None
    """MW. None stands for each case's own default."""

    def __post_init__(self) -> None:
        for key in ("population", "iterations", "evaluations"):
            if getattr(self, key) is not None:
                object.__setattr__(self, key, whole(getattr(self, key), key, least=1))
        for key in ("time_limit", "timeout"):
            if getattr(self, key) is not None and amount(getattr(self, key), key) == 0:
                raise InputError(f"{key}: must be above 0")
            object.__setattr__(self, key, getattr(self, key) and float(getattr(self, key)))
        if self.tolerance is not None:
            object.__setattr__(self, "tolerance", amount(self.tolerance, "tolerance"))

    def for_heuristic(self, method: Method) -> tuple[dict[str, Any], dict[str, Any]]:
        """Its budget, in which the method's own options come first, and its other parameters."""
        parameters: dict[str, Any] = dict(method.options)
        keys = ("population", "iterations", "evaluations", "time_limit")
        own = replace(self, **{key: parameters.pop(key) for key in keys if key in parameters})
        return {key: getattr(own, key) for key in keys}, parameters

    def patience(self, method: Method) -> float:
        """Seconds after which a trial is killed. Ours watch the time limit themselves, and need time to wind up."""
        if self.timeout is not None:
            return self.timeout
        limit = method.options.get("time_limit", self.time_limit)
        if limit is None:
            return _DEFAULT_TIMEOUT
        return 1.5 * limit + 30 if method.is_ours else 1.1 * limit + 1


def shared_default(cases: Iterable[Case]) -> float | None:
    """The tolerance to record when the user gives none: 0.01 MW if that is the default of every case."""
    if all(tolerances_of(case).default == ORDINARY_TOLERANCE for case in cases):
        return ORDINARY_TOLERANCE
    return None


def whole(value: Any, name: str, *, least: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{name}: must be a whole number of at least {least}, not {value!r}")
    return int(value)


def amount(value: Any, name: str) -> float:
    if not isinstance(value, Real) or not 0 <= float(value) < math.inf:
        raise InputError(f"{name}: must be a finite number that is not negative, not {value!r}")
    return float(value)


@dataclass(frozen=True)
class Task:
    case: Case
    method: Method
    seed: int
    settings: Settings

    @property
    def key(self) -> Key:
        return self.case.name, self.method.name, self.seed

    def trial(self, status: Status = "failed", **facts: Any) -> "Trial":
        """A record of this task. It counts as failed until the checker has judged its schedule."""
        return Trial(case=self.case.name, method=self.method.name, seed=self.seed, status=status, **facts)


@dataclass(frozen=True, kw_only=True)
class Trial:
    """`cost` is the checker's, and only a feasible trial has one. `cause` says what went wrong."""

    case: str
    method: str
    seed: int
    status: Status
    cost: float | None = None
    exact_cost: float | None = None
    """That of the same commitment, dispatched at least cost and without any tolerance."""
    only_by_tolerance: bool = False
    """Whether it is feasible although no dispatch of its commitment meets every limit."""
    tolerance: float | None = None
    """The MW at which its schedule was judged."""
    cause: str | None = None
    violations: tuple[str, ...] = ()
    seconds: float = 0.0
    evaluations: int | None = None
    stopped: str | None = None
    lower_bound: float | None = None
    """What a `milp` trial itself proved."""
    history: tuple[tuple[int, int, float], ...] = field(default=(), repr=False)
    """(iteration, evaluations, best cost) at each improvement, and at the end."""
    parameters: Mapping[str, Any] = field(default_factory=dict, repr=False)
    versions: Mapping[str, str] = field(default_factory=dict, repr=False)
    schedule: Any = field(default=None, repr=False)
    """The `Schedule` that the method returned, if any."""

    @property
    def key(self) -> Key:
        return self.case, self.method, self.seed

    @property
    def feasible(self) -> bool:
        return self.status == "feasible"

    @property
    def sound(self) -> bool:
        """Whether its commitment would be feasible without the tolerance."""
        return self.feasible and not self.only_by_tolerance

    @property
    def wrong_claim(self) -> bool:
        """A feasible trial has a violation only if it claims a wrong cost."""
        return self.feasible and bool(self.violations)

    @property
    def counted_cost(self) -> float | None:
        """The cost for gaps and statistics, without what the tolerance saves."""
        return None if self.cost is None else counted_cost(self.cost, self.exact_cost)


def judge(task: Task, trial: Trial) -> Trial:
    """Check a trial's schedule here, in a process where none of the method's code has run."""
    if not isinstance(trial.schedule, Schedule):
        return trial
    try:
        result = check(task.case, trial.schedule, tolerance=task.settings.tolerance, reference=False)
    except (InputError, NoAnswerError) as error:
        cause = f"its schedule cannot be checked: {error}"
        return replace(trial, status="failed", cost=None, cause=cause, schedule=None)
    messages = tuple(violation.message for violation in result.violations)
    more = f" (and {len(messages) - 1} more)" if len(messages) > 1 else ""
    return replace(
        trial,
        status="feasible" if result.feasible else "infeasible",
        cost=result.cost.total if result.feasible else None,
        exact_cost=result._exact_cost,
        only_by_tolerance=_needs_tolerance(result),
        tolerance=result.tolerance,
        cause=messages[0] + more if messages else None,
        violations=messages[:_VIOLATIONS_KEPT],
    )


def _needs_tolerance(result: CheckResult) -> bool:
    if not result.feasible or result._exact_cost is not None:
        return False
    on, power = result.schedule.arrays(result.case)
    assert on is not None and power is not None
    # The dispatch LP may have failed on a schedule that is itself within every limit.
    return not verify(result.case, on, power, tolerances_of(result.case).strict).feasible
