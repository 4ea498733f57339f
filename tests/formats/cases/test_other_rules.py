"""The other rules in tables: none may be lost without a word."""

import pytest

from ucverify import ExponentialStart, InputError, load_case

UNITS = "Unit,Pmin,Pmax,Marginal cost,sigma,delta,tau,Status\nA,10,100,20,5,80,2.5,none\nB,10,100,30,6,90,3,-2\n"
HOURS = "\nHour,Demand,Downward reserve (MW)\n1,60,5\n2,70,6\n"


@pytest.fixture
def load(tmp_path):
    def load(text):
        (tmp_path / "case.csv").write_text(text)
        return load_case(tmp_path / "case.csv")

    return load


def test_a_papers_symbols_and_a_downward_reserve(load):
    case = load(UNITS + HOURS)
    assert [unit.starts for unit in case.units] == [ExponentialStart(5, 80, 2.5), ExponentialStart(6, 90, 3)]
    assert ([unit.initial_hours for unit in case.units], case.reserve_down) == ([None, -2], (5, 6))


@pytest.mark.parametrize("row", ["ramp_rule,while_on", "while_on,ramp_rule", "Note,Ramp rule,while_on,as in the paper"])
def test_a_rule_is_found_wherever_its_label_is(row, load):
    assert load(f"{UNITS}{HOURS}\n{row}\n").ramp_rule == "while_on"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (f"{UNITS}{HOURS}\nramp_rule\n", "no rule in the cell after it"),
        (f"{UNITS}{HOURS}\nreserve_rule,spare\n", "must be 'deliverable' or 'capacity'"),
        (UNITS.replace(",5,80", ",,80").replace(",6,90", ",,90") + HOURS, r"not a number \(sigma\)"),
    ],
)
def test_half_a_rule_is_refused(text, words, load):
    with pytest.raises(InputError, match=words):
        load(text)
