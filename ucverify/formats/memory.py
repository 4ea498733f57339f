"""Schedules from Python objects: dicts, NumPy arrays and pandas frames."""

import os
from collections.abc import Mapping
from typing import Any

import numpy as np

from ucverify.case import Case
from ucverify.errors import InputError
from ucverify.formats.io.options import Options
from ucverify.formats.loading import load_schedule, schedule_from
from ucverify.schedule import Schedule


def as_schedule(case: Case, source: Any) -> Schedule:
    """A Schedule from a path, a parsed file, rows by unit name, a pandas frame or an array (units by hours)."""
    if isinstance(source, Schedule):
        return source
    if isinstance(source, str | os.PathLike):
        return load_schedule(source, case)
    if isinstance(source, Mapping):
        if "format" in source or any(isinstance(source.get(key), Mapping) for key in ("commitment", "power")):
            return schedule_from({key: _as_lists(value) for key, value in source.items()}, case, Options())
        if source and set(source) <= {"commitment", "power", "claimed_cost"} - set(case.names):
            return Schedule.from_arrays(case, **source)
        return schedule_from({name: _array(row).ravel().tolist() for name, row in source.items()}, case, Options())
    from ucverify.formats.readers.matrices import array_grid, frame_grid  # late, since a path does not need them

    if hasattr(source, "iloc"):
        frame = source if source.ndim == 2 else source.to_frame(source.name or "value")
        return schedule_from([frame_grid(frame, Options())], case, Options())
    if isinstance(source, tuple) and len(source) == 2 and all(_array(part).ndim == 2 for part in source):
        return Schedule.from_arrays(case, *source)
    array = _array(source)
    if array.ndim == 0:
        raise InputError(
            f"a schedule must be a Schedule, a path, a dict, an array or a frame, not {type(source).__name__}"
        )
    shapes = [(len(case.units), case.hours), (len(case.names), case.hours)]
    if array.dtype.kind in "biuf":
        return _from_matrix(case, array, shapes)
    return schedule_from([array_grid(array, Options())], case, Options())


def _from_matrix(case: Case, array: Any, shapes: list[tuple[int, int]]) -> Schedule:
    """An array has no labels and no totals, so its shape must be exact."""
    from ucverify.formats.readers.matrices import array_grid
    from ucverify.formats.schedules.fit import Part

    matrix = array[None] if array.ndim == 1 and len(case.units) == 1 else array
    if matrix.shape not in shapes and matrix.T.shape not in shapes:
        raise InputError(
            f"the array has shape {array.shape}, but {case.name} has {shapes[0][0]} units by {case.hours} hours"
        )
    matrix = matrix if matrix.shape in shapes else matrix.T
    cells = array_grid(matrix, Options()).cells()
    cells.refuse(~np.isfinite(matrix), "is not a finite number")
    quantity, table = Part(list(case.names), cells).read(case, "status" if array.dtype.kind == "b" else None, [])
    return Schedule(table) if quantity == "status" else Schedule(power=table)


def _array(source: Any) -> Any:
    if np.ma.is_masked(source):
        raise InputError("the array has masked values")
    try:
        return np.asarray(source)
    except ValueError:
        raise InputError("the rows of the schedule differ in length") from None


def _as_lists(value: Any) -> Any:
    return {name: _array(row).tolist() for name, row in value.items()} if isinstance(value, Mapping) else value
