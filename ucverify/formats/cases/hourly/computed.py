"""An hourly series that `--field` gives, such as `demand=[North] + [South]` or `demand=[demand] / 1000`."""

import numpy as np

from ucverify.errors import InputError
from ucverify.formats.cases.expressions import Expression
from ucverify.formats.cases.fields import in_field
from ucverify.formats.cases.hourly.headed import find_series_under
from ucverify.formats.cases.hourly.series import SeriesByKey, SeriesCells, read_series
from ucverify.formats.cases.usage import CellUsage
from ucverify.formats.grid.cells import Cells
from ucverify.formats.grid.grid import Grid


class NoSuchSeriesError(InputError):
    """The expression mentions a header that this file lacks. Another file of the case may have it."""


def computed_series(
    key: str, expression: Expression, found: SeriesByKey, regions: list[Cells], usage: CellUsage
) -> SeriesCells:
    """`found` are the series that were found without it, which it may mention by their keys."""
    pieces = {header: found.get(header) or find_series_under(header, regions, usage) for header in expression.headers}
    if lacking := [header for header in pieces if not pieces[header]]:
        raise NoSuchSeriesError(f"there is no hourly series headed {lacking[0]!r}")
    series = {header: read_series(pieces[header], header, any_measure=True) for header in pieces}
    lengths = {len(values) for values in series.values()}
    with in_field(key):
        if not lengths:
            raise InputError("must mention the header of an hourly series, as in [Load]")
        if len(lengths) > 1:
            raise InputError(f"its series differ in length: {min(lengths)} and {max(lengths)} hours")
        values = expression.evaluate(series.__getitem__, lengths.pop())
        if not np.isfinite(values).all():
            hour = int(np.argmin(np.isfinite(values))) + 1
            raise InputError(f"gives no finite number for hour {hour}; is it a division by zero?")
    cells = Grid.from_numbers(values[:, np.newaxis], regions[0].grid.options).cells()
    return SeriesCells(f"{key} (MW)", cells[:, 0], hours=None)
