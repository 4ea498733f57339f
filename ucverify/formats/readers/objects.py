"""A case's units and hourly series from Python objects: frames, arrays, lists and dicts."""

from collections.abc import Mapping, Sized
from typing import TYPE_CHECKING, TypeGuard, cast

import numpy as np

from ucverify.case.values import series
from ucverify.errors import InputError
from ucverify.formats.grid.grid import Grid
from ucverify.formats.grid.labels import foreign_measure
from ucverify.formats.grid.words import word_of
from ucverify.formats.io.options import ReadingOptions
from ucverify.formats.readers.arrays import array_grid, frame_grid

if TYPE_CHECKING:
    import pandas as pd


def is_pandas(source: object) -> "TypeGuard[pd.DataFrame | pd.Series]":
    return hasattr(source, "iloc")  # which spares everyone else the import


def units_grid(source: object, options: ReadingOptions) -> Grid:
    """From a frame, an array, a list of rows, a dict for each unit, or a dict of columns."""
    if is_pandas(source):
        return frame_grid(_as_frame(source), options)
    if isinstance(source, Mapping) and all(isinstance(unit, Mapping) for unit in source.values()):
        source = [{"name": name, **unit} for name, unit in source.items()]
    if isinstance(source, Mapping):
        return _of_columns(source, options)
    if isinstance(source, list | tuple) and all(isinstance(unit, Mapping) for unit in source):
        headers = dict.fromkeys(header for unit in source for header in unit)
        return _of_columns({header: [unit.get(header) for unit in source] for header in headers}, options)
    if np.ndim(_array(source)) == 0:
        kinds = "a Case, a bundled name, a path, a frame, an array or a list"
        raise InputError(f"must be {kinds}, not {type(source).__name__}")
    return array_grid(_array(source), options)


def series_grid(source: object, key: str, options: ReadingOptions) -> Grid:
    """A table as it is; and plain values, which are MW, under the header `key` with their hours."""
    header = f"{key} (MW)"
    if is_pandas(source):
        if source.ndim == 1:
            own = cast("pd.Series", source)
            source = own.to_frame(f"{key} ({measure})" if (measure := foreign_measure(str(own.name))) else header)
        return frame_grid(cast("pd.DataFrame", source), options)
    if isinstance(source, Mapping):
        if all(np.ndim(value) for value in source.values()):
            return _of_columns(source, options)
        return _of_columns({"hour": list(source), header: list(source.values())}, options)
    values = _array(source)
    if values.dtype.names or sum(size > 1 for size in values.shape) > 1:
        return array_grid(values, options)
    if values.ndim == 0 or not values.size:
        raise InputError(f"must be a file, or a value for each hour, not {source!r:.60}")
    megawatts = series(values.ravel().tolist(), "its values")
    return _of_columns({"hour": range(1, len(megawatts) + 1), header: megawatts}, options)


def _as_frame(source: "pd.DataFrame | pd.Series") -> "pd.DataFrame":
    return cast("pd.Series", source).to_frame() if source.ndim == 1 else cast("pd.DataFrame", source)


def _of_columns(columns: Mapping[object, object], options: ReadingOptions) -> Grid:
    """A single value stands for each row."""
    lists = {header: _array(values) for header, values in columns.items()}
    lengths = {len(cast(Sized, values)) for values in lists.values() if values.ndim}
    if len(lengths) > 1:
        raise InputError(f"the columns differ in length: {min(lengths)} and {max(lengths)} values")
    if any(values.ndim > 1 for values in lists.values()):
        raise InputError("each column must hold one value for each row")
    body = zip(*(np.broadcast_to(values, max(lengths, default=1)) for values in lists.values()), strict=True)
    return Grid.from_rows(([word_of(value) for value in row] for row in (list(columns), *body)), options)


def _array(source: object) -> np.ndarray:
    """A list keeps the type of each value, so that no number turns into text."""
    if np.ma.is_masked(source):
        raise InputError("the array has masked values")
    if isinstance(source, np.ndarray):
        return np.asarray(source)
    values = np.array(source, dtype=object)
    if any(isinstance(value, list | tuple | np.ndarray) for value in values.flat):
        raise InputError("the rows differ in length")
    return values
