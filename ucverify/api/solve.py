"""`solve`: let a heuristic search, and return the best schedule that the checker accepts."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields, replace
from functools import partial
from math import inf
from os import PathLike
from typing import TYPE_CHECKING, Any

from ucverify.api.check import check
from ucverify.api.check_result import CheckResult
from ucverify.api.inputs import CaseSource
from ucverify.case import Bools, Case, Floats
from ucverify.checker import verify
from ucverify.dispatch import dispatch, priced_dispatch
from ucverify.errors import InfeasibleCaseError, InputError, NoAnswerError
from ucverify.features import is_power_system
from ucverify.formats import load_case
from ucverify.formats.io.origin import Origin, hashing_reads
from ucverify.heuristics import Repair
from ucverify.heuristics.methods import ReadyMethod, load_method, refuse_oversize
from ucverify.heuristics.repair.choice import valid_repair
from ucverify.progress import Progress
from ucverify.schedule import Schedule
from ucverify.spelling import option, python_call
from ucverify.tolerances import tolerances_of

if TYPE_CHECKING:
    from ucverify.heuristics.framework.commitment import CommitmentSearch

_OWN_METHOD_ITERATIONS = 200


@dataclass(frozen=True, kw_only=True, repr=False)
class SolveResult(CheckResult):
    """A checked schedule, and the run that found it. It has all the fields of `CheckResult` too.

    Attributes:
        method: The method's name, or that of your own function. It is "milp" if the schedule is the MILP's.
        failed_method: The method that found no schedule, if the MILP took over. The run's record is still its own.
        seed: The seed of the run.
        parameters: All the method's parameters by name, defaults included. Empty for a function of your own.
        repair: Which repair its candidates went through: "full" or "plain".
        evaluations: How many candidates were priced. For "memetic", how many moves were tried.
        seconds: The time that the search took, without compiling kernels, the final check or computing a bound.
        stopped: What ended the run: "iterations", "evaluations", "time_limit", "interrupted" (Ctrl-C), or "finished"
            if the method chose to end.
        history: Pairs of evaluations and best cost in $, at the start and after each iteration. The cost is infinite
            until a candidate is feasible.
    """

    method: str
    failed_method: str | None = None
    seed: int
    parameters: dict[str, Any]
    repair: Repair = "full"
    evaluations: int
    seconds: float
    stopped: str
    history: tuple[tuple[int, float], ...] = field(repr=False)
    _history_seconds: tuple[float, ...] = field(default=(), repr=False, compare=False)

    def to_dict(self) -> dict[str, Any]:
        """Give the result as plain data.

        Returns:
            The keys of `ucverify solve --json`. An infinite cost in the history is None.
        """
        return {
            **super().to_dict(),
            "method": self.method,
            "failed_method": self.failed_method,
            "seed": self.seed,
            "parameters": self.parameters,
            "repair": self.repair,
            "evaluations": self.evaluations,
            "seconds": self.seconds,
            "stopped": self.stopped,
            "history": [[evaluations, cost if cost < inf else None] for evaluations, cost in self.history],
        }


def solve(
    case: CaseSource,
    *,
    method: str | Callable[["CommitmentSearch"], None] = "bcso",
    seed: int = 0,
    population: int | None = None,
    iterations: int | None = None,
    evaluations: int | None = None,
    time_limit: float | None = None,
    parameters: Mapping[str, object] | None = None,
    repair: Repair = "full",
    bound: bool = False,
    progress: Progress | None = None,
) -> SolveResult:
    """Search for a cheap schedule with a heuristic, and check it strictly.

    The run ends at the first of `iterations`, `evaluations` and `time_limit` that it reaches. With none given, it does
    200 iterations, or 300 for "memetic". Ctrl-C ends it too, and the best schedule so far comes back with `stopped`
    set to "interrupted".

    Args:
        case: A case, the path of a case file, a bundled name such as "kazarlis10", or an object of PyPSA or Egret.
        method: A name of `ucverify.heuristics.METHODS`, or your own function `search(run)`.
        seed: Seeds the run's own generator. Without a time limit, the same seed gives the same schedule.
        population: The same as the parameter of that name.
        iterations: A limit on the iterations after the first population.
        evaluations: A limit on the candidates priced.
        time_limit: A limit on the seconds of search. It can be overrun by one batch of candidates, or one LP.
        parameters: The method's parameters by name, such as `{"phi": 0.1}`. The others keep their defaults.
        repair: "full", or "plain" for only what the BCSO paper sketches, without any of our improvements.
        bound: Whether to compute a lower bound if no stored reference matches the case; and, if the search finds no
            schedule, to return the MILP's.
        progress: Is called as `progress(fraction, text)` after each iteration. The fraction is None where it is not
            known, as while the kernels compile.

    Returns:
        The cheapest feasible schedule found, with its cost, its gap if a lower bound is known, and the run's record.

    Raises:
        InputError: If the case or an option is wrong, or the case uses a feature that the searches do not support.
        NoAnswerError: If no feasible schedule was found. Without `bound`, that does not prove that there is none.
        KeyboardInterrupt: If Ctrl-C came before any feasible schedule.
    """
    budget = {"population": population, "iterations": iterations, "evaluations": evaluations, "time_limit": time_limit}
    call = ""
    if isinstance(case, str | PathLike) and isinstance(method, str):
        call = python_call(
            "solve", case, method=method, seed=seed, **budget, parameters=parameters, repair=repair, bound=bound
        )
    with hashing_reads() as files:
        case = load_case(case)
    # These load Numba, which takes a while.
    from ucverify.heuristics.framework.commitment import CommitmentSearch
    from ucverify.heuristics.framework.search import Stop
    from ucverify.heuristics.framework.whole_system import SystemSearch

    name = getattr(method, "__name__", "custom") if callable(method) else method
    chosen = _ready_method(method, parameters, population)
    repair = valid_repair(repair, name)
    refuse_oversize(chosen.parameters.get("population", 1), len(case.units) * case.hours)
    stop = Stop(iterations=iterations, evaluations=evaluations, time_limit=time_limit).or_after(chosen.iterations)

    best = _BestSchedule(case)
    if not is_power_system(case):
        run = CommitmentSearch(case, best.offer, stop, seed, progress, repair)
    else:
        run = SystemSearch(case, best.offer, partial(priced_dispatch, case), stop, seed, progress, repair)
    run.run(chosen.search)
    seconds = run.seconds

    if best.schedule is not None:
        checked = _checked(run, best.schedule, bound, progress)
    elif run.stopped == "interrupted":
        raise KeyboardInterrupt
    else:
        failure = f"{name} found no feasible schedule for {case.name} in {run.evaluations:,} evaluations"
        if not bound:
            raise NoAnswerError(_with_advice(failure, best.last_violation))
        checked = _schedule_of_the_milp(run, failure, progress)
    checked = replace(checked, _origin=Origin(files=tuple(files.items()), command=call))
    return SolveResult(
        **{entry.name: getattr(checked, entry.name) for entry in fields(checked)},
        method="milp" if best.schedule is None else name,
        failed_method=name if best.schedule is None else None,
        seed=run.seed,
        parameters=chosen.parameters,
        repair=repair,
        evaluations=run.evaluations,
        seconds=seconds,
        stopped=str(run.stopped),
        history=tuple(run.history),
        _history_seconds=tuple(run.history_seconds),
    )


def _ready_method(
    method: str | Callable[["CommitmentSearch"], None], parameters: Mapping[str, object] | None, population: int | None
) -> ReadyMethod:
    if not callable(method):
        return load_method(method, parameters, population)
    if parameters or population is not None:
        raise InputError("parameters: a function of your own takes none from here; bind them with functools.partial")
    return ReadyMethod(search=method, parameters={}, iterations=_OWN_METHOD_ITERATIONS)


def _with_advice(failure: str, violation: str | None) -> str:
    nearest = "" if violation is None else f". In the nearest one: {violation}"
    return (
        f"{failure}{nearest}\nThe case may still have one: with {option('bound', True)} the MILP takes over, and gives "
        "its schedule or says why there is none."
    )


def _checked(run: "CommitmentSearch", schedule: Schedule, bound: bool, progress: Progress | None) -> CheckResult:
    """Ctrl-C costs the bound, but not the schedule."""
    strictly = partial(check, run.case, schedule, tolerance=tolerances_of(run.case).strict)
    if bound and run.stopped != "interrupted":
        try:
            return strictly(bound=True, progress=progress)
        except KeyboardInterrupt:
            run.stopped = "interrupted"
    with run.catching_ctrl_c():
        return strictly()


def _schedule_of_the_milp(run: "CommitmentSearch", failure: str, progress: Progress | None) -> CheckResult:
    """Checked and labelled. If Ctrl-C cuts its search short, the run counts as interrupted."""
    from ucverify.api.bound import bound

    case = run.case
    proof = bound(case, progress=progress)
    was_interrupted = proof.status == "interrupted"
    if was_interrupted:
        run.stopped = "interrupted"
    if proof.status == "infeasible":
        raise InfeasibleCaseError(f"{failure}.\n{proof.reason}")
    if proof.schedule is None and was_interrupted:
        raise KeyboardInterrupt
    if proof.schedule is None:
        raise NoAnswerError(f"{failure}, and nor did the MILP: {proof.reason}")
    unclaimed = Schedule(proof.schedule.commitment, proof.schedule.power)
    checked = check(case, unclaimed, tolerance=tolerances_of(case).strict, bound=not was_interrupted)
    return replace(checked, notes=(f"{failure}. This one is the MILP's.", *checked.notes))


class _BestSchedule:
    """Has the checker price what a search offers, and keeps the cheapest schedule that passes."""

    def __init__(self, case: Case) -> None:
        self.schedule: Schedule | None = None
        self.last_violation: str | None = None
        self._case = case
        self._tolerance = tolerances_of(case).strict
        self._cost = inf

    def offer(self, on: Bools, power: Floats | None) -> tuple[float, Floats]:
        """The checked cost, infinite if infeasible, and the output: that given, or else the cheapest."""
        if power is None:
            power = dispatch(self._case, on)
        verdict = verify(self._case, on, power, self._tolerance)
        if not verdict.feasible:
            self.last_violation = verdict.violations[0].message
            return inf, power
        if verdict.cost.total < self._cost:
            self.schedule = Schedule.from_arrays(self._case, on, power)
            self._cost = verdict.cost.total
        return verdict.cost.total, power
