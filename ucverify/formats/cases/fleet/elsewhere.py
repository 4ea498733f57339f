"""Numbers outside the unit table that may be about the same units. Only an expression ever reads them."""

from collections.abc import Iterator
from contextlib import suppress

from ucverify.formats.cases.fleet.blocks import Block, Listing, find_blocks
from ucverify.formats.cases.fleet.table import Column, UnitTable
from ucverify.formats.cases.usage import CellUsage
from ucverify.formats.grid.cells import Cells
from ucverify.formats.grid.grid import Grid
from ucverify.formats.grid.headers import HOURLY_KEYS, field_of
from ucverify.formats.io.limits import TooLargeError

_MOST_COLUMNS = 100  # of one block


def columns_elsewhere(table: UnitTable, regions: list[Cells], usage: CellUsage) -> Iterator[Column]:
    """A script's formulas and single numbers, and the columns of any other block that has a line for each unit."""
    if table.outline.grid.is_ours:
        return
    for grid in (region.grid for region in regions):
        if grid.caveat and not grid.codes.size and field_of(grid.own_name) not in (*table.keys, *HOURLY_KEYS):
            formula = Grid.from_rows([[grid.caveat]], grid.options, name=grid.name, holder="variable").cells()
            yield Column(grid.own_name, None, (formula[0, [0] * table.unit_count],), is_scalar=True)
    own = CellUsage()
    own.include(usage)
    own.use(*(cells for column in table.columns for cells in column.pieces))
    with suppress(TooLargeError):  # so many tables are not about the units
        for block in find_blocks(regions, own):
            cells = block.cells
            if _is_another_fleet(block):
                continue
            if cells.size == 1 and cells.grid.is_variable:
                yield Column(cells.grid.name, None, (cells[0, [0] * table.unit_count],), is_scalar=True)
            elif table.unit_count > 1:
                fitting = [listing for listing in block.listings if len(listing.body) == table.unit_count]
                if fitting and fitting[0].body.width <= _MOST_COLUMNS:
                    yield from _columns(fitting[0], table.names)


def _is_another_fleet(block: Block) -> bool:
    return any(field_of(header) == "p_max" for listing in block.listings for header in listing.headers)


def _columns(listing: Listing, names: list[str] | None) -> Iterator[Column]:
    body = listing.body
    labels = [body[:, 0].texts(), [] if listing.labels is None else listing.labels.texts()]
    for own_names in labels:
        if names and sorted(own_names) == sorted(names):  # it may list the units in another order
            row_of = {name: row for row, name in enumerate(own_names)}
            body = listing.body[[row_of[name] for name in names]]
    for index, header in enumerate(listing.headers):
        values = body[:, index]
        place = values.cell_range if not values.grid.is_variable else f"column {index + 1}" * (body.width > 1)
        header = header or f"{values.grid.name} {place}".strip()
        yield Column(header, None, (values,), (listing.heading[:, index],))
