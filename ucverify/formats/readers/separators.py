"""Which character separates the cells of a text. Commas and blanks also occur inside numbers and labels."""

import re

from ucverify.errors import InputError
from ucverify.formats.grid.headers import field_of
from ucverify.formats.grid.words import is_value
from ucverify.formats.io.options import ReadingOptions
from ucverify.formats.readers.splitting import BLANKS, WHOLE_LINES, Row, split_lines

_UNMISTAKABLE = ("\t", ";", "|", "&")
_UNMISTAKABLE_WITHIN = re.compile(r"[\t;|&]\s*\S")
_GROUPED_NUMBER = re.compile(r"\s*\d{1,3}([, ]\d{3})*(\.\d+)?\s*")  # 1,100 or 1 100.5
_UNSPLIT_NUMBERS = re.compile(r"\d[ \t]+\d[^:]*$")  # 455 245, but not a date and a time
_HEADER_LINES = 3
_BLANKS_HANDICAP = 5  # how many times more digits blanks must find, where commas plainly work


def guess_separator(sample: list[str], options: ReadingOptions) -> str:
    """The separator that turns most of the sample's lines into values."""
    rows = {mark: list(split_lines(sample, mark)) for mark in (*_UNMISTAKABLE, ",", BLANKS)}
    score = {mark: _characters_in_values(split) for mark, split in rows.items()}
    if options.is_series and _is_one_column(sample, options):
        return WHOLE_LINES

    best = max(_UNMISTAKABLE, key=score.__getitem__)
    if score[best] and score[best] >= max(score.values()) / 2:
        tabs_only_pad = best == "\t" and _is_even(rows[BLANKS]) and not _is_even(rows["\t"])
        return BLANKS if tabs_only_pad and score[BLANKS] >= score["\t"] else best

    commas_are_decimal_marks = options.decimal == "comma" and score[BLANKS] == score[","]
    if not score[","] or commas_are_decimal_marks:
        return BLANKS
    handicap = _BLANKS_HANDICAP if _commas_plainly_work(sample, rows[","]) else 1
    return "," if score[","] * handicap >= score[BLANKS] else BLANKS


def _characters_in_values(rows: list[Row]) -> int:
    values = (cell for row in rows if len(row) > 1 for cell in row if is_value(cell))
    return sum(character.isalnum() for value in values for character in value)


def _is_even(rows: list[Row]) -> bool:
    """Whether all the rows of data are equally long."""
    return len({len(row) for row in rows if sum(map(is_value, row)) > len(row) / 2}) == 1


def _commas_plainly_work(sample: list[str], rows: list[Row]) -> bool:
    """In `Unit 1,Hour 2,455` blanks find more digits, but commas leave no run of numbers unsplit."""
    most_lines_have_one = sum("," in line for line in sample) > len(sample) / 2
    texts = (cell for row in rows for cell in row if not is_value(cell))
    return most_lines_have_one and not any(map(_UNSPLIT_NUMBERS.search, texts))


def _is_one_column(sample: list[str], options: ReadingOptions) -> bool:
    """Whether lines such as 1,100 are each one number, and not an hour and a value."""
    lines = [line.strip('"') for line in sample if line.lstrip('" ')[:1].isdecimal()]
    if not lines or len(lines) < len(sample) / 2 or any(map(_has_several_headers, sample[:_HEADER_LINES])):
        return False
    if any(map(_UNMISTAKABLE_WITHIN.search, lines)) or _begin_with_hours(lines):
        return False
    if options.decimal == "comma" or any(line.rstrip().endswith("MW") for line in lines):
        return all(map(is_value, lines))
    if all(map(_GROUPED_NUMBER.fullmatch, lines)):
        is_quoted = any(line.startswith('"') for line in sample)
        return is_quoted or not _are_rows(lines)
    has_a_whole_number = any(line.strip().isdecimal() for line in lines)
    return has_a_whole_number and all(map(is_value, lines))


def _has_several_headers(line: str) -> bool:
    return sum(field_of(cell) is not None for cell in line.split(",")) > 1


def _groups(line: str) -> Row:
    return re.split("[, ]", line.strip())


def _begin_with_hours(lines: list[str]) -> bool:
    firsts = [_groups(line)[0] for line in lines]
    countings = ([str(first + step) for step in range(len(lines))] for first in (0, 1))
    return len(lines) > 1 and firsts in countings


def _are_rows(lines: list[str]) -> bool:
    """Whether lines such as 310,420,530 are several numbers each, although they could be one with its thousands."""
    rows = [_groups(line) for line in lines]
    if any(len(row) == 1 or any(group.startswith("0") for group in row[1:]) for row in rows):
        return False
    if len(rows) > 1:
        return all(len(row) > 2 and len(row[0]) == 3 for row in rows)
    (row,) = rows
    if len(row) == 2 and len(row[0]) < 3:
        raise InputError(
            f"{lines[0].strip()!r} could be one number or two; write each hour on its own line, "
            "without a thousands separator"
        )
    return True
