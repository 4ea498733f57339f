"""A user's solver. A stored benchmark holds the hash of this file, so it must never be edited."""

import numpy as np


def solve(case, seed):
    """Every unit on with seed 0, every unit off with seed 1, and an error with any other."""
    if seed > 1:
        raise ValueError("no schedule for this seed")
    return np.full((len(case.units), case.hours), seed == 0)
