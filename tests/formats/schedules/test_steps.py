"""A schedule whose rows are times, for a case whose steps are no hours."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from support.schedule_tables import CASE, MW, NAMES
from ucverify import InputError, load_schedule
from ucverify.formats import as_schedule

UNEVEN = (0.25, 0.5, 2.0) * 8


def in_steps(step_hours):
    return replace(CASE, step_hours=step_hours)


def starts_of(case):
    return pd.Timestamp("2026-01-01 22:00") + pd.to_timedelta(np.cumsum([0, *case.durations[:-1]]), unit="h")


def frame_at(times):
    return pd.DataFrame(MW.T, index=pd.Index(times, name="snapshot"), columns=NAMES)


def power_in(schedule):
    return np.array([schedule.power[name] for name in NAMES])


@pytest.mark.parametrize("step_hours", [0.25, 0.5, 3.0, UNEVEN])
@pytest.mark.parametrize("as_ends", [False, True])
@pytest.mark.parametrize("form", ["stamps", "shuffled stamps", "clock", "long"])
def test_the_starts_or_the_ends_of_the_steps_are_read(tmp_path, step_hours, as_ends, form):
    case = in_steps(step_hours)
    times = starts_of(case) + pd.to_timedelta(case.durations * as_ends, unit="h")
    frame = frame_at(times.strftime("%H:%M") if form == "clock" else times)
    if form == "shuffled stamps":
        frame = frame.sample(frac=1, random_state=0)
    if form == "long":
        frame = frame.melt(var_name="unit", value_name="MW", ignore_index=False)
    frame.to_csv(tmp_path / "result.csv")

    assert (power_in(load_schedule(tmp_path / "result.csv", case)) == MW).all()
    assert (power_in(as_schedule(case, frame)) == MW).all()


def test_sampled_hours_may_stand_for_longer_steps():
    assert (power_in(as_schedule(in_steps(3.0), frame_at(starts_of(CASE)))) == MW).all()


def test_times_of_other_steps_are_refused():
    with pytest.raises(InputError, match=r"step 1 of .* lasts 30 minutes, but there are 15 from '2026-01-01 22:00'"):
        as_schedule(in_steps(0.5), frame_at(starts_of(in_steps(0.25))))


def test_a_repeated_time_is_refused():
    case = in_steps(0.5)
    times = list(starts_of(case))
    times[5] = times[4]
    with pytest.raises(InputError, match=r"step 5 of .* lasts 30 minutes, but there are 0 from"):
        as_schedule(case, frame_at(times))


def test_a_missing_step_is_refused():
    case = in_steps(0.5)
    with pytest.raises(InputError, match=r"has 23 steps, but .* has 24"):
        as_schedule(case, frame_at(starts_of(case)).iloc[1:])
