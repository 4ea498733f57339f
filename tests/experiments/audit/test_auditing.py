import json
from dataclasses import replace
from decimal import Decimal

import pandas as pd
import pytest
from experiments import toy

from support import run_cli
from ucverify import InputError, audit, load_case, save_case
from ucverify.experiments.audit.bracket import Bracket
from ucverify.experiments.audit.costs import parse_cost


@pytest.mark.parametrize(
    ("cost", "verdict"),
    [
        ("563,937.68", "optimal"),
        ("563937.69", "optimal"),
        ("563937.67", "impossible"),
        ("563937.70", "possible"),
        ("563937.7", "optimal"),
        ("563,937", "optimal"),
        (563_938.0, "optimal"),
        ("563938.0", "possible"),
        (563_936, "impossible"),
        (563_939, "possible"),
    ],
)
def test_a_cost_is_judged_to_its_last_digit(cost, verdict):
    assert audit("kazarlis10", cost, time_limit=0).verdict == verdict  # the optimum is 563,937.6875


def test_the_papers_five_impossible_costs_are_found():
    result = audit(claims="paper")
    assert sorted(str(row.cost) for row in result.impossible) == [
        "387761.20", "5482671.50", "563777", "563777.01", "566545.61",
    ]  # fmt: skip
    assert [row.label for row in result.rows if row.other_convention] == ["Table 2, SA, best"]
    assert len(result.to_frame()) == 3 * (14 + 6 + 24) - 1  # GA's mean is a dash


def test_the_other_convention_is_recognised_by_content_in_both_directions():
    copy = replace(load_case("kazarlis10"), name="mine")
    assert audit(copy, "565,827.69").other_convention == "kazarlis10-tcold"
    back = audit("kazarlis10-tcold", "563,937.69")
    assert (back.verdict, back.other_convention) == ("impossible", "kazarlis10")


@pytest.mark.parametrize(
    ("cost", "verdict"),
    [("998", "impossible"), ("999", "possible"), ("1000", "possible"), ("1040", "possible"), ("1.0e3", "optimal")],
)
def test_a_loose_bound_proves_only_what_it_can(cost, verdict):
    assert Bracket(toy.case(), 1000.0, 1040.0).verdict(Decimal(cost)) == verdict
    assert Bracket(toy.case(), 1000.0, None).verdict(Decimal(cost)) != "optimal"


def test_a_case_without_a_reference_is_solved_first():
    result = audit(toy.case(), "12,120")
    assert (result.verdict, result.gap) == ("possible", pytest.approx(0.01, abs=1e-6))
    assert audit(toy.case(), "12000.00", time_limit=0).verdict == "optimal"  # now from the cache


def test_every_cost_of_an_infeasible_case_is_impossible():
    result = audit(toy.case(demand=500), "1,000,000")
    assert (result.verdict, result.lower_bound, result.gap) == ("impossible", None, None)


@pytest.mark.parametrize("text", ["$1,124,389.70", "1124389.70 $", "1 124 389,70", "1.124.389,70", "1'124'389.70"])
def test_costs_keep_their_digits_however_they_are_written(text):
    assert str(parse_cost(text)) == "1124389.70"


@pytest.mark.parametrize("value", ["", "nan", float("inf"), "12,34,5", "1e999", "cheap", True, "9" * 500])
def test_what_is_no_cost_is_refused(value):
    with pytest.raises(InputError, match="not an amount"):
        parse_cost(value)


@pytest.mark.parametrize(
    "text",
    [
        'Costs in $\nUnits,Method,Best ($),Mean ($),Time (s)\n10,X,"563,777",-,3\n,Y,563938,,4\n20,X,,1124000,5\n',
        "case;method;cost\nkazarlis10;X;563777\nkazarlis10;Y;563.937,69\nkazarlis20;X;1124000\n",
    ],
)
def test_tables_of_claims(tmp_path, text):
    (tmp_path / "claims.csv").write_text(text)
    rows = audit(claims=tmp_path / "claims.csv").rows
    assert [(row.case, row.label[0], row.verdict) for row in rows] == [
        ("kazarlis10", "X", "impossible"), ("kazarlis10", "Y", "optimal"), ("kazarlis20", "X", "possible"),
    ]  # fmt: skip
    assert len(audit("kazarlis20", claims=tmp_path / "claims.csv").rows) == 1


def test_a_size_may_be_written_as_a_float(tmp_path):
    (tmp_path / "claims.csv").write_text("units,cost\n10.0,563777\n,563938\n")
    assert [row.verdict for row in audit(claims=tmp_path / "claims.csv").rows] == ["impossible", "optimal"]


def test_a_frame_a_workbook_and_a_case_file_beside_it(tmp_path):
    frame = pd.DataFrame({"method": ["a", "b"], "cost": [563_938.0, 563_000.5]})
    assert [row.verdict for row in audit("kazarlis10", claims=frame).rows] == ["optimal", "impossible"]
    save_case(load_case("kazarlis10"), tmp_path / "ten.json")
    frame.assign(case="ten.json").to_excel(tmp_path / "claims.xlsx")
    assert [row.verdict for row in audit(claims=tmp_path / "claims.xlsx").rows] == ["optimal", "impossible"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("case,cost\nkazarlis10,563,777\n", "row 2: .*quotation marks"),
        ("units,cost\n-,563777\n", "row 2: '-' names no case"),
        ("case,price\nkazarlis10,563777\n", "no column is headed cost"),
        ("method,cost\nX,563777\n", "headed case or units"),
        ("units,cost\n10,563938\n30,1\n", "row 3: no bundled case has 30 units"),
        ("units,cost\n10,563938\n10,lots\n", "row 3: cost: 'lots'"),
    ],
)
def test_bad_tables_are_refused_by_row(tmp_path, text, message):
    (tmp_path / "claims.csv").write_text(text)
    with pytest.raises(InputError, match=f"claims.csv: .*{message}"):
        audit(claims=tmp_path / "claims.csv")


def test_the_command():
    done = run_cli("audit", "kazarlis10", "563,777", "--json")
    answer = json.loads(done.stdout)
    assert (done.returncode, answer["verdict"]) == (1, "impossible")
    assert answer["gap"] == pytest.approx(563_777 / 563_937.69 - 1, abs=1e-7)
    done = run_cli("audit", "kazarlis10", "565828")
    assert done.returncode == 0 and "POSSIBLE" in done.stdout and "other hot-start convention" in done.stdout
    assert run_cli("audit", "kazarlis10").returncode == 2
