"""For processes that are wholly ours. Python's collector would walk the libraries again and again while they load."""

import atexit
import gc

_ALLOCATIONS_BETWEEN_COLLECTIONS = 50_000  # Python 3.11 has 700


def collect_seldom() -> None:
    gc.set_threshold(_ALLOCATIONS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)  # or it would walk them once more at the end
