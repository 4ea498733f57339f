"""A *row* is one unit's hours as bits, 64 to a word, so that finding the end of a run takes one instruction.

A *run* is a stretch of hours on, and a *rest* a stretch of hours off. A span [begin, end) leaves out its end.
A row has room for one hour past the horizon, and its bits past the horizon are 0.
"""

import numpy as np
from numba.cpython.unsafe.numbers import leading_zeros, trailing_zeros

from ucverify.case import Bools
from ucverify.heuristics.compiling.booleans import BYTE_BITS, read_eight, write_eight
from ucverify.heuristics.compiling.jit import inline, subroutine
from ucverify.heuristics.kernel.arrays import Ints

ON = True
OFF = False

WORD_BITS = 64
LAST_BIT = WORD_BITS - 1  # `hour & LAST_BIT` is the hour's place in its word
ALL_BITS = -1  # `ALL_BITS << n` has the bits from n up
_WORD_SHIFT = 6  # log2(WORD_BITS)
_NOT_NEGATIVE = 0xFFFFFF  # an index masked with this is spared Numba's test for a negative one


def new_row(hours: int) -> Ints:
    """A row that is off in every hour."""
    return np.zeros(hours // WORD_BITS + 1, np.int64)


@inline
def word_of(hour: int) -> int:
    """The index of the word that holds the hour."""
    return (hour >> _WORD_SHIFT) & _NOT_NEGATIVE


@inline
def is_on(row: Ints, hour: int) -> bool:
    """Whether the hour's bit is set."""
    return bool((row[word_of(hour)] >> (hour & LAST_BIT)) & 1)


@inline
def next_hour(row: Ints, state: bool, hour: int, hours: int) -> int:
    """The first hour from `hour` on that is in `state`, or else `hours`."""
    word = word_of(hour)
    found = _bits_in(row[word], state) & (ALL_BITS << (hour & LAST_BIT))
    while word + 1 < len(row) and found == 0:  # in this order, a one-word row mispredicts no branch
        word += 1
        found = _bits_in(row[word], state)
    return min(hours, word * WORD_BITS + int(trailing_zeros(found)))


@inline
def after_last(row: Ints, state: bool, hour: int) -> int:
    """The hour after the last one before `hour` that is in `state`, or else 0."""
    word = word_of(hour)
    found = _bits_in(row[word], state) & ~(ALL_BITS << (hour & LAST_BIT))
    while word > 0 and found == 0:
        word -= 1
        found = _bits_in(row[word], state)
    return (word + 1) * WORD_BITS - int(leading_zeros(found))


@inline
def fill(row: Ints, state: bool, begin: int, end: int) -> None:
    """Put hours [begin, end) into `state`. `end` must not be below `begin`."""
    filling = ALL_BITS if state else 0
    word = word_of(begin)
    span = ALL_BITS << (begin & LAST_BIT)
    while word < end >> _WORD_SHIFT:
        row[word] = (row[word] & ~span) | (filling & span)
        word += 1
        span = ALL_BITS
    span &= ~(ALL_BITS << (end & LAST_BIT))
    row[word] = (row[word] & ~span) | (filling & span)


@inline
def take_hour(bits: int, word: int) -> tuple[int, int, int]:
    """The first hour among the bits of a word, its bit alone, and the other bits."""
    others = bits & (bits - 1)
    return word * WORD_BITS + int(trailing_zeros(bits)), bits ^ others, others


@subroutine
def pack(on: Bools, rows: Ints) -> None:
    """Copy a table of units by hours into rows."""
    for word in range(rows.shape[1]):
        first = word * WORD_BITS
        count = min(WORD_BITS, on.shape[1] - first)
        in_bytes = count & -BYTE_BITS
        for u in range(len(rows)):
            bits = 0
            for bit in range(0, in_bytes, BYTE_BITS):
                bits |= read_eight(on[u], first + bit) << bit
            for bit in range(in_bytes, count):
                bits |= on[u, first + bit] << bit
            rows[u, word] = bits


@subroutine
def unpack(rows: Ints, on: Bools) -> None:
    """Copy rows into a table of units by hours."""
    for word in range(rows.shape[1]):
        first = word * WORD_BITS
        count = min(WORD_BITS, on.shape[1] - first)
        in_bytes = count & -BYTE_BITS
        for u in range(len(rows)):
            bits = rows[u, word]
            for bit in range(0, in_bytes, BYTE_BITS):
                write_eight(on[u], first + bit, bits >> bit)
            for bit in range(in_bytes, count):
                on[u, first + bit] = (bits >> bit) & 1


@inline
def _bits_in(on_bits: int, state: bool) -> int:
    return on_bits if state else ~on_bits
