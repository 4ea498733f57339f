"""`bound`: prove how little a schedule can cost, and find one that comes close."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from decimal import Decimal
from functools import cached_property
from importlib.metadata import version
from math import inf
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any

from ucverify.api.inputs import CaseSource, ScheduleSource
from ucverify.bounding.cache import find_reference, forget_if_false, remember
from ucverify.bounding.gaps import FalseBoundError, refuse_false_bound, relative_gap
from ucverify.bounding.references import VerifiedReference, scaling_record
from ucverify.bounding.status import BoundStatus, conclude
from ucverify.bounding.supervisor import Supervisor
from ucverify.case import Bools, Case
from ucverify.checker import Slack, verify
from ucverify.completion import complete
from ucverify.display import Plots
from ucverify.errors import InputError, NoAnswerError, true_with_a_warning
from ucverify.formats import as_schedule, load_case
from ucverify.formats.documents.reference_json import write_reference
from ucverify.formats.io.files import StrPath
from ucverify.models.diagnosis import plain_conflicts
from ucverify.models.formulation.support import MILP
from ucverify.process import cores
from ucverify.progress import Progress
from ucverify.reference import Prices, Reference
from ucverify.schedule import Schedule
from ucverify.spelling import option
from ucverify.tolerances import tolerances_of
from ucverify.wording import near_miss, not_checked

if TYPE_CHECKING:
    import pandas as pd

_METHODS = ("milp", "lagrangian")
_DEFAULT_GAP = 1e-4
_MOST_DEFAULT_THREADS = 8  # HiGHS gains little from more
_MOST_THREADS = 256


@dataclass(frozen=True, kw_only=True, repr=False)
class BoundResult(Plots):
    """The optimum lies between `lower_bound` and `upper_bound`. What is unknown is None.

    Attributes:
        case: The problem.
        status: How the run ended: "optimal", "gap_reached", "time_limit", "interrupted", "bound_only" or "infeasible".
        lower_bound: No schedule costs less, in $.
        upper_bound: The checker's price of `schedule`.
        gap: `(upper_bound - lower_bound) / |lower_bound|`.
        floor: A lower bound that the checker computed without a solver.
        seconds: How long the run took.
        reason: The status in words, with remarks; for an infeasible case, the hours and the units.
        failed: Whether the solver broke down. The figures are then those from before, and still hold.
        schedule: The cheapest one that was found.
    """

    case: Case
    status: BoundStatus
    lower_bound: float | None
    upper_bound: float | None
    gap: float | None
    floor: float | None
    seconds: float
    reason: str
    failed: bool
    schedule: Schedule | None = field(repr=False)
    _reference: Reference | None = field(repr=False, compare=False)

    def __repr__(self) -> str:
        money = tolerances_of(self.case).money
        ends = {"at least": self.lower_bound, "at most": self.upper_bound}
        parts = [self.status, *(f"{word} {money(end)}" for word, end in ends.items() if end is not None)]
        parts += not_checked(self.not_checked)
        return f"<BoundResult {self.case.name}: {', '.join(parts)}>"

    @property
    def rules(self) -> str:
        """The conventions under which the bounds hold, in one line."""
        return self.case.rules

    @property
    def not_checked(self) -> tuple[str, ...]:
        """The constraints that were set aside. The lower bound holds with them too, but the schedule may break them."""
        return self.case.not_checked

    @cached_property
    def slack(self) -> tuple[Slack, ...]:
        """Each soft limit that `schedule` misses at a price."""
        return () if self.schedule is None else verify(self.case, *complete(self.case, self.schedule)).slack

    def __bool__(self) -> bool:
        if self.status == "infeasible":
            return true_with_a_warning("This case is INFEASIBLE", "`.status`")
        if self.lower_bound is None:
            return true_with_a_warning("NO BOUND was found", "`.status` or `.lower_bound`")
        return True

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        keys = ("status", "lower_bound", "upper_bound", "gap", "floor", "seconds", "reason", "failed", "rules")
        return {
            "case": self.case.name,
            **{key: getattr(self, key) for key in keys},
            "not_checked": list(self.not_checked),
            "slack": [slack.to_dict() for slack in self.slack],
        }

    def to_frame(self) -> "pd.DataFrame":
        """One row with the status and the figures, so that several results can be joined."""
        import pandas as pd

        keys = ("status", "lower_bound", "upper_bound", "gap", "floor", "seconds")
        return pd.DataFrame([{"case": self.case.name, **{key: getattr(self, key) for key in keys}}])

    def save(self, path: StrPath, *, overwrite: bool = False) -> None:
        """Write a reference file, for `check(..., reference=path)`.

        Args:
            path: A .json or .json.gz file.
            overwrite: Whether to replace it if it exists.
        """
        if self._reference is None:
            raise InputError(f"{path}: there is no bound to write")
        write_reference(self._reference, path, overwrite=overwrite)


def bound(
    case: CaseSource,
    *,
    gap: float = _DEFAULT_GAP,
    time_limit: float | None = None,
    threads: int | None = None,
    fresh: bool = False,
    method: str = "milp",
    start: ScheduleSource | None = None,
    progress: Progress | None = None,
) -> BoundResult:
    """Prove a lower bound on the cost of any schedule, and find a schedule close to it.

    Args:
        case: A `Case`, a file, or a bundled name.
        gap: Stop when the bounds are within this fraction of each other; 0 means to the cent.
        time_limit: Stop after this many seconds.
        threads: The cores to use; by default all, up to 8.
        fresh: Whether to ignore stored references. Otherwise one that is tight enough is the answer.
        method: "milp", or "lagrangian", which gives only a lower bound and needs no solver.
        start: A schedule to warm-start from, in any form that `check` takes.
        progress: Called with the share of the time limit that is spent, or None, and a short text.

    Returns:
        The bounds. A time limit or Ctrl-C ends the run with the best so far, and `status` says so.

    Raises:
        InputError: An argument is wrong, or the case uses a feature that the method does not support.
        NoAnswerError: The solver contradicts the checker, or fails before there is any bound.
    """
    _validate(gap, time_limit, threads, method)
    case = load_case(case)
    threads = threads or min(cores(), _MOST_DEFAULT_THREADS)
    request = _Request(method=method, gap=gap, time_limit=time_limit, threads=threads)
    first = None if start is None else complete(case, as_schedule(case, start)).on
    stored = None if fresh else find_reference(case)
    run = Supervisor(case, gap, time_limit, progress)
    try:
        return _bound(run, request, stored, first, remarks=[])
    except FalseBoundError:
        if stored is None or not forget_if_false(case, run.cost):
            raise
    assert run.best is not None
    remark = f"The stored bound of {tolerances_of(case).money(stored.lower_bound)} proved false, and was dropped."
    afresh = Supervisor(case, gap, time_limit, progress)
    afresh.began = run.began
    return _bound(afresh, request, None, run.best.on, remarks=[remark])


def bound_on_the_way(
    case: Case,
    *,
    gap: float = _DEFAULT_GAP,
    time_limit: float | None = None,
    start: Schedule | None = None,
    progress: Progress | None = None,
) -> BoundResult:
    """`bound` for a job that needs one on the way, and which Ctrl-C must end too."""
    result = bound(case, gap=gap, time_limit=time_limit, start=start, progress=progress)
    if result.status == "interrupted":
        raise KeyboardInterrupt
    return result


def reference_for(case: Case, start: Schedule, progress: Progress | None) -> VerifiedReference | None:
    """A bound for `check --bound`."""
    result = bound_on_the_way(case, start=start, progress=progress)
    if result._reference is None or result.lower_bound is None:
        return None
    return VerifiedReference(
        reference=result._reference,
        lower_bound=result.lower_bound,
        floor=result.floor,
        upper_bound=result.upper_bound,
    )


@dataclass(frozen=True, kw_only=True)
class _Request:
    method: str
    gap: float
    time_limit: float | None
    threads: int

    @property
    def milp(self) -> bool:
        return self.method == "milp"


def _validate(gap: object, time_limit: object, threads: object, method: str) -> None:
    if method not in _METHODS:
        hint = near_miss(str(method), _METHODS)
        raise InputError(f"{option('method')}: must be milp or lagrangian, not {method!r}{hint}")
    if not (isinstance(gap, Real) and 0 <= float(gap) < 1):
        raise InputError(f"{option('gap')}: must be a fraction from 0 to below 1 (0.001 is 0.1%), not {gap}")
    if time_limit is not None and not (isinstance(time_limit, Real) and 0 < float(time_limit) < inf):
        raise InputError(f"{option('time_limit')}: a time limit is a positive number of seconds, not {time_limit}")
    if threads is not None and not (isinstance(threads, Integral) and 1 <= int(threads) <= _MOST_THREADS):
        raise InputError(f"{option('threads')}: must be a whole number from 1 to {_MOST_THREADS}, not {threads}")


def _bound(
    run: Supervisor, request: _Request, stored: VerifiedReference | None, start: Bools | None, remarks: list[str]
) -> BoundResult:
    case = run.case
    if stored:
        _resume(run, stored, request)
    if start is not None and run.offer(start) is None:
        remarks.append("The starting schedule is infeasible, and was not used.")

    answered = run.gap_reached() if request.milp else _are_the_best(run.prices, case)
    if answered and stored:
        remarks.append(f"This is from a stored reference; {option('fresh', True)} computes it again.")
        return _result(run, request, _reference(run, stored.reference.solver), remarks)
    if conflicts := plain_conflicts(case):
        run.infeasible = "\n".join(["No schedule exists:", *conflicts])
    else:
        if request.milp:
            MILP.require(case)
        run.run(milp=request.milp, threads=request.threads)
    packages = ("ucverify", "pyomo", "highspy") if request.milp else ("ucverify",)
    versions = {package: version(package) for package in packages}
    reference = _reference(run, versions | asdict(request) | scaling_record(case))
    if reference:
        remember(case, reference)
    return _result(run, request, reference, remarks)


def _are_the_best(prices: Prices | None, case: Case) -> bool:
    """Whether another search would be in vain."""
    return prices is not None and not prices.are_rough and (prices.know_ramps or not case.has_ramps)


def _resume(run: Supervisor, stored: VerifiedReference, request: _Request) -> None:
    if stored.reference.prices:
        run.enter_prices(stored.reference.prices)
    if request.milp:
        run.raise_bound(stored.lower_bound)
        if stored.schedule:
            run.enter(complete(run.case, stored.schedule))


def _reference(run: Supervisor, solver: Mapping[str, str | float | None]) -> Reference | None:
    if run.infeasible or run.lower_bound == -inf:
        return None
    refuse_false_bound(run.case, run.lower_bound, run.cost)
    return Reference(
        fingerprint=run.case.fingerprint,
        names=run.case.names,
        lower_bound=min(run.lower_bound, run.cost),  # they cross by rounding at most
        rests_on="highs" if run.lower_bound > run.floor else "prices",
        schedule=_best_schedule(run),
        prices=run.prices,
        solver=solver,
    )


def _best_schedule(run: Supervisor) -> Schedule | None:
    if run.best is None:
        return None
    claim = Decimal(f"{run.cost:.{tolerances_of(run.case).decimals}f}")
    return Schedule.from_arrays(run.case, run.best.on, run.best.power, claim)


def _result(run: Supervisor, request: _Request, reference: Reference | None, remarks: list[str]) -> BoundResult:
    if run.infeasible and run.best:
        raise NoAnswerError(f"solver fault: {run.case.name} was found infeasible, but a checked schedule exists")
    if run.failure and not (reference or run.infeasible):
        raise NoAnswerError(run.failure)
    lower = reference.lower_bound if reference else None
    upper = run.cost if run.best else None
    status, reason = conclude(run, milp=request.milp)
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
        schedule=_best_schedule(run),
        _reference=reference,
    )
