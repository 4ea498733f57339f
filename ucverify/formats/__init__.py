"""Cases and schedules in files, arrays and frames.

A file travels one way. `sources` reads its bytes (`io`) and finds its format in the `registry`, whose reader gives a
document (`documents`) or grids (`readers`, `grid`). Grids are divided into `tables`, and `schedules` or `cases` give
those their meaning. `loading` and `saving` are the ways in, and `writers` lays out what is saved as sheets.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ucverify.formats.loading import load_case, load_schedule, read_case
    from ucverify.formats.memory import as_schedule
    from ucverify.formats.saving import save_case, save_schedule

__all__ = ["as_schedule", "load_case", "load_schedule", "read_case", "save_case", "save_schedule"]

# They load on first use, so that the command line can list the formats without waiting for NumPy and pydantic.
_HOMES = {
    "as_schedule": "memory",
    "load_case": "loading",
    "load_schedule": "loading",
    "read_case": "loading",
    "save_case": "saving",
    "save_schedule": "saving",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
