"""The bundled cases."""

from functools import cache

from ucverify.case import Case
from ucverify.cases import kazarlis as _kazarlis
from ucverify.errors import InputError, near_miss

__all__ = ["NAMES", "TCOLD", "bundled_case", "source_of"]

NAMES = tuple(f"kazarlis{size}" for size in _kazarlis.SIZES)
TCOLD = "-tcold"
"""The suffix that selects the other hot-start convention: hot only within the cold-start hours."""


@cache
def bundled_case(name: str) -> Case:
    """A case of `NAMES`, with or without the `TCOLD` suffix."""
    plain = name.removesuffix(TCOLD)
    if plain not in NAMES:
        raise InputError(f"{name}: no such bundled case{near_miss(name, NAMES)}")
    return _kazarlis.kazarlis(name, _kazarlis.SIZES[NAMES.index(plain)], tcold_alone=plain != name)


def source_of(name: str) -> str:
    """Who published a bundled case's data."""
    blocks = len(bundled_case(name).units) // _kazarlis.SIZES[0]
    return _kazarlis.SOURCE + (f", repeated {blocks} times" if blocks > 1 else "")
