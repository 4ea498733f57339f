"""`check`: judge a schedule, and set its cost against a lower bound."""

from collections.abc import Iterator
from decimal import Decimal
from os import PathLike
from typing import Literal

from ucverify.api.check_result import CheckResult
from ucverify.api.inputs import CaseSource, ScheduleSource, case_and_schedule
from ucverify.api.pglib_restarts import restart_note
from ucverify.bounding.cache import find_reference, forget_if_false
from ucverify.bounding.gaps import counted_cost, exact_cost, is_below, relative_gap
from ucverify.bounding.references import VerifiedReference, load_reference
from ucverify.case import Bools, Case, Floats
from ucverify.checker import Verdict, verify
from ucverify.completion import complete
from ucverify.errors import InputError, NoAnswerError
from ucverify.formats.io.files import StrPath
from ucverify.formats.io.origin import Origin, hashing_reads
from ucverify.hints.rounding import rounding_of
from ucverify.progress import Progress
from ucverify.schedule import Schedule
from ucverify.spelling import python_call
from ucverify.tolerances import tolerances_of
from ucverify.wording import hours_in_words

_RULES_OF_THE_SYSTEM = ("balance", "reserve", "reserve_down", "line_limit", "storage_level", "storage_cycle")


def check(
    case: CaseSource,
    schedule: ScheduleSource | None = None,
    *,
    claimed_cost: Decimal | float | str | None = None,
    tolerance: float | None = None,
    reference: StrPath | Literal[False] | None = None,
    bound: bool = False,
    progress: Progress | None = None,
) -> CheckResult:
    """Judge a schedule: every violation, its exact cost, and its gap.

    Args:
        case: A `Case`, a file, a bundled name, or an object of PyPSA or Egret.
        schedule: A `Schedule`, a file, an array, a pandas frame, `(U, P)`, `(P, cost)` or `(U, P, cost)`. A commitment
            alone is dispatched at least cost. By default it is the one that `case` holds too, as a solved network does.
        claimed_cost: What it is said to cost, in the place of any claim of its own. It is judged to its last digit.
        tolerance: The MW by which a limit may be missed: by default 0.01, and less for a peak below 10 MW.
        reference: A file with the lower bound. By default a bundled or cached one is looked for; with False, none.
        bound: Whether to compute a lower bound if no reference matches.
        progress: Called, while a bound is computed, with the share done or None, and a short text.

    Returns:
        The verdict. Test its `.feasible`: the result itself is always true.

    Raises:
        InputError: A file or an argument is wrong, or the schedule does not fit the case.
        NoAnswerError: HiGHS could not dispatch a bare commitment.
    """
    call = _as_a_call(
        case, schedule, claimed_cost=claimed_cost, tolerance=tolerance, reference=reference, bound=bound or None
    )
    with hashing_reads() as files:
        case, given = case_and_schedule(case, schedule, claimed_cost)
    tolerance = tolerances_of(case).chosen(tolerance)
    on, power = complete(case, given, tolerance)
    verdict = verify(case, on, power, tolerance, given.claimed_cost)
    known = None
    if reference:
        with hashing_reads() as reference_files:
            known = load_reference(case, reference)
        files |= reference_files
    elif reference is not False:
        known = find_reference(case)
    notes: list[str] = []
    exact = gap = dispatch_loss = commitment_loss = rounding = None

    if verdict.feasible:
        cost = verdict.cost.total
        exact = _exact_cost(case, on, power if given.power is None else None, notes)
        if known and exact is not None and is_below(case, exact, known.lower_bound):
            notes.append(_drop_false_bound(case, known, exact))
            known = None
        if bound and (known is None or known.set_aside):
            known = _computed_bound(case, on, progress, notes) or known
        if exact is not None:
            dispatch_loss = max(cost - exact, 0.0)
        if known:
            gap = relative_gap(case, counted_cost(cost, exact), known.lower_bound)
            notes += _remarks_on_the_gap(case, known, cost, exact)
            if exact is not None:
                commitment_loss = max(exact - known.lower_bound, 0.0)
    elif given.power is None:
        notes += _hours_without_a_dispatch(case, verdict)
    elif rounding := rounding_of(case, given, power, verdict.violations):
        notes.append(rounding.note)

    if known and known.set_aside:
        notes.append(known.set_aside)
    if note := restart_note(case, on, verdict.cost.total):
        notes.append(note)
    return CheckResult(
        case=case,
        schedule=Schedule.from_arrays(case, on, power, given.claimed_cost),
        feasible=verdict.feasible,
        cost=verdict.cost,
        violations=verdict.violations,
        slack=verdict.slack,
        tolerance=tolerance,
        lower_bound=known.lower_bound if known else None,
        floor=known.floor if known else None,
        gap=gap,
        dispatch_loss=dispatch_loss,
        commitment_loss=commitment_loss,
        reading=given.reading,
        notes=tuple(notes),
        _exact_cost=exact,
        _given=given,
        _is_only_rounded=rounding is not None,
        _origin=Origin(files=tuple(files.items()), command=call),
        _bound_solver=dict(known.reference.solver) if known else {},
    )


def _as_a_call(case: CaseSource, schedule: ScheduleSource | None, **keywords: object) -> str:
    """Empty unless all that it reads has a name."""
    sources = [case] if schedule is None else [case, schedule]
    return python_call("check", *sources, **keywords) if all(isinstance(s, str | PathLike) for s in sources) else ""


def _exact_cost(case: Case, on: Bools, dispatched: Floats | None, notes: list[str]) -> float | None:
    try:
        cost = exact_cost(case, on, dispatched)
    except (InputError, NoAnswerError) as error:  # the verdict stands without it
        notes.append(f"The best dispatch is unknown: {error}.")
        return None
    if cost is None:
        notes.append("This commitment passes only by the tolerance: no dispatch of it meets every limit exactly.")
    return cost


def _drop_false_bound(case: Case, known: VerifiedReference, exact: float) -> str:
    money = tolerances_of(case).money
    fate = "It was dropped from the cache" if forget_if_false(case, exact) else "It is not used"
    return (
        f"The stored lower bound of {money(known.lower_bound)} is false: dispatched exactly, this commitment costs "
        f"{money(exact)}. {fate}; `ucverify bound CASE --fresh` computes a new one."
    )


def _computed_bound(case: Case, on: Bools, progress: Progress | None, notes: list[str]) -> VerifiedReference | None:
    from ucverify.api.bound import reference_for

    try:
        return reference_for(case, Schedule.from_arrays(case, on), progress)
    except NoAnswerError as error:  # the verdict stands without it
        notes.append(f"No bound could be computed: {error}.")
        return None


def _remarks_on_the_gap(case: Case, known: VerifiedReference, cost: float, exact: float | None) -> Iterator[str]:
    tolerances = tolerances_of(case)
    if is_below(case, cost, known.lower_bound):
        below = tolerances.money(known.lower_bound - cost, finer=1)
        yield f"The cost is {below} below the bound only by using the tolerance: not better than optimal."
        if exact is None:
            return
    if exact is not None and exact - cost > tolerances.half_cent:
        saved = tolerances.money(exact - cost)
        yield f"The tolerance saves {saved}; the gap is that of the exact dispatch, {tolerances.money(exact)}."
    if known.upper_bound is None or known.upper_bound - known.lower_bound > tolerances.cent:
        yield "The bound is not proved tight, so the distance from the optimum is at most this gap."


def _hours_without_a_dispatch(case: Case, verdict: Verdict) -> Iterator[str]:
    hours = sorted({v.hour for v in verdict.violations if v.hour and v.constraint in _RULES_OF_THE_SYSTEM})
    if hours:
        yield f"No dispatch serves this commitment; the nearest one fails in {hours_in_words(hours, case.step)}."
