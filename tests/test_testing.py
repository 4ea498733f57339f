import pytest

from support import OPTIMAL_10
from ucverify import InputError, Schedule, load_case
from ucverify.testing import assert_feasible, assert_gap_at_most


def test_the_optimum_passes_both():
    assert assert_feasible("kazarlis10", OPTIMAL_10).cost.total == pytest.approx(563_937.69, abs=0.005)
    assert assert_gap_at_most("kazarlis10", OPTIMAL_10, 0).gap < 1e-8


@pytest.mark.parametrize("assertion", [assert_feasible, lambda case, on: assert_gap_at_most(case, on, 1.0)])
def test_a_failure_lists_the_violations(assertion):
    on = OPTIMAL_10.copy()
    on[4, 11] = False
    with pytest.raises(AssertionError) as failure:
        assertion("kazarlis10", on)
    assert "reserve: " in str(failure.value) and "min_down: G5 starts in hour 13" in str(failure.value)


def test_a_wrong_claim_fails():
    with pytest.raises(AssertionError, match="claimed_cost"):
        assert_feasible("kazarlis10", Schedule.from_arrays(load_case("kazarlis10"), OPTIMAL_10, claimed_cost=563_000))


def test_the_gap_limit_is_a_fraction():
    on = OPTIMAL_10.copy()
    on[9, 12] = True  # G10 idles for an hour, which wastes some 700 $
    assert_gap_at_most("kazarlis10", on, 0.0014)
    with pytest.raises(AssertionError, match=r"is 0\.12\d+%, above the limit of 0\.1000%"):
        assert_gap_at_most("kazarlis10", on, 0.001)
    with pytest.raises(InputError, match="gap"):
        assert_gap_at_most("kazarlis10", on, float("nan"))
