"""Cases and schedules in files, arrays and frames."""

import os
from collections.abc import Mapping
from typing import Any

from ucverify.case import Case
from ucverify.cases import NAMES, TCOLD, bundled_case
from ucverify.errors import InputError, near_miss
from ucverify.formats.case_json import case_from_dict, case_to_dict
from ucverify.formats.files import StrPath, located, stem_of, write_atomically
from ucverify.formats.jsonio import dump_json, read_json
from ucverify.formats.pglib import case_from_pglib, is_pglib
from ucverify.formats.schedule_json import schedule_from_dict, schedule_to_json
from ucverify.schedule import Schedule

__all__ = ["as_schedule", "load_case", "load_schedule", "read_case", "save_case", "save_schedule"]


def load_case(source: Case | StrPath) -> Case:
    if isinstance(source, Case):
        return source
    if isinstance(source, str) and source.removesuffix(TCOLD) in NAMES:
        return bundled_case(source)
    if not os.path.exists(source):
        raise InputError(f"{source}: no such file or bundled case{near_miss(str(source), NAMES)}")
    data = read_json(source)
    with located(source):
        return (case_from_pglib if is_pglib(data) else case_from_dict)(data, stem_of(source))


def read_case(source: Case | StrPath) -> tuple[Case, list[str]]:
    return load_case(source), []


def load_schedule(path: StrPath, case: Case | StrPath | None = None) -> Schedule:
    data = read_json(path)
    with located(path):
        schedule = schedule_from_dict(data)
        if case is not None:
            schedule.arrays(load_case(case))
    return schedule


def as_schedule(case: Case, source: Any) -> Schedule:
    if isinstance(source, Schedule):
        return source
    if isinstance(source, str | os.PathLike):
        return load_schedule(source, case)
    if isinstance(source, Mapping):
        return schedule_from_dict(source)
    import numpy as np

    array = np.asarray(source)
    return (
        Schedule.from_arrays(case, array) if np.isin(array, (0, 1)).all() else Schedule.from_arrays(case, None, array)
    )


def save_case(case: Case, path: StrPath, *, overwrite: bool = False) -> None:
    write_atomically(path, dump_json(case_to_dict(case)), overwrite=overwrite)


def save_schedule(schedule: Schedule, path: StrPath, *, overwrite: bool = False) -> None:
    write_atomically(path, schedule_to_json(schedule), overwrite=overwrite)
