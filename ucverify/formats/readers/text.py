"""Text to grids: which character separates the cells, and how headers line up with them."""

import csv
import re
from collections import deque
from collections.abc import Iterator
from itertools import chain, islice, repeat, takewhile

from ucverify.errors import InputError
from ucverify.formats.grid.cells import is_value
from ucverify.formats.grid.grid import Grid, stated_version
from ucverify.formats.grid.headers import field_of
from ucverify.formats.grid.hours import hour_of
from ucverify.formats.grid.labels import axis_of, is_corner
from ucverify.formats.io.limits import MAX_CELLS, MAX_COLUMNS, MAX_ROWS, limit
from ucverify.formats.io.options import Options
from ucverify.formats.readers.markup import plain_lines, variables

Row = list[str]

_COMMENT = re.compile(r"\s*(?:#|%|//)(?![\t,;|])(?![0-9]+[\t,;| ])(?!\w+[!?/])[#% ]*")
_TOKEN = re.compile(r'"([^"]*)"|([^ \t]+(?: +(?:MWh?(?![^ \t])|[(\[][^()\[\]]{0,30}[)\]]))*)')
_WORD_AND_NUMBER = re.compile(r"(?<!\S)([^\W\d]{1,12}) (\d+)(?!\S)")
_GROUPED = re.compile(r"\s*\d{1,3}([, ]\d{3})*(\.\d+)?\s*")
_OUR_HEADER = re.compile(r'^"?(?:hour|unit|name)"?([,;\t])', re.MULTILINE)  # a spreadsheet may have saved it again
_JOIN = "\xa0"  # a space that does not separate


def text_grids(text: str, options: Options, *, series: bool = False) -> list[Grid]:
    """One grid, or one for each variable of a pasted session. A `series` may be a single column."""
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    limit(text.count("\n"), MAX_ROWS, "rows")
    limit(max(map(text.count, ",;\t|")), MAX_CELLS, "cells")
    if (version := stated_version(text)) and (ours := _OUR_HEADER.search(text, 0, 1000)):
        return [Grid.from_rows(_rows(text.split("\n"), ours[1], set()), options, separator=ours[1], version=version)]
    grids = []
    parts, before = variables(text)
    is_lost = any(re.search(r"\b[0-9]", line) and not _COMMENT.match(line) for line in before.split("\n"))
    notes = [f"the text before {parts[0][0]} is not read"] if is_lost else []
    for name, part in parts:
        lines = plain_lines(part)
        sample = [line[:1000] for line in islice((line for line in lines if line.strip()), 100)]
        separator = _separator([line for line in sample if not _COMMENT.match(line)], options, series)
        rows = _aligned(_rows(lines, separator, _label_words(sample)), separator)
        about = {"name": name, "holder": "variable" if name else "", "version": version}
        marked_up = lines != part.split("\n")
        grids.append(Grid.from_rows(rows, options, separator=separator, marked_up=marked_up, notes=notes[:], **about))
        limit(sum(grid.codes.size for grid in grids), MAX_CELLS, "cells")
    return grids


def _separator(sample: list[str], options: Options, series: bool) -> str:
    """The separator that turns most of the text into values. Commas and blanks also occur inside numbers."""
    split = {mark: list(_rows(sample, mark, set())) for mark in "\t;|&, "}
    score = {
        mark: sum(sum(map(str.isalnum, cell)) for row in rows if len(row) > 1 for cell in row if is_value(cell))
        for mark, rows in split.items()
    }
    best = max("\t;|&", key=score.__getitem__)
    if series and _is_one_column(sample, options):
        return "\n"
    if score[best] and 2 * score[best] >= max(score.values()):
        padded = best == "\t" and _is_even(split[" "]) and not _is_even(split["\t"]) and score[" "] >= score["\t"]
        return " " if padded else best
    commas_are_marks = options.decimal == "comma" and score[" "] == score[","]
    # In `Unit 1,Hour 2,455` blanks find more digits, but commas leave no run of numbers unsplit.
    is_clean = all(is_value(cell) or not re.search(r"\d[ \t]+\d[^:]*$", cell) for row in split[","] for cell in row)
    enough = score[" "] / (5 if is_clean and 2 * sum("," in line for line in sample) > len(sample) else 1)
    return "," if score[","] and score[","] >= enough and not commas_are_marks else " "


def _is_even(rows: list[Row]) -> bool:
    return len({len(row) for row in rows if sum(map(is_value, row)) > len(row) / 2}) == 1


def _is_one_column(sample: list[str], options: Options) -> bool:
    """Whether lines such as 1,100 are each one number, and not an hour and a value."""
    lines = [line.strip('"') for line in sample if line.lstrip('" ')[:1].isdecimal()]
    if 2 * len(lines) < len(sample) or any(sum(map(bool, map(field_of, line.split(",")))) > 1 for line in sample[:3]):
        return False
    if not lines or any(re.search(r"[\t;|&]\s*\S", line) for line in lines):
        return False
    firsts = [re.split("[, ]", line.strip())[0] for line in lines]
    if len(lines) > 1 and any(firsts == [str(start + step) for step in range(len(lines))] for start in (0, 1)):
        return False
    if options.decimal == "comma" or any(line.rstrip().endswith("MW") for line in lines):
        return all(map(is_value, lines))
    unquoted = not any(line.startswith('"') for line in sample)
    if unquoted and all(map(_GROUPED.fullmatch, lines)) and _are_rows(lines):
        return False
    whole = sum(line.strip().isdecimal() for line in lines)
    return all(map(_GROUPED.fullmatch, lines)) or (whole > 0 and all(map(is_value, lines)))


def _are_rows(lines: list[str]) -> bool:
    """Whether lines such as 310,420,530 are several numbers each, although they could be one with its thousands."""
    rows = [re.split("[, ]", line.strip()) for line in lines]
    if any(len(row) == 1 or any(cell.startswith("0") for cell in row[1:]) for row in rows):
        return False
    if len(rows) > 1:
        return all(len(row) > 2 and len(row[0]) == 3 for row in rows)
    if len(rows[0]) == 2 and len(rows[0][0]) < 3:
        raise InputError(
            f"{lines[0].strip()!r} could be one number or two; write each hour on its own line, "
            "without a thousands separator"
        )
    return True


def _label_words(sample: list[str]) -> set[str]:
    """Words that form a label with the number after them: `Unit 1  Unit 2` and `Hour 1 455`, but not `Hour 1 2 3`."""
    found = set()
    for line in sample:
        cells, before = line.split()[:100], [word for word, _ in _WORD_AND_NUMBER.findall(line[:200])]
        if before and not _is_counting(cells[1:]):  # in `Min up time 8 5`, the word ends a label
            found |= {word for word in before if before.count(word) > 1 or axis_of(cells[0]) or cells[0] == word}
            found |= set(before[:1]) if cells[1:2] == before[:1] and hour_of(cells[0]) else set()
    return {word for word in found if axis_of(word)}


def _is_counting(cells: Row) -> bool:
    """Whether the cells begin with consecutive whole numbers, in any order, and hold no other values."""
    numbers = sorted(int(cell) for cell in takewhile(re.compile("[0-9]{1,5}").fullmatch, cells))
    if len(numbers) < 2 or numbers != list(range(numbers[0], numbers[0] + len(numbers))):
        return False
    return not any(map(is_value, cells[len(numbers) :]))


def _rows(lines: list[str], separator: str, label_words: set[str]) -> Iterator[Row]:
    if separator == "\n":
        yield from ([line.strip().strip('"')] for line in lines)
    elif separator == " ":
        yield from (_tokens(_uncommented(line, " "), label_words) for line in lines)
    else:
        limit(
            max((line.count(separator) for line in lines if len(line) > MAX_COLUMNS), default=0), MAX_COLUMNS, "columns"
        )
        ended = ((_uncommented(line, separator) if line[:1] in "#%/ " else line) + "\n" for line in lines)
        reader = csv.reader(ended, delimiter=separator, skipinitialspace=True)
        try:
            yield from reader
        except csv.Error:
            raise InputError(
                f"row {reader.line_num}: a cell is too long, or its quotation mark is never closed"
            ) from None


def _uncommented(line: str, separator: str) -> str:
    """A comment may be a header, as NumPy writes it. Any other becomes one cell, so that its numbers are not data."""
    comment = _COMMENT.match(line)
    if not comment:
        return line
    rest = line[comment.end() :]
    if separator != " " and separator not in rest:
        return rest if not is_value(rest) and '"' not in rest else ""
    cells = rest.split(None if separator == " " else separator, MAX_COLUMNS)
    return rest if is_corner(next(iter(cells), "")) or not any(map(is_value, cells)) else ""


def _tokens(line: str, label_words: set[str]) -> Row:
    if not re.search(r"[^-+.,\deE \t]", line):
        return line.split(None, MAX_COLUMNS)
    if len(rest := line.split(None, 100)[1:100]) > 3 and _is_counting(rest):
        label_words = set()
    line = _WORD_AND_NUMBER.sub(lambda match: _JOIN.join(match.groups()) if match[1] in label_words else match[0], line)
    found = islice(_TOKEN.finditer(line.strip().removesuffix("\\")), MAX_COLUMNS + 1)
    row = [(match[2] or match[1]).replace(_JOIN, " ") for match in found]
    start = next((index for index, cell in enumerate(row) if is_value(cell)), 0)
    if start > 1 and len(row) - start > 2 and all(map(is_value, row[start : start + 3])):
        return [" ".join(row[:start]), *row[start:]]  # a label of several words
    return row


def _aligned(rows: Iterator[Row], separator: str) -> Iterator[Row]:
    """Each row, with headers fitted to the rows below them."""
    window: deque[Row] = deque()
    after_data, width, even = False, -1, 0  # the last `even` rows were all `width` wide
    for coming in chain(rows, repeat([], 4)):
        window.append(coming)
        width, even = len(coming), even + 1 if len(coming) == width else 1
        if len(window) > 4:
            row = window.popleft()
            if even < 5 and len(row) > 1 and _is_header(row, after_data):
                data = [below for below in window if len(below) > 1 and is_value(below[len(below) // 2])]
                row = _fitted(row, data, separator) if data else row
            after_data = len(row) > 1
            yield row


def _is_header(row: Row, after_data: bool) -> bool:
    return (not after_data and _is_counting(row)) or not any(map(is_value, row))


def _fitted(header: Row, data: list[Row], separator: str) -> Row:
    width, firsts = len(data[0]), [row[0] for row in data[:2]]
    indexed = not is_value(firsts[0]) or firsts in (["0", "1"], ["1", "2"])
    if len(header) == width - 1 and indexed and header[0] and not is_corner(header[0]):
        return ["", *header]  # pandas and R leave out the corner
    if separator != " " or len(header) == width or is_value(header[0]):
        return header
    marked = [index for index, cell in enumerate(header) if hour_of(cell)]
    surplus = len(header) - width
    if surplus > 0 and len(marked) > 1 and marked[-1] == len(header) - 1:
        return [" ".join(header[: surplus + 1]), *header[surplus + 1 :]]
    if surplus > 0 and len(marked) > 1 and marked[0] <= 1:
        return [*header[: width - 1], " ".join(header[width - 1 :])]
    if len(marked) > max(1, len(header) / 2):
        raise InputError(
            f"the header {' '.join(header)[:40]!r} has {len(header)} words for {width} columns; "
            "separate the cells with commas or tabs"
        )
    return [" ".join(header)]  # a title
