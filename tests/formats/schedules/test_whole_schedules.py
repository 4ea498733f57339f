"""A commitment, its power and its claim are read together, and whatever else a file holds is named."""

import re
import shlex

import numpy as np
import pytest
from scipy import io as matlab

from support import FIELD, OPTIMAL_10
from support.workbooks import write_workbook
from ucverify import InputError, Schedule, check, load_case, load_schedule
from ucverify.dispatch import dispatch
from ucverify.spelling import command_line

CASE = load_case("kazarlis10")
ON = OPTIMAL_10.astype(int)
MW = dispatch(CASE, OPTIMAL_10).round()
BOTH, CLAIMED = Schedule.from_arrays(CASE, ON, MW), Schedule.from_arrays(CASE, ON, MW, "563937.7")


def down(values):
    return [["Hour", *CASE.names], *([hour, *row] for hour, row in enumerate(values.T.tolist(), 1))]


def text(rows, separator=","):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


@pytest.fixture
def save(tmp_path):
    def saver(suffix, content):
        path = tmp_path / f"run.{suffix}"
        if suffix == "mat":
            matlab.savemat(path, content)
        elif suffix == "npz":
            np.savez(path, **content)
        elif suffix == "xlsx":
            write_workbook(path, content)
        else:
            path.write_text(content)
        return path

    return saver


def test_a_shortfall_in_the_power_beside_a_good_commitment_is_found():
    (breach,) = [v for v in check(CASE, FIELD / "U_and_P.mat", reference=False).violations if v.constraint == "balance"]
    assert (breach.hour, breach.amount) == (4, pytest.approx(50))
    assert load_schedule(FIELD / "U_and_P.mat", CASE, variable="U").reading.endswith("ignored: variable P")


@pytest.mark.parametrize("variable", [None, "U,P", "U,P,claimed_cost"])
def test_a_wrong_claim_is_found(variable):
    result = check(CASE, load_schedule(FIELD / "wrong_claim.mat", CASE, variable=variable), reference=False)
    assert [(v.constraint, v.amount) for v in result.violations] == [("claimed_cost", pytest.approx(1450, abs=0.5))]


@pytest.mark.parametrize("suffix", ["mat", "npz"])
@pytest.mark.parametrize("names", [("U", "P"), ("commitment", "power"), ("best", "out"), ("u_best", "Pg")])
@pytest.mark.parametrize("claim", [563937.7, np.float32(563937.7), "563937.7"])
def test_three_variables(save, suffix, names, claim):
    content = {names[0]: ON, names[1]: MW.T, "claimedCost": claim, "seed": 3, "by": "me", "all": np.ones((2, 3, 4))}
    schedule = load_schedule(save(suffix, content), CASE)
    assert schedule == CLAIMED
    assert schedule.reading.endswith("ignored: variable seed, variable by, variable all")


def test_other_matrices_of_a_model_are_named(save):
    starts = np.diff(ON, prepend=ON[:, :1]).clip(0)
    schedule = load_schedule(save("mat", {"U": ON, "V": starts, "P": MW, "R": MW / 10}), CASE)
    assert schedule == BOTH
    assert schedule.reading.endswith("ignored: variable V, variable R")


@pytest.mark.parametrize("name", ["F", "generation_cost", "P_max"])
def test_another_table_is_not_taken_for_the_power(save, name):
    with pytest.raises(InputError, match="2 tables could be"):
        load_schedule(save("mat", {"U": ON, name: MW * 17}), CASE)


def test_any_number_can_be_named_as_the_claim(save):
    path = save("mat", {"U": ON, "P": MW, "fval": 563937.7})
    assert load_schedule(path, CASE) == BOTH
    assert load_schedule(path, CASE, variable="U,P,fval") == CLAIMED


def test_a_commitment_alone_is_not_held_to_the_cost_of_its_power(save):
    schedule = load_schedule(save("mat", {"U": ON, "P": MW, "claimed_cost": 563937.7}), CASE, variable="U")
    assert schedule.claimed_cost is None
    assert schedule.reading.endswith("ignored: variable P, variable claimed_cost")


def test_each_run_has_its_own_claim(save):
    runs = {"a": {"U": ON, "P": MW, "claimed_cost": 563937.7}, "b": {"U": ON, "P": MW}}
    path = save("mat", runs)
    with pytest.raises(InputError, match=r"variable='a\.U,a\.P'"):
        load_schedule(path, CASE)
    assert load_schedule(path, CASE, variable="a.U,a.P") == CLAIMED
    other = load_schedule(path, CASE, variable="b.U,b.P")
    assert other == BOTH
    assert other.reading.endswith("ignored: variable a.U, variable a.P, variable a.claimed_cost")
    assert load_schedule(save("mat", {"best": runs["b"], "info": {"claimed_cost": 563937.7}}), CASE) == CLAIMED


def test_each_sheet_has_its_own_claim(save):
    tables = [["Commitment"], *down(ON), ["Power"], *down(MW)]
    path = save("xlsx", {"a": [*tables, ["claimed_cost", 563937.7]], "b": tables})
    assert load_schedule(path, CASE, sheet="a") == CLAIMED
    assert load_schedule(path, CASE, sheet="b") == BOTH
    assert load_schedule(path, CASE, sheet="b").reading.endswith("sheet a A3:K52, claimed_cost in sheet a A53:B53")


def test_a_claim_outside_the_picked_cells(save):
    path = save("xlsx", {"run": [*down(MW), [], ["seed", 3]], "summary": [["claimed_cost"], [563937.7]]})
    schedule = load_schedule(path, CASE, cell_range="run!A1:K25")
    assert str(schedule.claimed_cost) == "563937.7"
    assert schedule.reading.endswith("ignored: sheet run B27:B27")


LONG = [[t + 1, name, ON[g, t], MW[g, t]] for t in range(24) for g, name in enumerate(CASE.names)]
CLAIMS = {
    "with its currency": text([*down(MW), ["Claimed cost ($)", "$563937.70"]]),
    "before its label": text([*down(MW), ["563937.70", "claimed_cost"]]),
    "below its unit of measure": text(down(MW)) + "\nclaimed_cost\n($)\n563937.70\n",
    "in one cell": text(down(MW)) + "claimed_cost = 563937.70\n",
    "in a comment": "# claimed_cost: 563937.70\n" + text(down(MW)),
    "between blanks": text(down(MW), " ") + "Claimed cost = 563937.70\n",
    "below its label": text(down(MW)) + "\nclaimed_cost\n563937.70\n",
    "beside the table": text([*row, "", "claimed_cost", "563937.70"] if row[0] == 2 else row for row in down(MW)),
    "in every row": text([["hour", "unit", "on", "MW", "claimed_cost"], *([*row, "563937.70"] for row in LONG)]),
    "before a pasted matrix": f"claimed_cost = 563937.70;\nP = {MW.tolist()}",
    "after a pasted matrix": f"P = {MW.tolist()}\nclaimed_cost = 563937.70",
}


@pytest.mark.parametrize("name", CLAIMS)
def test_claims_in_text(save, name):
    schedule = load_schedule(save("txt", CLAIMS[name]), CASE)
    assert str(schedule.claimed_cost) == "563937.70"
    np.testing.assert_array_equal(schedule.arrays(CASE)[1], MW)


@pytest.mark.parametrize(
    ("lines", "message"),
    [("claimed_cost,5\nclaimed_cost,6\n", "several costs"), ("claimed_cost,Rp 5000\n", "not an amount")],
)
def test_a_claim_in_doubt_is_not_dropped(save, lines, message):
    with pytest.raises(InputError, match=message):
        load_schedule(save("csv", text(down(MW)) + lines), CASE)


DOUBTS = {
    "two powers": ("npz", {"U": ON, "P1": MW, "P2": MW}),
    "two that disagree": ("npz", {"a": 1 - ON, "b": MW}),
    "a near miss beside both": ("mat", {"U": ON, "P": MW, "steps": np.diff(MW)}),
    "two runs on sheets": ("xlsx", dict.fromkeys("ab", (["Status"], *down(ON), ["Power"], *down(MW)))),
    "two columns of power": ("csv", text([["hour", "unit", "on", "MW a", "MW b"], *([*r, r[3]] for r in LONG)])),
}


@pytest.mark.parametrize("name", DOUBTS)
def test_a_suggested_option_reads_both_halves(save, name):
    path = save(*DOUBTS[name])
    with command_line(), pytest.raises(InputError) as refusal:
        load_schedule(path, CASE)
    option, value = shlex.split(re.search(r" --(.*)", str(refusal.value))[1])
    assert all(table is not None for table in load_schedule(path, CASE, **{option: value}).arrays(CASE))


@pytest.mark.parametrize("power", [MW[:, :23], MW[:, :12]])
def test_a_damaged_half_is_refused_with_no_way_round(save, power):
    path = save("mat", {"U": ON, "P": power})
    for options in ({}, {"variable": "U,P"}):
        with pytest.raises(InputError, match=r"variable P: has \d+ hours") as refusal:
            load_schedule(path, CASE, **options)
        assert "variable=" not in str(refusal.value)


def test_a_title_does_not_settle_a_square_table():
    case, path = FIELD / "square.json", FIELD / "square_title.txt"
    for given in (case, None):
        with pytest.raises(InputError, match=r"hours='down'.* or .*hours='across'"):
            load_schedule(path, given)
    assert check(case, load_schedule(path, case, hours="across"), reference=False).feasible
