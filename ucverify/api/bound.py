"""`bound`: prove how little a schedule can cost, and find one that comes close."""

import os
from dataclasses import asdict, dataclass, field
from decimal import Decimal
from importlib.metadata import version
from math import inf
from numbers import Integral, Real
from typing import Any, Literal

import numpy as np

from ucverify.api.completion import complete
from ucverify.bounding.cache import find_reference, forget_if_false, remember
from ucverify.bounding.gaps import FalseBoundError, refuse_false_bound, relative_gap
from ucverify.bounding.references import VerifiedReference, scaling_record
from ucverify.bounding.supervisor import Supervisor
from ucverify.case import Bools, Case
from ucverify.errors import InputError, NoAnswerError, near_miss, true_with_a_warning
from ucverify.formats import as_schedule, load_case
from ucverify.formats.documents.reference_json import write_reference
from ucverify.models.diagnosis import plain_conflicts
from ucverify.models.formulation.groups import group_units
from ucverify.progress import Progress
from ucverify.reference import Reference
from ucverify.schedule import Schedule
from ucverify.tolerances import CENT, tolerances_of

Status = Literal["optimal", "gap_reached", "time_limit", "interrupted", "bound_only", "infeasible"]

_METHODS = ("milp", "lagrangian")
_MOST_THREADS = 8  # by default; HiGHS gains little from more


@dataclass(frozen=True, kw_only=True)
class BoundResult:
    """The optimum lies between `lower_bound` and `upper_bound`, the checker's price of `schedule`."""

    case: Case
    status: Status
    lower_bound: float | None
    upper_bound: float | None
    gap: float | None
    floor: float | None  # a lower bound that the checker recomputed without a solver
    seconds: float
    reason: str
    failed: bool  # the solver broke down; the figures are those from before, and still hold
    schedule: Schedule | None = field(repr=False)
    _reference: Reference | None = field(repr=False, compare=False)

    def __bool__(self) -> bool:
        if self.status == "infeasible":
            return true_with_a_warning("This case is INFEASIBLE", "`.status`")
        if self.lower_bound is None:
            return true_with_a_warning("NO BOUND was found", "`.status` or `.lower_bound`")
        return True

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        keys = ("status", "lower_bound", "upper_bound", "gap", "floor", "seconds", "reason", "failed")
        return {"case": self.case.name, **{key: getattr(self, key) for key in keys}}

    def save(self, path: str | os.PathLike[str], *, overwrite: bool = False) -> None:
        """Write a reference file, for `check(..., reference=path)`."""
        if self._reference is None:
            raise InputError(f"{path}: there is no bound to write")
        write_reference(self._reference, path, overwrite=overwrite)


def bound(
    case: Case | str | os.PathLike[str],
    *,
    gap: float = 1e-4,
    time_limit: float | None = None,
    threads: int | None = None,
    fresh: bool = False,
    method: str = "milp",
    start: Any = None,
    progress: Progress | None = None,
) -> BoundResult:
    """Bring the bounds within `gap` of each other; 0 means to the cent.

    A stored reference answers if it is tight enough, unless `fresh`. `start` is a schedule to warm-start from.
    `method="lagrangian"` gives only a lower bound, and needs no solver. A time limit or Ctrl-C ends the run with
    the best so far, and `status` says so. Raises `NoAnswerError` if the solver contradicts the checker, or fails
    before there is any bound.
    """
    _validate(gap, time_limit, threads, method)
    case = load_case(case)
    request = _Request(method=method, gap=gap, time_limit=time_limit, threads=threads or min(_cores(), _MOST_THREADS))
    first = None if start is None else complete(case, as_schedule(case, start))[0]
    stored = None if fresh else find_reference(case)
    run = Supervisor(case, gap, time_limit, progress)
    try:
        return _bound(run, request, stored, first, [])
    except FalseBoundError:
        if stored is None or not forget_if_false(case, run.cost):
            raise
    assert run.best is not None
    remark = f"The stored bound of {tolerances_of(case).money(stored.lower_bound)} proved false, and was dropped."
    again = Supervisor(case, gap, time_limit, progress)
    again.began = run.began
    return _bound(again, request, None, run.best[0], [remark])


def bound_or_floor(case: Case, **options: Any) -> BoundResult:
    """`bound` for a job that needs one on the way: the floor where the MILP cannot model the case. Ctrl-C raises."""
    try:
        result = bound(case, **options)
    except InputError:
        result = bound(case, **options, method="lagrangian")
    if result.status == "interrupted":
        raise KeyboardInterrupt
    return result


def bound_for(case: Case, schedule: Schedule, progress: Progress | None) -> VerifiedReference | None:
    """A bound for `check --bound`."""
    result = bound_or_floor(case, start=schedule, progress=progress)
    if result._reference is None or result.lower_bound is None:
        return None
    return VerifiedReference(result._reference, result.lower_bound, result.floor, result.upper_bound)


@dataclass(frozen=True, kw_only=True)
class _Request:
    method: str
    gap: float
    time_limit: float | None
    threads: int


def _bound(
    run: Supervisor, request: _Request, stored: VerifiedReference | None, start: Bools | None, remarks: list[str]
) -> BoundResult:
    case, milp = run.case, request.method == "milp"
    if stored:
        _resume(run, stored, milp=milp)
    if start is not None and run.offer(start) is None:
        remarks.append("The starting schedule is infeasible, and was not used.")

    answered = run.satisfied() if milp else run.prices is not None
    if answered and stored:
        remarks.append("This is from a stored reference; --fresh computes it again.")
        return _result(run, remarks, _reference(run, dict(stored.reference.solver)), milp=milp)
    if conflicts := plain_conflicts(case):
        run.infeasible = "\n".join(["No schedule exists:", *conflicts])
    else:
        if milp:
            group_units(case)  # refuses what the MILP cannot model, before any work
        run.run(milp=milp, threads=request.threads)
    versions = {name: version(name) for name in ("ucverify", *(("pyomo", "highspy") if milp else ()))}
    reference = _reference(run, versions | asdict(request) | scaling_record(case))
    if reference:
        remember(case, reference)
    return _result(run, remarks, reference, milp=milp)


def _validate(gap: object, time_limit: object, threads: object, method: str) -> None:
    if method not in _METHODS:
        raise InputError(f"method: must be milp or lagrangian, not {method!r}{near_miss(str(method), _METHODS)}")
    if not (isinstance(gap, Real) and 0 <= float(gap) < 1):
        raise InputError(f"gap: must be a fraction from 0 to below 1 (0.001 is 0.1%), not {gap}")
    if time_limit is not None and not (isinstance(time_limit, Real) and 0 < float(time_limit) < inf):
        raise InputError(f"time limit: must be a positive number of seconds, not {time_limit}")
    if threads is not None and not (isinstance(threads, Integral) and 1 <= int(threads) <= 256):
        raise InputError(f"threads: must be a whole number from 1 to 256, not {threads}")


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _resume(run: Supervisor, stored: VerifiedReference, *, milp: bool) -> None:
    if prices := stored.reference.prices:
        run.enter_prices(np.array(prices.energy), np.array(prices.reserve))
    if milp:
        run.raise_bound(stored.lower_bound)
        if stored.schedule:
            run.enter(*complete(run.case, stored.schedule))


def _reference(run: Supervisor, solver: dict[str, Any]) -> Reference | None:
    if run.infeasible or run.lower_bound == -inf:
        return None
    refuse_false_bound(run.case, run.lower_bound, run.cost)
    return Reference(
        fingerprint=run.case.fingerprint,
        names=run.case.names,
        lower_bound=min(run.lower_bound, run.cost),  # they cross by rounding at most
        rests_on="highs" if run.lower_bound > run.floor else "prices",
        schedule=_schedule(run),
        prices=run.prices,
        solver=solver,
    )


def _schedule(run: Supervisor) -> Schedule | None:
    if run.best is None:
        return None
    claim = Decimal(f"{run.cost:.{tolerances_of(run.case).decimals}f}")
    return Schedule.from_arrays(run.case, *run.best, claim)


def _result(run: Supervisor, remarks: list[str], reference: Reference | None, *, milp: bool) -> BoundResult:
    if run.infeasible and run.best:
        raise NoAnswerError(f"solver fault: {run.case.name} was found infeasible, but a checked schedule exists")
    if run.failure and not (reference or run.infeasible):
        raise NoAnswerError(run.failure)
    lower, upper = reference.lower_bound if reference else None, run.cost if run.best else None
    status, reason = _status(run, milp=milp)
    if run.doubt and status not in ("optimal", "infeasible"):
        remarks.append(f"HiGHS was not fully trusted: {run.doubt}.")
    return BoundResult(
        case=run.case,
        status=status,
        lower_bound=lower,
        upper_bound=upper,
        gap=None if lower is None or upper is None else relative_gap(run.case, upper, lower),
        floor=None if lower is None or run.prices is None else min(run.floor, lower),
        seconds=run.seconds,
        reason="\n".join([reason, *remarks]),
        failed=status == "bound_only" and run.failure is not None,
        schedule=_schedule(run),
        _reference=reference,
    )


def _explanation(run: Supervisor, verdict: str) -> str:
    lines = [f"{verdict} The nearest one found breaks:", *run.nearest] if run.nearest else [verdict]
    if run.cut_short or run.failure:
        causes = {"time_limit": f"The time limit of {run.time_limit:g} s", "interrupted": "The interruption"}
        cause = causes.get(run.cut_short or "", "A failure of the solver")
        lack = "a nearer schedule may break less" if run.nearest else "the nearest schedule was not found"
        lines.append(f"{cause} cut the explanation short: {lack}. The verdict stands.")
    return "\n".join(lines)


def _status(run: Supervisor, *, milp: bool) -> tuple[Status, str]:
    if run.infeasible:
        return "infeasible", _explanation(run, run.infeasible)
    if run.cut_short == "interrupted":
        return "interrupted", "Interrupted; this is the best so far."
    tolerances = tolerances_of(run.case)
    if run.cost - run.lower_bound <= tolerances.half_cent:
        precision = "the cent" if tolerances.cent == CENT else f"within {tolerances.money(tolerances.cent)}"
        return "optimal", f"The bounds meet: this is the optimum, to {precision}."
    if run.satisfied():
        return "gap_reached", f"The bounds are within the {100 * run.gap:g}% that was asked for."
    if run.failure:
        return "bound_only", f"This is the best so far, because {run.failure}."
    if run.cut_short:
        found = "this is the best so far" if run.lower_bound > -inf else "no bound was found yet"
        return "time_limit", f"The time limit of {run.time_limit:g} s ran out; {found}."
    if milp:
        return "bound_only", "HiGHS's precision cannot bring the bounds closer on this case."
    return "bound_only", "Hourly prices give a lower bound, but no schedule and no proof that one exists."
