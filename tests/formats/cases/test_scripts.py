"""Cases in MATLAB and Python scripts, and in files of variables. Each holds the same two units."""

import numpy as np
import pytest

from ucverify import Case, InputError, Quadratic, Start, Unit, load_case
from ucverify.formats import read_case
from ucverify.formats.loading import load_either

SHARED = {"min_up": 1, "min_down": 1, "initial_hours": None}
CASE = Case(
    name="two",
    demand=[310, 420, 400],
    units=[
        Unit(name="G1", p_min=100, p_max=400, fuel=Quadratic(900, 16, 0.002), starts=[Start(0, 50)], **SHARED),
        Unit(name="G2", p_min=50, p_max=300, fuel=Quadratic(700, 20, 0.004), starts=[Start(0, 30)], **SHARED),
    ],
)
ROWS = "100 400 900 16 0.002 50\n 50 300 700 20 0.004 30"
CODE = "clear; clc;\nN = 2; % units\nfor k = 1:N\n  s = ['%d of ', num2str(k)];\n  x = [x, P(k) <= 3];\nend\n"
DEMAND = "Pd = [310 420 ...\n 400];\n"
HEADED = f"% Pmin Pmax a b c SUC\nunits = [{ROWS}];\n"
SCRIPTS = {
    "a comment above": CODE + HEADED + DEMAND + CODE,
    "a comment within, and measures": (
        f"data.gen = [ ...\n% Min output  Max output  a  b  c  Start cost\n% (MW) (MW) ($) - - ($)\n{ROWS}\n];\n"
        + DEMAND
    ),
    "comments beside": (
        "g = [100 50 % Pmin\n400 300 % Pmax\n900 700 % a\n16 20 % b\n.002 .004 % c\n50 30]; % Start cost\n" + DEMAND
    ),
    "columns that the script names": (
        f"d = [{ROWS}];\nPmin = d(:,1); Pmax = d(:, 2);\na=d(:,3); b=d(:,4); c=d(:,5); SUC=d(:,6);\n{DEMAND}"
    ),
    "a vector for each field": (
        "Pmin = [100; 50]; Pmax = [400, 300]';\na = [900 700];\nb = [16 20];\n"
        "c = [2e-3 4e-3];\nSUC = [50 30];\n" + DEMAND
    ),
    "an old table in a comment": f"%{{\n{HEADED.replace('400', '999')}%}}\n{HEADED}{DEMAND}",
    "python": (
        "import numpy as np\n# Pmin, Pmax, a, b, c, SUC\nunits = np.array([\n  [100, 400, 900, 16, 0.002, 50],\n"
        "  [50, 300, 700, 20, 0.004, 30],\n])\nload = [310, 420, 400]\nprint(units[0])\n"
    ),
}


@pytest.mark.parametrize("name", SCRIPTS)
def test_scripts(write, name):
    assert load_case(write(SCRIPTS[name], "data.m")).fingerprint == CASE.fingerprint


def test_a_script_converts_without_an_option(write):
    case, _ = load_either(write(SCRIPTS["a comment above"], "data.m"), None, {}, {})
    assert case.fingerprint == CASE.fingerprint


def test_a_variable_is_picked_by_its_name(write):
    other = HEADED.replace("units", "large").replace("400", "999")
    path = write(other + HEADED + "summer = [1 2 4];\nwinter = [310 420 400];\n", "data.m")
    with pytest.raises(InputError, match=r"variable large, variable units.*variable='large'"):
        load_case(path, demand_range="winter")
    case, lines = read_case(path, variable="units", demand_range="winter", fields={"min_up": 1})
    assert case.fingerprint == CASE.fingerprint
    assert "the units are in variable units" in lines


def test_matrices_without_headers_take_one_refusal(write, pasted):
    case = pasted(
        write(
            "units = [1 80 25 10000 4 2\n 2 250 60 9000 5 3];\nstate = [1 -5 150 350 4\n 2 8 170 400 5];\n"
            "load_pattern = [1 100; 2 200; 3 250; 4 120];\nfuel_cost = 2;\n",
            "data.m",
        )
    )
    unit = case.units[0]
    assert (case.demand, unit.p_min, unit.min_up, unit.initial_hours) == ((100, 200, 250, 120), 25, 4, -5)
    assert (unit.fuel, unit.starts) == (Quadratic(0, 20, 0), (Start(2, 150), Start(7, 350)))


@pytest.mark.parametrize(
    ("script", "message"),
    [
        (HEADED + DEMAND + "units(:, 2) = units(:, 2) * 2;\n", "line 6 sets units again"),
        (HEADED + DEMAND + "Pd = 1.1 * Pd;\n", "line 6 sets Pd again"),
        (HEADED + "Pd = [3.1 4.2 4] * 100;\n", "line 4 computes Pd"),
        (HEADED + DEMAND + "if summer\n Pd = [200 210 220];\nend\n", "line 7 sets Pd again"),
        (HEADED + DEMAND + "reserve = [1 2 3];\nreserve = reserve * 9;\n", "sets reserve again"),
        (HEADED + DEMAND + "SR = 0.1 * Pd;\n", r"line 6 computes SR as 0.1 \* Pd.*\n.*reserve='0.1'"),
        (HEADED + DEMAND + "MUT = 3 * ones(1, 2);\n", "no column for min_up, unless among 'MUT'"),
        (HEADED + "Pd = [2*155 420 400];\n", r"'2\*155' is not a number"),
        (HEADED + "Pd = [330 - 20 420 400];\n", "'330-20' is not a number"),
        (HEADED.replace("\nunits", "\n% (kW) (kW)\nunits") + DEMAND, "has no headers"),
        (HEADED.replace("];", "") + DEMAND, "line 2: a bracket is never closed"),
    ],
)
def test_what_the_script_would_change_is_not_read_unasked(write, script, message):
    with pytest.raises(InputError, match=message):
        load_case(write(script, "data.m"))


def test_a_demand_that_its_own_script_scales(write):
    units = write(HEADED + DEMAND + "Pd = Pd * 2;\n", "data.m")
    assert load_case(units, demand=[310, 420, 400]).fingerprint == CASE.fingerprint
    with pytest.raises(InputError, match=r"day\.m: line 1 computes x"):
        load_case(units, demand=write("x = [3.1 4.2 4] * 100;\n", "day.m"))


def test_vectors_in_an_archive(tmp_path):
    fields = {"Pmin": [100, 50], "Pmax": [400, 300], "a": [900, 700], "b": [16, 20], "c": [0.002, 0.004]}
    np.savez(tmp_path / "case.npz", **fields, start_cost=[50, 30], demand=[310, 420, 400])
    assert load_case(tmp_path / "case.npz").fingerprint == CASE.fingerprint
