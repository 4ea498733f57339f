"""Strings of bits, which are spread over cells before a schedule's tables are looked for."""

import re

import numpy as np

from ucverify.case import MAX_UNITS, Case
from ucverify.formats.grid.cells import GAP
from ucverify.formats.grid.grid import Cells, Grid
from ucverify.formats.grid.labels import is_corner

_BITS = re.compile(r"[01]+(?: [01]+)*")


def spread_bits(region: Cells, case: Case | None) -> Cells:
    """Rows such as `G1 0011100` become a cell for each digit."""
    filled = region.kinds > GAP
    widths = filled.sum(axis=1)
    if not widths.any() or np.median(widths[widths > 0]) > 2 or max(len(widths), widths.sum()) > 5 * MAX_UNITS:
        return region
    rows = [[text for text in region[row].texts() if text] for row in range(len(region))]
    bits = [row[-1].replace(" ", "") if row and _BITS.fullmatch(row[-1]) else "" for row in rows]
    lengths = {len(case.units), case.hours} - {1} if case else set(range(5, 1 + max(map(len, bits))))
    rest = [row for row, digits in zip(rows, bits, strict=True) if row and not digits]
    if not lengths.intersection(map(len, bits)) or 2 * len(rest) > len(rows):
        return region
    if any(row[-1][:1].isdecimal() and not is_corner(row[0]) and len(row) <= len(rows[-1]) for row in rest):
        return region  # megawatts, of which some happen to be written with 0 and 1
    spread = [
        [*(text.rstrip(":=") for text in row[:-1]), *digits] if digits else [" ".join(row)]
        for row, digits in zip(rows, bits, strict=True)
    ]
    grid = region.grid
    about = {"name": grid.name, "holder": grid.holder, "separator": " ", "notes": grid.notes}
    return Grid.from_rows(spread, grid.options, **about).cells()
