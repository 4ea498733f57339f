"""The matrices that a MATLAB or Python script writes out, as grids. Nothing of the script is run."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace

from ucverify.errors import InputError
from ucverify.formats.grid.grid import Grid, limit_cells
from ucverify.formats.grid.headers import LETTER_KEYS, field_of
from ucverify.formats.grid.words import is_value
from ucverify.formats.io.limits import MAX_TABLES, limit
from ucverify.formats.io.options import ReadingOptions
from ucverify.formats.readers.markup import literal_rows
from ucverify.formats.readers.splitting import BLANKS, Row

_NAME = r"[A-Za-z][\w.]{0,62}"
_ASSIGNMENT = re.compile(
    rf"(?:^|(?<=;))[ \t]*(?P<name>{_NAME})[ \t]*"
    r"(?P<part>[(\[][^=\n]{0,80}[)\]][ \t]*|[-+*/])?"  # as in units(:, 2) = and demand *=
    r"=(?!=)[ \t]*(?:\.\.\.[ \t]*\n[ \t]*)?",
    re.MULTILINE,
)
_OPENING = re.compile(r"(?:(?:np|numpy)\.array\(\s*|array\()?\[")
_FIRST_CELL = re.compile(r"\[[\s\[]*(?:[-+.\d]|nan|inf)|\[\s*\[\s*['\"]", re.IGNORECASE)
_BRACKET = re.compile(r"[\[\]]")
_END = r"[ \t]*(?:;|$)"
_PLAIN_END = re.compile(rf"(?:, *dtype=[\w.]+)?\)?(?:\.?'|\.T)?{_END}", re.MULTILINE)
_SCALAR = re.compile(rf"(?P<number>[-+]?\.?\d[-+.\deE]*){_END}", re.MULTILINE)
_COLUMN_OF = re.compile(rf"(?P<matrix>{_NAME})\( *: *, *(?P<number>[1-9]\d{{0,2}}) *\)'?{_END}", re.MULTILINE)
_DISPLAY = re.compile(rf"^{_NAME} *=[ \t]*\n\s*[^\s\[]", re.MULTILINE)  # as MATLAB prints a variable
_COMMENT = re.compile(r"[%#].*")
_BLOCK_COMMENT = re.compile(r"^[ \t]*%\{[ \t]*\n.*?(?:^[ \t]*%\}[ \t]*$|\Z)", re.MULTILINE | re.DOTALL)
_LONE_OPERATOR = re.compile(r" +([-+*/^]) +")
_BETWEEN_HEADERS = tuple(map(re.compile, (r"\s*[,;|]\s*", r"\s*\t\s*|\s{2,}", r"\s+(?![\s(\[])", r"\s+")))
_MEASURE = re.compile(r"[(\[][^()\[\]]*[)\]]|-")
_LONGEST_FORMULA = 60  # characters that are shown
_COMMENT_LINES = 6  # above the first row, among which the header is looked for


@dataclass(frozen=True)
class _Literal:
    """A variable whose numbers are written out. `lines` count from 0, and `caveat` is as in `Grid`."""

    name: str
    lines: range
    rows: list[Row]
    caveat: str = ""


def script_grids(text: str, options: ReadingOptions, notes: list[str]) -> list[Grid]:
    """A grid for each matrix and number. There is none unless the text is a script with a matrix."""
    if "=" not in text or "[" not in text:
        return []
    text = _BLOCK_COMMENT.sub(lambda block: "\n" * block[0].count("\n"), text)
    code = _COMMENT.sub("", text)
    if _DISPLAY.search(code):
        return []
    literals = _literals(code)
    if all(len(literal.rows) == len(literal.rows[0]) == 1 for literal in literals):
        return []
    lines = text.split("\n")
    column_names = _column_names(code)
    grids = []
    for literal in literals:
        rows = _with_headers(literal, lines, column_names[literal.name])
        grid = Grid.from_rows(
            rows, options, name=literal.name, holder="variable", separator=BLANKS, marked_up=True, notes=list(notes)
        )
        grid.caveat = literal.caveat
        grids.append(grid)
        limit_cells(grids)
    return grids + list(_computed_fields(code, {literal.name for literal in literals}, options))


def _computed_fields(code: str, written_out: set[str], options: ReadingOptions) -> Iterator[Grid]:
    """An empty grid for each variable that is named as a field and has no numbers, so that no default stands in."""
    starts: dict[str, int] = {}
    for assignment in _ASSIGNMENT.finditer(code):
        name = assignment["name"]
        if name not in written_out and field_of(name.rpartition(".")[2]) not in (None, "name", "hour", *LETTER_KEYS):
            starts.setdefault(name, assignment.end())
    for name, start in list(starts.items())[:MAX_TABLES]:
        grid = Grid.from_rows([], options, name=name, holder="variable")
        formula = re.split("[;\n]", code[start : start + _LONGEST_FORMULA])[0].strip()
        line = code.count("\n", 0, start) + 1
        grid.caveat = f"line {line} computes {name} as {formula}"
        yield grid


def _literals(code: str) -> list[_Literal]:
    found: dict[str, _Literal] = {}
    line = 0
    counted_to = 0
    for assignment in _ASSIGNMENT.finditer(code):
        line += code.count("\n", counted_to, assignment.end())
        counted_to = assignment.end()
        name = assignment["name"]
        literal = None if assignment["part"] else _literal_at(code, assignment.end(), name, line)
        if name in found:
            caveat = f"line {line + 1} sets {name} again"
            found[name] = replace(found[name], caveat=found[name].caveat or caveat)
            if literal:
                literal = replace(literal, name=f"{name}@{line + 1}", caveat=literal.caveat or caveat)
        if literal:
            found[literal.name] = literal
            limit(len(found), MAX_TABLES, "variables")
    return list(found.values())


def _literal_at(code: str, start: int, name: str, line: int) -> _Literal | None:
    if scalar := _SCALAR.match(code, start):
        return _Literal(name, range(line, line + 1), [[scalar["number"]]])
    opening = _OPENING.match(code, start)
    if opening is None or not _FIRST_CELL.match(code, opening.end() - 1):
        return None
    end = _end_of_brackets(code, opening.end() - 1, line)
    rows = list(map(_cells, literal_rows(code[opening.end() - 1 : end])))
    cells = [cell for row in rows[:_COMMENT_LINES] for cell in row]
    if sum(map(is_value, cells)) <= len(cells) / 2:  # it is computed, or empty
        return None
    last_line = line + code.count("\n", start, end)
    caveat = "" if _PLAIN_END.match(code, end) else f"line {last_line + 1} computes {name} from these numbers"
    return _Literal(name, range(line, last_line + 1), rows, caveat)


def _cells(row: str) -> Row:
    """`455 - 5` stays one cell, which is no number."""
    return [cell.strip("'\"") for cell in _LONE_OPERATOR.sub(r"\1", row).split()]


def _end_of_brackets(code: str, opening: int, line: int) -> int:
    depth = 0
    for bracket in _BRACKET.finditer(code, opening):
        depth += 1 if bracket[0] == "[" else -1
        if depth == 0:
            return bracket.end()
    raise InputError(f"line {line + 1}: a bracket is never closed; is the file truncated?")


def _column_names(code: str) -> defaultdict[str, dict[int, str]]:
    """For each matrix, what lines such as `Pmax = units(:, 2);` call its columns, which count from 0."""
    found: defaultdict[str, dict[int, str]] = defaultdict(dict)
    for assignment in _ASSIGNMENT.finditer(code):
        if not assignment["part"] and (column := _COLUMN_OF.match(code, assignment.end())):
            found[column["matrix"]].setdefault(int(column["number"]) - 1, assignment["name"])
    return found


def _with_headers(literal: _Literal, lines: list[str], column_names: dict[int, str]) -> list[Row]:
    """From a comment above the rows, or comments beside them, or else the names that the script gives the columns."""
    rows = literal.rows
    width = len(rows[0])
    if header := _header_among(list(_comments_above(literal, lines)), width):
        return [header, *rows]
    beside = [_comment_on(lines[line]) for line in literal.lines if _has_numbers(lines[line])]
    if len(beside) == len(rows) and all(beside) and _field_count(beside) > len(rows) / 2 >= 1:
        return [[label, *row] for label, row in zip(beside, rows, strict=True)]
    if len(column_names) > 1:
        return [[column_names.get(column, f"column {column + 1}") for column in range(width)], *rows]
    return rows


def _comments_above(literal: _Literal, lines: list[str]) -> Iterator[str]:
    """Those between the last statement and the first row, from the top."""
    first_row = next((line for line in literal.lines if _has_numbers(lines[line])), literal.lines.start)
    top = literal.lines.start
    while top > max(0, literal.lines.start - _COMMENT_LINES) and not _COMMENT.sub("", lines[top - 1]).strip():
        top -= 1
    return filter(None, map(_comment_on, lines[top:first_row]))


def _header_among(comments: list[str], width: int) -> Row | None:
    """The nearest comment that has a header for each column, with any units of measure from the line below it."""
    for index in reversed(range(len(comments))):
        splits = [cells for between in _BETWEEN_HEADERS if len(cells := between.split(comments[index])) == width]
        header = max(splits, key=_field_count, default=[])
        if _field_count(header) > 1 and not any(map(is_value, header)):
            return _with_measures(header, "".join(comments[index + 1 : index + 2]))
    return None


def _with_measures(header: Row, comment: str) -> Row | None:
    """None if the measures cannot be placed: without them, kW would pass for MW."""
    measures = _MEASURE.findall(comment)
    if not any(measure != "-" for measure in measures) or _MEASURE.sub("", comment).strip():
        measures = comment.split()
        if len(measures) < len(header) - 1 or _field_count(measures) > 1:
            return header
    if len(measures) == len(header) - 1 and field_of(header[0]) == "name":
        measures.insert(0, "-")
    if len(measures) != len(header):
        return None
    return [text if measure == "-" else f"{text} {measure}" for text, measure in zip(header, measures, strict=True)]


def _has_numbers(line: str) -> bool:
    return any(map(str.isdecimal, _COMMENT.sub("", line).rpartition("=")[2]))


def _comment_on(line: str) -> str:
    comment = _COMMENT.search(line)
    return comment[0].lstrip("%#").strip() if comment else ""


def _field_count(cells: Row) -> int:
    return len(set(map(field_of, cells)) - {None})
