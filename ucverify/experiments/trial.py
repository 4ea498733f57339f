"""One run of one method on one case: what is asked, what comes back, and the checker's judgement of it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from numbers import Integral, Real
from typing import Any, Literal

from ucverify.api.checking import check
from ucverify.case import Case
from ucverify.errors import InputError, NoAnswerError
from ucverify.experiments.absolute import TOLERANCE, relative_gap
from ucverify.experiments.methods import Method
from ucverify.schedule import Schedule

Status = Literal["feasible", "infeasible", "failed", "timeout"]
Key = tuple[str, str, int]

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
    tolerance: float = TOLERANCE

    def __post_init__(self) -> None:
        for key in ("population", "iterations", "evaluations"):
            if getattr(self, key) is not None:
                object.__setattr__(self, key, whole(getattr(self, key), key, least=1))
        for key in ("time_limit", "timeout"):
            if getattr(self, key) is not None and amount(getattr(self, key), key) == 0:
                raise InputError(f"{key}: must be above 0")
            object.__setattr__(self, key, getattr(self, key) and float(getattr(self, key)))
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


def judge(task: Task, trial: Trial) -> Trial:
    """Check a trial's schedule here, in a process where none of the method's code has run."""
    if not isinstance(trial.schedule, Schedule):
        return trial
    try:
        result = check(task.case, trial.schedule, tolerance=task.settings.tolerance, reference=False)
    except (InputError, NoAnswerError) as error:
        return replace(trial, status="failed", cause=f"its schedule cannot be checked: {error}", schedule=None)
    messages = tuple(violation.message for violation in result.violations)
    more = f" (and {len(messages) - 1} more)" if len(messages) > 1 else ""
    return replace(
        trial,
        status="feasible" if result.feasible else "infeasible",
        cost=result.cost.total if result.feasible else None,
        cause=messages[0] + more if messages else None,
        violations=messages[:_VIOLATIONS_KEPT],
    )


def gap_of(cost: float | None, lower_bound: float | None) -> float | None:
    return None if cost is None or lower_bound is None else relative_gap(cost, lower_bound)
