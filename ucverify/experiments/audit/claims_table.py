"""The costs in a table as papers print it: which columns hold them, and whose case each row is."""

import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path

from ucverify.case import Case
from ucverify.cases import NAMES, bundled_case
from ucverify.errors import InputError
from ucverify.experiments.audit.costs import PublishedCost, parse_cost
from ucverify.formats import load_case
from ucverify.formats.io.files import STDIN, located

_COST_WORDS = {"cost", "costs", "claim", "claimed", "best", "mean", "average", "avg", "median", "worst", "objective"}
_NOT_COST_WORDS = {"time", "seconds", "s", "gap", "std", "deviation", "iterations", "fuel", "start", "startup"}
_CASE_TITLES = ("case", "system")
_SIZE_TITLES = ("units", "size")
_BLANKS = {"", "-", "--", "\N{EN DASH}", "\N{EM DASH}", "n/a", "na", "nan", "<na>"}
_NO_PART_OF_A_NUMBER = re.compile(r"[^-\d.,\s]")


@dataclass(frozen=True, kw_only=True)
class _Header:
    """The columns' titles, and the positions of those that have a meaning.

    Attributes:
        titles: One for each column.
        costs: The columns of costs.
        case: The column that names each row's case, if there is one.
        size: The column with each row's number of units, if there is one.
    """

    titles: Sequence[str]
    costs: Sequence[int]
    case: int | None
    size: int | None


def costs_in_table(rows: Sequence[Sequence[str]], case: Case | None, folder: Path) -> Iterator[PublishedCost]:
    """`case` stands in where the table names none. Case files are looked for in `folder` first."""
    header_row = _find_header(rows)
    body = rows[header_row + 1 :]
    header = _read_header(rows[header_row], body)
    case_column = header.case
    if case_column is None and case is None:
        case_column = header.size  # only then does a size mean the bundled system of that size
        if case_column is None:
            raise InputError("no column is headed case or units; add one, or name the case")
    find_case = cache(partial(_case_named, folder=folder))
    size = ""
    first_number = header_row + 2  # people count rows from 1
    for number, row in enumerate(body, first_number):
        with located(f"row {number}"):
            _refuse_stray_cells(row, header)
            # Printed tables name the case or the size once for a block of rows.
            if case_column is not None and row[case_column]:
                case = find_case(row[case_column])
            if header.size is not None and row[header.size]:
                size = _without_point(row[header.size])
            if header.case is None and _has_other_size(case, size):
                continue
            yield from _costs_in_row(row, header, case)


def _find_header(rows: Sequence[Sequence[str]]) -> int:
    """The first row with a title of costs. A lone cell above wider rows is a caption."""
    has_wide_rows = any(_filled_cells(row) > 1 for row in rows)
    for index, row in enumerate(rows):
        is_caption = has_wide_rows and _filled_cells(row) == 1
        if any(map(_is_title_of_costs, row)) and not is_caption:
            return index
    raise InputError("no column is headed cost, best, mean or worst")


def _filled_cells(row: Sequence[str]) -> int:
    return sum(1 for cell in row if cell)


def _is_title_of_costs(title: str) -> bool:
    words = set(re.findall("[a-z]+", title.lower()))
    return bool(words & _COST_WORDS) and not words & _NOT_COST_WORDS


def _read_header(row: Sequence[str], body: Sequence[Sequence[str]]) -> _Header:
    titles = list(row)
    if not titles[0] and _counts_rows([cells[0] for cells in body]):
        titles[0] = "index"  # pandas writes it without a title
    return _Header(
        titles=titles,
        costs=[column for column, title in enumerate(titles) if _is_title_of_costs(title)],
        case=_column_titled(titles, _CASE_TITLES),
        size=_column_titled(titles, _SIZE_TITLES),
    )


def _counts_rows(cells: list[str]) -> bool:
    """Whether they are 0, 1, 2, ... or 1, 2, 3, ..."""
    numbers = [str(number) for number in range(len(cells) + 1)]
    return cells in (numbers[:-1], numbers[1:])


def _column_titled(titles: Sequence[str], wanted: Sequence[str]) -> int | None:
    return next((column for column, title in enumerate(titles) if title.lower() in wanted), None)


def _refuse_stray_cells(row: Sequence[str], header: _Header) -> None:
    if any(cell and not title for cell, title in zip(row, header.titles, strict=True)):
        raise InputError("a cell has no heading; is a cost with commas not in quotation marks?")


def _has_other_size(case: Case | None, size: str) -> bool:
    return case is not None and size not in ("", str(len(case.units)))


def _costs_in_row(row: Sequence[str], header: _Header, case: Case | None) -> Iterator[PublishedCost]:
    """Each is labelled by the row's other text, and by its column's title if there are several."""
    taken = (*header.costs, header.case, header.size)
    texts = [cell for column, cell in enumerate(row) if column not in taken and _NO_PART_OF_A_NUMBER.search(cell)]
    for column in header.costs:
        if row[column].lower() in _BLANKS:
            continue
        if case is None:
            raise InputError("names no case")
        parts = [*texts, header.titles[column]] if len(header.costs) > 1 else texts
        yield PublishedCost(case, ", ".join(parts), parse_cost(row[column]))


def _without_point(size: str) -> str:
    """pandas writes 10.0 for 10 in a column with gaps."""
    return re.sub(r"^(\d+)\.0+$", r"\1", size)


def _case_named(name: str, folder: Path) -> Case:
    """By its number of units, its file or its bundled name."""
    if name == STDIN:
        raise InputError(f"{name!r} names no case")
    name = _without_point(name)
    if name.isdecimal():
        if f"kazarlis{name}" not in NAMES:
            raise InputError(f"no bundled case has {name} units; name its file in a column headed case")
        return bundled_case(f"kazarlis{name}")
    if os.path.isfile(folder / name):  # noqa: PTH113 (Path's own test raises on a name that is too long)
        return load_case(folder / name)
    return load_case(name)
