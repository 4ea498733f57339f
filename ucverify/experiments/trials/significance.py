"""Are one solver's costs higher than another's? One-sided tests, and their correction for being many."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from ucverify.case import Floats

ALPHA = 0.045
"""The gate's level: a little under the 5% of false alarms that it promises."""

_SHUFFLES = 20_000
_FEWEST_TO_SHUFFLE = 6  # with fewer a side, no arrangement is rare enough to survive the correction
_MOST_TO_SHUFFLE = 400


def p_higher(before: Sequence[float], after: Sequence[float], resolution: float) -> float | None:
    """The p-value for "`after` is higher", or None if all costs tie. Those within `resolution` of each other do."""
    pooled = _with_ties(np.concatenate([after, before]), resolution)
    if not pooled.any():
        return None
    new, old = pooled[: len(after)], pooled[len(after) :]
    if min(len(new), len(old)) < _FEWEST_TO_SHUFFLE or len(pooled) > _MOST_TO_SHUFFLE:
        return _student(old, new)
    return _permutation(pooled, len(new))


def p_more_often(before: int, of_before: int, after: int, of_after: int) -> float:
    """Fisher's exact test that an event has become more frequent."""
    from scipy.stats import hypergeom

    return float(hypergeom.sf(after - 1, of_before + of_after, before + after, of_after))


def holm(p_values: Sequence[float | None]) -> list[float | None]:
    """Holm's correction. None stands for a test that could not have failed, which does not count."""
    tests = sorted((p, at) for at, p in enumerate(p_values) if p is not None)
    adjusted: list[float | None] = [None] * len(p_values)
    highest = 0.0
    for rank, (p, at) in enumerate(tests):
        adjusted[at] = highest = min(1.0, max(highest, p * (len(tests) - rank)))
    return adjusted


def _with_ties(costs: Floats, resolution: float) -> Floats:
    """Each cost's excess over the least, with near ones made equal. Rounding would depend on the currency."""
    values, which = np.unique(costs, return_inverse=True)
    starts_group = np.diff(values, prepend=-np.inf) > resolution
    tied: Floats = values[starts_group][np.cumsum(starts_group) - 1] - values[0]
    return tied[which]


def _permutation(pooled: Floats, first: int) -> float:
    """Exact for any distribution, with ties too: a solver's costs are skewed and often repeat.

    The statistic is the larger of two standardised sums. That of the costs sees a few much worse trials;
    that of their normal scores sees a small shift of all, which one outlier would hide from the first.
    """
    from scipy.special import ndtri

    _, which, counts = np.unique(pooled, return_inverse=True, return_counts=True)
    ranks = (np.cumsum(counts) - (counts - 1) / 2)[which]
    scores = np.array([pooled, ndtri(ranks / (len(pooled) + 1))])
    scores = (scores - scores.mean(axis=1, keepdims=True)) / scores.std(axis=1, keepdims=True)
    seen = scores[:, :first].sum(axis=1).max()
    for count in (_SHUFFLES // 40, _SHUFFLES):  # a few shuffles are enough to show that a p-value is large
        # einsum, because BLAS would start threads that cost more than this small product.
        shuffled = np.einsum("st,tk->sk", scores, _shuffles(len(pooled), first)[:, :count]).max(axis=0)
        p_value = (1 + np.count_nonzero(shuffled >= seen - 1e-9)) / (1 + count)
        if p_value > 3 * ALPHA:
            break
    return float(p_value)


@lru_cache(maxsize=2)
def _shuffles(size: int, chosen: int) -> Floats:
    """Columns that each choose some of the trials. The seed is fixed, so a verdict is repeatable."""
    columns = np.repeat((np.arange(size) < chosen)[:, None], _SHUFFLES, axis=1)
    return np.random.default_rng(0).permuted(columns, axis=0).astype(float)


def _student(old: Floats, new: Floats) -> float:
    """Student's t-test. Samples without any spread are taken for those of a deterministic solver."""
    from scipy.special import stdtr

    rise = new.mean() - old.mean()
    if not np.ptp(old) and not np.ptp(new):
        return 0.0 if rise > 0 else 1.0
    freedom = len(old) + len(new) - 2
    variance = (len(old) * old.var() + len(new) * new.var()) / freedom
    return float(stdtr(freedom, -rise / np.sqrt(variance * (1 / len(old) + 1 / len(new)))))
