"""Search a region of a grid for the tables that could be the schedule."""

from dataclasses import dataclass, field, replace

from ucverify.case import Case
from ucverify.formats.grid.cells import Cells
from ucverify.formats.grid.hours import MismatchError
from ucverify.formats.io.options import Direction
from ucverify.formats.schedules.candidates import CandidateTable, RejectedTable
from ucverify.formats.schedules.long import read_long
from ucverify.formats.schedules.wide import read_wide
from ucverify.formats.tables.finding import GridTable, find_tables, rejoined


@dataclass
class TableSearch:
    """Sorts the tables of each region that it is given into candidates and rejected ones.

    `direction` and `asked_columns` are the user's: the way that the hours run, and the columns of a long table.
    """

    case: Case | None
    direction: Direction | None
    asked_columns: list[str]
    candidates: list[CandidateTable] = field(default_factory=list)
    rejected: list[RejectedTable] = field(default_factory=list)

    def search(self, region: Cells) -> None:
        """A region is one long table, or holds any number of wide ones."""
        try:
            long_table = read_long(region, self.case, self.asked_columns)
        except MismatchError as error:
            self.rejected.append(RejectedTable(region.trimmed(), str(error)))
            return
        if long_table:
            self.candidates.append(long_table)
        else:
            self._search_wide(region)

    def _search_wide(self, region: Cells) -> None:
        tables = find_tables(region, frozenset(self.case.names if self.case else ()))
        failures: list[tuple[GridTable, str]] = []
        for table in tables:
            try:
                self.candidates.append(self._read_wide(table, region))
            except MismatchError as error:
                failures.append((table, str(error)))
        if len(failures) == len(tables) and not self.asked_columns and (whole := self._read_rejoined(tables)):
            self.candidates.append(whole)
            failures = [(table, cause) for table, cause in failures if not _is_piece_of(table, whole)]
        self.rejected += [RejectedTable(table.cells.trimmed(), cause) for table, cause in failures]

    def _read_wide(self, table: GridTable, region: Cells) -> CandidateTable:
        if self.asked_columns:
            option = region.grid.options.keywords.name("variable")
            raise MismatchError(f"{option} does not apply: this is neither a MAT file nor a list of units and hours")
        if self.case is None and not region.grid.is_ours and _is_small(table, region):
            raise MismatchError("is too small for a schedule")
        return read_wide(table, self.case, self.direction)

    def _read_rejoined(self, pieces: list[GridTable]) -> CandidateTable | None:
        whole = rejoined(pieces)
        if whole is None:
            return None
        try:
            candidate = read_wide(whole, self.case, self.direction)
        except MismatchError:
            return None
        return replace(candidate, notes=["joined from its pieces", *candidate.notes])


def _is_small(table: GridTable, region: Cells) -> bool:
    """A line or two beside something far larger, such as a list of settings."""
    return min(table.body.trimmed().shape) <= 2 and table.body.size < region.size / 4


def _is_piece_of(table: GridTable, whole: CandidateTable) -> bool:
    last_cell = table.body.positions[-1, -1]
    return last_cell in whole.cells.positions
