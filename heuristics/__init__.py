"""Searches that propose schedules. They prove nothing: the caller has the checker judge what they find.

Importing this package does not load Numba; its modules do.
"""

from collections.abc import Mapping
from types import MappingProxyType

__all__ = ["METHODS"]

METHODS: Mapping[str, str] = MappingProxyType(
    {
        "bcso": "ucverify.heuristics.bcso",
        "bpso": "ucverify.heuristics.bpso",
        "blpso": "ucverify.heuristics.blpso",
        "nbpso": "ucverify.heuristics.nbpso",
        "qbpso": "ucverify.heuristics.qbpso",
        "ga": "ucverify.heuristics.ga",
        "sa": "ucverify.heuristics.sa",
        "bde": "ucverify.heuristics.bde",
        "random": "ucverify.heuristics.random_search",
        "memetic": "ucverify.heuristics.memetic",
    }
)
"""Each method's name and its module, which holds `Parameters`, `ITERATIONS` and `search(run, parameters)`."""

COMPILING = "compiling the search kernels; this is done once, and takes some seconds"
"""What `progress` is told when a kernel is not in Numba's cache."""
