"""Frames, arrays and lists. Each must give the fingerprint of the bundled case whose data it holds."""

import json

import numpy as np
import pandas as pd
import pytest

from ucverify import InputError, load_case, save_case

CASE = load_case("kazarlis10")
HEADERS = ["Pmin", "Pmax", "a", "b", "c", "MUT", "MDT", "HSC", "CSC", "Tcold", "IS"]
ROWS = [
    [u.p_min, u.p_max, *vars(u.fuel).values(), u.min_up, u.min_down, *(start.cost for start in u.starts),
     u.starts[1].after - u.min_down - 1, u.initial_hours]
    for u in CASE.units
]  # fmt: skip
FRAME = pd.DataFrame(ROWS, columns=HEADERS, index=CASE.names)
DEMAND = list(CASE.demand)
STAMPS = pd.date_range("2024-01-01", periods=24, freq="h", name="when")
UNITS = {
    "frame": FRAME,
    "frame, across": FRAME.T,
    "frame with a blank optional column": FRAME.assign(Ramp=np.nan).reset_index(drop=True),
    "records": FRAME.to_records(index=False),
    "dicts": FRAME.to_dict("records"),
    "dict of columns": FRAME.to_dict("list"),
    "dict of units": FRAME.to_dict("index"),
    "rows under a header": [HEADERS, *ROWS],
}
DEMANDS = {
    "tuple": CASE.demand,
    "array": np.array(DEMAND, dtype=int),
    "row": np.array([DEMAND]),
    "series": pd.Series(DEMAND),
    "series, backwards in time": pd.Series(DEMAND, index=STAMPS)[::-1],
    "frame": pd.DataFrame({"hour": range(1, 25), "load": DEMAND, "price": 30}),
    "dict by hour": dict(enumerate(DEMAND, 1)),
}


@pytest.mark.parametrize("name", UNITS)
def test_units(name):
    assert load_case(UNITS[name], demand=DEMAND, reserve=0.1).fingerprint == CASE.fingerprint


@pytest.mark.parametrize("units", [ROWS, np.array(ROWS), np.array(ROWS).T, pd.DataFrame(ROWS)])
def test_units_without_headers(units):
    assert load_case(units, columns=HEADERS, demand=DEMAND, reserve=0.1).fingerprint == CASE.fingerprint


@pytest.mark.parametrize("name", DEMANDS)
def test_demands(name):
    assert load_case(FRAME, demand=DEMANDS[name], reserve=np.float64(0.1)).fingerprint == CASE.fingerprint


@pytest.mark.parametrize("form", [list, np.array, pd.Series])
def test_a_reserve_by_the_hour_is_in_mw(form):
    case = load_case("kazarlis10", demand=form([1, 2, 3, 4]), reserve=form([0.1, 0.2, 0.3, 0.5]))
    assert (case.demand, case.reserve) == ((1, 2, 3, 4), (0.1, 0.2, 0.3, 0.5))
    assert case.name == "kazarlis10 (demand by the hour, reserve by the hour)"


def test_a_parsed_case_file(tmp_path):
    save_case(CASE, tmp_path / "case.json")
    assert load_case(json.loads((tmp_path / "case.json").read_text())) == CASE


def test_the_arguments_are_not_changed():
    frame, fields = FRAME.copy(), {"min_up": 1}
    load_case(frame, demand=DEMAND, fields=fields)
    assert frame.equals(FRAME) and fields == {"min_up": 1}


@pytest.mark.parametrize(
    ("units", "options", "message"),
    [
        (FRAME, {"demand": [700, None]}, "demand: its values, hour 2: must be a number"),
        (FRAME, {"demand": pd.Series([700, 750, np.nan])}, "demand: row 4, column 1: 'nan' is not a number"),
        (FRAME, {"demand": pd.Series(DEMAND, index=STAMPS)[::2]}, "an hour is missing"),
        (FRAME, {"demand": pd.Series(DEMAND, name="load_kW")}, r"\[demand\] / 1000"),
        (FRAME, {"demand": 700}, "demand: must be a file, or a value for each hour"),
        (FRAME, {"demand": DEMAND, "reserve": [70, 75]}, "reserve"),
        (ROWS, {"demand": DEMAND}, r"load_case\(units, demand=demand, columns='p_min,p_max,a,b,c,min_up"),
        ([[1, 2], [3]], {}, "units: the rows differ in length"),
        ({"Pmin": [1, 2], "Pmax": [3]}, {}, "the columns differ in length"),
        ([], {}, "holds no unit table"),
        (None, {}, "not NoneType"),
    ],
)
def test_refusals(units, options, message):
    with pytest.raises(InputError, match=message):
        load_case(units, **options)
