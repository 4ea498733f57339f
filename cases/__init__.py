"""The bundled cases."""

from functools import cache

from ucverify.case import Case
from ucverify.cases import kazarlis as _kazarlis
from ucverify.errors import InputError
from ucverify.wording import near_miss

__all__ = ["NAMES", "TCOLD", "bundled_case", "source_of"]

_SIZE_OF = {f"kazarlis{size}": size for size in _kazarlis.SIZES}

NAMES = tuple(_SIZE_OF)
"""The names of the bundled cases, from the smallest up."""
TCOLD = "-tcold"
"""The suffix that selects the other hot-start convention: hot only within the cold-start hours."""


@cache
def bundled_case(name: str) -> Case:
    """The bundled case of this name.

    Args:
        name: One of `NAMES`, with or without the suffix `TCOLD`.

    Raises:
        InputError: If there is no such case.
    """
    size = _SIZE_OF.get(name.removesuffix(TCOLD))
    if size is None:
        raise InputError(f"{name}: no such bundled case{near_miss(name, NAMES)}")
    return _kazarlis.kazarlis(name, size, tcold_alone=name.endswith(TCOLD))


def source_of(name: str) -> str:
    """Who published a bundled case's data.

    Args:
        name: One of `NAMES`, with or without the suffix `TCOLD`.

    Raises:
        InputError: If there is no such case.
    """
    copies = len(bundled_case(name).units) // _kazarlis.BASE_SIZE
    if copies == 1:
        return _kazarlis.SOURCE
    return f"{_kazarlis.SOURCE}, repeated {copies} times"
