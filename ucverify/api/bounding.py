"""`bound`: prove how little a schedule can cost, and find one that comes close."""

import os
from dataclasses import dataclass, field
from decimal import Decimal
from importlib.metadata import version
from math import inf
from numbers import Integral, Real
from typing import Any, Literal

import numpy as np

from ucverify.api.checking import complete
from ucverify.api.gaps import HALF_CENT, refuse_false_bound, relative_gap
from ucverify.api.references import Known, find_reference, remember
from ucverify.api.supervision import Supervisor
from ucverify.case import Case
from ucverify.checker import TOLERANCE
from ucverify.errors import InputError, NoAnswerError, near_miss
from ucverify.formats import as_schedule, load_case
from ucverify.formats.reference_json import write_reference
from ucverify.models.diagnosis import plain_conflicts
from ucverify.models.groups import group_units
from ucverify.progress import Progress
from ucverify.reference import Reference
from ucverify.schedule import Schedule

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
    case, milp = load_case(case), method == "milp"
    run = Supervisor(case, gap, time_limit, progress)
    threads = threads or min(_cores(), _MOST_THREADS)
    stored, remarks = find_reference(case), []
    if stored and not fresh:
        _resume(run, stored, milp=milp)
    if start is not None and run.offer(complete(case, as_schedule(case, start), TOLERANCE)[0]) is None:
        remarks.append("The starting schedule is infeasible, and was not used.")

    answered = run.satisfied() if milp else run.prices is not None
    solver = {name: version(name) for name in ("ucverify", *(("pyomo", "highspy") if milp else ()))}
    solver_options = {**solver, "method": method, "gap": gap, "time_limit": time_limit, "threads": threads}
    if answered and stored:
        remarks.append("This is from a stored reference; --fresh computes it again.")
        return _result(run, remarks, _reference(run, dict(stored.reference.solver)), milp=milp)
    if conflicts := plain_conflicts(case):
        run.infeasible = "\n".join(["No schedule exists:", *conflicts])
    else:
        if milp:
            group_units(case)  # refuses what the MILP cannot model, before any work
        run.run(milp=milp, threads=threads)
    reference = _reference(run, solver_options)
    if reference and (stored is None or _improves(run, stored)):
        remember(case, reference)
    return _result(run, remarks, reference, milp=milp)


def bound_for(case: Case, schedule: Schedule, progress: Progress | None) -> Known | None:
    """A bound for `check --bound`: the MILP's, or the floor where the MILP cannot model the case."""
    try:
        result = bound(case, start=schedule, progress=progress)
    except InputError:
        result = bound(case, method="lagrangian", progress=progress)
    if result.status == "interrupted":
        raise KeyboardInterrupt
    if result._reference is None or result.lower_bound is None:
        return None
    return Known(result._reference, result.lower_bound, result.floor, result.upper_bound)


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


def _resume(run: Supervisor, stored: Known, *, milp: bool) -> None:
    if prices := stored.reference.prices:
        run.enter_prices(np.array(prices.energy), np.array(prices.reserve))
    if milp:
        run.raise_bound(stored.lower_bound)
        if stored.schedule:
            run.enter(*complete(run.case, stored.schedule, TOLERANCE))


def _improves(run: Supervisor, stored: Known) -> bool:
    """Whether to replace a stored reference: it is looser, or the new schedule shows it to be false."""
    spread = inf if stored.upper_bound is None else stored.upper_bound - stored.lower_bound
    if run.best is None:
        return spread == inf and run.lower_bound > stored.lower_bound
    return run.cost - run.lower_bound < spread or run.cost < stored.lower_bound


def _reference(run: Supervisor, solver: dict[str, Any]) -> Reference | None:
    if run.infeasible or run.lower_bound == -inf:
        return None
    refuse_false_bound(run.lower_bound, run.cost)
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
    return None if run.best is None else Schedule.from_arrays(run.case, *run.best, Decimal(f"{run.cost:.2f}"))


def _result(run: Supervisor, remarks: list[str], reference: Reference | None, *, milp: bool) -> BoundResult:
    if run.infeasible and run.best:
        raise NoAnswerError(f"solver fault: {run.case.name} was found infeasible, but a checked schedule exists")
    if run.failure and not (reference or run.infeasible):
        raise NoAnswerError(run.failure)
    lower, upper = reference.lower_bound if reference else None, run.cost if run.best else None
    status, reason = _status(run, milp=milp)
    return BoundResult(
        case=run.case,
        status=status,
        lower_bound=lower,
        upper_bound=upper,
        gap=None if lower is None or upper is None else relative_gap(upper, lower),
        floor=None if lower is None or run.prices is None else min(run.floor, lower),
        seconds=run.seconds,
        reason="\n".join([reason, *remarks]),
        failed=status == "bound_only" and run.failure is not None,
        schedule=_schedule(run),
        _reference=reference,
    )


def _status(run: Supervisor, *, milp: bool) -> tuple[Status, str]:
    if run.infeasible:
        return "infeasible", run.infeasible
    if run.cut_short == "interrupted":
        return "interrupted", "Interrupted; this is the best so far."
    if run.cost - run.lower_bound <= HALF_CENT:
        return "optimal", "The bounds meet: this is the optimum, to the cent."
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
