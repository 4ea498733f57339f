"""Random numbers inside compiled loops. Their keys come from the run's own generator."""

import numpy as np
from numpy.typing import NDArray

from ucverify.heuristics.kernel.jit import inline

Keys = NDArray[np.uint64]
Singles = NDArray[np.float32]
Single = np.float32

_LCG_MULTIPLIER = np.uint64(6364136223846793005)
_LCG_INCREMENT = np.uint64(1442695040888963407)
_HALF_WORD = np.uint64(32)


def new_keys(rng: np.random.Generator, count: int) -> Keys:
    """So many keys of 64 random bits."""
    return rng.integers(0, 2**64, count, dtype=np.uint64)


@inline
def random_below(stream: Keys, n: int) -> int:
    """A whole number in [0, n), from the upper half of a linear congruential generator whose state is `stream[0]`."""
    stream[0] = stream[0] * _LCG_MULTIPLIER + _LCG_INCREMENT
    upper_half = stream[0] >> _HALF_WORD
    return int(np.int64((upper_half * np.uint64(n)) >> _HALF_WORD))


@inline
def four_uniforms(key: np.uint64, position: int) -> tuple[Single, Single, Single, Single]:
    """Four independent numbers in (0, 1), of 16 bits each.

    They are the output function of SplitMix64 at a key and a position. No draw waits for the last, so loops vectorise.
    """
    z = key + np.uint64(position) * np.uint64(0x9E3779B97F4A7C15)
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    z ^= z >> np.uint64(31)
    return (
        _uniform(z),
        _uniform(z >> np.uint64(16)),
        _uniform(z >> np.uint64(32)),
        _uniform(z >> np.uint64(48)),
    )


@inline
def _uniform(bits: np.uint64) -> Single:
    """The lowest 16 bits as a number in (0, 1)."""
    return (Single(np.uint16(bits)) + Single(0.5)) * Single(2.0**-16)
