"""Stored references: find the one for a case, have the checker verify it, and keep new ones."""

import os
from contextlib import suppress
from dataclasses import dataclass, replace
from importlib.resources import files
from math import inf
from os import PathLike
from pathlib import Path

from ucverify.api.gaps import rounding
from ucverify.case import Case
from ucverify.checker import STRICT, floor, verify
from ucverify.errors import InputError
from ucverify.formats.files import located
from ucverify.formats.reference_json import read_reference, write_reference
from ucverify.reference import Reference
from ucverify.schedule import Schedule


@dataclass(frozen=True)
class Known:
    """A reference after the checker has repriced its schedule and recomputed its floor."""

    reference: Reference
    lower_bound: float
    floor: float | None
    upper_bound: float | None

    @property
    def schedule(self) -> Schedule | None:
        return self.reference.schedule


def find_reference(case: Case) -> Known | None:
    """The bundled reference of a case with this content, or else the cached one. A damaged entry counts as none."""
    for folder in (bundled_folder(), _cache_folder()):
        path = folder / file_name(case)
        with suppress(InputError, OSError):
            if path.is_file():
                return load_reference(case, path)
    return None


def load_reference(case: Case, path: str | PathLike[str]) -> Known:
    reference = read_reference(Path(path))
    with located(path):
        return _verified(case, reference)


def remember(case: Case, reference: Reference) -> None:
    """Cache a reference. A cache that cannot be written only costs time later."""
    with suppress(InputError, OSError):
        _cache_folder().mkdir(parents=True, exist_ok=True)
        write_reference(reference, _cache_folder() / file_name(case), overwrite=True)


def file_name(case: Case) -> str:
    return f"{case.fingerprint[:24]}.json"


def bundled_folder() -> Path:
    return Path(str(files("ucverify.cases"))) / "references"


def _cache_folder() -> Path:
    from platformdirs import user_cache_path

    return Path(os.environ.get("UCVERIFY_CACHE") or user_cache_path("ucverify")) / "references"


def _verified(case: Case, stored: Reference) -> Known:
    if stored.fingerprint != case.fingerprint or len(stored.names) != len(case.names):
        raise InputError(f"this reference is for another case than {case.name}, or the case was edited since")
    lower, slack = stored.lower_bound, rounding(stored.lower_bound)
    verified = -inf if stored.prices is None else floor(case, stored.prices.energy, stored.prices.reserve)
    if verified > lower + slack or (stored.rests_on == "prices" and verified < lower - slack):
        raise InputError("the reference is damaged: its prices do not agree with its lower bound")
    if stored.rests_on == "prices":
        lower = verified
    schedule, upper = None, None
    if stored.schedule is not None:
        schedule, upper = _rechecked(case, stored.schedule, stored.names)
        if lower > upper + slack:
            raise InputError("the reference is false: its lower bound is above the cost of its own schedule")
        lower = min(lower, upper)
    current = replace(stored, names=case.names, schedule=schedule)
    return Known(current, lower, None if stored.prices is None else min(verified, lower), upper)


def _rechecked(case: Case, schedule: Schedule, names: tuple[str, ...]) -> tuple[Schedule, float]:
    """The schedule under the case's own names, and its cost."""
    rename = dict(zip(names, case.names, strict=True))
    tables = (schedule.commitment or {}, schedule.power or {})
    commitment, output = ({rename.get(name, name): row for name, row in table.items()} for table in tables)
    on, power = Schedule(commitment, output).arrays(case)
    assert on is not None and power is not None
    verdict = verify(case, on, power, STRICT, schedule.claimed_cost)
    if verdict.violations:
        raise InputError(f"the reference's schedule fails the check: {verdict.violations[0].message}")
    return Schedule.from_arrays(case, on, power, schedule.claimed_cost), verdict.cost.total
