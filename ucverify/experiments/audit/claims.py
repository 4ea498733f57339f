"""Published costs as input: one figure with its printed digits, or a table of them."""

import os
import re
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import cache
from pathlib import Path
from typing import Any

from ucverify.case import Case
from ucverify.cases import NAMES, bundled_case
from ucverify.cases.paper import COSTS, printed_rows
from ucverify.errors import InputError
from ucverify.formats import load_case
from ucverify.formats.grid.cells import label
from ucverify.formats.grid.grid import word_of
from ucverify.formats.io.files import STDIN, located
from ucverify.formats.sources import read_grids

Printed = str | float | Decimal

_PAPER = "paper"
_LONGEST_COST = 60  # characters
_POINT = re.compile(r"[-+]?(\d+|[1-9]\d{0,2}(,\d{3})+)(\.\d*)?([eE][-+]?\d{1,2})?")
_COMMA = re.compile(r"[-+]?(\d+|[1-9]\d{0,2}(\.\d{3})+)(,\d+)?")
_COST_WORDS = {"cost", "costs", "claim", "claimed", "best", "mean", "average", "avg", "median", "worst", "objective"}
_OTHER_WORDS = {"time", "seconds", "s", "gap", "std", "deviation", "iterations", "fuel", "start", "startup"}
_BLANKS = {"", "-", "--", "\N{EN DASH}", "\N{EM DASH}", "n/a", "na", "nan", "<na>"}


@dataclass(frozen=True)
class Claim:
    case: Case
    label: str
    cost: Decimal


def parse_cost(value: Printed) -> Decimal:
    """A cost with its digits: 563,937.68, $563938 or 563 937,68. A float such as 563938.0 has no decimals."""
    text = _as_printed(value)
    bare = re.sub(r"(?<=\d)[\s'_](?=\d{3})", "", text.strip().strip("$").strip())
    if len(bare) <= _LONGEST_COST and _POINT.fullmatch(bare):
        return Decimal(bare.replace(",", ""))
    if len(bare) <= _LONGEST_COST and _COMMA.fullmatch(bare):
        return Decimal(bare.replace(".", "").replace(",", "."))
    raise InputError(f"cost: {text[:60]!r} is not an amount such as 563,937.68")


def _as_printed(value: object) -> str:
    """A number is written out: as 7e+16 it would be good to one digit only."""
    if isinstance(value, str):
        return value
    word = word_of(value)
    if isinstance(word, float) and word.is_integer():
        return f"{Decimal(label(word)):f}"
    return label(word)


def read_claims(source: Any, case: Case | None) -> list[Claim]:
    """From a file or a frame. `case` is that of all claims, unless the table names theirs; then it picks some."""
    if isinstance(source, str) and source == _PAPER:
        claims = list(_paper_claims())
    elif isinstance(source, str | os.PathLike):
        with located(source):
            grids = read_grids(source)
            if len(grids) != 1:
                raise InputError("must hold one table of claims, as CSV, text or a workbook with one sheet")
            cells = grids[0].cells()
            claims = list(_claims([cells[row].texts() for row in range(len(cells))], case, Path(source).parent))
    elif hasattr(source, "itertuples"):
        rows = [source.columns, *source.itertuples(index=False)]
        claims = list(_claims([[label(_as_printed(value)) for value in row] for row in rows], case, Path()))
    else:
        raise InputError(f"claims: must be a file, a pandas frame or {_PAPER!r}, not a {type(source).__name__}")
    claims = [claim for claim in claims if case is None or claim.case.fingerprint == case.fingerprint]
    if not claims:
        raise InputError(f"claims: the table has no costs{f' for {case.name}' if case else ''}")
    return claims


def _paper_claims() -> Iterator[Claim]:
    for row in printed_rows():
        for key in COSTS:
            if (cost := getattr(row, key)) is not None:
                yield Claim(bundled_case(row.case), f"Table {row.table}, {row.method}, {key}", cost)


def _words(title: str) -> set[str]:
    return set(re.findall("[a-z]+", title.lower()))


def _cost_columns(header: list[str]) -> list[int]:
    return [at for at, title in enumerate(header) if _words(title) & _COST_WORDS and not _words(title) & _OTHER_WORDS]


def _claims(rows: list[list[str]], case: Case | None, folder: Path) -> Iterator[Claim]:
    fewest = min(2, max((sum(map(bool, row)) for row in rows), default=0))  # a title above the header has one cell
    top = next((at for at, row in enumerate(rows) if _cost_columns(row) and sum(map(bool, row)) >= fewest), None)
    if top is None:
        raise InputError("no column is headed cost, best, mean or worst")
    header = list(rows[top])
    firsts = [row[0] for row in rows[top + 1 :]]
    if not header[0] and any(firsts == [str(start + at) for at in range(len(firsts))] for start in (0, 1)):
        header[0] = "index"  # as pandas writes it
    costs = _cost_columns(header)
    named = next((at for at, title in enumerate(header) if title.lower() in ("case", "system")), None)
    sized = next((at for at, title in enumerate(header) if title.lower() in ("units", "size")), None)
    # With a case given, a units column need not mean the bundled system of that size.
    home = named if named is not None or case is not None else sized
    if home is None and case is None:
        raise InputError("no column is headed case or units; add one, or name the case")
    find = cache(lambda name: _case_named(name, folder))
    size = ""
    for number, row in enumerate(rows[top + 1 :], top + 2):
        with located(f"row {number}"):
            if any(cell and not title for cell, title in zip(row, header, strict=True)):
                raise InputError("a cell has no heading; is a cost with commas not in quotation marks?")
            if home is not None and row[home]:  # printed tables name the size once for a block of rows
                case = find(row[home])
            size = size if sized is None else _without_point(row[sized]) or size
            if named is None and case is not None and size not in ("", str(len(case.units))):
                continue
            names = [
                cell
                for at, cell in enumerate(row)
                if at not in (*costs, home, sized) and re.search(r"[^-\d.,\s]", cell)
            ]
            for at in costs:
                if row[at].lower() in _BLANKS:
                    continue
                if case is None:
                    raise InputError("names no case")
                yield Claim(case, ", ".join(names + [header[at]] * (len(costs) > 1)), parse_cost(row[at]))


def _without_point(size: str) -> str:
    """pandas writes 10.0 for 10 in a column with gaps."""
    return re.sub(r"^(\d+)\.0+$", r"\1", size)


def _case_named(name: str, folder: Path) -> Case:
    if name == STDIN:
        raise InputError(f"{name!r} names no case")
    if (name := _without_point(name)).isdecimal():
        if f"kazarlis{name}" not in NAMES:
            raise InputError(f"no bundled case has {name} units; name its file in a column headed case")
        return bundled_case(f"kazarlis{name}")
    return load_case(folder / name if os.path.isfile(folder / name) else name)  # noqa: PTH113
