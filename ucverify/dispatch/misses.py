"""What the nearest answer to an impossible problem gives up, and in which order."""

from enum import Enum, auto

from ucverify.case import Case

_FAR_ABOVE = 50.0  # a MW that is not served can spare many lines in series


class Miss(Enum):
    RESERVE = auto()
    LINE = auto()
    BALANCE = auto()
    LEVEL = auto()
    CYCLE = auto()


def weights_of_misses(case: Case) -> dict[Miss, float]:
    """What a MW, or a MWh in a store, counts.

    A full line must not show as a lack of units, and nor must that show as a store that gives more than it holds.
    """
    weights = {Miss.RESERVE: 1.0, Miss.LINE: 2.0, Miss.BALANCE: 2.0}
    if case.network:
        weights[Miss.BALANCE] *= _FAR_ABOVE
    if case.storage:
        weights[Miss.LEVEL] = 2 * weights[Miss.BALANCE] / min(float(case.durations.min()), 1.0)
        weights[Miss.CYCLE] = 2 * weights[Miss.LEVEL]
    return weights
