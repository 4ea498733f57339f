"""`check`: judge a schedule, and set its cost against a lower bound."""

from dataclasses import asdict, dataclass, field, fields
from math import ceil, floor, log10
from os import PathLike
from typing import TYPE_CHECKING, Any, Literal

from ucverify.api.gaps import EXACT, HALF_CENT, refuse_false_bound, relative_gap, rounding
from ucverify.api.references import Known, find_reference, load_reference
from ucverify.case import Bools, Case, Floats
from ucverify.checker import STRICT, TOLERANCE, Cost, Verdict, Violation, running, verify
from ucverify.dispatch import dispatch
from ucverify.errors import NoAnswerError
from ucverify.formats import as_schedule, load_case
from ucverify.progress import Progress
from ucverify.schedule import Schedule

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, kw_only=True)
class CheckResult:
    """The checker's verdict. An infeasible schedule has a cost, but no gap."""

    case: Case
    schedule: Schedule = field(repr=False)  # completed: it has both tables
    feasible: bool
    cost: Cost
    violations: tuple[Violation, ...]
    tolerance: float
    lower_bound: float | None
    floor: float | None  # a lower bound that the checker recomputed without a solver
    gap: float | None
    dispatch_loss: float | None  # $ that the best dispatch of the same commitment would save
    commitment_loss: float | None  # $ from that dispatch down to the lower bound
    reading: str | None
    notes: tuple[str, ...]

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        keys = ("tolerance", "lower_bound", "floor", "gap", "dispatch_loss", "commitment_loss", "reading")
        return {
            "case": self.case.name,
            "feasible": self.feasible,
            "cost": asdict(self.cost),
            "violations": [dict(vars(violation)) for violation in self.violations],
            **{key: getattr(self, key) for key in keys},
            "notes": list(self.notes),
        }

    def to_frame(self) -> "pd.DataFrame":
        """The violations, one a row."""
        import pandas as pd

        return pd.DataFrame(map(vars, self.violations), columns=[column.name for column in fields(Violation)])


def check(
    case: Case | str | PathLike[str],
    schedule: Any,
    *,
    tolerance: float = TOLERANCE,
    reference: str | PathLike[str] | Literal[False] | None = None,
    bound: bool = False,
    progress: Progress | None = None,
) -> CheckResult:
    """Judge a schedule: a `Schedule`, a file, an array or a pandas frame. A commitment alone is dispatched first.

    The gap comes from the `reference` file, or else from a bundled or cached one (`False`: from none).
    With `bound`, one is computed if none matches.
    """
    case = load_case(case)
    given = as_schedule(case, schedule)
    on, power = complete(case, given, tolerance)
    verdict = verify(case, on, power, tolerance, given.claimed_cost)
    known = None if reference is False else load_reference(case, reference) if reference else find_reference(case)
    notes = []
    if not verdict.feasible:
        notes += _explain(case, given, verdict)
    elif known is None and bound:
        from ucverify.api.bounding import bound_for

        try:
            known = bound_for(case, Schedule.from_arrays(case, on), progress)
        except NoAnswerError as error:  # the verdict stands without it
            notes.append(f"No bound could be computed: {error}.")

    cost, gap, dispatch_loss, commitment_loss = verdict.cost.total, None, None, None
    if verdict.feasible:
        best, remarks = _exact_cost(case, on, power if given.power is None else None)
        dispatch_loss = None if best is None else max(cost - best, 0.0)
        notes += remarks
        if known:
            gap, commitment_loss, remarks = _against_bound(known, cost, best)
            notes += remarks
    return CheckResult(
        case=case,
        schedule=Schedule.from_arrays(case, on, power, given.claimed_cost),
        feasible=verdict.feasible,
        cost=verdict.cost,
        violations=verdict.violations,
        tolerance=tolerance,
        lower_bound=known.lower_bound if known else None,
        floor=known.floor if known else None,
        gap=gap,
        dispatch_loss=dispatch_loss,
        commitment_loss=commitment_loss,
        reading=given.reading,
        notes=tuple(notes),
    )


def complete(case: Case, schedule: Schedule, tolerance: float) -> tuple[Bools, Floats]:
    """Both tables of a schedule that may have only one."""
    on, power = schedule.arrays(case)
    if on is not None:
        return on, dispatch(case, on) if power is None else power
    assert power is not None
    return running(case, power, tolerance), power


def _exact_cost(case: Case, on: Bools, dispatched: Floats | None) -> tuple[float | None, list[str]]:
    """The cost of the commitment's best dispatch without any tolerance, or why there is none."""
    try:
        exact = verify(case, on, dispatch(case, on) if dispatched is None else dispatched, EXACT)
    except NoAnswerError as error:  # the verdict stands without it
        return None, [f"The best dispatch is unknown: {error}."]
    if not exact.feasible:
        return None, ["This commitment passes only by the tolerance: no dispatch of it meets every limit exactly."]
    return exact.cost.total, []


def _against_bound(known: Known, cost: float, best: float | None) -> tuple[float | None, float | None, list[str]]:
    """The gap, the commitment's share of it, and remarks. `best` is the cost of the exact dispatch, if there is one."""
    lower, notes, judged = known.lower_bound, [], cost
    if cost < lower - rounding(lower):
        below = f"The cost is {lower - cost:,.3f} $ below the bound"
        notes.append(f"{below} only by using the tolerance: not better than optimal.")
        if best is None:
            return None, None, notes
    if best is not None:
        refuse_false_bound(lower, best)
        if cost < best - HALF_CENT:
            notes.append(
                f"The tolerance saves {best - cost:,.2f} $; the gap is that of the exact dispatch, {best:,.2f} $."
            )
            judged = best
    if known.upper_bound is None or known.upper_bound - lower > 0.01:
        notes.append("The bound is not proved tight, so the distance from the optimum is at most this gap.")
    return relative_gap(judged, lower), None if best is None else max(best - lower, 0.0), notes


def _explain(case: Case, given: Schedule, verdict: Verdict) -> list[str]:
    """Say when the fault lies in no possible dispatch, or only in the rounding of a printed table."""
    power = given.arrays(case)[1]
    if power is None:
        hours = sorted({v.hour for v in verdict.violations if v.hour and v.constraint in ("balance", "reserve")})
        listed = ", ".join(map(str, hours[:24])) + ", ..." * (len(hours) > 24)
        text = f"No dispatch serves this commitment; the nearest one fails in hour{'s' * (len(hours) > 1)} {listed}."
        return [text] if hours else []
    step = next((10.0**-d for d in range(7) if abs(power - power.round(d)).max() < 1e-9), None)
    breaches = [v for v in verdict.violations if v.constraint != "claimed_cost"]
    if step is None or any(v.constraint in ("min_up", "min_down", "must_run") for v in breaches):
        return []
    # Each figure can be off by half a step, and a sum by that for each of its terms.
    terms = (power != 0).sum(axis=0)
    for v in breaches:
        figures = terms[(v.hour or 1) - 1] if v.unit is None else 2 if v.constraint.startswith("ramp") else 1
        if v.amount > figures * step / 2 + 1e-9:
            return []
    worst = max(v.amount for v in breaches)
    digit = 10.0 ** floor(log10(worst))
    enough = float(f"{ceil(worst / digit - 1e-6) * digit:.1g}")
    on = complete(case, given, enough)[0]
    if not (verify(case, on, power, enough).feasible and verify(case, on, dispatch(case, on), STRICT).feasible):
        return []
    return [
        f"Rounding to {step:g} MW could explain every violation: --tolerance {enough:g} would accept this schedule."
    ]
