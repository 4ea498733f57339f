"""Blocks of numbers whose headers are unknown or missing, each as it would list units down and across."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from ucverify.case import MAX_UNITS
from ucverify.formats.cases.fleet.table import Column, UnitTable
from ucverify.formats.cases.usage import CellUsage, UnreadColumn
from ucverify.formats.grid.cells import Cells
from ucverify.formats.grid.headers import HOURLY_KEYS, field_of
from ucverify.formats.grid.labels import TOTAL_LABELS, simplified
from ucverify.formats.io.limits import limit
from ucverify.formats.io.options import Direction
from ucverify.formats.tables.finding import GridTable, find_tables

SKIP = "-"

_MOST_LINES = 2 * MAX_UNITS


@dataclass(frozen=True)
class Listing:
    """A block, turned so that a row is a unit.

    Attributes:
        direction: The way that the units run in the file.
        heading: The rows of text above the columns; there may be none.
        body: The values.
        labels: The text beside the rows that is no column of the body, if there is any.
    """

    direction: Direction
    heading: Cells
    body: Cells
    labels: Cells | None = None

    @cached_property
    def headers(self) -> list[str]:
        if not len(self.heading):
            return [""] * self.body.width
        return [self.heading[:, column].text() for column in range(self.body.width)]

    def column(self, index: int, header: str, key: str | None = None) -> Column:
        return Column(header, key, (self.body[:, index],), (self.heading[:, index],))

    def as_table(self, headers: list[str], usage: CellUsage) -> UnitTable:
        """Under these headers, one for each column. Its cells are marked as used, or as unread."""
        limit(len(self.body), MAX_UNITS, "units")
        columns = []
        for index, header in enumerate(headers):
            place = f"column {index + 1}" if self.direction == "down" else f"row {index + 1}"
            shown = header if header not in ("", SKIP) else self.headers[index] or place
            column = self.column(index, shown, field_of(header))
            usage.unread.append(UnreadColumn(shown, column.pieces[0], column.pieces[0]))
            if header != SKIP:
                columns.append(column)
        names = None if self.labels is None else self.labels.texts()
        headed = [column for column in columns if column.key == "name"]
        for column in (headed or [column for column in columns if column.key is None and column.could_be_names])[:1]:
            usage.use(*column.pieces)
            names = column.texts
        usage.use(self.heading, *([] if self.labels is None else [self.labels]))
        return UnitTable(names, tuple(columns), len(self.body), self.body, self.direction)


@dataclass(frozen=True)
class Block:
    """One table of a grid."""

    down: Listing
    across: Listing
    cells: Cells

    @property
    def listings(self) -> tuple[Listing, Listing]:
        return self.down, self.across


def find_blocks(regions: list[Cells], usage: CellUsage) -> Iterator[Block]:
    """All but those that have been read, and those that are headed or named as hourly data."""
    for region in regions:
        if not region.size or field_of(region.grid.own_name) in HOURLY_KEYS:
            continue
        for table in _tables_in(region):
            if len(table.body) > _MOST_LINES or usage.is_used(table.cells).any():
                continue
            block = Block(_down(table), _across(table), table.cells)
            if field_of(table.title) not in HOURLY_KEYS and not any(map(_is_hourly, block.listings)):
                yield block


def _is_hourly(listing: Listing) -> bool:
    keys = list(map(field_of, listing.headers))
    return keys[0] == "hour" or not HOURLY_KEYS.isdisjoint(keys)


def _tables_in(region: Cells) -> list[GridTable]:
    if region.grid.is_variable and not region[0].is_text.any():  # a matrix is one table, even if a row runs 1, 2, 3, 4
        return [GridTable(region, header_rows=0)]
    return [table.trimmed() for table in find_tables(region, names=())]


def _down(table: GridTable) -> Listing:
    body = table.body
    if len(body) > 1 and simplified(body[-1, 0].text()) in TOTAL_LABELS:
        body = body[:-1]
    return Listing("down", table.header, body)


def _across(table: GridTable) -> Listing:
    turned = table.body.T
    header_rows = int(len(turned) > 1 and turned[0].is_text.all())
    labels = table.header[-1, header_rows:] if table.header_rows else None
    if labels is not None and not labels.is_filled.all():
        labels = None
    return Listing("across", turned[:header_rows], turned[header_rows:], labels)
