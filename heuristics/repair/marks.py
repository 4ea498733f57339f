"""*Marks* are a row of hours for each candidate of a group, as words by candidates.

The loops over the candidates vectorise. Candidates agree in most hours, so the hours that none has marked are skipped.
"""

from ucverify.case import Floats
from ucverify.heuristics.compiling.jit import subroutine
from ucverify.heuristics.kernel.arrays import Ints
from ucverify.heuristics.kernel.rows import ALL_BITS, LAST_BIT, WORD_BITS, take_hour


@subroutine
def keep_within(marks: Ints, margin: Floats, low: float, high: float) -> bool:
    """Keep the marks of the hours whose margin is in [low, high). Returns whether there are any."""
    left = 0
    for word in range(len(marks)):
        marked = marks[word]
        hours = in_any(marked)
        while hours:
            t, bit, hours = take_hour(hours, word)
            for i in range(len(marked)):
                marked[i] &= ALL_BITS if (low <= margin[t, i]) & (margin[t, i] < high) else ~bit
        left |= in_any(marked)
    return left != 0


@subroutine
def mark_before(marks: Ints, end: int) -> None:
    """Mark the hours before `end`, and no others."""
    for word in range(len(marks)):
        count = max(end - word * WORD_BITS, 0)
        bits = ~(ALL_BITS << count) if count < WORD_BITS else ALL_BITS
        for i in range(marks.shape[1]):
            marks[word, i] = bits


@subroutine
def mark_beside(marked: Ints, rows: Ints, state: bool, word: int) -> None:
    """Mark one word's hours that are next to an hour in `state`. Hours outside the horizon count as off."""
    flip = 0 if state else ALL_BITS
    word_before = max(word - 1, 0)
    word_after = min(word + 1, len(rows) - 1)
    has_before = word - word_before  # 1 or 0: a mask for the bit that is carried over
    has_after = word_after - word
    for i in range(len(marked)):
        carry_before = (rows[word_before, i] >> LAST_BIT) & has_before
        carry_after = rows[word_after, i] & has_after
        on_before = (rows[word, i] << 1) | carry_before
        on_after = ((rows[word, i] >> 1) & ~(1 << LAST_BIT)) | (carry_after << LAST_BIT)
        marked[i] = (on_before ^ flip) | (on_after ^ flip)


@subroutine
def copy_marks(source: Ints, target: Ints) -> None:
    """Make `target` the same as `source`."""
    for word in range(len(source)):
        for i in range(source.shape[1]):
            target[word, i] = source[word, i]


@subroutine
def in_any(words: Ints) -> int:
    """The bits that are set for some candidate."""
    bits = 0
    for i in range(len(words)):
        bits |= words[i]
    return bits
