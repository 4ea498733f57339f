"""Strings of bits, which are spread over cells before a schedule's tables are looked for."""

import re
from typing import NamedTuple

import numpy as np

from ucverify.case import MAX_UNITS, Case
from ucverify.formats.grid.cells import Cells
from ucverify.formats.grid.grid import Grid
from ucverify.formats.grid.labels import is_corner

_BITS = re.compile(r"[01]+(?: [01]+)*")
_FEWEST_BITS = 5  # without a case to give the length; 1000 is more likely megawatts
_MOST_CELLS = 5 * MAX_UNITS


class _Line(NamedTuple):
    """A row's filled cells, and the digits of the last one if it is a string of bits."""

    texts: list[str]
    bits: str


def spread_bits(region: Cells, case: Case | None) -> Cells:
    """Rows such as `G1 0011100` become a cell for each digit. Any other region stays as it is."""
    widths = region.is_filled.sum(axis=1)
    if not widths.any() or np.median(widths[widths > 0]) > 2 or max(len(widths), widths.sum()) > _MOST_CELLS:
        return region
    lines = [_line(region[row]) for row in range(len(region))]
    if not _are_bit_strings(lines, case):
        return region
    grid = region.grid
    spread = Grid.from_rows(
        map(_spread, lines), grid.options, name=grid.name, holder=grid.holder, separator=" ", notes=grid.notes
    )
    return spread.cells()


def _line(row: Cells) -> _Line:
    texts = [text for text in row.texts() if text]
    has_bits = texts and _BITS.fullmatch(texts[-1])
    return _Line(texts, texts[-1].replace(" ", "") if has_bits else "")


def _are_bit_strings(lines: list[_Line], case: Case | None) -> bool:
    others = [line.texts for line in lines if line.texts and not line.bits]
    if not any(_is_right_length(len(line.bits), case) for line in lines) or len(others) > len(lines) / 2:
        return False
    # A like row that ends in another number shows megawatts, of which some happen to be written with 0 and 1.
    width = len(lines[-1].texts)
    return not any(texts[-1][:1].isdecimal() and not is_corner(texts[0]) and len(texts) <= width for texts in others)


def _is_right_length(bits: int, case: Case | None) -> bool:
    if case is None:
        return bits >= _FEWEST_BITS
    return bits > 1 and bits in (len(case.units), case.hours)


def _spread(line: _Line) -> list[str]:
    if not line.bits:
        return [" ".join(line.texts)]
    labels = [text.rstrip(":=") for text in line.texts[:-1]]
    return [*labels, *line.bits]
