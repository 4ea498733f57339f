"""Random numbers inside compiled loops. Their keys come from the run's own generator."""

import numpy as np
from numpy.typing import NDArray

from ucverify.heuristics.compiling.jit import inline, subroutine

Keys = NDArray[np.uint64]
RandomBits = NDArray[np.uint32]
Singles = NDArray[np.float32]
Single = np.float32

_LCG_MULTIPLIER = np.uint64(6364136223846793005)
_LCG_INCREMENT = np.uint64(1442695040888963407)
_HALF_WORD = np.uint64(32)


def new_keys(rng: np.random.Generator, count: int) -> Keys:
    """So many keys of 64 random bits."""
    return rng.integers(0, 2**64, count, dtype=np.uint64)


def new_random_bits(positions: int) -> RandomBits:
    """Scratch space for `draw_bits`: the lower and the upper half of 64 bits for each position."""
    return np.zeros((2, positions), np.uint32)


@inline
def random_below(stream: Keys, n: int) -> int:
    """A whole number in [0, n), from the upper half of a linear congruential generator whose state is `stream[0]`."""
    stream[0] = stream[0] * _LCG_MULTIPLIER + _LCG_INCREMENT
    upper_half = stream[0] >> _HALF_WORD
    return int(np.int64((upper_half * np.uint64(n)) >> _HALF_WORD))


@subroutine
def draw_bits(key: np.uint64, bits: RandomBits) -> None:
    """Fill each position with the output function of SplitMix64. No draw waits for the last, so the loop vectorises."""
    state = key
    for position in range(bits.shape[1]):
        z = (state ^ (state >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
        z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
        z ^= z >> np.uint64(31)
        bits[0, position] = z
        bits[1, position] = z >> _HALF_WORD
        state += np.uint64(0x9E3779B97F4A7C15)


@inline
def four_uniforms(bits: RandomBits, position: int) -> tuple[Single, Single, Single, Single]:
    """A position's four independent numbers in (0, 1), of 16 bits each."""
    lower = bits[0, position]
    upper = bits[1, position]
    return _uniform(lower), _uniform(lower >> 16), _uniform(upper), _uniform(upper >> 16)


@inline
def _uniform(bits: int) -> Single:
    """The lowest 16 bits as a number in (0, 1)."""
    return (Single(np.int32(bits & 0xFFFF)) + Single(0.5)) * Single(2.0**-16)
