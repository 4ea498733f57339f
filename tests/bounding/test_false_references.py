"""A stored bound is believed only while nothing speaks against it."""

import shutil
from concurrent.futures import ThreadPoolExecutor

import pytest

from support import FIELD, unit
from ucverify import Case, Quadratic, Schedule, bound, check, load_case
from ucverify.bounding.cache import file_name, find_reference, remember
from ucverify.formats.documents.reference_json import write_reference
from ucverify.reference import Reference

BIG_OPTIMUM = 70_608_005_644.03
# `a` alone costs 500 $, both together 600 $, and `b` alone 1,000 $.
CASE = Case(name="c", demand=[50], units=[unit("a"), unit("b", fuel=Quadratic(0, 20, 0))])
BEST = Schedule({"a": [1], "b": [0]}, {"a": [50], "b": [0]})
BOTH = Schedule({"a": [1], "b": [1]}, {"a": [40], "b": [10]})


def reference(lower_bound, schedule=None):
    facts = {"rests_on": "highs", "prices": None, "solver": {}}
    return Reference(
        fingerprint=CASE.fingerprint, names=CASE.names, lower_bound=lower_bound, schedule=schedule, **facts
    )


def test_check_gives_its_verdict_and_drops_a_cached_bound_that_it_disproves():
    remember(CASE, reference(600, BOTH))
    assert check(CASE, BOTH).gap == 0
    result = check(CASE, BEST)
    assert (result.feasible, result.cost.total, result.lower_bound, result.gap) == (True, 500, None, None)
    assert "600.00 $ is false" in result.notes[0]
    assert "dropped from the cache" in result.notes[0]
    assert find_reference(CASE) is None


def test_a_true_bound_is_computed_in_its_place_if_asked():
    remember(CASE, reference(600, BOTH))
    assert check(CASE, BEST, bound=True).lower_bound == pytest.approx(500, rel=1e-4)


def test_a_false_file_is_not_used_and_not_touched_and_a_true_entry_stays(tmp_path):
    remember(CASE, reference(500, BEST))
    write_reference(reference(600, BOTH), tmp_path / "false.json")
    result = check(CASE, BEST, reference=tmp_path / "false.json")
    assert (result.feasible, result.gap) == (True, None)
    assert "It is not used" in result.notes[0]
    assert (tmp_path / "false.json").exists()
    assert find_reference(CASE).lower_bound == 500


@pytest.mark.parametrize(("stored", "start"), [(reference(600, BOTH), BEST), (reference(550), None)])
def test_bound_starts_afresh_when_a_schedule_disproves_the_stored_bound(stored, start):
    remember(CASE, stored)
    result = bound(CASE, gap=0, start=start)
    assert (result.status, result.upper_bound) == ("optimal", 500)
    assert "proved false" in result.reason
    assert find_reference(CASE).lower_bound == pytest.approx(500, abs=0.005)


def test_a_bound_that_the_first_release_stored_for_a_case_in_rupiah_opens_but_is_not_relied_on(reference_cache):
    case, stored = load_case(FIELD / "big_c.json"), FIELD / "big_c.false-reference.json"
    result = check(case, stored, reference=stored)
    assert result.cost.total == pytest.approx(84_116_298_996.62)
    assert result.lower_bound == result.floor < BIG_OPTIMUM
    assert "not relied on" in result.notes[-1]

    (reference_cache / "references").mkdir()
    shutil.copy(stored, reference_cache / "references" / file_name(case))
    assert check(case, stored).lower_bound is None
    assert bound(case).upper_bound == pytest.approx(BIG_OPTIMUM)
    assert check(case, stored).gap == pytest.approx(0.1913, abs=2e-4)


@pytest.mark.parametrize("order", [1, -1])
def test_the_cache_keeps_the_higher_bound_and_the_cheaper_schedule_in_either_order(order):
    for entry in [reference(499, BOTH), reference(400, BEST), reference(450)][::order]:
        remember(CASE, entry)
    known = find_reference(CASE)
    assert (known.lower_bound, known.upper_bound) == (499, 500)


def test_runs_that_end_together_keep_the_tightest_result():
    with ThreadPoolExecutor(8) as pool:
        list(pool.map(lambda lower: remember(CASE, reference(lower, BOTH)), range(499, 459, -1)))
    assert find_reference(CASE).lower_bound == 499


def test_a_slower_looser_run_does_not_replace_what_was_stored_while_it_worked():
    def meanwhile(fraction, text):
        remember(CASE, reference(500, BEST))

    bound(CASE, method="lagrangian", progress=meanwhile)
    known = find_reference(CASE)
    assert (known.lower_bound, known.upper_bound) == (500, 500)
