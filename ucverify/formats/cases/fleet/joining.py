"""A case's unit tables joined into one."""

from dataclasses import replace

from ucverify.errors import InputError
from ucverify.formats.cases.fleet.headed import FieldColumn, UnitTable
from ucverify.formats.io.options import CASE_KEYWORDS
from ucverify.formats.io.printing import PLACE_WIDTH
from ucverify.wording import listed


def join_unit_tables(tables: list[UnitTable]) -> UnitTable:
    """Pieces with the same fields list more units; pieces with other fields say more about the same units."""
    by_fields: dict[frozenset[str], UnitTable] = {}
    for table in sorted(tables, key=lambda table: int(table.outline.positions.min())):
        fields = frozenset(table.columns)
        joined = _with_more_units(by_fields[fields], table) if fields in by_fields else table
        if joined is None:
            raise _several_fleets(tables)
        by_fields[fields] = joined
    whole, *others = sorted(by_fields.values(), key=lambda table: len(table.columns), reverse=True)
    for other in others:
        if other.unit_count != whole.unit_count or other.columns.keys() & whole.columns.keys():
            raise _several_fleets(tables)
        whole = _with_more_fields(whole, other)
    return whole


def _with_more_units(first: UnitTable, more: UnitTable) -> UnitTable | None:
    """None unless their names show that two tables on one sheet list different units."""
    if first.outline.grid is not more.outline.grid or not first.names or not more.names:
        return None
    if set(first.names) & set(more.names):
        return None
    columns = {
        key: FieldColumn(column.header, column.pieces + more.columns[key].pieces)
        for key, column in first.columns.items()
    }
    return replace(
        first, names=first.names + more.names, columns=columns, unit_count=first.unit_count + more.unit_count
    )


def _with_more_fields(first: UnitTable, more: UnitTable) -> UnitTable:
    if first.names and more.names and first.names != more.names:
        raise InputError(f"{first.outline.place} and {more.outline.place} must list the same units in the same order")
    return replace(first, names=first.names or more.names, columns=first.columns | more.columns)


def _several_fleets(tables: list[UnitTable]) -> InputError:
    places = listed((table.outline.place for table in tables), width=PLACE_WIDTH)
    first = tables[0].outline
    each_on_its_own_sheet = len({table.outline.grid for table in tables}) == len(tables)
    if each_on_its_own_sheet:
        advice = CASE_KEYWORDS.advice("sheet", first.grid.name)
    else:
        advice = CASE_KEYWORDS.advice("cell_range", first.cell_range)
    return InputError(f"several tables could hold the units: {places}; pick one, as in {advice}")
