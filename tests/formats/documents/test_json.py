import gzip
import json
import subprocess
import sys
from decimal import Decimal
from importlib.util import find_spec

import pytest

from ucverify import InputError, Piecewise, Quadratic, Schedule, Start, load_case, load_schedule
from ucverify.formats.documents.case_json import case_from_dict
from ucverify.formats.documents.schedule_json import schedule_from_dict, schedule_to_dict

CASE = """{"format": "ucverify-case/1", "name": "small", "demand": [300, 420], "reserve_fraction": 0.1,
 "units": [{"name": "G1", "p_min": 150, "p_max": 500,
            "fuel": {"constant": 1000, "linear": 16.19, "quadratic": 0.00048},
            "min_up": 8, "min_down": 8, "initial_hours": 8,
            "starts": [{"after": 8, "cost": 4500}, {"after": 14, "cost": 9000}]}]}"""
SCHEDULE = """{"format": "ucverify-schedule/1", "commitment": {"G1": [1, 1]}, "power": {"G1": [300, 420]},
 "claimed_cost": 13784.70}"""


@pytest.fixture
def saved(tmp_path):
    def save(content, name="file.json"):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return tmp_path / name

    return save


@pytest.mark.parametrize(
    "pack", [str.encode, lambda s: s.encode("utf-16"), lambda s: gzip.compress(s.encode("utf-8-sig"))]
)
def test_a_case(saved, pack):
    case = load_case(saved(pack(CASE)))
    assert (case.name, case.demand, case.reserve_fraction) == ("small", (300, 420), 0.1)
    assert case.units[0].fuel == Quadratic(1000, 16.19, 0.00048)
    assert case.units[0].starts == (Start(8, 4500), Start(14, 9000))


def test_points():
    data = json.loads(CASE)
    data["units"][0]["fuel"] = {"points": [[150, 10], [500, 90]]}
    assert case_from_dict(data).units[0].fuel == Piecewise(((150, 10), (500, 90)))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"p_min"', '"pmin"', "unit G1: unknown key 'pmin'; did you mean 'p_min'"),
        ('"linear"', '"lineer"', "unit G1, fuel: unknown key 'lineer'; did you mean 'linear'"),
        ('"cost": 9000', '"costs": 9000', "unit G1, starts, entry 2: unknown key 'costs'; did you mean 'cost'"),
        ('"demand"', '"Demand"', "unknown key 'Demand'; did you mean 'demand'"),
        ('"min_up": 8,', "", "unit G1: the key 'min_up' is missing"),
        ('"constant": 1000,', "", "unit G1, fuel: the key 'constant' is missing"),
        ('"constant": 1000', '"points": [[150, 1]], "constant": 1', "not both"),
        ("150", '"150"', "unit G1, p_min: must be a number, not '150'"),
        ("150", "true", "unit G1, p_min: must be a number, not true"),
        ("150", "null", "unit G1, p_min: must be a number, not null"),
        ("150", "600", "unit G1, p_min: 600 MW is above p_max"),
        ("420", "NaN", "demand, hour 2: must be a finite number"),
        ("420", "1e999", "demand, hour 2: must be a finite number"),
        ("420", "9" * 400, "demand, hour 2"),
        ("420", "9" * 5000, "thousands of digits"),
        ('"min_up": 8', '"min_up": 8.5', "unit G1, min_up: must be a whole number"),
        ('"min_up": 8', '"min_up": 8, "min_up": 1', "'min_up' appears twice in one object of G1"),
        ('"name": "G1"', '"name": 1', "unit number 1, name: must be text"),
        ("case/1", "case/2", "newer than this ucverify"),
        ("case/1", "schedule/1", "is a schedule file, but a case is needed"),
        ("9000}]}]}", "90", "line 5.*truncated"),
        ("[300, 420]", "[300, 420,]", "line 1, column .*not valid JSON"),
    ],
    ids=lambda text: text[:20],
)
def test_faults_in_a_case(saved, old, new, message):
    with pytest.raises(InputError, match=r"file\.json: .*" + message):
        load_case(saved(CASE.replace(old, new)))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("[1, 1]", "[1, 0.51]", "commitment, unit G1, hour 2: a status must be 0 or 1"),
        ("420", "NaN", "power, unit G1, hour 2: must be a finite number"),
        ("420", '"420"', "power, unit G1, hour 2: must be a number"),
        ("420", "true", "power, unit G1, hour 2: must be a number"),
        ("[300, 420]", "[300]", "has 1 hours, but small has 2"),
        ("G1", "G7", "no unit 'G7'"),
        ('"power"', '"powers"', "did you mean 'power'"),
        ("13784.70", "NaN", "claimed_cost"),
        ("13784.70", "true", "claimed_cost"),
        ("13784.70", "[1]", "claimed_cost"),
    ],
)
def test_faults_in_a_schedule(saved, old, new, message):
    case = case_from_dict(json.loads(CASE))
    with pytest.raises(InputError, match=r"file\.json: .*" + message):
        load_schedule(saved(SCHEDULE.replace(old, new)), case)


def test_a_claim_keeps_its_digits(saved):
    assert str(load_schedule(saved(SCHEDULE)).claimed_cost) == "13784.70"
    for digits in ("13784.70", "13784.7", "13785", "1.38E+4"):
        text = json.dumps(schedule_to_dict(Schedule({"G1": [1]}, claimed_cost=Decimal(digits))))
        assert str(schedule_from_dict(json.loads(text)).claimed_cost) == digits


def test_booleans_are_statuses_and_a_reference_is_a_schedule(saved):
    text = SCHEDULE.replace("[1, 1]", "[true, false]").replace(
        '"claimed_cost"', '"reference": {"a": 1}, "claimed_cost"'
    )
    assert load_schedule(saved(text)).commitment["G1"].tolist() == [1, 0]


def test_a_misspelt_bundled_name():
    with pytest.raises(InputError, match="did you mean 'kazarlis10'"):
        load_case("kazarlis_10")


def test_json_needs_no_heavy_library(saved):
    code = "import sys, ucverify; ucverify.load_schedule(*sys.argv[1:]); print(*sys.modules)"
    command = [sys.executable, "-c", code, saved(SCHEDULE), saved(CASE, "case.json")]
    modules = subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()
    heavy = {"pandas", "openpyxl", "scipy", "charset_normalizer", "ucverify.formats.grid.grid"}
    assert all(map(find_spec, heavy))
    assert not heavy & set(modules)
