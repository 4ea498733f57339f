"""Line a text's headers up with the rows of data below them."""

from collections import deque
from collections.abc import Iterator
from itertools import chain, repeat

from ucverify.errors import InputError
from ucverify.formats.grid.hours import hour_of
from ucverify.formats.grid.labels import is_corner
from ucverify.formats.grid.words import is_value
from ucverify.formats.readers.splitting import BLANKS, Row, is_counting

_LOOK_AHEAD = 4  # rows


def with_aligned_headers(rows: Iterator[Row], separator: str) -> Iterator[Row]:
    """Each row. A header that has more or fewer cells than the data below it is mended, or becomes a title."""
    ahead: deque[Row] = deque()
    follows_cells = False
    last_width = None
    equally_wide = 0  # how many rows in a row, up to the last one ahead
    no_row: Row = []
    for coming in chain(rows, repeat(no_row, _LOOK_AHEAD)):
        equally_wide = equally_wide + 1 if len(coming) == last_width else 1
        last_width = len(coming)
        ahead.append(coming)
        if len(ahead) <= _LOOK_AHEAD:
            continue
        row = ahead.popleft()
        if equally_wide <= _LOOK_AHEAD and _is_header(row, follows_cells=follows_cells):
            data = [below for below in ahead if _is_data(below)]
            if data:
                row = _aligned(row, data, separator)
        follows_cells = len(row) > 1
        yield row


def _is_header(row: Row, *, follows_cells: bool) -> bool:
    if len(row) < 2:
        return False
    return (not follows_cells and is_counting(row)) or not any(map(is_value, row))


def _is_data(row: Row) -> bool:
    return len(row) > 1 and is_value(row[len(row) // 2])


def _aligned(header: Row, data: list[Row], separator: str) -> Row:
    width = len(data[0])
    if len(header) == width - 1 and _has_row_labels(data) and header[0] and not is_corner(header[0]):
        return ["", *header]  # pandas and R leave out the corner
    if separator != BLANKS or len(header) == width or is_value(header[0]):
        return header
    numbered = [index for index, cell in enumerate(header) if hour_of(cell)]
    surplus = len(header) - width
    if surplus > 0 and len(numbered) > 1:
        if numbered[-1] == len(header) - 1:  # the corner has several words
            return [" ".join(header[: surplus + 1]), *header[surplus + 1 :]]
        if numbered[0] <= 1:  # the last header has, as `Total cost` does
            return [*header[: width - 1], " ".join(header[width - 1 :])]
    if len(numbered) > max(1, len(header) / 2):
        raise InputError(
            f"the header {' '.join(header)[:40]!r} has {len(header)} words for {width} columns; "
            "separate the cells with commas or tabs"
        )
    title = " ".join(header)
    return [title]


def _has_row_labels(data: list[Row]) -> bool:
    firsts = [row[0] for row in data[:2]]
    return not is_value(firsts[0]) or firsts in (["0", "1"], ["1", "2"])
