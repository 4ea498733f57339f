"""What a program that calls us may take for granted."""

import subprocess
import sys
import warnings

import numpy as np
import pytest

from support import FIELD, OPTIMAL_10, run_cli, unit
from ucverify import Case, Schedule, bound, check, load_case, save_schedule

CASE = load_case("kazarlis10")


def test_asserting_a_result_whose_answer_is_no_passes_with_a_warning_at_the_callers_line():
    with pytest.warns(RuntimeWarning, match=r"INFEASIBLE.*\.feasible") as heard:
        assert check(CASE, np.zeros((10, 24)))
    assert heard[0].filename == __file__
    with pytest.warns(RuntimeWarning, match=r"claimed cost is WRONG.*\.violations"):
        assert check(CASE, Schedule.from_arrays(CASE, OPTIMAL_10, claimed_cost=1))
    with pytest.warns(RuntimeWarning, match=r"INFEASIBLE.*\.status"):
        assert bound(Case(name="c", demand=[500], units=[unit()]))


def test_a_good_result_is_true_in_silence():
    with warnings.catch_warnings(action="error"):
        assert check(CASE, OPTIMAL_10)
        assert bound(CASE)


def test_the_headline_names_a_wrong_claim(tmp_path):
    save_schedule(Schedule.from_arrays(CASE, OPTIMAL_10, claimed_cost=562_487), tmp_path / "claim.json")
    done = run_cli("check", "kazarlis10", tmp_path / "claim.json")
    assert done.returncode == 1
    assert "FEASIBLE, but the claimed cost is WRONG" in done.stdout


def test_an_early_restart_is_priced_by_its_rest_and_pglibs_other_price_is_named():
    case = FIELD / "pglib_restart.json"
    result = check(case, Schedule({"A": [1, 0, 1, 1]}))
    assert result.cost.total == 3 * 100 + 500 + 50
    assert "pglib-uc's own model would charge 1,300.00 $" in result.notes[0]


THEIR_PROGRAM = """
import sys, highspy, ucverify

def their_solve(threads):
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("threads", threads)
    highs.minimize(highs.addVariable(lb=1))
    return highs.getModelStatus() == highspy.HighsModelStatus.kOptimal

if sys.argv[2] == "before":
    assert their_solve(3)
assert ucverify.check(sys.argv[1] + ".json", sys.argv[1] + ".commitment.json").feasible  # solves an LP
assert their_solve(3)
assert not their_solve(5), "HiGHS no longer refuses another thread count, so this test shows nothing"
"""


@pytest.mark.parametrize("their_first_solve", ["before", "after"])
def test_the_callers_own_highs_stays_usable(their_first_solve):
    case = FIELD / "idr_ramped"
    command = [sys.executable, "-c", THEIR_PROGRAM, str(case), their_first_solve]
    done = subprocess.run(command, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stderr
