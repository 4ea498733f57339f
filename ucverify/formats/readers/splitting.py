"""Lines of text to rows of cells, once their separator is known."""

import csv
import re
from collections.abc import Container, Iterator
from itertools import islice, takewhile

from ucverify.errors import InputError
from ucverify.formats.grid.hours import hour_of
from ucverify.formats.grid.labels import axis_of, is_corner
from ucverify.formats.grid.words import is_value
from ucverify.formats.io.limits import MAX_COLUMNS, limit

Row = list[str]

# Two separators that are more than a character.
BLANKS = " "  # any run of spaces and tabs
WHOLE_LINES = "\n"  # each line is one cell

_COMMENT = re.compile(
    r"\s*(?:#|%|//)"
    r"(?![\t,;|])"  # but not the header of a column of row numbers
    r"(?![0-9]+[\t,;| ])"  # nor a label such as #1
    r"(?!\w+[!?/])"  # nor a spreadsheet's error such as #REF!
    r"[#% ]*"
)
_CELL_BETWEEN_BLANKS = re.compile(
    r'"(?P<quoted>[^"]*)"'
    r"|(?P<bare>[^ \t]+"
    r"(?: +(?:MWh?(?![^ \t])|[(\[][^()\[\]]{0,30}[)\]]))*)"  # with any unit of measure: 455 MW, Pmax (MW)
)
_WORD_AND_NUMBER = re.compile(r"(?<!\S)(?P<stem>[^\W\d]{1,12}) (?P<number>\d+)(?!\S)")
_NOT_OF_A_NUMBER = re.compile(r"[^-+.,\deE \t]")
_WHOLE_NUMBER = re.compile("[0-9]{1,5}")
_JOINING_SPACE = "\N{NO-BREAK SPACE}"
_WORDS_EXAMINED = 100
_FEWEST_VALUES = 3  # after several words, to show that those are one label


def is_comment(line: str) -> bool:
    return bool(_COMMENT.match(line))


def split_lines(lines: list[str], separator: str, stems: Container[str] = ()) -> Iterator[Row]:
    """Between blanks, a word among `stems` and the number after it stay one cell, as in `Unit 1`."""
    if separator == WHOLE_LINES:
        return ([line.strip().strip('"')] for line in lines)
    if separator == BLANKS:
        return (_split_at_blanks(_uncommented(line, BLANKS), stems) for line in lines)
    return _split_as_csv(lines, separator)


def label_stems(sample: list[str]) -> set[str]:
    """Words that form a label with the number after them: `Unit 1  Unit 2` and `Hour 1 455`, but not `Hour 1 2 3`."""
    return {stem for line in sample for stem in _stems_in(line) if axis_of(stem)}


def _stems_in(line: str) -> list[str]:
    stems = [match["stem"] for match in _WORD_AND_NUMBER.finditer(line[:200])]
    if not stems:
        return []
    first, *others = line.split()[:_WORDS_EXAMINED]
    if is_counting(others):
        return []
    if axis_of(first):
        return stems
    # In `Min up time 8 5`, the word only ends a label.
    found = [stem for stem in stems if stem == first or stems.count(stem) > 1]
    if hour_of(first) and others[:1] == stems[:1]:  # as in `1 Unit 1 455`
        found.append(stems[0])
    return found


def is_counting(cells: Row) -> bool:
    """Whether the cells begin with consecutive whole numbers, in any order, and hold no other values."""
    numbers = sorted(map(int, takewhile(_WHOLE_NUMBER.fullmatch, cells)))
    if len(numbers) < 2 or numbers != list(range(numbers[0], numbers[0] + len(numbers))):
        return False
    return not any(map(is_value, cells[len(numbers) :]))


def _split_as_csv(lines: list[str], separator: str) -> Iterator[Row]:
    for line in lines:
        if len(line) > MAX_COLUMNS:
            limit(line.count(separator), MAX_COLUMNS, "columns")
    # Most lines cannot be comments, and are spared the pattern.
    uncommented = (_uncommented(line, separator) if line[:1] in "#%/ " else line for line in lines)
    reader = csv.reader((line + "\n" for line in uncommented), delimiter=separator, skipinitialspace=True)
    try:
        yield from reader
    except csv.Error:
        raise InputError(f"row {reader.line_num}: a cell is too long, or its quotation mark is never closed") from None


def _uncommented(line: str, separator: str) -> str:
    """A comment may be a header, as NumPy writes it, or a title. Its numbers must not pass for data."""
    comment = _COMMENT.match(line)
    if not comment:
        return line
    rest = line[comment.end() :]
    if separator != BLANKS and separator not in rest:
        return "" if is_value(rest) or '"' in rest else rest
    cells = rest.split(None if separator == BLANKS else separator, MAX_COLUMNS)
    is_header = not any(map(is_value, cells)) or is_corner(cells[0])
    return rest if is_header else ""


def _split_at_blanks(line: str, stems: Container[str]) -> Row:
    if not _NOT_OF_A_NUMBER.search(line):
        return line.split(None, MAX_COLUMNS)
    after_first = line.split(None, _WORDS_EXAMINED)[1:_WORDS_EXAMINED]
    is_numbered_header = len(after_first) > _FEWEST_VALUES and is_counting(after_first)  # as in `Hour 1 2 3 4`
    if not is_numbered_header:
        line = _with_labels_joined(line, stems)
    matches = islice(_CELL_BETWEEN_BLANKS.finditer(line.strip().removesuffix("\\")), MAX_COLUMNS + 1)
    row = [(match["bare"] or match["quoted"]).replace(_JOINING_SPACE, " ") for match in matches]
    return _with_one_leading_label(row)


def _with_labels_joined(line: str, stems: Container[str]) -> str:
    def joined(match: re.Match[str]) -> str:
        return match[0].replace(" ", _JOINING_SPACE) if match["stem"] in stems else match[0]

    return _WORD_AND_NUMBER.sub(joined, line)


def _with_one_leading_label(row: Row) -> Row:
    """`Min up time 8 8 5` begins with one label."""
    words = next((index for index, cell in enumerate(row) if is_value(cell)), 0)
    following = row[words : words + _FEWEST_VALUES]
    if words > 1 and sum(map(is_value, following)) == _FEWEST_VALUES:
        return [" ".join(row[:words]), *row[words:]]
    return row
