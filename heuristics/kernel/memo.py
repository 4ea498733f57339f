"""Answers to a question about a unit's row, kept for when the same kind of unit has the same row again.

The candidates of a search differ in few rows, so most of the work on one has been done for another. An entry is used
only if its whole key matches, so a memo changes no result.
"""

import numpy as np

from ucverify.heuristics.compiling.jit import inline
from ucverify.heuristics.kernel.arrays import Records, new_records

NO_KIND = -1
"""In place of a kind, where the answer depends on more than the key. It is then worked out every time."""

_SLOT_BITS = 11  # a larger memo loses more in the processor's cache than it gains
# Odd numbers with no pattern, so that the top bits of a product depend on all those of the key.
_KIND_MIXER = 0x1E3779B97F4A7C15
_ROW_MIXER = 0x5851F42D4C957F2D
_HOURS_MIXER = 0x2545F4914F6CDD1D


class Entry:
    """A key, and its answer: a row or an amount of money."""

    kind: int
    row: int  # its one word
    hours: int  # those that the question is about, if any
    is_new: bool  # if so, the caller must fill in the answer
    row_after: int
    money: float


def new_memo() -> Records:
    """An empty memo, for one question."""
    memo = new_records(Entry, 1 << _SLOT_BITS)
    memo["kind"] = NO_KIND
    return memo


@inline
def look_up(memo: Records, kind: int, row: int, hours: int) -> Entry:
    """The entry with this key. If there is none, a new one takes the place of another."""
    is_kept = kind != NO_KIND
    mixed = kind * _KIND_MIXER + row * _ROW_MIXER + hours * _HOURS_MIXER if is_kept else 0
    entry: Entry = memo[np.uint64(mixed) >> np.uint64(64 - _SLOT_BITS)]
    entry.is_new = not (is_kept & (entry.kind == kind) & (entry.row == row) & (entry.hours == hours))
    if entry.is_new:
        entry.kind = kind
        entry.row = row
        entry.hours = hours
    return entry
