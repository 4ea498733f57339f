"""No part of a case is lost or guessed in silence, and a case that an option changed says so in its name."""

import json
from dataclasses import replace

import pytest

from support import FIELD, run_cli
from support.workbooks import write_workbook
from ucverify import InputError, check, load_case, save_case
from ucverify.formats import read_case

UNITS = "Unit,Pmin,Pmax,a,b,c,MU,MD,HSC,CSC,Tcold,Init state\nA,100,400,900,16,0.002,2,2,50,90,1,3\n"
HOURS = "\nHour,Demand\n1,300\n2,350\n"


@pytest.mark.parametrize(
    ("reserve", "label"),
    [(0, " (reserve 0)"), (0.07, " (reserve 7%)"), ("150MW", " (reserve 150 MW)"), ("10%", ""), (0.1, "")],
)
def test_another_reserve_is_in_the_name(reserve, label):
    assert load_case("kazarlis10", reserve=reserve).name == "kazarlis10" + label


@pytest.mark.parametrize(
    ("table", "options", "name"),
    [
        (UNITS, {"demand": "same.csv", "reserve": 0.1}, "units"),
        (UNITS + HOURS, {"demand": "same.csv", "quadratic": "c"}, "units"),
        (UNITS + HOURS, {"demand": "other.csv"}, "units (demand other.csv)"),
        (UNITS + HOURS, {"demand_range": "B5:B5"}, "units (demand B5:B5)"),
        (UNITS + HOURS + "\nReserve,10%\n", {"reserve": "mw.csv"}, "units"),
        (UNITS + HOURS + "\nReserve,5%\n", {"reserve": "mw.csv"}, "units (reserve mw.csv)"),
        (UNITS + HOURS + "\nReserve,5%\n", {"demand": "both.csv"}, "units (demand both.csv)"),
        (UNITS, {"demand": "both.csv", "reserve": 0}, "units (reserve 0)"),
        (UNITS + HOURS, {"tcold": True, "quadratic": "a"}, "units (tcold, quadratic a)"),
    ],
)
def test_only_an_option_that_changes_a_table_is_in_the_name(write, table, options, name):
    write("300\n350\n", "same.csv")
    write("300\n360\n", "other.csv")
    write("30\n35\n", "mw.csv")
    write("Demand,Reserve (MW)\n300,30\n350,35\n", "both.csv")
    assert load_case(write(table), **options).name == name


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx"])
def test_the_name_is_saved(write, suffix):
    case = load_case("kazarlis10", demand=write("700\n800\n", "low.csv"), reserve="5%")
    assert case.name == "kazarlis10 (demand low.csv, reserve 5%)"
    save_case(case, f"copy.{suffix}")
    assert load_case(f"copy.{suffix}") == case


def test_a_case_without_reserve_is_changed_by_one():
    case = replace(load_case("kazarlis10"), reserve_fraction=None)
    assert [load_case(case, reserve=given).name for given in (0, 0.1)] == ["kazarlis10", "kazarlis10 (reserve 10%)"]


def test_the_name_reaches_the_command_line():
    done = run_cli("check", "kazarlis10", FIELD / "wrong_claim.mat", "--reserve", "0", "--json")
    assert (done.returncode, json.loads(done.stdout)["case"]) == (1, "kazarlis10 (reserve 0)")


def test_settings_with_their_values_first():
    case = load_case(FIELD / "case_reversed.csv")
    assert (case.name, case.reserve_fraction) == ("small", 0.1)
    result = check(case, FIELD / "sched_short_of_reserve.csv", reference=False)
    assert {violation.constraint for violation in result.violations} == {"reserve"}


@pytest.mark.parametrize(
    "line",
    ["Reserve: 10% of load", "Reserve,10% of load", "Reserve,,0.1", "With 10% spinning reserve", "x,x,30,35,Reserve"],
)
def test_a_reserve_that_cannot_be_read_is_not_none(write, line):
    path = write(f"{UNITS}{HOURS}\n{line}\n")
    with pytest.raises(InputError, match="reserve="):
        load_case(path)
    assert load_case(path, reserve=0.1).reserve_fraction == 0.1


def test_a_picked_demand_keeps_the_reserve_beside_it(write):
    demand = write("Winter,Summer,Reserve (MW)\n300,200,30\n350,250,35\n", "seasons.csv")
    case, lines = read_case(write(UNITS), demand=demand, demand_range="B2:B3")
    assert (case.demand, case.reserve, lines[-1]) == ((200, 250), (30, 35), "ignored: A2:A3 in seasons.csv")


@pytest.mark.parametrize(
    "sheets",
    [
        {"mine": UNITS + HOURS, "other": UNITS + HOURS + "\nReserve,5%", "settings": "Reserve,10%"},
        {"mine": UNITS + "\nReserve,10%", "hours": HOURS},
    ],
)
def test_a_picked_sheet_keeps_its_reserve(tmp_path, sheets):
    rows = {name: [line.split(",") for line in content.splitlines()] for name, content in sheets.items()}
    write_workbook(tmp_path / "case.xlsx", rows)
    assert load_case(tmp_path / "case.xlsx", sheet="mine").reserve_fraction == 0.1


def test_initial_may_be_hours_or_megawatts(write):
    with pytest.raises(InputError, match="hours on or the MW before hour 1"):
        load_case(FIELD / "initial_is_mw.csv")
    table = (FIELD / "initial_is_mw.csv").read_text()
    assert load_case(write(table.replace("initial", "initial_hours"))).units[0].initial_hours == 60
    for header in ("initial_power", "Initial (MW)"):
        both = table.replace("initial", f"initial_hours,{header}").replace("cheap,", "cheap,8,")
        path = write(both.replace("dear,", "dear,8,"))
        assert not check(path, FIELD / "initial_is_mw_schedule.csv", reference=False).feasible


@pytest.mark.parametrize(
    ("header", "message"), [("HSC ($/MW)", "per MW"), ("HSC_per_MW", "per MW"), ("HSC (M$)", "in millions")]
)
def test_a_cost_in_another_measure_is_refused(write, header, message):
    with pytest.raises(InputError, match=message):
        load_case(write(UNITS.replace("HSC", header) + HOURS))


@pytest.mark.parametrize("name", ["demand_blank_first.csv", "demand_blank_first_row.csv"])
def test_a_demand_whose_first_hour_is_empty(name):
    with pytest.raises(InputError, match="row 1, column 1: an empty cell begins the demand"):
        load_case(FIELD / "two_units.csv", demand=FIELD / name)


@pytest.mark.parametrize(
    "content", ["Demand,,420,520\n", "Demand\n\n420\n520\n", "Monday\n\n" + "500\n" * 23, "500," * 23, "50,120\n"]
)
def test_other_demands_that_may_lack_an_hour(write, content):
    with pytest.raises(InputError, match=r"an empty cell|one number or two"):
        load_case(FIELD / "two_units.csv", demand=write(content))


@pytest.mark.parametrize("content", ["about 310,420,530\n", "Demand\n-\n420\n530\n"])
def test_a_first_hour_that_may_be_a_header(write, content):
    with pytest.raises(InputError, match=r"'about 310' is not a number|'-' could be an hour"):
        load_case(FIELD / "two_units.csv", demand=write(content))


@pytest.mark.parametrize(
    ("content", "demand"),
    [
        ((FIELD / "demand_row_4h.csv").read_text(), (310, 420, 530, 440)),
        ((FIELD / "demand_row_6h.csv").read_text(), (310, 420, 530, 440, 350, 360)),
        ("310 420 530.5", (310, 420, 530.5)),
        ("310,420", (310, 420)),
        ("| Demand |\n| --- |\n| 310 |\n| 420 |\n", (310, 420)),
        ("Demand\n\n310\n\n420\n", (310, 420)),
        ("1,100,000\n1,250,500\n", (1_100_000, 1_250_500)),
        ('"310,420.5"', (310_420.5,)),
        ("\n" + "500\n" * 24, (500,) * 24),
    ],
)
def test_rows_and_thousands(write, content, demand):
    assert load_case(FIELD / "two_units.csv", demand=write(content)).demand == demand


def test_the_header_of_the_units_does_not_label_a_demand_below_it(write):
    path = write(",c1,c0,c2,Pmin,Pmax\nG1,16,900,0.002,100,500\n\nDemand,310,420,400\n\nReserve,10%\n")
    assert (load_case(path).demand, load_case(path).reserve_fraction) == ((310, 420, 400), 0.1)
