"""Values as cells, and series as rows."""

from collections.abc import Mapping, Sequence

from ucverify.errors import InputError
from ucverify.formats.grid.words import Word, label
from ucverify.formats.io.printing import tidy

Rows = Sequence[Sequence[Word]]
Sheets = Mapping[str, Rows]

WORKSHEET_COLUMNS = 16_384
_FORMULA_OR_COMMENT_SIGNS = "=+-@'#%/"


def hours_across(series: Mapping[str, Sequence[Word]], corner: str) -> Rows:
    hours = len(next(iter(series.values())))
    rows: list[list[Word]] = [[corner, *range(1, hours + 1)]]
    for header, values in series.items():
        rows.append([header, *(value if isinstance(value, str) else tidy(value) for value in values)])
    return rows


def hours_down(series: Mapping[str, Sequence[Word]]) -> Rows:
    return list(zip(*hours_across(series, corner="hour"), strict=True))


def cell(value: str | float | bool | None) -> Word:
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    return name_cell(value) if isinstance(value, str) else tidy(value)


def name_cell(name: str) -> str:
    """An apostrophe keeps a spreadsheet from running a name as a formula, and our readers take it off again."""
    needs_apostrophe = name[0] in _FORMULA_OR_COMMENT_SIGNS or name[0].isspace()
    cell = "'" + name if needs_apostrophe else name
    if label(cell) != name or not name.isprintable():
        raise InputError(
            f"the name {name!r} has blanks or control characters that a table would lose; write JSON instead"
        )
    return cell
