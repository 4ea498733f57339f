"""Have the checker verify a stored reference, and decide how far its bound can be relied on."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from math import inf
from os import PathLike
from pathlib import Path

from ucverify.bounding.gaps import is_below
from ucverify.case import Case
from ucverify.checker import floor_at, verify
from ucverify.errors import InputError
from ucverify.formats.documents.reference_json import read_reference
from ucverify.formats.io.files import located
from ucverify.reference import Prices, Reference
from ucverify.scale import scale_of
from ucverify.schedule import Schedule
from ucverify.tolerances import tolerances_of


@dataclass(frozen=True, kw_only=True)
class VerifiedReference:
    """A reference after the checker has repriced its schedule and recomputed its floor."""

    reference: Reference
    lower_bound: float
    floor: float | None
    upper_bound: float | None
    set_aside: str | None = None
    """Why the stored bound is not relied on, if it is not. `lower_bound` is then the floor."""

    @property
    def schedule(self) -> Schedule | None:
        return self.reference.schedule


def load_reference(case: Case, path: str | PathLike[str]) -> VerifiedReference:
    reference = read_reference(Path(path))
    with located(path):
        return verified(case, reference)


def scaling_record(case: Case) -> dict[str, float]:
    """What a reference says of the units in which HiGHS saw the case."""
    return {"money_scale": tolerances_of(case).milp_money, "power_scale": scale_of(case).power}


def was_scaled_enough(case: Case, solver: Mapping[str, object]) -> bool:
    """Whether a bound from HiGHS can be relied on. Release 0.1.0 gave it every case as written."""
    return tolerances_of(case).ordinary or scaling_record(case).keys() <= solver.keys()


def verified(case: Case, stored: Reference) -> VerifiedReference:
    if stored.fingerprint != case.fingerprint or len(stored.names) != len(case.names):
        raise InputError(f"this reference is for another case than {case.name}, or the case was edited since")
    if not was_scaled_enough(case, stored.solver):
        return _from_an_unscaled_run(case, stored)
    lower = stored.lower_bound
    slack = tolerances_of(case).rounding(lower)
    own_floor = -inf if stored.prices is None else floor_at(case, stored.prices)
    if own_floor > lower + slack or (stored.rests_on == "prices" and own_floor < lower - slack):
        raise InputError("the reference is damaged: its prices do not agree with its lower bound")
    if stored.rests_on == "prices":
        lower = own_floor
    schedule = upper = None
    if stored.schedule is not None:
        schedule, upper = _rechecked(case, stored.schedule, stored.names)
        if is_below(case, upper, lower):
            raise InputError("the reference is false: its lower bound is above the cost of its own schedule")
        lower = min(lower, upper)
    current = replace(stored, names=case.names, schedule=schedule)
    return VerifiedReference(
        reference=current,
        lower_bound=lower,
        floor=None if stored.prices is None else min(own_floor, lower),
        upper_bound=upper,
    )


def _from_an_unscaled_run(case: Case, stored: Reference) -> VerifiedReference:
    """Keep only what the checker can confirm: the floor, and the schedule if it passes today's tolerance."""
    prices = stored.prices or Prices.zero(case.hours)
    lower = floor_at(case, prices)
    schedule = upper = None
    if stored.schedule is not None:
        with suppress(InputError):
            schedule, upper = _rechecked(case, stored.schedule, stored.names)
            lower = min(lower, upper)
    current = replace(stored, names=case.names, lower_bound=lower, rests_on="prices", schedule=schedule, prices=prices)
    why = (
        "The reference's bound is not relied on: an earlier release computed it without scaling, and HiGHS errs on "
        "numbers of this size. Its floor is used instead; `ucverify bound` computes a new bound."
    )
    return VerifiedReference(
        reference=current,
        lower_bound=lower,
        floor=lower,
        upper_bound=upper,
        set_aside=why if stored.rests_on == "highs" else None,
    )


def _rechecked(case: Case, schedule: Schedule, names: tuple[str, ...]) -> tuple[Schedule, float]:
    """The schedule under the case's own names, and its cost."""
    rename = dict(zip(names, case.names, strict=True))
    tables = (schedule.commitment or {}, schedule.power or {})
    commitment, output = ({rename.get(name, name): row for name, row in table.items()} for table in tables)
    on, power = Schedule(commitment, output).arrays(case)
    assert on is not None and power is not None
    verdict = verify(case, on, power, tolerances_of(case).strict, schedule.claimed_cost)
    if verdict.violations:
        raise InputError(f"the reference's schedule fails the check: {verdict.violations[0].message}")
    return Schedule.from_arrays(case, on, power, schedule.claimed_cost), verdict.cost.total
