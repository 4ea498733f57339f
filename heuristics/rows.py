"""One unit's hours as bits, 64 to a word, so that finding the end of a run takes one instruction.

A row has `hours // 64 + 1` words, and its bits past the horizon are 0. Spans are half-open: [a, b).
"""

from typing import cast

import numpy as np
from numba.cpython.unsafe.numbers import leading_zeros, trailing_zeros

from ucverify.heuristics.jit import inline
from ucverify.heuristics.problem import Ints

# NumPy's integers, since Numba would compile a function again for each literal one.
ON, OFF = np.int64(0), np.int64(-1)
FIRST = cast(int, np.int64(0))  # hour


@inline
def is_on(row: Ints, hour: int) -> bool:
    return bool((row[hour >> 6] >> (hour & 63)) & 1)


@inline
def next_hour(row: Ints, state: np.int64, hour: int, hours: int) -> int:
    """The first hour from `hour` on that is in `state`, or `hours`."""
    word = hour >> 6
    found = (row[word] ^ state) & (-1 << (hour & 63))
    while found == 0:
        word += 1
        if word == len(row):
            return hours
        found = row[word] ^ state
    return min(hours, (word << 6) + int(trailing_zeros(found)))


@inline
def after_last(row: Ints, state: np.int64, hour: int) -> int:
    """The hour after the last one before `hour` that is in `state`, or 0."""
    word = hour >> 6
    found = (row[word] ^ state) & ~(-1 << (hour & 63))
    while found == 0:
        if word == 0:
            return 0
        word -= 1
        found = row[word] ^ state
    return (word << 6) + 64 - int(leading_zeros(found))


@inline
def fill(row: Ints, state: np.int64, a: int, b: int) -> None:
    """Put hours [a, b) into `state`."""
    while a < b:
        word = a >> 6
        span = -1 << (a & 63)
        if b >> 6 == word:
            span &= ~(-1 << (b & 63))
        row[word] = (row[word] & ~span) | (span & ~state)
        a = (word + 1) << 6
