"""What `solve` does when its search finds nothing."""

import pytest

from support import unit
from ucverify import Case, NoAnswerError, save_case, solve

CASE = Case(name="c", demand=[50, 70], units=[unit()])


def idle(run):
    """A search that tries nothing."""


def test_without_a_bound_it_names_the_way_out():
    with pytest.raises(NoAnswerError, match=r"(?s)idle found no feasible schedule.*bound=True"):
        solve(CASE, method=idle)


def test_with_a_bound_the_milps_schedule_is_offered_under_its_own_name():
    result = solve(CASE, method=idle, bound=True)
    assert (result.method, result.failed_method, result.feasible) == ("milp", "idle", True)
    assert (result.cost.total, result.gap) == (pytest.approx(1200), pytest.approx(0, abs=1e-4))
    assert result.notes[0].endswith("This one is the MILP's.")


@pytest.mark.parametrize(
    ("option", "code", "words"), [("", 3, "with --bound"), ("--bound --json", 1, '"feasible": false')]
)
def test_a_case_without_a_schedule(option, code, words, run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save_case(Case(name="c", demand=[50, 170], units=[unit()]), "case.json")
    done = run(f"solve case.json --iterations 1 {option}")
    assert done.returncode == code and words in done.stdout + done.stderr
    assert code == 3 or "Hour 2, balance" in done.stdout
