from functools import partial
from itertools import combinations

import numpy as np
import pytest
from scipy import stats

from ucverify.experiments.trials import significance
from ucverify.experiments.trials.significance import holm, p_more_often

p_higher = partial(significance.p_higher, resolution=0.005)


def test_the_permutation_test_agrees_with_counting_every_arrangement():
    before, after = [3, 1, 4, 1, 5, 9, 2], [6, 5, 3, 5, 8, 9, 30]
    pooled = np.array(after + before, dtype=float)
    scores = stats.zscore([pooled, stats.norm.ppf(stats.rankdata(pooled) / 15)], axis=1)
    statistics = np.array([scores[:, chosen].sum(axis=1).max() for chosen in combinations(range(14), 7)])
    assert p_higher(before, after) == pytest.approx((statistics >= statistics[0] - 1e-9).mean(), abs=0.004)


def test_few_trials_get_students_test():
    before, after = [10, 12, 11], [14, 13, 17, 15]
    assert p_higher(before, after) == pytest.approx(stats.ttest_ind(after, before, alternative="greater").pvalue)


def test_a_deterministic_solver_needs_one_trial():
    assert (p_higher([5], [6]), p_higher([6, 6], [5, 5]), p_higher([5], [5])) == (0, 1, None)


def test_differences_below_a_cent_are_none():
    assert p_higher([563_937.6875] * 30, [563_937.6875 + 1e-7] * 30) is None


def test_one_outlier_does_not_hide_a_shift_and_a_few_disasters_are_seen():
    before, after = np.random.default_rng(1).normal(0, 100, (2, 30))
    assert p_higher([*before[1:], 1e6], after + 200) < 0.001
    assert p_higher(before, [*after[10:] - 30, *[1e5] * 10]) < 0.005


def test_fisher():
    assert p_more_often(2, 30, 9, 25) == pytest.approx(stats.fisher_exact([[9, 16], [2, 28]], "greater").pvalue)


def test_holm_by_hand():
    assert holm([0.04, None, 0.01, 0.03, 0.9]) == pytest.approx([0.09, None, 0.04, 0.09, 0.9])
