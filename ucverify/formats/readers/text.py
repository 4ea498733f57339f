"""Text to grids."""

import re
from itertools import islice

from ucverify.formats.grid.grid import Grid, limit_cells, stated_version
from ucverify.formats.io.limits import MAX_CELLS, MAX_ROWS, limit
from ucverify.formats.io.options import ReadingOptions
from ucverify.formats.readers.aligning import with_aligned_headers
from ucverify.formats.readers.markup import Section, plain_lines, split_session
from ucverify.formats.readers.scripts import script_grids
from ucverify.formats.readers.separators import guess_separator
from ucverify.formats.readers.splitting import is_comment, label_stems, split_lines

# The separator is looked up even in a file that we wrote, since a spreadsheet may have saved it again.
_OUR_HEADER = re.compile(r'^"?(?:hour|unit|name)"?(?P<separator>[,;\t])', re.MULTILINE)
_SAMPLE_LINES = 100
_SAMPLE_CHARACTERS = 1000  # of each line, and of the start of a file that we wrote


def text_grids(text: str, options: ReadingOptions, guessed_code_page: str | None = None) -> list[Grid]:
    """One grid, or one for each variable of a pasted session."""
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    limit(text.count("\n"), MAX_ROWS, "rows")
    limit(max(map(text.count, ",;\t|")), MAX_CELLS, "cells")
    notes = [f"text taken as {guessed_code_page}"] if guessed_code_page else []
    version = stated_version(text)
    if version and (header := _OUR_HEADER.search(text, 0, _SAMPLE_CHARACTERS)):
        rows = split_lines(text.split("\n"), header["separator"])
        return [Grid.from_rows(rows, options, separator=header["separator"], version=version, notes=notes)]
    if options.is_of_a_case and (variables := script_grids(text, options, notes)):
        return variables
    preamble, sections = split_session(text)
    if _has_numbers(preamble):
        notes.insert(0, f"the text before {sections[0].name} is not read")
    grids = []
    for section in sections:
        grids.append(_section_grid(section, options, version, notes))
        limit_cells(grids)
    return grids


def _has_numbers(text: str) -> bool:
    return any(re.search(r"\b[0-9]", line) and not is_comment(line) for line in text.split("\n"))


def _section_grid(section: Section, options: ReadingOptions, version: str, notes: list[str]) -> Grid:
    lines = plain_lines(section.text)
    sample = [line[:_SAMPLE_CHARACTERS] for line in islice(filter(str.strip, lines), _SAMPLE_LINES)]
    separator = guess_separator([line for line in sample if not is_comment(line)], options)
    rows = split_lines(lines, separator, label_stems(sample))
    if separator == "\t" and "|" in section.text:  # a rule that was printed between two columns
        rows = ([cell.strip("| ") for cell in row] for row in rows)
    return Grid.from_rows(
        with_aligned_headers(rows, separator),
        options,
        name=section.name,
        holder="variable" if section.name else "",
        separator=separator,
        marked_up=lines != section.text.split("\n"),
        version=version,
        notes=list(notes),
    )
