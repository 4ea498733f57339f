"""The sheet, variable or range that the user names."""

from ucverify.errors import InputError
from ucverify.formats.grid.cells import Cells
from ucverify.formats.grid.grid import Grid, Holder
from ucverify.formats.io.options import ReadingOptions
from ucverify.wording import listed, near_miss


def pick_grid(grids: list[Grid], holder: Holder, name: str, option: str) -> Grid:
    """The sheet or variable of that name, give or take capitals. `option` is the one that named it."""
    by_name = {grid.name: grid for grid in grids if grid.holder == holder}
    if not by_name:
        raise InputError(f"{option} does not apply: the file has no {holder}s")
    if name in by_name:
        return by_name[name]
    alike = [grid for grid in by_name.values() if grid.name.strip().casefold() == name.strip().casefold()]
    if len(alike) != 1:
        raise InputError(f"has no {holder} {name!r}, only {listed(by_name, 12)}{near_miss(name, by_name)}")
    return alike[0]


def picked_regions(grids: list[Grid], options: ReadingOptions) -> list[Cells]:
    """For each grid that the options leave, the cells that they leave."""
    if options.is_of_a_case and options.variable is not None:
        option = options.keywords.name("variable")
        grids = [pick_grid(grids, "variable", name.strip(), option) for name in options.variable.split(",")]
    return regions_in(grids, options.cell_range, sheet=options.sheet, option=options.keywords.name("sheet"))


def regions_in(grids: list[Grid], cell_range: str | None, *, sheet: str | None = None, option: str) -> list[Cells]:
    """The range in each grid, or on one sheet. A range may name its own, as in Sheet2!A1:K25, or be a variable."""
    holder: Holder = "variable" if sheet is None and all(grid.is_variable for grid in grids) else "sheet"
    if cell_range and "!" in cell_range:
        sheet, _, cell_range = cell_range.rpartition("!")
        sheet = sheet.strip("'")
    elif cell_range and ":" not in cell_range and holder == "variable":
        sheet, cell_range = cell_range, None
    if sheet is not None:
        grids = [pick_grid(grids, holder, sheet, option)]
    return [grid.cells(cell_range) for grid in grids]


def range_of(cells: Cells) -> str:
    """As `regions_in` takes it."""
    grid = cells.grid
    if grid.is_variable and cells.size == grid.codes.size:
        return grid.name
    return f"{grid.name}!{cells.cell_range}" if grid.holder else cells.cell_range
