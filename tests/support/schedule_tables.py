"""The optimal schedule of the 10-unit case, and ways to lay it out as a table."""

import csv
import io
from pathlib import Path

import pandas as pd

from support import OPTIMAL_10
from ucverify import load_case, load_schedule
from ucverify.dispatch import dispatch

SAMPLES = Path(__file__).parents[1] / "formats" / "as-saved"
CASE = load_case("kazarlis10")
ON = OPTIMAL_10.astype(int)
MW = dispatch(CASE, OPTIMAL_10).round().astype(int)
NAMES = list(CASE.names)
HOURS = range(1, 25)
DEMAND = [int(mw) for mw in CASE.demand]
FRAME = pd.DataFrame(MW.T, columns=NAMES)
PLANTS = ["Alder", "Birch", "Cedar", "Elm", "Fir", "Hazel", "Larch", "Maple", "Oak", "Pine"]


def text(rows, separator=",", end="\n"):
    return "".join(separator.join(map(str, row)) + end for row in rows)


def down(values=MW, names=NAMES, hours=HOURS, corner="Hour", cell=str):
    return [[corner, *names], *([hour, *map(cell, row)] for hour, row in zip(hours, values.T, strict=True))]


def across(*args, **options):
    return [list(row) for row in zip(*down(*args, **options), strict=True)]


def long(header=("hour", "unit", "status", "MW"), row=lambda g, t: (t + 1, NAMES[g], ON[g, t], MW[g, t])):
    return [list(header)] * bool(header) + [list(row(g, t)) for t in range(24) for g in range(10)]


def beside(left, right, gap=1):
    return [[*a, *[""] * gap, *b] for a, b in zip(left, right, strict=True)]


def changed(rows, row, column, value):
    rows[row][column] = value
    return rows


def quoted(rows):
    file = io.StringIO()
    csv.writer(file, quoting=csv.QUOTE_ALL).writerows(rows)
    return file.getvalue()


def matlab_display(values, form, head="P =\n\n"):
    pages = [
        f"  Columns {start + 1} through {stop}\n\n"
        + text([[form(v) for v in row[start:stop]] for row in values], "   ")
        for start, stop in ((0, 13), (13, 24))
    ]
    return head + "\n".join(pages)


def read(tmp_path, content, case=CASE, name="schedule.txt", **options):
    path = tmp_path / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return load_schedule(path, case, **options)
