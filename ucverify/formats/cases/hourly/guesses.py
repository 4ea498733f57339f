"""A guess at the demand, where no header names it or several columns could be it."""

import re

import numpy as np

from ucverify.formats.cases.expressions import reference_to
from ucverify.formats.cases.hourly.headed import find_series_under
from ucverify.formats.cases.questions import Question
from ucverify.formats.cases.usage import CellUsage
from ucverify.formats.grid.cells import Cells
from ucverify.formats.grid.hours import HOURS_IN_A_DAY, is_time, style_of
from ucverify.formats.grid.labels import HOUR_WORDS
from ucverify.formats.tables.picking import range_of

_LIKE_DEMAND = re.compile(r"(?<!no)(?<!no[-_ ])load|demand|forecast|^p?_?[dl]$", re.IGNORECASE)
_WHOLE_SYSTEM = re.compile("actual|total|system", re.IGNORECASE)
_MOST_SUMMED = 30  # columns
_MOST_HEADERS_TRIED = 20


def demand_by_its_name(regions: list[Cells], usage: CellUsage, cause: str) -> Question | None:
    """A variable or a header that mentions a load, and that nothing has read."""
    for region in regions:
        is_series = region.size > 1 and min(region.shape) <= 2  # perhaps with its hours
        is_named = region.grid.is_variable and _LIKE_DEMAND.search(region.grid.own_name)
        if is_series and is_named and not usage.is_used(region).any():
            return Question(cause, options={"demand_range": range_of(region)})
    for region in regions:
        mentions = (region.mentions("load") | region.mentions("demand")) & ~usage.is_used(region)
        of_units = {column.name for column in usage.unread}
        for header in region[mentions][:_MOST_HEADERS_TRIED].texts():
            if (
                _LIKE_DEMAND.search(header)
                and header not in of_units
                and find_series_under(header, regions, CellUsage())
            ):
                return Question(cause, {"demand": reference_to(header)})
    return None


def _are_hours(headers: list[str]) -> bool:
    style = style_of(headers)
    return style in HOUR_WORDS or is_time(style)


def demand_among(values: Cells, headers: list[str], cause: str) -> Question:
    """For a table of several columns: a day of it, the one that is headed as a load, or the sum of its zones."""
    if values.width == HOURS_IN_A_DAY and len(values) != HOURS_IN_A_DAY:
        return Question(cause, options={"demand_range": range_of(values[0])})
    is_usable = all(headers) and len(set(headers)) == len(headers) <= _MOST_SUMMED
    if not is_usable or _are_hours(headers):
        lines = values if _are_hours(headers) or values.width > len(values) else values.T
        largest = int(np.nan_to_num(lines.rough_numbers()).sum(axis=1).argmax())
        return Question(cause, options={"demand_range": range_of(lines[largest])})
    loads = list(filter(_LIKE_DEMAND.search, headers)) or headers
    totals = sorted(filter(_WHOLE_SYSTEM.search, loads), key=lambda header: "actual" not in header.lower())
    return Question(cause, {"demand": " + ".join(map(reference_to, totals[:1] or loads))})
