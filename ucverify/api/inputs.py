"""The forms in which the public functions take a case and a schedule."""

from collections.abc import Mapping
from os import PathLike
from typing import TYPE_CHECKING, TypeAlias, Union

from numpy.typing import ArrayLike

from ucverify.case import Case
from ucverify.schedule import Schedule

if TYPE_CHECKING:
    import pandas as pd

CaseSource: TypeAlias = Case | str | PathLike[str]
"""A case, its file, or a bundled name."""

ScheduleSource: TypeAlias = Union[Schedule, str, PathLike[str], ArrayLike, Mapping[str, object], "pd.DataFrame"]
"""A schedule, its file, an array, a frame, a mapping, or a pair of commitment and power (docs/formats.md)."""
