"""Random numbers for vectorised loops: each is a hash of a key and a position, so no draw waits for the last.

The hash is the output function of SplitMix64. Keys come from the run's own generator.
"""

import numpy as np
from numpy.typing import NDArray

from ucverify.heuristics.kernel.jit import inline

Keys = NDArray[np.uint64]
Singles = NDArray[np.float32]
Single = np.float32


def new_keys(rng: np.random.Generator, count: int) -> Keys:
    return rng.integers(0, 2**64, count, dtype=np.uint64)


@inline
def four_uniforms(key: np.uint64, position: int) -> tuple[Single, Single, Single, Single]:
    """Four independent numbers in (0, 1), of 16 bits each."""
    z = key + np.uint64(position) * np.uint64(0x9E3779B97F4A7C15)
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    z ^= z >> np.uint64(31)
    return _uniform(z), _uniform(z >> np.uint64(16)), _uniform(z >> np.uint64(32)), _uniform(z >> np.uint64(48))


@inline
def _uniform(bits: np.uint64) -> Single:
    return (Single(np.uint16(bits)) + Single(0.5)) * Single(2.0**-16)
