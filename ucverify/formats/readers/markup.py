"""Tables pasted from LaTeX, Markdown, MATLAB and Python, to plain lines. Lines keep their numbers where they can."""

import re
from decimal import Decimal
from typing import NamedTuple

from ucverify.errors import InputError
from ucverify.formats.io.limits import MAX_ROWS, MAX_TABLES, limit

_LINE_EXAMINED = 200  # characters
_START_EXAMINED = 1000
_START_EXAMINED_FOR_LATEX = 100_000

# Markdown, and tables drawn with box characters.
_BOX = r"\u2500-\u257f"
_RULE = re.compile(
    rf"[\s|+:{_BOX}]*[-=_{_BOX}]{{3}}[-=_\s|+:{_BOX}]*"  # +-----+-----+
    r"|[|:\s]*-[-|:\s]*\|\s*"  # |:-|-:|
    r"|```\w*"  # a code fence
)
_SIGNS_OF_RULES = ("--", "==", "__", "```", "|-", "|:")
_PLAIN_BARS = str.maketrans("│┃║┆", "||||")

_SIGN_OF_LATEX = re.compile(r"&[^\n]{0,200}\\\\|\\begin\{tabular")
_LATEX_TO_PLAIN = {
    re.compile(pattern): plain
    for pattern, plain in (
        # A comment, or the end of a row.
        (r"(?<!\\)%.*|\\\\(\[\w*\])?", ""),
        # Layout, on a line without cells.
        (r"\\(begin|end|label|cline|cmidrule|rowcolor|cellcolor|resizebox|setlength|[hv]space)\b(?!.*&).*", ""),
        # Layout among cells, with the arguments that are no content.
        (r"\\(cline|cmidrule|rowcolor|cellcolor|color|textcolor)(\([lr]*\)|\[\w*\])?\{[^{}]*\}", ""),
        (r"\\multirow\{[^{}]*\}\{[^{}]*\}", ""),
        # Symbols and spaces.
        (r"\\times", "x"),
        (r"\\checkmark|\\bullet", "✓"),
        (r"\\text(en|em)dash", "-"),
        (r"\\[,;! ]|~", " "),
        # Any other command, the signs of mathematics, and braces. Commands that are headers keep their names.
        (r"\\(?=alpha|beta|gamma|min|max|lambda)|\\[a-zA-Z]+\*?|(?<!\\)\$|[{}]", ""),
        # Escaped characters.
        (r"\\([$%_#])", r"\1"),
    )
}
_MULTICOLUMN = re.compile(r"\\multicolumn\{(?P<columns>\d{1,3})\}\{(?:[^{}]|\{[^{}]*\})*\}(?P<content>[^&]*)")

# MATLAB and Python.
_NAME_AND_EQUALS = r"^[ \t]*([A-Za-z][\w.]{0,62})[ \t]*=[ \t]*"
_ARRAY_CALL = r"(?:np\.|numpy\.)?array\("
_MATRIX_ASSIGNMENT = re.compile(rf"{_NAME_AND_EQUALS}(?=$|\[|{_ARRAY_CALL})", re.MULTILINE)
_SCALAR_ASSIGNMENT = re.compile(rf"{_NAME_AND_EQUALS}([-+]?\.?\d[-+.\deE]*)[ \t]*;?[ \t]*$", re.MULTILINE)
_LITERAL = re.compile(rf"\s*(?:{_ARRAY_CALL})?(?P<bracket>\[)\s*(?:\[|[-+.\d]|True|False|true|false)")
_AFTER_LITERAL = re.compile(r"(, *dtype=[\w.]+)?\)?'?;?")  # NumPy's type and bracket, or MATLAB's transpose
_PAGE_HEADING = re.compile(r"^[ \t]*Columns? \d+(?: (?:through|to|and) \d+)?:?[ \t]*$", re.MULTILINE)
_COMMON_FACTOR = re.compile(r"\s*(?P<factor>1\.0+e[-+]\d{1,3}) \*[ \t]*\n")
_SIZE_HEADING = re.compile(r"^[ \t]*\d+[x\xd7]\d+ \w+ (?:array|matrix)[ \t]*$", re.MULTILINE)
_SCALED_NUMBER = re.compile(r"\d{1,20}\.\d{1,20}")
_SCALED_DECIMALS = 6  # never three, which could be thousands


class Section(NamedTuple):
    """The text of one variable, or a whole text without a name."""

    name: str
    text: str


class Session(NamedTuple):
    """`preamble` is what stands before the first variable."""

    preamble: str
    sections: list[Section]


def split_session(text: str) -> Session:
    """A section for each `name = ...` of a pasted session. Any other text is one section."""
    if "=" not in text or not _MATRIX_ASSIGNMENT.search(text):
        return Session("", [Section("", text)])
    text = _SCALAR_ASSIGNMENT.sub(r"\1 =\n\2", text)  # as MATLAB displays one
    preamble, *names_and_texts = _MATRIX_ASSIGNMENT.split(text, MAX_TABLES + 1)
    sections = list(map(Section, names_and_texts[::2], names_and_texts[1::2]))
    limit(len(sections), MAX_TABLES, "variables")
    return Session(preamble, sections)


def plain_lines(text: str) -> list[str]:
    """The lines, without whichever markup they have."""
    if literal := _LITERAL.match(text):
        return literal_rows(text[literal.start("bracket") :])
    if _is_matlab_display(text):
        return _from_matlab_display(_SIZE_HEADING.sub("", text))
    if _SIGN_OF_LATEX.search(text[:_START_EXAMINED_FOR_LATEX]):
        return [_from_latex(line) for line in text.split("\n")]
    return _without_rules(text)


def _without_rules(text: str) -> list[str]:
    """Each step is taken only if the text needs it, since large plain files come this way too."""
    lines = text.split("\n")
    if not text.isascii():
        lines = ["" if _RULE.fullmatch(line[:_LINE_EXAMINED]) else line.translate(_PLAIN_BARS) for line in lines]
    if any(sign in text for sign in _SIGNS_OF_RULES):
        lines = ["" if _is_rule(line) else line for line in lines]
    if "|" in text:
        lines = [line.replace("**", "").replace("`", "") for line in lines]
    return lines


def _is_rule(line: str) -> bool:
    start = line[:_LINE_EXAMINED]
    if len(line) > _LINE_EXAMINED and "|" in start:
        start = start.rstrip("-: ")  # back to the last whole cell
    return bool(_RULE.fullmatch(start))


def _from_latex(line: str) -> str:
    line = line.replace(r"\&", "\N{FULLWIDTH AMPERSAND}")
    line = _MULTICOLUMN.sub(_as_single_cells, line)
    for pattern, plain in _LATEX_TO_PLAIN.items():
        line = pattern.sub(plain, line)
    return line


def _as_single_cells(multicolumn: re.Match[str]) -> str:
    empty_cells = int(multicolumn["columns"]) - 1
    return multicolumn["content"] + "&" * empty_cells


def literal_rows(text: str) -> list[str]:
    """A MATLAB literal, whose rows end at a semicolon or a line's end, or Python's list of lists."""
    text = re.sub(r"[%#].*", "", text)
    if text.count("[") != text.count("]"):
        raise InputError("a bracket is never closed; is the file truncated?")
    limit(text.count("[") + text.count(";"), MAX_ROWS, "rows")
    if re.match(r"\[\s*\[\s*\[", text):
        raise InputError("the lists are nested too deeply: a table is a list of lists of numbers")
    body, _, rest = text.removeprefix("[").rpartition("]")
    if not _AFTER_LITERAL.fullmatch(rest.strip()):
        raise InputError(f"cannot read {rest.strip()[:40]!r} after the closing bracket")
    rows = _python_rows(body) if body.lstrip().startswith("[") else _matlab_rows(body)
    return [row.replace(",", " ") for row in rows if row.strip(", \t")]


def _python_rows(body: str) -> list[str]:
    if "..." in body:
        raise InputError("the array was printed with '...' in place of some values; save it in full")
    return re.sub(r"\s+", " ", body).replace("[", "").split("]")


def _matlab_rows(body: str) -> list[str]:
    without_continuations = re.sub(r"\.\.\..*\n", " ", body)
    return re.split(r";[ \t]*\n?|\n", without_continuations)


def _is_matlab_display(text: str) -> bool:
    has_heading = _PAGE_HEADING.search(text, 0, _START_EXAMINED) or _SIZE_HEADING.search(text, 0, _START_EXAMINED)
    return bool(has_heading or _COMMON_FACTOR.match(text))


def _from_matlab_display(text: str) -> list[str]:
    """A common factor may come first, and then the columns in pages."""
    scale = _COMMON_FACTOR.match(text)
    if scale is None:
        return _joined_pages(text)
    factor = Decimal(scale["factor"])
    decimals = _SCALED_DECIMALS + max(0, -factor.adjusted())

    def scaled(number: re.Match[str]) -> str:
        return f"{Decimal(number[0]) * factor:.{decimals}f}"

    return [_SCALED_NUMBER.sub(scaled, line) for line in _joined_pages(text[scale.end() :])]


def _joined_pages(text: str) -> list[str]:
    pages = [
        [line for line in page.split("\n") if line.strip() and not line.startswith(">>")]
        for page in _PAGE_HEADING.split(text)
        if page.strip()
    ]
    if len({len(page) for page in pages}) > 1:
        raise InputError("the 'Columns ... through ...' pages differ in their number of rows; is the file truncated?")
    return [" ".join(parts) for parts in zip(*pages, strict=True)]
