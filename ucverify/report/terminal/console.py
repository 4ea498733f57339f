"""Lines and tables on standard output. Users' text is printed as text: no markup, no control characters."""

import codecs
import sys
from collections.abc import Collection, Iterable, Sequence

from rich.cells import cell_len
from rich.console import Console
from rich.text import Text

from ucverify.wording import printable


def as_shown(text: object) -> str:
    """The text, with what standard output cannot encode spelt out, so that its width is the one on the screen.

    Output that is redirected on Windows has a legacy code page, such as cp1252.
    """
    return printable(text).encode(_encoding(), errors="backslashreplace").decode(_encoding())


def is_unicode() -> bool:
    """Whether standard output can encode any character."""
    return _encoding().startswith("utf")


def _encoding() -> str:
    return codecs.lookup(sys.stdout.encoding or "ascii").name


def say(text: object = "", style: str = "") -> None:
    """Print a line. `style` is one of Rich's, such as "bold red", and shows on a terminal only."""
    Console(soft_wrap=True).print(Text(as_shown(text), style))


def say_each(lines: Iterable[str], style: str = "") -> None:
    for line in lines:
        say(line, style)


def print_table(headers: Sequence[str], rows: Iterable[Sequence[object]], *, text_columns: Collection[str]) -> None:
    """Aligned columns that are never cut short. Those whose headers are in `text_columns` align left."""
    lines = [[as_shown(cell) for cell in row] for row in (headers, *rows)]
    columns = []
    for header, cells in zip(headers, zip(*lines, strict=True), strict=True):
        align = align_left if header in text_columns else _align_right
        columns.append(align(cells))
    header_line, *body = ("  ".join(cells).rstrip() for cells in zip(*columns, strict=True))
    say(header_line, "bold")
    say_each(body)


def align_left(cells: Sequence[str]) -> list[str]:
    """The cells, padded to the same width on the screen."""
    return [cell + padding for cell, padding in zip(cells, _paddings(cells), strict=True)]


def _align_right(cells: Sequence[str]) -> list[str]:
    return [padding + cell for cell, padding in zip(cells, _paddings(cells), strict=True)]


def _paddings(cells: Sequence[str]) -> list[str]:
    widths = [cell_len(cell) for cell in cells]  # a Chinese character takes two columns
    widest = max(widths)
    return [" " * (widest - width) for width in widths]
