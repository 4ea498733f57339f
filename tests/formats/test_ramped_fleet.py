"""A mid-sized system with ramps survives every format."""

import pytest

from support.peer import PEER_SCHEDULE
from ucverify import load_case, load_schedule, save_case, save_schedule
from ucverify.cases.generated import ramped_fleet

CASE = ramped_fleet()


@pytest.mark.parametrize("suffix", [".json", ".csv", ".xlsx"])
def test_the_case_reads_back(tmp_path, suffix):
    path = tmp_path / f"case{suffix}"
    save_case(CASE, path)
    assert load_case(path) == CASE


@pytest.mark.parametrize("suffix", [".json", ".csv", ".xlsx"])
def test_a_schedule_reads_back_with_and_without_its_case(tmp_path, suffix):
    schedule = load_schedule(PEER_SCHEDULE)
    path = tmp_path / f"schedule{suffix}"
    save_schedule(schedule, path)
    assert load_schedule(path, CASE) == schedule
    assert load_schedule(path) == schedule


def test_pglib_holds_the_case_exactly(tmp_path):
    path = tmp_path / f"{CASE.name}.json"
    assert save_case(CASE, path, to="pglib") == []
    assert load_case(path) == CASE
