"""Workbooks, MAT and NumPy files, and arrays and frames in memory."""

import datetime
import pickle
import re
import zipfile

import numpy as np
import pandas as pd
import pytest
from scipy import io as matlab
from scipy import sparse

from support import OPTIMAL_10, unit
from support.workbooks import write_workbook
from ucverify import Case, InputError, Schedule, load_case, load_schedule
from ucverify.dispatch import dispatch
from ucverify.formats import as_schedule
from ucverify.formats.sources import read_grids

CASE = load_case("kazarlis10")
MW = dispatch(CASE, OPTIMAL_10)
POWER, COMMITMENT = Schedule.from_arrays(CASE, power=MW), Schedule.from_arrays(CASE, OPTIMAL_10)
BOTH = Schedule.from_arrays(CASE, OPTIMAL_10, MW)
FRAME = pd.DataFrame(MW.T, columns=CASE.names)


def workbook(path, **sheets):
    return write_workbook(path, sheets)


def test_sheets(tmp_path):
    path = workbook(tmp_path / "s.xlsx", best=MW.round(), other=OPTIMAL_10.tolist(), curve=[[9.5]] * 50)
    assert load_schedule(path, CASE) == Schedule.from_arrays(CASE, OPTIMAL_10, MW.round())
    with pytest.raises(InputError, match=r"sheet best A1:X10, sheet other A1:X10.*sheet='best'"):
        load_schedule(workbook(tmp_path / "two.xlsx", best=MW.round(), other=MW), CASE)
    assert load_schedule(path, CASE, sheet="Other") == load_schedule(path, CASE, values="status") == COMMITMENT
    with pytest.raises(InputError, match=r"no sheet 'bets'.*did you mean 'best'"):
        load_schedule(path, CASE, sheet="bets")
    named = workbook(tmp_path / "t.xlsx", Output=MW.round(), Status=OPTIMAL_10.tolist())
    assert load_schedule(named, CASE) == Schedule.from_arrays(CASE, OPTIMAL_10, MW.round())


@pytest.mark.parametrize(
    "hour", [datetime.time, lambda h: datetime.datetime(2024, 1, 1) + datetime.timedelta(hours=h, milliseconds=-3)]
)
def test_times_in_a_workbook(tmp_path, hour):
    rows = [["Time", *CASE.names], *([hour(h), *OPTIMAL_10[:, h].tolist()] for h in range(23, -1, -1))]
    assert load_schedule(workbook(tmp_path / "s.xlsx", s=rows), CASE) == COMMITMENT


def rewritten(path, change):
    with zipfile.ZipFile(path) as source:
        parts = {name: source.read(name).decode() for name in source.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, xml in parts.items():
            archive.writestr(name, change(xml) if "worksheets/" in name else xml)
    return path


def unusual(xml):
    """The same sheet with other quotation marks, which only openpyxl's full parser takes."""
    return re.sub(r'<c r="(\w+)"', r"<c r='\1'", xml)


def test_the_quick_sheet_reader_agrees_with_openpyxl(tmp_path):
    moment = datetime.datetime(2024, 1, 2, 3)
    rows = [["a & <b>", None, 1.5, True, " x "], [], [None, moment, moment.time(), datetime.timedelta(hours=25)]]
    path = workbook(tmp_path / "s.xlsx", s=[*rows, ["#DIV/0!", "=1+1", "=2+2", '=""', -3e-20]])
    rewritten(path, lambda xml: re.sub(r"(<f>2\+2</f>)<v ?/>", r"\1<v>4</v>", xml).replace('"D4"', '"D4" t="str"'))
    quick = read_grids(path)[1].cells()
    full = read_grids(rewritten(path, unusual))[1].cells()
    assert quick.texts() == full.texts()
    assert quick[3].texts() == ["#DIV/0!", "#UNCALCULATED!", "4", "", "-3e-20"]
    assert quick[2].texts() == ["", "2024-01-02 03:00", "03:00:00", "25:00", ""]


def test_a_formula_without_a_result_is_not_taken_for_off(tmp_path):
    rows = [[mw or None for mw in row] for row in MW.tolist()]
    rows[2][7] = "=100+30"
    with pytest.raises(InputError, match="sheet s, cell H3: '#UNCALCULATED!'"):
        load_schedule(workbook(tmp_path / "s.xlsx", s=rows), CASE)


def test_mat_variables(tmp_path):
    path = tmp_path / "run.mat"
    matlab.savemat(
        path, {"U": sparse.csc_matrix(OPTIMAL_10), "best": {"P": MW.T, "by": "me"}, "all": np.ones((3, 4, 5))}
    )
    assert load_schedule(path, CASE) == load_schedule(path, CASE, variable="best.P,U") == BOTH
    assert load_schedule(path, CASE).reading.endswith("ignored: variable best.by, variable all")


def test_mat_cell_array_and_version_4(tmp_path):
    cells = np.array([list(CASE.names[::-1]), *MW[::-1].T.tolist()], dtype=object)
    matlab.savemat(tmp_path / "a.mat", {"file": cells}, do_compression=True)
    matlab.savemat(tmp_path / "b.mat", {"P": MW}, format="4")
    assert load_schedule(tmp_path / "a.mat", CASE) == load_schedule(tmp_path / "b.mat", CASE) == POWER


def test_numpy_files(tmp_path):
    for array, expected in ((MW.T, POWER), (OPTIMAL_10[None], COMMITMENT), (FRAME.to_records(index=False), POWER)):
        np.save(tmp_path / "s.npy", array)
        assert load_schedule(tmp_path / "s.npy", CASE) == expected
    np.savez_compressed(tmp_path / "s.npz", commitment=OPTIMAL_10, power=MW, seed=3)
    assert load_schedule(tmp_path / "s.npz", CASE) == BOTH


def test_pickles_are_never_loaded(tmp_path):
    np.save(tmp_path / "s.npy", MW.astype(object))
    (tmp_path / "s.pkl").write_bytes(pickle.dumps(MW))
    for name in ("s.npy", "s.pkl"):
        with pytest.raises(InputError, match="pickle"):
            load_schedule(tmp_path / name, CASE)


LONG = FRAME.rename_axis("hour").reset_index().melt("hour", var_name="unit", value_name="MW")
SOURCES = {
    "array": (MW, POWER),
    "turned": (MW.T, POWER),
    "booleans": (OPTIMAL_10, COMMITMENT),
    "lists": (OPTIMAL_10.astype(int).tolist(), COMMITMENT),
    "pair": ((OPTIMAL_10, MW), BOTH),
    "dict of arrays": ({"commitment": OPTIMAL_10, "power": MW}, BOTH),
    "dict of tables": ({"power": dict(zip(CASE.names, MW, strict=True))}, POWER),
    "dict of rows": (dict(zip(CASE.names[::-1], MW[::-1], strict=True)), POWER),
    "frame": (FRAME[list(CASE.names[::-1])], POWER),
    "frame across": (FRAME.T, POWER),
    "frame, no labels": (pd.DataFrame(OPTIMAL_10), COMMITMENT),
    "frame, shuffled": (FRAME.sample(frac=1, random_state=0), POWER),
    "frame, dated": (FRAME.set_index(pd.date_range("2024-01-01", periods=24, freq="h")), POWER),
    "frame, nullable": ((FRAME > 0).astype("boolean"), COMMITMENT),
    "our own frame": (POWER.to_frame(), POWER),
    "long frame": (LONG.sample(frac=1, random_state=0), POWER),
    "stacked series": (LONG.set_index(["unit", "hour"])["MW"], POWER),
}


@pytest.mark.parametrize("name", SOURCES)
def test_objects(name):
    source, expected = SOURCES[name]
    before = repr(source)
    assert as_schedule(CASE, source) == expected
    assert repr(source) == before


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (MW[:9], r"shape \(9, 24\)"),
        (np.where(MW == 455, np.nan, MW), "row 1, column 1: 'nan'"),
        (np.where(OPTIMAL_10, 0.51, 0), "'0.51' is not a status"),
        (FRAME.mask(FRAME == 0), "nan"),
        (MW + 1j, "complex"),
        (np.ma.masked_equal(MW, 0), "masked"),
        ([[1, 0], [1]], "differ in length"),
        (None, "not NoneType"),
        ({}, "needs a commitment"),
    ],
)
def test_bad_objects(source, message):
    with pytest.raises(InputError, match=message):
        as_schedule(CASE, source)


def test_a_square_array_is_units_by_hours_but_a_square_frame_must_say():
    case = Case(name="square", demand=[50, 50], units=[unit("A"), unit("B")])
    assert as_schedule(case, np.array([[10, 20], [40, 30]])).power["A"].tolist() == [10, 20]
    with pytest.raises(InputError, match="which way"):
        as_schedule(case, pd.DataFrame([[10, 20], [40, 30]]))
