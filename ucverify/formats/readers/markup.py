"""Tables pasted from LaTeX, Markdown, MATLAB and Python, to plain lines. Lines keep their numbers where they can."""

import re
from decimal import Decimal

from ucverify.errors import InputError
from ucverify.formats.io.limits import MAX_ROWS, MAX_TABLES, limit

_RULE = re.compile(r"[\s|+:\u2500-\u257f]*[-=_\u2500-\u257f]{3}[-=_\s|+:\u2500-\u257f]*|[|:\s]*-[-|:\s]*\|\s*|```\w*")
_BARS = str.maketrans("│┃║┆", "||||")
_LATEX = [
    (re.compile(pattern), plain)
    for pattern, plain in (
        (r"(?<!\\)%.*|\\\\(\[\w*\])?", ""),
        (r"\\(begin|end|label|cline|cmidrule|rowcolor|cellcolor|resizebox|setlength|[hv]space)\b(?!.*&).*", ""),
        (r"\\(cline|cmidrule|rowcolor|cellcolor|color|textcolor)(\([lr]*\)|\[\w*\])?\{[^{}]*\}", ""),
        (r"\\multirow\{[^{}]*\}\{[^{}]*\}", ""),
        (r"\\times", "x"),
        (r"\\checkmark|\\bullet", "✓"),
        (r"\\text(en|em)dash", "-"),
        (r"\\[,;! ]|~", " "),
        (r"\\(?=alpha|beta|gamma|min|max|lambda)|\\[a-zA-Z]+\*?|(?<!\\)\$|[{}]", ""),
        (r"\\([$%_#])", r"\1"),
    )
]
_SPANNING = re.compile(r"\\multicolumn\{(\d{1,3})\}\{(?:[^{}]|\{[^{}]*\})*\}([^&]*)")
_ASSIGNED = re.compile(r"^[ \t]*([A-Za-z][\w.]{0,62})[ \t]*=[ \t]*(?=$|\[|(?:np\.|numpy\.)?array\()", re.MULTILINE)
_SCALAR = re.compile(r"^[ \t]*([A-Za-z][\w.]{0,62})[ \t]*=[ \t]*([-+]?\.?\d[-+.\deE]*)[ \t]*;?[ \t]*$", re.MULTILINE)
_OPENING = re.compile(r"\s*(?:(?:np\.|numpy\.)?array\()?(\[)\s*(?:\[|[-+.\d]|True|False|true|false)")
_PAGE = re.compile(r"^[ \t]*Columns? \d+(?: (?:through|to|and) \d+)?:?[ \t]*$", re.MULTILINE)
_SCALE = re.compile(r"\s*(1\.0+e[-+]\d{1,3}) \*[ \t]*\n")
_SIZE = re.compile(r"^[ \t]*\d+[x\xd7]\d+ \w+ (?:array|matrix)[ \t]*$", re.MULTILINE)


def variables(text: str) -> tuple[list[tuple[str, str]], str]:
    """The text of each `name = ...` in a pasted session, and what stands before them. Other text has no name."""
    if "=" not in text or not _ASSIGNED.search(text):
        return [("", text)], ""
    parts = _ASSIGNED.split(_SCALAR.sub(r"\1 =\n\2", text), MAX_TABLES + 1)
    limit(len(parts) // 2, MAX_TABLES, "variables")
    return list(zip(parts[1::2], parts[2::2], strict=True)), parts[0]


def plain_lines(text: str) -> list[str]:
    if opening := _OPENING.match(text):
        return _bracketed(text[opening.start(1) :])
    if _PAGE.search(text, 0, 1000) or _SCALE.match(text) or _SIZE.search(text, 0, 1000):
        return _displayed(_SIZE.sub("", text))
    lines = text.split("\n")
    if re.search(r"&[^\n]{0,200}\\\\|\\begin\{tabular", text[:100_000]):
        return [_from_latex(line) for line in lines]
    if not text.isascii():
        lines = ["" if _RULE.fullmatch(line[:200]) else line.translate(_BARS) for line in lines]
    if any(mark in text for mark in ("--", "==", "__", "```", "|-", "|:")):
        lines = ["" if _is_rule(line) else line for line in lines]
    return [line.replace("**", "").replace("`", "") for line in lines] if "|" in text else lines


def _is_rule(line: str) -> bool:
    return bool(_RULE.fullmatch(line[:200].rstrip("-: ") if len(line) > 200 and "|" in line[:200] else line[:200]))


def _from_latex(line: str) -> str:
    line = _SPANNING.sub(lambda match: match[2] + "&" * (int(match[1]) - 1), line.replace(r"\&", "\uff06"))
    for pattern, plain in _LATEX:
        line = pattern.sub(plain, line)
    return line


def _bracketed(text: str) -> list[str]:
    """A MATLAB literal, whose rows end at a semicolon or a line's end, or Python's list of lists."""
    text = re.sub(r"[%#].*", "", text)
    if text.count("[") != text.count("]"):
        raise InputError("a bracket is never closed; is the file truncated?")
    limit(text.count("[") + text.count(";"), MAX_ROWS, "rows")
    if re.match(r"\[\s*\[\s*\[", text):
        raise InputError("the lists are nested too deeply: a table is a list of lists of numbers")
    body, _, rest = text[1:].rpartition("]")
    if not re.fullmatch(r"(, *dtype=[\w.]+)?\)?'?;?", rest.strip()):
        raise InputError(f"cannot read {rest.strip()[:40]!r} after the closing bracket")
    if body.lstrip().startswith("["):
        if "..." in body:
            raise InputError("the array was printed with '...' in place of some values; save it in full")
        rows = re.sub(r"\s+", " ", body).replace("[", "").split("]")
    else:
        rows = re.split(r";[ \t]*\n?|\n", re.sub(r"\.\.\..*\n", " ", body))
    return [row.replace(",", " ") for row in rows if row.strip(", \t")]


def _displayed(text: str) -> list[str]:
    """MATLAB's own display: a common factor first, then the columns in pages."""
    scale = _SCALE.match(text)
    pages = [page.split("\n") for page in _PAGE.split(text[scale.end() :] if scale else text) if page.strip()]
    pages = [[line for line in page if line.strip() and not line.startswith(">>")] for page in pages]
    if len({len(page) for page in pages}) > 1:
        raise InputError("the 'Columns ... through ...' pages differ in their number of rows; is the file truncated?")
    lines = [" ".join(parts) for parts in zip(*pages, strict=True)]
    if scale:
        factor = Decimal(scale[1])
        decimals = 6 + max(0, -factor.adjusted())
        number = re.compile(r"\d{1,20}\.\d{1,20}")
        lines = [number.sub(lambda match: f"{Decimal(match[0]) * factor:.{decimals}f}", line) for line in lines]
    return lines
