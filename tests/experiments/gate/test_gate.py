import numpy as np
import pytest
from experiments import toy

from ucverify.experiments.gate.comparison import compare
from ucverify.experiments.gate.pair import Pair
from ucverify.experiments.trials.trial import Trial

CASE = toy.case()


def trials(costs, first=0, **facts):
    """None stands for a failed trial."""
    return [
        Trial(case="c", method="m", seed=seed, cost=cost, status="feasible" if cost else "failed", cause="why", **facts)
        for seed, cost in enumerate(costs, first)
    ]


def reasons(before, after, known_cost=None, **options):
    (row,) = compare([Pair(case=CASE, before=before, after=after, lower_bound=1e6, known_cost=known_cost)], **options)
    assert row.passed == (not row.reasons)
    return " | ".join(row.reasons)


SPREAD = [1e6 + 10 * step for step in range(30)]


def test_the_same_or_better_passes():
    assert not reasons(trials(SPREAD), trials(SPREAD))
    assert not reasons(trials([cost + 500 for cost in SPREAD]), trials(SPREAD))
    assert not reasons(trials([None, None]), trials([1e6, None]))


def test_a_rise_counts_only_from_the_least_effect():
    worse = trials([cost + 200 for cost in SPREAD])
    assert "rose by 200.00 $, 0.0200%" in reasons(trials(SPREAD), worse, min_effect=1.9e-4)
    assert not reasons(trials(SPREAD), worse, min_effect=2.1e-4)


def test_a_seed_that_now_fails_is_a_regression_even_if_another_recovers():
    assert "1 trial newly failed; seed 1: why" in reasons(trials([None, 1e6]), trials([1e6, None]))


def test_on_new_seeds_failures_are_compared_by_their_rate():
    sometimes = [None] * 3 + [1e6] * 27
    assert "newly failed" in reasons(trials([1e6] * 30), trials(sometimes, first=100))
    assert not reasons(trials(sometimes), trials([None] * 5 + [1e6] * 25, first=100))
    assert "more trials fail" in reasons(trials(sometimes), trials([None] * 15 + [1e6] * 15, first=100))


def test_a_newly_wrong_claim():
    assert "wrong claimed cost" in reasons(trials([1e6]), trials([1e6], violations=("claims less",)))


def test_one_trial_above_the_gap_limit_is_enough():
    assert "seed 29 costs 1,000,290.00 $, a gap of 0.0290%" in reasons(trials(SPREAD), trials(SPREAD), max_gap=2.85e-4)
    assert not reasons(trials(SPREAD), trials(SPREAD), max_gap=2.91e-4)
    assert not reasons(trials([1e6]), trials([1e6 + 0.004]), max_gap=0)


def proved(cost, lower=None, stopped="optimal", gap=0):
    return trials([cost], lower_bound=lower or cost, stopped=stopped, parameters={"gap": gap})


@pytest.mark.parametrize("change", [-0.05, 0.05])
def test_a_changed_optimum_in_either_direction(change):
    assert "the optimum changed" in reasons(proved(1e6), proved(1e6 + change))
    assert not reasons(proved(1e6), proved(1e6 + change / 20))


def test_a_bound_above_a_known_schedule():
    loose = proved(1e6 + 90, 1e6 - 5, "gap_reached", 1e-4)
    assert "above a known schedule" in reasons(loose, proved(1e6 + 90, 1e6 + 1, "gap_reached"), known_cost=1e6)
    assert "below the stored bound" in reasons(loose, proved(1e6 - 6, 1e6 - 50, "gap_reached"))


def test_a_milp_may_move_within_the_gap_it_was_asked_for():
    assert not reasons(proved(1e6, 1e6 - 5, "gap_reached", 1e-4), proved(1e6 + 90, 1e6 - 5, "gap_reached", 1e-4))


def test_false_alarms_and_detection_on_skewed_and_tied_costs():
    rng = np.random.default_rng(0)
    shapes = [rng.normal(0, 100, 500), rng.exponential(100, 500), rng.choice([0, 0, 0, 40, 300], 500)]

    def alarms(shifted, runs):
        count = 0
        for _ in range(runs):
            pairs = [
                Pair(
                    case=CASE,
                    before=trials(2e6 + rng.choice(shape, 30)),
                    after=trials(2e6 + rng.choice(shape, 30) + shape.std() * (at == shifted), first=30),
                    lower_bound=1e6,
                )
                for at, shape in enumerate(shapes)
            ]
            count += not all(row.passed for row in compare(pairs))
        return count / runs

    assert alarms(None, 600) <= 0.05
    assert min(alarms(at, 100) for at in range(3)) >= 0.9
