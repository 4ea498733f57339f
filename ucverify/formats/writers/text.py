"""Sheets of rows as one CSV file."""

import csv
import io

from ucverify.formats.writers.sheets import Sheets

_BYTE_ORDER_MARK = "\ufeff"  # tells Excel that what is not ASCII is UTF-8


def to_csv(sheets: Sheets, version: str) -> str:
    """The sheets one below the other, each under its name. The first also states the format's version."""
    file = io.StringIO()
    writer = csv.writer(file, lineterminator="\n")
    for index, (name, rows) in enumerate(sheets.items()):
        file.write(f"# {name} ({version})\n" if index == 0 else f"\n# {name}\n")
        writer.writerows(rows)
    text = file.getvalue()
    return text if text.isascii() else _BYTE_ORDER_MARK + text
