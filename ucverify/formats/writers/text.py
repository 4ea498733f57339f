"""Sheets of rows as one CSV file."""

import csv
import io

from ucverify.errors import InputError
from ucverify.formats.io.limits import MAX_CELLS
from ucverify.formats.writers.rows import Sheets

_BYTE_ORDER_MARK = "\ufeff"  # tells Excel that what is not ASCII is UTF-8
_ROWS_AROUND_A_SHEET = 2
_SHEETS_OF_A_PLAIN_FILE = 3  # further ones differ so much in shape that most of the table is padding


def to_csv(sheets: Sheets, version: str) -> str:
    """The sheets one below the other, each under its name. The first also states the format's version."""
    height = sum(len(rows) + _ROWS_AROUND_A_SHEET for rows in sheets.values())
    width = max(len(rows[0]) for rows in sheets.values())
    if height * width > MAX_CELLS and len(sheets) > _SHEETS_OF_A_PLAIN_FILE:
        raise InputError(f"as one table it would span more than {MAX_CELLS:,} cells; write XLSX or JSON instead")
    file = io.StringIO()
    writer = csv.writer(file, lineterminator="\n")
    for index, (name, rows) in enumerate(sheets.items()):
        file.write(f"# {name} ({version})\n" if index == 0 else f"\n# {name}\n")
        writer.writerows(rows)
    text = file.getvalue()
    return text if text.isascii() else _BYTE_ORDER_MARK + text
