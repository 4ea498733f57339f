"""The sheets for networks, storage, injections and steps, as we write them and as people edit them."""

from dataclasses import replace

import openpyxl
import pytest

from support import unit
from support.random_systems import random_system
from ucverify import Bus, Case, Injection, InputError, Line, Network, Renewable, Storage, UnitSeries
from ucverify.formats import load_case, save_case
from ucverify.formats.loading import read_case

CASE = Case(
    name="grid",
    demand=[50, 60, 70],
    units=[unit("coal", bus="north", series=UnitSeries(p_max=(90, 80, 70))), unit("gas", bus="south")],
    renewables=[Renewable("wind", (0, 0, 0), (5, 6, 7), "north")],
    injections=[Injection(name="import", bus="south", p_max=30, price=(20, 25, 30))],
    storage=[Storage(name="battery", bus="south", max_charge=10, max_discharge=12, max_level=40, initial_level=20)],
    network=Network(
        [Bus("north", 10), Bus("south", (40, 50, 60))],
        [Line(name="tie", from_bus="north", to_bus="south", susceptance=100, limit=45)],
    ),
    step_hours=0.5,
)
UNITS = [["Unit", "Pmin", "Pmax", "constant", "linear", "quadratic"], ["A", 10, 100, 0, 20, 0], ["B", 5, 50, 0, 30, 0]]
DEMAND = [["Hour", "Demand"], [1, 50], [2, 60]]
STORAGE = [["Name", "Max charge (MW)", "Max discharge", "Max level", "Initial level"], ["pond", 5, 6, 30, "Cyclic"]]
POND = Storage(name="pond", max_charge=5, max_discharge=6, max_level=30, initial_level=None)


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    path = tmp_path_factory.mktemp("saved") / "grid.xlsx"
    save_case(CASE, path)
    return path


@pytest.fixture
def edited(saved, tmp_path):
    def edited(cells, change=lambda book: None):
        book = openpyxl.load_workbook(saved)
        for place, value in cells.items():
            sheet, address = place.split("!")
            book[sheet][address] = value
        change(book)
        book.save(tmp_path / "grid.xlsx")
        return tmp_path / "grid.xlsx"

    return edited


@pytest.fixture
def workbook(tmp_path):
    """One that ucverify did not write."""

    def workbook(**sheets):
        book = openpyxl.Workbook(write_only=True)
        for name, rows in ({"Fleet": UNITS, "Load": DEMAND} | sheets).items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
        book.save(tmp_path / "mine.xlsx")
        return tmp_path / "mine.xlsx"

    return workbook


@pytest.mark.parametrize("seed", range(12))
def test_random_systems_come_back_equal_with_nothing_ignored(tmp_path, seed):
    case = random_system(seed, everything=seed % 2 == 0)
    for path in (tmp_path / "case.xlsx", tmp_path / "case.csv"):
        save_case(case, path)
        loaded, lines = read_case(path)
        assert loaded == case
        assert not any("ignored" in line for line in lines)


def test_a_load_is_changed_in_one_place(edited):
    assert load_case(edited({"buses!B2": 15})).demand == (55, 65, 75)


def test_a_demand_beside_the_loads_must_be_their_sum(edited):
    path = edited({"hours!D1": "demand", "hours!D2": 50, "hours!D3": 61, "hours!D4": 70})
    with pytest.raises(InputError, match="sheet buses: the loads add up to 60 MW in hour 2, but the demand is 61 MW"):
        load_case(path)


def test_a_series_is_added_by_a_column(edited):
    cells = {"lines!E2": None, "series!D1": "TIE Limit (MW)", "series!D2": 1, "series!D3": 2, "series!D4": 3}
    cells |= {"unit series!C1": "gas linear", "unit series!C2": 7, "unit series!C3": 8, "unit series!C4": 9}
    cells |= {"series!E1": "tie Overflow price", "series!E2": 4, "series!E3": 5, "series!E4": 6}
    case = load_case(edited(cells))
    assert case.network.lines[0].overflow_price == (4, 5, 6)
    assert case.network.lines[0].limit == (1, 2, 3)
    assert case.units[1].series.fuel == tuple(replace(unit().fuel, linear=price) for price in (7, 8, 9))


def test_titles_remarks_and_other_names_of_sheets_do_no_harm(edited):
    def change(book):
        book["lines"].insert_rows(1, 2)
        book["lines"]["A1"] = "Our lines"
        book["storage"].title = "Batteries"

    case, lines = read_case(edited({"buses!C1": "Comment", "buses!C2": "the old one"}, change))
    assert case == CASE
    assert "ignored: Comment in sheet buses" in lines


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ({"storage!C2": -5}, "sheet storage, cell C2: storage battery, max_charge: must not be negative"),
        ({"storage!F2": None}, "cell F2: an empty cell leaves its row without initial_level; .* or write cyclic"),
        ({"storage!J1": "charge_eficiency"}, "cell J1: .* is no column of storage; did you mean 'charge_efficiency'"),
        ({"storage!C1": "max_charge (kW)"}, r"cell C1: 'max_charge \(kW\)' is in kw"),
        ({"storage!P2": 2}, "cell P2: '2' is not yes, no or the word series"),
        ({"lines!E2": "-"}, "sheet lines, cell E2: '-' is not a number, the word series or the word none"),
        ({"lines!C2": "sout"}, "sheet lines, cell C2: line tie, to_bus: the network has no bus 'sout'; did you mean"),
        (
            {"lines!E2": "series"},
            "cell E2: 'series' refers to a column 'tie limit' in the sheet series, which has none",
        ),
        ({"lines!J2": 7}, "sheet lines, cell J2: '7' stands under no header"),
        ({"buses!A3": "north"}, "sheet buses, cell A3: 'north' names two rows"),
        ({"injections!G2": 20}, "cell G2: '20' gives price, and so does sheet series, cell B1"),
        ({"injections!B2": "sink"}, "sheet injections, cell B2: injection import, kind: must be 'source' or"),
        ({"series!B3": None}, "sheet series, cell B3: an empty cell is not a number"),
        ({"series!A3": 3}, "sheet series, cell A3: '3' stands where 2 must"),
        ({"series!D1": "batery inflow"}, "cell D1: 'batery inflow' names no injection.*did you mean 'battery'"),
        ({"series!D1": "battery inflw"}, "cell D1: 'battery inflw' names no field of battery; did you mean 'inflow'"),
        ({"series!D1": "tie susceptance"}, "cell D1: 'tie susceptance' cannot vary in time"),
        ({"unit series!B3": 101}, "sheet unit series, cell B3: unit coal, series.p_max, hour 2: 101 MW is above"),
        ({"unit series!B1": "cole p_max"}, "cell B1: 'cole p_max' names no unit"),
        ({"unit series!A5": 4, "unit series!B5": 60}, "sheet unit series, cell A5: '4' is in the last of 4 steps"),
        ({"units!B3": None}, "sheet units, cell B3: unit gas, bus: is needed, because the case has a network"),
        ({"renewable buses!B2": "west"}, "cell B2: renewable wind, bus: the network has no bus 'west'"),
        ({"steps!B2": 0}, "sheet steps, cell B2: step_hours: must be more than 0"),
        ({"steps!A3": 1, "steps!B3": 2}, "sheet steps, cell B3: '2' stands below a value for all steps"),
    ],
)
def test_a_fault_is_named_by_its_sheet_and_cell(edited, cells, message):
    with pytest.raises(InputError, match=message):
        load_case(edited(cells))


@pytest.mark.parametrize("sheet", ["buses", "series", "renewable buses"])
def test_a_sheet_that_others_need_is_missed(edited, sheet):
    with pytest.raises(InputError, match=sheet):
        load_case(edited({}, lambda book: book.remove(book[sheet])))


def test_a_copy_of_a_sheet_is_not_passed_over(edited):
    with pytest.raises(InputError, match="two tables hold storage"):
        load_case(edited({}, lambda book: book.copy_worksheet(book["storage"])))


def test_our_sheets_may_be_added_to_anyones_workbook(workbook):
    assert load_case(workbook(Storage=STORAGE), reserve=0).storage == (POND,)
    assert load_case(workbook(Load=[*DEMAND, [], *STORAGE])).storage == (POND,)


def test_anyones_sheet_of_lines_is_named_as_not_read(workbook):
    case, lines = read_case(workbook(Lines=[["From", "To"], ["a", "b"]], Buses=[["Name"], ["a"]]))
    assert case.network is None
    assert "sheet Lines is not read as lines: that needs the headers name, from_bus, to_bus, susceptance" in lines
    assert any(line.startswith("sheet Buses is not read as buses") for line in lines)
