"""The one unit table of a file, by the first of the ways that finds any."""

from collections.abc import Sequence

from ucverify.formats.cases.fleet.elsewhere import columns_elsewhere
from ucverify.formats.cases.fleet.equations import equation_terms
from ucverify.formats.cases.fleet.headed import find_unit_tables
from ucverify.formats.cases.fleet.joining import join_unit_tables
from ucverify.formats.cases.fleet.table import UnitTable
from ucverify.formats.cases.fleet.unheaded import table_with_columns, table_with_unknown_headers
from ucverify.formats.cases.fleet.variables import table_of_vectors
from ucverify.formats.cases.usage import CellUsage
from ucverify.formats.grid.cells import Cells
from ucverify.formats.grid.headers import LETTER_KEYS


def find_fleet(
    picked: list[Cells],
    around: list[Cells],
    usage: CellUsage,
    *,
    columns: str | Sequence[str] | None,
    mentioned: list[str],
) -> UnitTable:
    """The table in the `picked` regions, with whatever `around` it might be about the same units.

    `columns` are the user's names for its columns, and `mentioned` the headers in the user's expressions.
    """
    if columns is not None:
        table = table_with_columns(picked, columns, usage)
    else:
        table = (
            _headed_table(picked, usage)
            or table_of_vectors(picked, usage)
            or table_with_unknown_headers(picked, mentioned, usage)
        )
    terms = [term for column in table.columns if column.key != "name" for term in equation_terms(column)]
    return table.with_columns([*terms, *columns_elsewhere(table, around, usage)])


def _headed_table(regions: list[Cells], usage: CellUsage) -> UnitTable | None:
    """Letters alone show none, since they may be the units' names."""
    trial = CellUsage()
    tables: list[UnitTable] = []
    for region in regions:
        tables += find_unit_tables(region, trial, tables)
    if all(table.keys <= LETTER_KEYS for table in tables):
        return None
    usage.include(trial)
    return join_unit_tables(tables)
