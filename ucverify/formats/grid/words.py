"""What one cell holds."""

import re
import unicodedata
from datetime import datetime, timedelta
from functools import lru_cache
from math import isfinite, nan
from numbers import Real

import numpy as np

Word = str | float  # a cell's content, as its file gives it

# The kinds of cell. They are plain numbers, since arrays hold millions of them. Ask `Cells.is_filled` and its
# siblings, which alone rely on their order.
EMPTY = 0
GAP = 1  # what a row lacks at its end, where blanks separate the cells and so none can be left empty
TEXT = 2
INVALID = 3  # stands where a number should: NaN, n/a, #DIV/0!
DASH = 4
SWITCH = 5  # on, off, true, no, a tick
NUMBER = 6

# Every grid's words begin with these two.
EMPTY_CODE = 0
GAP_CODE = 1
FIRST_WORD_CODE = 2

# A cell's kind, its value if the decimal mark is a point, and its value if that is a comma (NaN where it has none).
# A named tuple would slow the reading of large files.
Parsed = tuple[int, float, float]

_LONGEST_VALUE = 60  # characters
_LARGEST_FLOAT = 1e300  # a larger whole number might overflow, and is kept as text
_ON = ("on", "true", "yes", "y", "wahr", "vrai", "verdadero", "ein", "ja", "✓", "✔", "●", "■")
_OFF = ("off", "false", "no", "n", "falsch", "faux", "falso", "aus", "nein", "✗", "○", "□")
_SWITCHES = dict.fromkeys(_ON, 1.0) | dict.fromkeys(_OFF, 0.0)
_INVALID = re.compile(
    r"[-+]?(nan|inf|infinity|∞)"
    r"|n/?a|<na>|null|none"
    r"|#[a-z/0]+[!?]|#n/a|#{3,}"  # a spreadsheet's errors, and its column that is too narrow
)
_TO_ASCII = str.maketrans(dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2015\u2212", "-") | {"\u2019": "'"})
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060\xad"))
_SUPERSCRIPT = "[¹²³⁰⁴-⁹]"
_FOOTNOTE_MARK = re.compile(rf"(?<!10)(?<![A-Za-z⁻]){_SUPERSCRIPT}")  # 455², but neither 10² nor MW²
_BEFORE_RAISED_EXPONENT = re.compile(rf"(?<=10)(?={_SUPERSCRIPT})")

_PLAIN_NUMBER = re.compile(r"-?[0-9]{1,17}(\.[0-9]{1,2}|\.[0-9]{4,30})?")  # three decimals might be thousands
_MONEY = r"(?:[$€£]|usd|eur)"
_WITH_MEASURE = re.compile(
    rf"(?P<sign>-?){_MONEY}? ?(?P<digits>.*?) ?"  # -$4,500
    rf"(?:mwh?|h|hrs?|hours?|{_MONEY}(?:/(?:h|mwh|mw\^?2h?))?)?"  # 455 MW, 8 h, 16.19 $/MWh
)
_TIMES_TEN_TO_THE = re.compile(r" ?[x\xd7*·] ?10(?:\^|(?=[-+]))(?=[-+]?\d+$)")  # in 4.8 x 10^-4
_EXPONENT = r"(?:[ed][-+]?[0-9]{1,3})?"  # Fortran writes d
_WITH_DECIMAL_POINT = re.compile(
    r"[-+]?(?:(?:"
    r"[0-9]+"
    r"|[1-9][0-9]{0,2}(?:[,' ][0-9]{3})+"  # 1,234,567
    r"|[1-9][0-9]?(?:,[0-9][0-9])+,[0-9]{3}"  # 12,34,567, as in India
    rf")(?:\.[0-9]*)?|\.[0-9]+){_EXPONENT}"
)
_WITH_DECIMAL_COMMA = re.compile(
    r"[-+]?(?:[0-9]+"
    r"|[1-9][0-9]{0,2}(?:[.' ][0-9]{3})+"  # 1.234.567
    rf")(?:,[0-9]+)?{_EXPONENT}"
)
_POINT_TO_PYTHON = str.maketrans("d", "e", ",' ")
_COMMA_TO_PYTHON = str.maketrans(",d", ".e", ".' ")


def label(word: Word) -> str:
    """A cell as a name: trimmed, and without the apostrophe with which spreadsheets mark text."""
    if not isinstance(word, str):
        return repr(float(word)).removesuffix(".0")
    return word.translate(_INVISIBLE).strip().removeprefix("'")


def parse(word: Word) -> Parsed:
    """The cell's kind, and its value under either decimal mark."""
    if not isinstance(word, str):
        return (NUMBER, word, word) if isfinite(word) else (INVALID, nan, nan)
    if plain := _PLAIN_NUMBER.fullmatch(word):
        value = float(word)
        has_decimals = plain[1]
        return NUMBER, value, nan if has_decimals else value
    text = label(word)
    if not text:
        return EMPTY, nan, nan
    if len(text) > _LONGEST_VALUE or _FOOTNOTE_MARK.search(text):
        return TEXT, nan, nan
    text = unicodedata.normalize("NFKC", _BEFORE_RAISED_EXPONENT.sub("^", text)).translate(_TO_ASCII).lower()
    if text in _SWITCHES:
        return SWITCH, _SWITCHES[text], _SWITCHES[text]
    if text in ("-", "--", "---"):
        return DASH, 0.0, 0.0
    if _INVALID.fullmatch(text):
        return INVALID, nan, nan
    if text.startswith('="') and text.endswith('"'):  # how a CSV file keeps Excel from reformatting a cell
        text = text[2:-1]
    return _parse_number(text)


def _parse_number(text: str) -> Parsed:
    match = _WITH_MEASURE.fullmatch(text)
    bare = _TIMES_TEN_TO_THE.sub("e", match["sign"] + match["digits"]) if match else ""
    with_point = float(bare.translate(_POINT_TO_PYTHON)) if _WITH_DECIMAL_POINT.fullmatch(bare) else nan
    with_comma = float(bare.translate(_COMMA_TO_PYTHON)) if _WITH_DECIMAL_COMMA.fullmatch(bare) else nan
    kind = NUMBER if isfinite(with_point) or isfinite(with_comma) else TEXT
    return kind, with_point, with_comma


@lru_cache(maxsize=1024)
def is_value(word: str) -> bool:
    """Whether the word stands where a number could."""
    kind, _, _ = parse(word)
    return kind in (NUMBER, SWITCH, DASH, INVALID)


def word_of(value: object) -> Word:
    """A Python value from a workbook, a frame or a list, as a cell."""
    if value is None:
        return ""
    if isinstance(value, bool | np.bool_):
        return "TRUE" if value else "FALSE"
    if isinstance(value, Real):
        return float(value) if abs(value) < _LARGEST_FLOAT else str(value)  # type: ignore[operator]
    if isinstance(value, timedelta):
        hours, minutes = divmod(round(value.total_seconds() / 60), 60)
        return f"{hours}:{minutes:02}"
    if isinstance(value, datetime):  # spreadsheets add 1/24 of a day and arrive at 02:59:59.999
        nearest_minute = (value + timedelta(seconds=30)).replace(second=0, microsecond=0)
        return nearest_minute.isoformat(" ", "minutes")
    if isinstance(value, bytes):
        return value.decode(errors="replace")
    return str(value)
