"""One unit's hours as bits, 64 to a word, so that finding the end of a run takes one instruction.

A row has `hours // 64 + 1` words, and its bits past the horizon are 0. Spans are half-open: [a, b).
"""

from typing import cast

import numpy as np
from numba.cpython.unsafe.numbers import leading_zeros, trailing_zeros

from ucverify.heuristics.kernel.jit import inline
from ucverify.heuristics.kernel.problem import Ints

# NumPy's integers, since Numba would compile a function again for each literal one.
ON, OFF = np.int64(0), np.int64(-1)
FIRST = cast(int, np.int64(0))  # hour


@inline
def word_of(hour: int) -> int:
    return (hour >> 6) & 0xFFFFFF  # the mask spares each access Numba's test for a negative index


@inline
def is_on(row: Ints, hour: int) -> bool:
    return bool((row[word_of(hour)] >> (hour & 63)) & 1)


@inline
def next_hour(row: Ints, state: np.int64, hour: int, hours: int) -> int:
    """The first hour from `hour` on that is in `state`, or `hours`."""
    word = word_of(hour)
    found = (row[word] ^ state) & (-1 << (hour & 63))
    while word + 1 < len(row) and found == 0:  # in this order, a one-word row takes no branch that can be mispredicted
        word += 1
        found = row[word] ^ state
    return min(hours, (word << 6) + int(trailing_zeros(found)))


@inline
def after_last(row: Ints, state: np.int64, hour: int) -> int:
    """The hour after the last one before `hour` that is in `state`, or 0."""
    word = word_of(hour)
    found = (row[word] ^ state) & ~(-1 << (hour & 63))
    while word > 0 and found == 0:
        word -= 1
        found = row[word] ^ state
    return (word << 6) + 64 - int(leading_zeros(found))


@inline
def fill(row: Ints, state: np.int64, a: int, b: int) -> None:
    """Put hours [a, b) into `state`; `b` is not below `a`."""
    word, span = word_of(a), -1 << (a & 63)
    while word < b >> 6:
        row[word] = (row[word] & ~span) | (span & ~state)
        word, span = word + 1, -1
    span &= ~(-1 << (b & 63))
    row[word] = (row[word] & ~span) | (span & ~state)


@inline
def beside(row: Ints, state: np.int64, word: int) -> int:
    """The hours of a word that are next to one in `state`. Hours outside the horizon count as off."""
    before, after = row[word - 1] if word else 0, row[word + 1] if word + 1 < len(row) else 0
    earlier = (row[word] << 1) | ((before >> 63) & 1)
    later = ((row[word] >> 1) & ~(-1 << 63)) | (after << 63)
    return int((earlier ^ state) | (later ^ state))


@inline
def lowest_bit(bits: int) -> int:
    return int(trailing_zeros(bits))
