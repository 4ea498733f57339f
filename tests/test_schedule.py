import pickle

import numpy as np
import pytest

from support import unit
from ucverify import Case, InputError, Schedule

CASE = Case(name="two", demand=(50, 60), units=(unit("alpha"), unit("beta")))


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({}, "needs a commitment table, a power table or both"),
        ({"commitment": {"a": [1, 0.51]}}, "unit a, hour 2: a status must be 0 or 1, not 0.51"),
        ({"commitment": {"a": [1, 2]}}, "hour 2: a status"),
        ({"commitment": {"a": [np.nan]}}, "hour 1: a status"),
        ({"power": {"a": [1, np.nan]}}, "unit a, hour 2: output must be a finite number"),
        ({"power": {"a": [np.inf]}}, "finite"),
        ({"power": {"a": [1j]}}, "must hold a number"),
        ({"power": {"a": [[1, 2]]}}, "must hold a number"),
        ({"power": {"a": [1, 2], "b": [1]}}, "unit b: has 1 hours, but unit a has 2"),
        ({"power": {"a": [1]}, "claimed_cost": float("nan")}, "claimed_cost"),
    ],
)
def test_nonsense_is_refused(tables, words):
    with pytest.raises(InputError, match=words):
        Schedule(**tables)


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ({"alpha": [1, 1]}, "no values for beta"),
        ({"alpha": [1, 1], "betta": [1, 1]}, "no unit 'betta'.*did you mean 'beta'"),
        ({"alpha": [1], "beta": [1]}, "has 1 hours, but two has 2"),
    ],
)
def test_a_schedule_must_fit_its_case(rows, words):
    with pytest.raises(InputError, match=words):
        Schedule(rows).arrays(CASE)


def test_rows_are_matched_by_name_and_solver_noise_is_a_status():
    on, power = Schedule({"beta": [0.9999999, 1], "alpha": [1e-9, 1]}).arrays(CASE)
    assert on.tolist() == [[False, True], [True, True]]
    assert power is None


def test_a_schedule_is_a_frozen_value():
    power = np.array([[50.0, 60.0], [0.0, 0.0]])
    schedule = Schedule.from_arrays(CASE, power=power, claimed_cost="1100.00")
    power[0, 0] = 0
    assert schedule.to_frame().loc[1, "alpha"] == 50
    assert pickle.loads(pickle.dumps(schedule)) == schedule
    with pytest.raises(ValueError, match="read-only"):
        schedule.power["alpha"][0] = 0
    with pytest.raises(AttributeError):
        schedule.power = None
