"""The rows of injections and stores, in every form that a schedule may take."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.io import savemat

from support import unit
from ucverify import Case, Injection, InputError, Schedule, Storage, check, load_schedule, save_schedule
from ucverify.formats import as_schedule

CASE = Case(
    name="island",
    demand=[50, 60, 70, 40],
    units=[unit("coal"), unit("gas")],
    injections=[
        Injection(name="import", p_min=-40, p_max=40),
        Injection(name="flexible load", kind="load", p_max=50),
        *(Injection(name=f"shed {number}", kind="shed", p_max=99, price=500) for number in (1, 2, 3)),
    ],
    storage=[Storage(name="battery", max_charge=30, max_discharge=30, max_level=99, initial_level=20, inflow=1)],
)
ON = np.array([[1, 1, 1, 1], [0, 1, 1, 0]])
FIRM = {
    "coal": [100, 90, 80, 75],
    "gas": [0, 10, 12, 0],
    "import": [-20, -15, -40, -5],
    "flexible load": [10, 25, 7, 30],
}
SLACK = {f"shed {number}": [0] * 4 for number in (1, 2, 3)}
FLOWS = {"battery.charge": [20, 0, 0, 0], "battery.discharge": [0, 0, 25, 0]}
NET = {"battery": [-20, 0, 25, 0]}
WHOLE = FIRM | SLACK | FLOWS | {"battery.spill": [0] * 4}
FORMS = {"whole": WHOLE, "no spill": FIRM | SLACK | FLOWS, "no slack": FIRM | FLOWS, "net": FIRM | NET}
POWER = np.array(list(WHOLE.values()))


def assert_is_the_schedule(source, *, with_status=False):
    on, power = as_schedule(CASE, source).arrays(CASE)
    assert power.tolist() == POWER.tolist()
    assert on.tolist() == ON.tolist() if with_status else on is None


def test_the_example_is_feasible():
    assert check(CASE, WHOLE, reference=False).feasible


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("suffix", [".json", ".csv", ".xlsx"])
def test_our_own_files_give_it_back(tmp_path, form, suffix):
    schedule = Schedule({"coal": ON[0], "gas": ON[1]}, FORMS[form], "12.5")
    save_schedule(schedule, tmp_path / f"s{suffix}")
    assert load_schedule(tmp_path / f"s{suffix}", CASE) == load_schedule(tmp_path / f"s{suffix}") == schedule


@pytest.mark.parametrize("form", FORMS)
def test_labelled_tables(tmp_path, form):
    frame = Schedule(power=FORMS[form]).to_frame()
    frame.iloc[:, ::-1].to_csv(tmp_path / "s.csv")
    long = frame.reset_index().melt("hour", var_name="unit", value_name="MW")
    for source in (FORMS[form], frame, frame.T, long, tmp_path / "s.csv"):
        assert_is_the_schedule(source)
    without_the_case = load_schedule(tmp_path / "s.csv")  # where nothing tells this load from a column of demand
    assert without_the_case.power.keys() == FORMS[form].keys() - {"flexible load"}
    assert "ignored: flexible load" in without_the_case.reading


@pytest.mark.parametrize("form", FORMS)
def test_files_of_arrays(tmp_path, form):
    rows = np.array(list(FORMS[form].values()))
    np.savez(tmp_path / "s.npz", first=ON, second=rows)
    assert_is_the_schedule(tmp_path / "s.npz", with_status=True)
    if form == "no slack":  # a MAT file costs a process
        savemat(tmp_path / "s.mat", {"U": ON.T, "P": rows.T})
        assert_is_the_schedule(tmp_path / "s.mat", with_status=True)


def test_the_reading_says_what_was_assumed():
    reading = as_schedule(CASE, pd.DataFrame(FORMS["net"])).reading
    assert "discharge less charge: battery" in reading
    assert "left out, and taken as 0: shed 1, shed 2, shed 3 and 1 more" in reading


def test_an_unknown_column_is_not_taken_for_a_row_that_is_left_out():
    schedule = as_schedule(CASE, pd.DataFrame(FORMS["no spill"] | {"frequency": [50] * 4}))
    assert "ignored: frequency" in schedule.reading
    assert_is_the_schedule(schedule)


def test_a_level_is_not_taken_for_a_net_row():
    assert_is_the_schedule(pd.DataFrame(FORMS["no slack"] | {"battery (MWh)": [41, 42, 18, 19]}))
    with pytest.raises(InputError, match=r"no values for battery\.charge, battery\.discharge"):
        as_schedule(CASE, pd.DataFrame(FIRM | {"battery (MWh)": [41, 42, 18, 19]}))


def test_a_number_of_rows_that_two_forms_have_is_refused(tmp_path):
    case = replace(CASE, injections=CASE.injections[:3])
    np.save(tmp_path / "s.npy", POWER[[0, 1, 2, 3, 7, 8, 9]])
    with pytest.raises(InputError, match="has 7 rows of power, which may lack the slack or"):
        load_schedule(tmp_path / "s.npy", case)


@pytest.mark.parametrize("form", FORMS)
def test_arrays_in_memory(form):
    rows = np.array(list(FORMS[form].values()))
    assert_is_the_schedule(rows)
    assert_is_the_schedule(rows.T)
    assert_is_the_schedule((ON, rows), with_status=True)
    assert_is_the_schedule({"commitment": ON, "power": rows}, with_status=True)


def test_an_array_of_no_form_is_told_the_sizes():
    for source in (POWER[:3], (ON, POWER[:3])):
        with pytest.raises(InputError, match=r"\(its power has 10, 9, 8, 7, 6 or 5 rows\)"):
            as_schedule(CASE, source)
