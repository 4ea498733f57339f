"""Where references are kept: those that ship with the bundled cases, and the user's cache."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from importlib.resources import files
from math import inf
from pathlib import Path

from ucverify.bounding.gaps import is_below
from ucverify.bounding.references import VerifiedReference, load_reference, verified
from ucverify.case import Case
from ucverify.errors import InputError
from ucverify.formats.documents.reference_json import read_reference, write_reference
from ucverify.reference import Reference

_LOCK_SECONDS = 10.0


def find_reference(case: Case) -> VerifiedReference | None:
    """The bundled reference of a case with this content, or else the cached one.

    An entry that is damaged, or whose bound cannot be relied on, counts as none.
    """
    for folder in (bundled_folder(), _cache_folder()):
        path = folder / file_name(case)
        with suppress(InputError, OSError):
            if path.is_file() and not (known := load_reference(case, path)).set_aside:
                return known
    return None


def remember(case: Case, reference: Reference) -> None:
    """Cache what a reference adds to the stored one. A cache that cannot be written only costs time later."""
    with suppress(InputError, OSError), _cache_locked():
        stored = find_reference(case)  # now, because another run may have ended while this one worked
        merged = reference if stored is None else _tighter(case, stored, verified(case, reference))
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


def _tighter(case: Case, stored: VerifiedReference, new: VerifiedReference) -> Reference | None:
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
