"""Stored references: find the one for a case, have the checker verify it, and keep new ones."""

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from importlib.resources import files
from math import inf
from os import PathLike
from pathlib import Path

from ucverify.api.gaps import is_below
from ucverify.case import Case
from ucverify.checker import floor, verify
from ucverify.errors import InputError
from ucverify.formats.documents.reference_json import read_reference, write_reference
from ucverify.formats.io.files import located
from ucverify.reference import Prices, Reference
from ucverify.scale import scale_of
from ucverify.schedule import Schedule
from ucverify.tolerances import tolerances_of

_LOCK_SECONDS = 10.0


@dataclass(frozen=True)
class Known:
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


def find_reference(case: Case) -> Known | None:
    """The bundled reference of a case with this content, or else the cached one.

    An entry that is damaged, or whose bound cannot be relied on, counts as none.
    """
    for folder in (bundled_folder(), _cache_folder()):
        path = folder / file_name(case)
        with suppress(InputError, OSError):
            if path.is_file() and not (known := load_reference(case, path)).set_aside:
                return known
    return None


def load_reference(case: Case, path: str | PathLike[str]) -> Known:
    reference = read_reference(Path(path))
    with located(path):
        return _verified(case, reference)


def remember(case: Case, reference: Reference) -> None:
    """Cache what a reference adds to the stored one. A cache that cannot be written only costs time later."""
    with suppress(InputError, OSError), _cache_locked():
        stored = find_reference(case)  # now, because another run may have ended while this one worked
        merged = reference if stored is None else _tighter(case, stored, _verified(case, reference))
        if merged is not None:
            write_reference(merged, _cache_folder() / file_name(case), overwrite=True)


def forget_if_false(case: Case, exact_cost: float) -> bool:
    """Drop the cached reference if a schedule of this exact cost disproves its bound. Returns whether it did."""
    with suppress(InputError, OSError), _cache_locked():
        path = _cache_folder() / file_name(case)
        if is_below(case, exact_cost, read_reference(path).lower_bound):
            path.unlink()
            return True
    return False


def scaling_record(case: Case) -> dict[str, float]:
    """What a reference says of the units in which HiGHS saw the case."""
    return {"money_scale": tolerances_of(case).milp_money, "power_scale": scale_of(case).power}


def was_scaled_enough(case: Case, solver: Mapping[str, object]) -> bool:
    """Whether a bound from HiGHS can be relied on. Release 0.1.0 gave it every case as written."""
    return tolerances_of(case).ordinary or scaling_record(case).keys() <= solver.keys()


def file_name(case: Case) -> str:
    return f"{case.fingerprint[:24]}.json"


def bundled_folder() -> Path:
    return Path(str(files("ucverify.cases"))) / "references"


def _cache_folder() -> Path:
    from platformdirs import user_cache_path

    return Path(os.environ.get("UCVERIFY_CACHE") or user_cache_path("ucverify")) / "references"


@contextmanager
def _cache_locked() -> Iterator[None]:
    """Raises `OSError` if the cache cannot be written, or stays locked."""
    from filelock import FileLock

    _cache_folder().mkdir(parents=True, exist_ok=True)
    with FileLock(_cache_folder() / ".lock", timeout=_LOCK_SECONDS):
        yield


def _tighter(case: Case, stored: Known, new: Known) -> Reference | None:
    """The cheaper schedule, the higher bound that it leaves standing, and the better prices. None if nothing is new."""
    cheaper = min(stored, new, key=lambda known: inf if known.upper_bound is None else known.upper_bound)
    cost = inf if cheaper.upper_bound is None else cheaper.upper_bound
    standing = [known for known in (stored, new) if not is_below(case, cost, known.lower_bound)]
    higher = max(standing, key=lambda known: known.lower_bound)
    priced = max(stored, new, key=lambda known: -inf if known.floor is None else known.floor)
    if cheaper is higher is priced is stored:
        return None
    lower_bound = min(higher.lower_bound, cost)
    return replace(higher.reference, lower_bound=lower_bound, schedule=cheaper.schedule, prices=priced.reference.prices)


def _verified(case: Case, stored: Reference) -> Known:
    if stored.fingerprint != case.fingerprint or len(stored.names) != len(case.names):
        raise InputError(f"this reference is for another case than {case.name}, or the case was edited since")
    if not was_scaled_enough(case, stored.solver):
        return _from_an_unscaled_run(case, stored)
    lower, slack = stored.lower_bound, tolerances_of(case).rounding(stored.lower_bound)
    verified = -inf if stored.prices is None else floor(case, stored.prices.energy, stored.prices.reserve)
    if verified > lower + slack or (stored.rests_on == "prices" and verified < lower - slack):
        raise InputError("the reference is damaged: its prices do not agree with its lower bound")
    if stored.rests_on == "prices":
        lower = verified
    schedule, upper = None, None
    if stored.schedule is not None:
        schedule, upper = _rechecked(case, stored.schedule, stored.names)
        if is_below(case, upper, lower):
            raise InputError("the reference is false: its lower bound is above the cost of its own schedule")
        lower = min(lower, upper)
    current = replace(stored, names=case.names, schedule=schedule)
    return Known(current, lower, None if stored.prices is None else min(verified, lower), upper)


def _from_an_unscaled_run(case: Case, stored: Reference) -> Known:
    """Keep only what the checker can confirm: the floor, and the schedule if it passes today's tolerance."""
    prices = stored.prices or Prices((0.0,) * case.hours, (0.0,) * case.hours)
    lower = floor(case, prices.energy, prices.reserve)
    schedule, upper = None, None
    if stored.schedule is not None:
        with suppress(InputError):
            schedule, upper = _rechecked(case, stored.schedule, stored.names)
            lower = min(lower, upper)
    current = replace(stored, names=case.names, lower_bound=lower, rests_on="prices", schedule=schedule, prices=prices)
    why = (
        "The reference's bound is not relied on: an earlier release computed it without scaling, and HiGHS errs on "
        "numbers of this size. Its floor is used instead; `ucverify bound` computes a new bound."
    )
    return Known(current, lower, lower, upper, why if stored.rests_on == "highs" else None)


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
