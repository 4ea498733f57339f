"""Every experiment and assertion works on a power system, and says what was not checked and what slack was used."""

import json

import numpy as np
import pytest

from ucverify import audit, bench, regress
from ucverify.case import Bus, Case, Injection, Line, Network, Quadratic, Storage, Unit
from ucverify.testing import assert_feasible, assert_gap_at_most

ALL_ON = np.ones((1, 2))
# The line brings 50 MW in each step and the store moves 10 MWh, so 20 MWh are shed.
OPTIMUM = 100 * 10 + 20 * 1000


@pytest.fixture
def case():
    rules = {"p_min": 0, "p_max": 100, "min_up": 1, "min_down": 1, "initial_hours": 1, "starts": ()}
    tie = Line(name="tie", from_bus="west", to_bus="east", susceptance=100, limit=50)
    return Case(
        name="short",
        demand=(40, 80),
        units=[Unit(name="coal", bus="west", fuel=Quadratic(0, 10, 0), **rules)],
        network=Network([Bus("west"), Bus("east", (40, 80))], [tie]),
        storage=[Storage(name="store", bus="east", max_charge=20, max_discharge=20, max_level=20, initial_level=0)],
        injections=[Injection(name="shed", kind="shed", bus="east", p_max=80, price=1000)],
        not_checked=["line outages"],
    )


def all_on(case, seed):
    return np.ones((len(case.units), case.hours))


def test_a_stored_benchmark_keeps_the_system_and_its_caveats(case, tmp_path):
    caveats = ["short: NOT CHECKED: line outages.", "priced slack is used in 2 of 2 trials, for up to 20,000.00 $."]
    bench(case, all_on, trials=2, jobs=1, out=tmp_path / "stored")
    stored = bench(case, all_on, trials=2, jobs=1, out=tmp_path / "stored")
    assert stored.resumed == 2
    assert [trial.cost for trial in stored.trials] == pytest.approx([OPTIMUM] * 2)
    gate = regress(tmp_path / "stored", method=all_on, jobs=1)
    assert gate.passed
    assert "<system-out>NOT CHECKED: line outages" in gate.to_junit()
    for result in (stored, gate):
        assert all(any(note.endswith(caveat) for note in result.notes) for caveat in caveats)
        assert json.loads(json.dumps(result.to_dict()))["not_checked"] == {"short": ["line outages"]}
        assert "line outages" in result.table().to_markdown()


def test_an_audit_and_a_gap_say_what_was_not_checked(case):
    result = audit(case, OPTIMUM)
    assert result.verdict == "optimal"
    assert result.to_dict()["not_checked"] == ["line outages"]
    with pytest.warns(RuntimeWarning, match="NOT CHECKED: line outages"):
        assert_gap_at_most(case, ALL_ON, 1e-6)


def test_an_assertion_warns_of_slack_or_fails_on_it(case):
    with pytest.warns(RuntimeWarning, match=r"uses priced slack for 20,000.00 \$; NOT CHECKED: line outages"):
        assert_feasible(case, ALL_ON)
    with pytest.raises(AssertionError, match=r"(?s)20 MWh of demand is not served.*NOT CHECKED: line outages"):
        assert_feasible(case, ALL_ON, allow_slack=False)
