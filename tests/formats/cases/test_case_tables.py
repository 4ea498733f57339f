"""Cases as people save them. Each must have the fingerprint of the bundled case whose data it holds."""
# ruff: noqa: E501 (one sample to a line)

from pathlib import Path

import pytest

from support.workbooks import write_workbook
from ucverify import InputError, Quadratic, Start, load_case, load_schedule, save_schedule
from ucverify.formats import read_case

SAMPLES = Path(__file__).parents[1] / "as-saved"
CASE = load_case("kazarlis10")
DEMAND = [int(mw) for mw in CASE.demand]
HEADERS = "Unit,Pmin,Pmax,a,b,c,MUT,MDT,Hot cost,Cold cost,Cold hours,Initial status"
DATA = [
    [u.name, int(u.p_min), int(u.p_max), int(u.fuel.constant), u.fuel.linear, u.fuel.quadratic, u.min_up, u.min_down,
     *(int(start.cost) for start in u.starts), u.starts[1].after - u.min_down - 1, u.initial_hours]
    for u in CASE.units
]  # fmt: skip
HOURS = [["Hour", "Demand"], *([hour, mw] for hour, mw in enumerate(DEMAND, 1))]


def units(headers=HEADERS):
    return [headers.split(","), *map(list, DATA)]


def turned(rows):
    return [list(row) for row in zip(*rows, strict=True)]


def text(rows, separator=",", end="\n"):
    return "".join(separator.join(map(str, row)) + end for row in rows)


def with_column(header, value):
    return [[*row, value if at else header] for at, row in enumerate(units())]


def changed(row, column, value):
    rows = units()
    rows[row][column] = value
    return rows


@pytest.fixture
def read(tmp_path):
    def reader(table, demand=text(HOURS), **options):  # noqa: B008
        (tmp_path / "units.txt").write_text(table, encoding="utf-8")
        if demand is not None:
            (tmp_path / "demand.txt").write_text(demand, encoding="utf-8")
            options["demand"] = tmp_path / "demand.txt"
        return read_case(tmp_path / "units.txt", **{"reserve": 0.1, **options})

    return reader


WORDY = (
    "Generator,Minimum output (MW),Maximum output (MW),No-load cost ($/h),Linear cost ($/MWh),Quadratic cost ($/MW²h),"
    "Min up time (h),Min down time (h),Hot start-up cost ($),Cold start-up cost ($),Cold start hrs,Initial state (h)"
)
TABLES = {
    "plain": text(units()),
    "across": text(turned(units())),
    "no names": text(row[1:] for row in units()),
    "wordy": text(units(WORDY), "\t"),
    "wordy, pasted across": "Table 1. Data of the 10 units\n" + text(turned(units(WORDY)), " ").replace(" G", " Unit "),
    "snake case": text(units("name,p_min_mw,p_max_mw,c0,c1,c2,min_up_h,min_down_h,hot_start,cold_start,t_cold,init")),
    "camel case": text(units("ID,minPower,maxPower,alpha,beta,gamma,minUpTime,minDownTime,hc,cc,Tcold,IniState")),
    "subscripts": text(units("No.,P_i^min,P_i^max,a_i,b_i,c_i,T_i^on,T_i^off,HSC_i,CSC_i,CST_i,IS_i")),
    "asides": text(units("Unit,Pmin [MW],Pmax/MW,a $/h,b $/MWh,c $/MW^2h,UT,DT,Start cost (hot),Cold start ($),Cold start (h),T0")),
    "decimal commas": text(units(), ";").replace(".", ","),
    "powers of ten": text(units()).replace("0.00048", "4.8\xd710⁻⁴").replace(",-", ",\u2212").replace(",8\n", ",+8\n"),
    "money": text([[*row[:8], f"${row[8]:,}", f"{row[9]:,} $", *row[10:]] if at else row for at, row in enumerate(units())], "\t"),
    "measures row": text([units()[0], ["-", "MW", "-", "$/h", "$/MWh", "$/MW2h", "h", "h", "$", "$", "h", "h"], *DATA]),
    "two header rows": "Unit,Limits,,Fuel,,,Min up,Min down,Start-up cost,,Cold hours,Initial\n,Pmin,Pmax,a,b,c,,,Hot,Cold,,status\n" + text(DATA),
    "title, total and note": "Unit data\n\n" + text([*units(), ["Total", 440, 1662]]) + "Source: Kazarlis et al.\n",
    "double spaced": text(units(), ",", "\n\n"),
    "five and five, across": text(turned(units()[:6])) + text(turned([["", *units()[0][1:]], *DATA[5:]])),
    "five and five, down": text(units()[:6]) + "\n" + text([units()[0], *DATA[5:]]),
    "costs apart from times": text(row[:6] for row in units()) + "\nTable 2\n" + text([r[0], *r[6:]] for r in units()),
    "units named A, B, C": text([chr(64 + at) if at else "Unit", *row[1:]] for at, row in enumerate(units())),
    "markdown": text((["", *row, ""] for row in [units()[0], ["---"] * 12, *DATA]), " | "),
    "latex": text(units(r"Unit,$P^{\min}$,$P^{\max}$,$a$ (\$/h),$b$,$c$,MU,MD,HSC,CSC,$T^\mathrm{cold}$,\textbf{Init}"), " & ", " \\\\\n"),
}  # fmt: skip
DEMANDS = {
    "column": text([mw] for mw in DEMAND),
    "titled": "Exported 2024\nSite,3\n\n" + text([mw] for mw in DEMAND),
    "row": text([DEMAND]),
    "row of spaces": text([DEMAND], " "),
    "headed": text([["Load (MW)"], *([mw] for mw in DEMAND)]),
    "any header": text([["h", "MW"], *HOURS[1:]]),
    "hours, no header": text(HOURS[1:]),
    "hours and spaces": text(HOURS[1:], " "),
    "worded hours": text([f"Hour {hour}", mw] for hour, mw in HOURS[1:]),
    "across": text(turned(HOURS), ";"),
    "shuffled": text([HOURS[0], *HOURS[:0:-1]]),
    "thousands": text([f"{mw:,}"] for mw in DEMAND),
    "thousands with spaces": text([f"{mw:,}".replace(",", " ")] for mw in DEMAND),
    "with a total": text([*HOURS, ["Total", sum(DEMAND)]]),
    "pandas": text([["", "load"], *enumerate(DEMAND)]),
    "time stamps": text(
        [["timestamp", "demand_mw"], *([f"2024-01-01 {h:02}:00:00", mw] for h, mw in enumerate(DEMAND))]
    ),
    "halves side by side": text([HOURS[0] * 2, *(a + b for a, b in zip(HOURS[1:13], HOURS[13:], strict=True))]),
    "halves stacked": text(turned(HOURS[:13])) + text(turned(HOURS[:1] + HOURS[13:])),
    "matlab": f"Pd = [{' '.join(map(str, DEMAND))}];",
    "json": str(DEMAND),
}


@pytest.mark.parametrize("name", TABLES)
def test_unit_tables(read, name):
    case, lines = read(TABLES[name])
    assert case.fingerprint == CASE.fingerprint
    assert lines[0].startswith("10 units")


@pytest.mark.parametrize("name", DEMANDS)
def test_demand_files(read, name):
    assert read(text(units()), DEMANDS[name])[0].demand == CASE.demand


@pytest.mark.parametrize("turn", [list, turned])
@pytest.mark.parametrize("gap", ["", "\n"])
@pytest.mark.parametrize("hours", [HOURS, turned(HOURS)])
def test_units_and_demand_in_one_file(read, turn, gap, hours):
    for parts in ((turn(units()), hours), (hours, turn(units()))):
        case, lines = read(gap.join(map(text, parts)), None)
        assert case.fingerprint == CASE.fingerprint
        assert not any("ignored" in line for line in lines)


def test_demand_beside_the_units(read):
    rows = [[*left, "", *right] for left, right in zip(units() + [[""] * 12] * 14, HOURS, strict=True)]
    assert read(text(rows), None)[0].fingerprint == CASE.fingerprint


def test_samples():
    assert load_case(SAMPLES / "case-units-across.xlsx").fingerprint == CASE.fingerprint
    case, lines = read_case(SAMPLES / "units-a-is-quadratic.csv", demand=SAMPLES / "demand.csv", reserve="0.1")
    assert case.fingerprint == CASE.fingerprint
    assert any(line.startswith("a is the quadratic term") for line in lines)


def test_a_json_schedule_serves_the_same_case_under_other_numbered_names(tmp_path):
    schedule = load_schedule(SAMPLES / "schedule-text-cells.csv", CASE)
    save_schedule(schedule, tmp_path / "best.json")
    renamed = load_schedule(tmp_path / "best.json", SAMPLES / "case-units-across.xlsx")
    assert renamed.power["Unit 10"].tolist() == schedule.power["G10"].tolist()


def test_sheets(tmp_path):
    write_workbook(tmp_path / "case.xlsx", {"ten": units(), "five": units()[:6], "Load": [[mw] for mw in DEMAND]})
    with pytest.raises(InputError, match=r"sheet ten A1:L11, sheet five A1:L6.*sheet='ten'"):
        load_case(tmp_path / "case.xlsx")
    assert load_case(tmp_path / "case.xlsx", sheet="ten", reserve="10%").fingerprint == CASE.fingerprint


def test_the_other_hot_start_convention(read):
    assert read(text(units()), tcold=True)[0].fingerprint == load_case("kazarlis10-tcold").fingerprint


def test_columns_that_are_not_modelled_are_named(read):
    rows = [[*row, *(("Bus", "Fuel type", "Owner no.") if row[0] == "Unit" else (4, "coal", 50))] for row in units()]
    case, lines = read(text(rows) + "\nVOLL,9000\n", text([*row, "Wind" if row[0] == "Hour" else 5] for row in HOURS))
    assert case.fingerprint == CASE.fingerprint
    assert lines[-1] == "ignored: Bus, Fuel type, Owner no., B13:B13, Wind in demand.txt"


def test_optional_columns(read):
    headers = (
        "Pmin,Pmax,No-load cost,Marginal cost,MU,MD,Start-up cost,Initial hours,Ramp (MW/h),Must run,Shutdown cost"
    )
    first, second = read(f"{headers}\n10,90,5,20,2,3,40,-4,30,no,\n10,90,5,20,2,3,40,4,-,yes,7\n")[0].units
    assert (first.fuel, first.starts, first.ramp_up, first.ramp_down) == (Quadratic(5, 20, 0), (Start(0, 40),), 30, 30)
    assert (second.ramp_up, second.must_run, second.stop_cost, first.must_run) == (None, True, 7, False)


def test_the_quadratic_term_is_asked_for_when_either_could_be(read):
    table = "Pmin,Pmax,a,b,c,MU,MD,Start cost,Init\n50,200,0,2,0.00375,1,1,0,1\n20,80,0,1.75,0.0175,1,1,0,1\n"
    with pytest.raises(InputError, match=r"quadratic='a'.* or .*quadratic='c'"):
        read(table)
    assert read(table, quadratic="c")[0].units[0].fuel == Quadratic(0, 2, 0.00375)
    assert read(table, quadratic="a")[0].units[0].fuel == Quadratic(0.00375, 2, 0)


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ([["Reserve (MW)"], *([mw / 10] for mw in DEMAND)], [70, 75]),
        ([["Reserve (10%)"], *([mw / 10] for mw in DEMAND)], [70, 75]),
        ([["Reserve (%)"], *[[10]] * 24], [70, 75]),
        ([["Reserve"], *[["10%"]] * 24], [70, 75]),
        ([["reserve_fraction"], *[[0.1]] * 24], [70, 75]),
        ([["Spinning reserve"], *[[150]] * 24], [150, 150]),
    ],
)
def test_reserve_beside_the_demand(read, rows, expected):
    case, _ = read(text(units()), text(a + b for a, b in zip(HOURS, rows, strict=True)), reserve=None)
    assert case.required_reserve[:2] == pytest.approx(expected)


@pytest.mark.parametrize(("given", "first"), [("10%", 70), ("0,1", 70), (0.05, 35), ("150MW", 150), (0, 0)])
def test_reserve_as_an_option_also_of_a_bundled_case(read, given, first):
    assert read(text(units()), reserve=given)[0].required_reserve[0] == pytest.approx(first)
    assert load_case("kazarlis10", reserve=given).required_reserve[0] == pytest.approx(first)


def test_reserve_from_a_file_or_a_line(read, tmp_path):
    (tmp_path / "r.txt").write_text(text([mw / 10] for mw in DEMAND))
    assert read(text(units()), reserve=tmp_path / "r.txt")[0].fingerprint == CASE.fingerprint
    for line in ("Reserve,10%", "Spinning reserve,0.1"):
        assert read(f"{text(units())}\n{text(HOURS)}\n{line}\n", None, reserve=None)[0].fingerprint == CASE.fingerprint
    assert read(text(units()), reserve=None)[1][0].endswith("no reserve")


REFUSED = {
    "no p_max": ([[*row[:2], *row[3:]] for row in units()], {}, "no column for p_max"),
    "no c": ([[*row[:5], *row[6:]] for row in units()], {}, "no column for c"),
    "no cold hours": ([[*row[:10], *row[11:]] for row in units()], {}, "no column for cold_hours"),
    "misspelt": (changed(0, 2, "Pmxa"), {}, r"no column for p_max\n.*p_max=\[Pmxa\]"),
    "a column twice": (with_column("P_max", 9), {}, "'Pmax', 'P_max' could each be p_max"),
    "a name twice": (changed(2, 0, "G1"), {}, "'G1' is used 2 times"),
    "a word": (changed(3, 2, "big"), {}, "row 4, column 3: 'big' is not a number"),
    "a hole": (changed(3, 4, ""), {}, "row 4, column 5: an empty cell"),
    "cut short": ([*units()[:-1], DATA[-1][:3]], {}, "row 11, column"),
    "limits crossed": (changed(3, 1, 500), {}, "unit G3, p_min"),
    "status for hours": ([[*row[:-1], int(row[-1] > 0) if at else "Status"] for at, row in enumerate(units())], {}, "hours on"),
    "scaled": (changed(0, 5, "c (10^-3 $/MW2h)"), {}, "convert it"),
    "per minute": (with_column("Ramp (MW/min)", 5), {}, "convert it"),
    "header against data": (changed(0, 3, "a ($/MW²h)"), {}, "quadratic="),
    "no demand": (units(), {"demand": None}, "demand="),
    "a word in the demand": (units(), {"demand": text(HOURS).replace("850", "85O")}, "demand.txt: row 4, column 2"),
    "a word in a bare demand": (units(), {"demand": DEMANDS["column"].replace("850", "85O")}, "85O"),
    "a word in a headed demand": (units(), {"demand": DEMANDS["headed"].replace("850", "85O")}, "85O"),
    "a word ends the demand": (units(), {"demand": DEMANDS["headed"].replace("800", "8OO")}, "8OO"),
    "a hole in a bare demand": (units(), {"demand": DEMANDS["column"].replace("850", "")}, "row 4.*follows an empty"),
    "a hole in the demand": (units(), {"demand": text(HOURS).replace("850", "")}, "row 4, column 2"),
    "a hole in a headed demand": (units(), {"demand": DEMANDS["headed"].replace("850", "")}, "follows an empty"),
    "an interrupted demand": (units(), {"demand": text([*HOURS[:9], ["x", "y"], *HOURS[9:]])}, "'x' is not an hour"),
    "an hour missing": (units(), {"demand": text(HOURS[:5] + HOURS[6:])}, "an hour is missing"),
    "two demands": (units(), {"demand": text([*row, row[1]] for row in HOURS)}, "demand_range="),
    "demand in GW": (units(), {"demand": text(HOURS).replace("Demand", "Demand (GW)")}, "convert it"),
    "ten what": (units(), {"reserve": "10"}, "10% or 10MW"),
}  # fmt: skip


@pytest.mark.parametrize("name", REFUSED)
def test_refusals(read, name):
    rows, options, message = REFUSED[name]
    with pytest.raises(InputError, match=message):
        read(text(rows), **options)


def test_demand_range_picks_a_series(read):
    demand = text([*row, row[1] if row[0] == "Hour" else 500] for row in HOURS)
    assert read(text(units()), demand, demand_range="C2:C25")[0].demand == (500,) * 24
