"""`solve`: let a heuristic search, and return the best schedule that the checker accepts."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields
from math import inf
from os import PathLike
from typing import Any

from ucverify.api.check import CheckResult, check
from ucverify.case import Bools, Case, Floats
from ucverify.checker import verify
from ucverify.dispatch import dispatch
from ucverify.errors import InputError, NoAnswerError
from ucverify.formats import load_case
from ucverify.heuristics.methods import Method, load_method, refuse_oversize
from ucverify.progress import Progress
from ucverify.schedule import Schedule
from ucverify.tolerances import tolerances_of


@dataclass(frozen=True, kw_only=True)
class SolveResult(CheckResult):
    """A checked schedule, and the run that found it."""

    method: str
    seed: int
    parameters: dict[str, Any]
    evaluations: int
    seconds: float  # of the search, without compiling kernels or computing a bound
    stopped: str  # iterations, evaluations, time_limit, interrupted, or finished if the method chose to end
    # (evaluations, best cost) at the start and after each iteration; the cost is infinite until one is feasible
    history: tuple[tuple[int, float], ...] = field(repr=False)

    def to_dict(self) -> dict[str, Any]:
        keys = ("method", "seed", "parameters", "evaluations", "seconds", "stopped")
        history = [[evaluations, cost if cost < inf else None] for evaluations, cost in self.history]
        return {**super().to_dict(), **{key: getattr(self, key) for key in keys}, "history": history}


def solve(
    case: Case | str | PathLike[str],
    *,
    method: str | Callable[[Any], None] = "bcso",
    seed: int = 0,
    population: int | None = None,
    iterations: int | None = None,
    evaluations: int | None = None,
    time_limit: float | None = None,
    parameters: Mapping[str, object] | None = None,
    bound: bool = False,
    progress: Progress | None = None,
) -> SolveResult:
    """Search for a cheap schedule. It passes the checker strictly; if none is found, raises `NoAnswerError`.

    `method` is a name of `ucverify.heuristics.METHODS`, or your own `search(run)`. The run ends at the first of
    `iterations`, `evaluations` and `time_limit` that is given, or else after the method's usual iterations.
    Ctrl-C ends it too, and the best schedule so far comes back with `stopped` set to "interrupted".
    With `bound`, a lower bound is computed if no stored reference matches the case.
    """
    case = load_case(case)
    from ucverify.heuristics.framework.commitment import CommitmentSearch
    from ucverify.heuristics.framework.search import Stop

    if not callable(method):
        name, chosen = method, load_method(method, parameters, population)
    elif parameters or population is not None:
        raise InputError("parameters: a function of your own takes none from here; bind them with functools.partial")
    else:
        name, chosen = getattr(method, "__name__", "custom"), Method(method, {}, 200)
    refuse_oversize(chosen.parameters.get("population", 1), len(case.units) * case.hours)
    stop = Stop(iterations=iterations, evaluations=evaluations, time_limit=time_limit).or_after(chosen.iterations)

    strict = tolerances_of(case).strict
    judge = _Judge(case)
    run = CommitmentSearch(case, judge, stop, seed, progress)
    with run.catching_ctrl_c():
        run.run(chosen.search)
        seconds = run.seconds
        checked = None if judge.best is None else check(case, judge.best, tolerance=strict)
    stopped = str(run.stopped)
    if checked is None:
        if stopped == "interrupted":
            raise KeyboardInterrupt
        raise NoAnswerError(
            f"{name} found no feasible schedule for {case.name} in {run.evaluations:,} evaluations{judge.fault}"
            "\nThe case may have none: `ucverify bound` decides that, and says why."
        )
    if bound and checked.lower_bound is None and stopped != "interrupted":
        assert judge.best is not None
        try:
            checked = check(case, judge.best, tolerance=strict, bound=True, progress=progress)
        except KeyboardInterrupt:
            stopped = "interrupted"
    return SolveResult(
        **{entry.name: getattr(checked, entry.name) for entry in fields(checked)},
        method=name,
        seed=run.seed,
        parameters=chosen.parameters,
        evaluations=run.evaluations,
        seconds=seconds,
        stopped=stopped,
        history=tuple(run.history),
    )


class _Judge:
    """Has the checker price what a search offers, and keeps the cheapest schedule that passes."""

    def __init__(self, case: Case) -> None:
        self.case, self.cost, self.fault = case, inf, ""
        self.best: Schedule | None = None

    def __call__(self, on: Bools, power: Floats | None) -> tuple[float, Floats]:
        power = dispatch(self.case, on) if power is None else power
        verdict = verify(self.case, on, power, tolerances_of(self.case).strict)
        if not verdict.feasible:
            self.fault = f". In the nearest one: {verdict.violations[0].message}"
            return inf, power
        if verdict.cost.total < self.cost:
            self.best, self.cost = Schedule.from_arrays(self.case, on, power), verdict.cost.total
        return verdict.cost.total, power
