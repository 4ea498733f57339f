"""A case's unit tables joined into one."""

from dataclasses import replace

from ucverify.errors import InputError
from ucverify.formats.cases.fleet.table import Column, UnitTable
from ucverify.formats.cases.questions import Question, UnsettledError
from ucverify.formats.grid.cells import Cells
from ucverify.formats.io.options import CASE_KEYWORDS
from ucverify.formats.io.printing import PLACE_WIDTH
from ucverify.formats.tables.picking import range_of
from ucverify.wording import listed


def join_unit_tables(tables: list[UnitTable]) -> UnitTable:
    """Pieces with the same fields list more units; pieces with other fields say more about the same units."""
    by_fields: dict[frozenset[str], UnitTable] = {}
    for table in sorted(tables, key=lambda table: int(table.outline.positions.min())):
        fields = table.keys
        joined = _with_more_units(by_fields[fields], table) if fields in by_fields else table
        if joined is None:
            raise several_fleets([table.outline for table in tables])
        by_fields[fields] = joined
    whole, *others = sorted(by_fields.values(), key=lambda table: len(table.keys), reverse=True)
    for other in others:
        if other.unit_count != whole.unit_count or other.keys & whole.keys:
            raise several_fleets([table.outline for table in tables])
        whole = _with_more_fields(whole, other)
    return whole


def _with_more_units(first: UnitTable, more: UnitTable) -> UnitTable | None:
    """None unless their names show that two tables on one sheet list different units."""
    if first.outline.grid is not more.outline.grid or not first.names or not more.names:
        return None
    if set(first.names) & set(more.names):
        return None
    columns = tuple(filter(None, (_continued(column, more) for column in first.columns)))
    return replace(
        first, names=first.names + more.names, columns=columns, unit_count=first.unit_count + more.unit_count
    )


def _continued(column: Column, more: UnitTable) -> Column | None:
    same_header = [other for other in more.columns if other.header == column.header]
    same_key = [other for other in more.columns if column.key and other.key == column.key]
    for rest in same_header + same_key:
        return replace(column, pieces=column.pieces + rest.pieces, headings=column.headings + rest.headings)
    return None


def _with_more_fields(first: UnitTable, more: UnitTable) -> UnitTable:
    if first.names and more.names and first.names != more.names:
        raise InputError(f"{first.outline.place} and {more.outline.place} must list the same units in the same order")
    return replace(first, names=first.names or more.names, columns=first.columns + more.columns)


def several_fleets(tables: list[Cells]) -> UnsettledError:
    """The first is the guess."""
    places = listed((table.place for table in tables), width=PLACE_WIDTH)
    first = tables[0]
    grid = first.grid
    is_alone = sum(table.grid is grid for table in tables) == 1
    if grid.holder and (is_alone or grid.is_variable):
        keyword, value = str(grid.holder), grid.name
    else:
        keyword, value = "cell_range", range_of(first)
    cause = f"several tables could hold the units: {places}; pick one, as in {CASE_KEYWORDS.advice(keyword, value)}"
    return UnsettledError(Question(cause, options={keyword: value}))
