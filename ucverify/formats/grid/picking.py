"""The sheet, variable or range that the user names."""

from ucverify.errors import InputError, near_miss
from ucverify.formats.grid.grid import Cells, Grid
from ucverify.formats.grid.labels import listed


def pick(grids: list[Grid], holder: str, name: str, flag: str) -> Grid:
    """The sheet or variable of that name."""
    held = {grid.name: grid for grid in grids if grid.holder == holder}
    if not held:
        raise InputError(f"{flag} does not apply: the file has no {holder}s")
    loose = [grid for key, grid in held.items() if key.strip().casefold() == name.strip().casefold()]
    if name not in held and len(loose) != 1:
        raise InputError(f"has no {holder} {name!r}, only {listed(held, 12)}{near_miss(name, held)}")
    return held.get(name) or loose[0]


def regions(grids: list[Grid], sheet: str | None, cell_range: str | None, prefix: str) -> list[Cells]:
    """The cells that the options leave, for each grid. A range may name its sheet, as in Sheet2!A1:K25."""
    if cell_range and "!" in cell_range:
        sheet, _, cell_range = cell_range.rpartition("!")
        sheet = sheet.strip("'")
    chosen = grids if sheet is None else [pick(grids, "sheet", sheet, f"{prefix}sheet")]
    return [grid.cells(cell_range) for grid in chosen]
