"""Tables whose direction, encoding, numbers or names leave a doubt, and what settles it."""

import numpy as np
import pytest

from support import unit
from support.schedule_tables import CASE, MW, NAMES, ON, PLANTS, across, changed, down, long, read, text
from ucverify import Case, InputError, Renewable

SQUARE = Case(name="square", demand=[50] * 5, units=[unit(f"G{n}") for n in range(1, 6)])
GRID = np.arange(25).reshape(5, 5) * 3 + 10


@pytest.mark.parametrize("rows", [GRID, down(GRID.T, range(1, 6), range(1, 6))])
def test_a_square_table_needs_to_be_told_its_direction(tmp_path, rows):
    with pytest.raises(InputError, match=r"hours='down'.* or .*hours='across'"):
        read(tmp_path, text(rows), SQUARE)
    np.testing.assert_array_equal(read(tmp_path, text(rows), SQUARE, hours="across").arrays(SQUARE)[1], GRID)
    np.testing.assert_array_equal(read(tmp_path, text(rows), SQUARE, hours="down").arrays(SQUARE)[1], GRID.T)


@pytest.mark.parametrize("layout", [down, across])
@pytest.mark.parametrize(
    ("names", "hours"),
    [(NAMES[:5], range(5)), (PLANTS[:5], range(1, 6)), (range(1, 6), [f"Hour {n}" for n in range(1, 6)])],
)
def test_labels_settle_a_square_table(tmp_path, layout, names, hours):
    schedule = read(tmp_path, text(layout(GRID, names, hours, corner="")), SQUARE)
    np.testing.assert_array_equal(schedule.arrays(SQUARE)[1], GRID)


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "mac_roman", "gb18030"]
)
def test_encodings(tmp_path, encoding):
    content = text(down(cell=lambda v: v or "\u2013")).encode(encoding)
    np.testing.assert_array_equal(read(tmp_path, content).arrays(CASE)[1], MW)


@pytest.mark.parametrize(
    ("encoding", "names"), [("cp1251", ["Волга", "Дон"]), ("cp1250", ["Łódź", "Żerań"]), ("cp932", ["東京", "大阪"])]
)
def test_names_find_their_code_page(tmp_path, encoding, names):
    case = Case(name="two", demand=[50] * 3, units=[unit(name) for name in names])
    schedule = read(tmp_path, text([names[::-1], *[[20, 30]] * 3]).encode(encoding), case)
    assert schedule.power[names[0]].tolist() == [30] * 3


@pytest.mark.parametrize(
    ("cell", "separator", "options", "value"),
    [
        ("1,316.8", ";", {}, 1316.8),
        ("1.316,8", ";", {}, 1316.8),
        ("1\u202f316,8", ";", {}, 1316.8),
        ("1'316.8", "\t", {}, 1316.8),
        ('"1,316"', ",", {}, 1316),
        ("1,316", ";", {"decimal": "comma"}, 1.316),
        ("1,316", ";", {"decimal": "point"}, 1316),
        ("245.125", " ", {}, 245.125),
        ("4.55D+02", ",", {}, 455),
        ("4.55\xd710²", ",", {}, 455),
        ("\u22120.5", ",", {}, -0.5),
    ],
)
def test_spellings_of_a_number(tmp_path, cell, separator, options, value):
    assert read(tmp_path, text(changed(down(), 1, 1, cell), separator), **options).power["G1"][0] == value


def test_renewables_are_in_power_but_not_in_a_commitment(tmp_path):
    wind = Renewable("wind", [0] * 4, [9] * 4)
    case = Case(name="windy", demand=[50] * 4, units=[unit("A1"), unit("B7")], renewables=[wind])
    assert read(tmp_path, "wind,B7,A1\n" + "5,20,25\n" * 4, case).arrays(case)[1][:, 0].tolist() == [25, 20, 5]
    assert read(tmp_path, "25,20,5\n" * 4, case).arrays(case)[1][:, 0].tolist() == [25, 20, 5]
    assert read(tmp_path, "1,1\n" * 4, case).arrays(case)[0].shape == (2, 4)
    with pytest.raises(InputError, match="no values for wind"):
        read(tmp_path, "A1,B7\n" + "25,25\n" * 4, case)


def test_units_may_be_called_what_tables_set_aside(tmp_path):
    case = Case(name="odd", demand=[50] * 5, units=[unit("Total"), unit("Load"), unit("101")])
    schedule = read(tmp_path, "hour,101,Load,Total\n" + text([hour, 10, 15, 25] for hour in range(5)), case)
    assert schedule.arrays(case)[1][:, 0].tolist() == [25, 15, 10]


def test_one_megawatt_or_on(tmp_path):
    case = Case(name="micro", demand=[1, 2, 1], units=[unit("A1", p_min=0), unit("B7", p_min=0)])
    with pytest.raises(InputError, match="values="):
        read(tmp_path, "1 1 1\n0 1 0", case)
    assert read(tmp_path, "1 1 1\n0 1 0", case, values="mw").commitment is None


def test_days_of_24_hours(tmp_path):
    case = Case(name="two days", demand=[50] * 48, units=[unit("G1"), unit("G2")])
    wide = [["day", "hour", "G1", "G2"], *([t // 24 + 1, t % 24 + 1, 10 + 2 * t, 20] for t in range(48))]
    listing = [["day", "hour", "unit", "MW"], *([*row[:2], f"G{g}", row[g + 1]] for row in wide[1:] for g in (1, 2))]
    for rows in (wide, listing):
        assert read(tmp_path, text(rows), case).power["G1"].tolist() == list(range(10, 106, 2))


def test_without_a_case_labels_must_show_the_direction(tmp_path):
    assert read(tmp_path, text(across(names=PLANTS)), None).power["Birch"].tolist() == MW[1].tolist()
    assert read(tmp_path, text(long()), None).commitment["G3"].tolist() == ON[2].tolist()
    with pytest.raises(InputError, match="case="):
        read(tmp_path, text(MW), None)
    assert read(tmp_path, text(MW), None, hours="across").power["G2"].tolist() == MW[1].tolist()


def test_options_that_cannot_apply_are_errors(tmp_path):
    for options in ({"sheet": "x"}, {"variable": "P"}, {"hours": "up"}, {"cell_range": "A1"}, {"encoding": "utf-9"}):
        with pytest.raises(InputError):
            read(tmp_path, text(down()), **options)
    with pytest.raises(TypeError, match="did you mean 'sheet'"):
        read(tmp_path, text(down()), shet="x")
