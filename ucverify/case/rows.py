"""Where each part of a case is in a table of power."""

from itertools import accumulate, pairwise
from typing import NamedTuple, Self


class Rows(NamedTuple):
    """Slices of `Case.names`, in order. Each of the last three has a row for every store."""

    units: slice
    renewables: slice
    injections: slice
    charge: slice
    discharge: slice
    spill: slice

    @classmethod
    def counting(cls, *, units: int, renewables: int, injections: int, stores: int) -> Self:
        edges = accumulate([0, units, renewables, injections, stores, stores, stores])
        return cls(*(slice(begin, end) for begin, end in pairwise(edges)))
