"""A fleet that a script or a MAT file gives as one vector for each field: `Pmax = [455 130]`."""

from collections import defaultdict

from ucverify.case import MAX_UNITS
from ucverify.formats.cases.fleet.joining import several_fleets
from ucverify.formats.cases.fleet.table import Column, UnitTable
from ucverify.formats.cases.usage import CellUsage
from ucverify.formats.grid.cells import Cells
from ucverify.formats.grid.headers import describes_units, field_of
from ucverify.formats.io.limits import limit


def table_of_vectors(regions: list[Cells], usage: CellUsage) -> UnitTable | None:
    """The vectors that are named as fields, and as long as that of the capacity."""
    by_length: defaultdict[int, list[Column]] = defaultdict(list)
    for region in regions:
        key = field_of(region.grid.own_name)
        if region.grid.is_variable and 1 in region.shape and region.size and (describes_units(key) or key == "name"):
            values = region[0] if len(region) == 1 else region[:, 0]
            by_length[len(values)].append(Column(region.grid.name, key, (values,)))
    fleets = [columns for columns in by_length.values() if len(columns) > 1 and _has_capacity(columns)]
    if not fleets:
        return None
    if len(fleets) > 1:
        raise several_fleets([columns[0].pieces[0] for columns in fleets])
    (columns,) = fleets
    first = columns[0].pieces[0]
    limit(len(first), MAX_UNITS, "units")
    names = next((column for column in columns if column.key == "name"), None)
    if names:
        usage.use(*names.pieces)
    return UnitTable(names.texts if names else None, tuple(columns), len(first), first, "across")


def _has_capacity(columns: list[Column]) -> bool:
    return any(column.key == "p_max" for column in columns)
