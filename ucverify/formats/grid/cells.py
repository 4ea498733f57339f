"""What one cell holds."""

import re
import unicodedata
from functools import lru_cache
from math import isfinite, nan

# Kinds, in order: above GAP a cell is filled, and above TEXT it stands where a number could.
EMPTY, GAP, TEXT, INVALID, DASH, SWITCH, NUMBER = range(7)

_WORDS = {
    **dict.fromkeys(("on", "true", "yes", "y", "wahr", "vrai", "verdadero", "ein", "ja", "✓", "✔", "●", "■"), 1.0),
    **dict.fromkeys(("off", "false", "no", "n", "falsch", "faux", "falso", "aus", "nein", "✗", "○", "□"), 0.0),
}
_INVALID = re.compile(r"[-+]?(nan|inf|infinity|∞)|n/?a|<na>|null|none|#[a-z/0]+[!?]|#n/a|#{3,}")
_PLAIN = re.compile(r"-?[0-9]{1,17}(\.[0-9]{1,2}|\.[0-9]{4,30})?")  # three decimals might be thousands
_DASHES = str.maketrans(dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2015\u2212", "-") | {"\u2019": "'"})
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060\xad"))
_MONEY = r"(?:[$€£]|usd|eur)"
_DRESSED = re.compile(rf"(-?){_MONEY}? ?(.*?) ?(?:mwh?|h|hrs?|hours?|{_MONEY}(?:/(?:h|mwh|mw\^?2h?))?)?")
_POWER_OF_TEN = re.compile(r" ?[x\xd7*·] ?10(?:\^|(?=[-+]))(?=[-+]?\d+$)")
_EXPONENT = r"(?:[ed][-+]?[0-9]{1,3})?"
_WITH_POINT = re.compile(
    rf"[-+]?(?:(?:[0-9]+|[1-9][0-9]{{0,2}}(?:[,' ][0-9]{{3}})+|[1-9][0-9]?(?:,[0-9][0-9])+,[0-9]{{3}})(?:\.[0-9]*)?"
    rf"|\.[0-9]+){_EXPONENT}"
)
_WITH_COMMA = re.compile(rf"[-+]?(?:[0-9]+|[1-9][0-9]{{0,2}}(?:[.' ][0-9]{{3}})+)(?:,[0-9]+)?{_EXPONENT}")
_FROM_POINT = str.maketrans("d", "e", ",' ")
_FROM_COMMA = str.maketrans(",d", ".e", ".' ")


def label(word: str | float) -> str:
    """A cell as a name: trimmed, and without the apostrophe with which spreadsheets mark text."""
    if not isinstance(word, str):
        return repr(float(word)).removesuffix(".0")
    return word.translate(_INVISIBLE).strip().removeprefix("'")


def parse(word: str | float) -> tuple[int, float, float]:
    """The cell's kind, and its value if the decimal mark is a point and if it is a comma (NaN if it has none)."""
    if not isinstance(word, str):
        return (NUMBER, word, word) if isfinite(word) else (INVALID, nan, nan)
    if match := _PLAIN.fullmatch(word):
        return NUMBER, (value := float(word)), nan if match[1] else value
    text = label(word)
    if not text:
        return EMPTY, nan, nan
    if len(text) > 60 or re.search(r"(?<!10)(?<![A-Za-z⁻])[¹²³⁰⁴-⁹]", text):  # a footnote mark is no digit
        return TEXT, nan, nan
    text = unicodedata.normalize("NFKC", re.sub("(?<=10)(?=[¹²³⁰⁴-⁹])", "^", text)).translate(_DASHES).lower()
    if text in _WORDS:
        return SWITCH, _WORDS[text], _WORDS[text]
    if text in ("-", "--", "---"):
        return DASH, 0.0, 0.0
    if _INVALID.fullmatch(text):
        return INVALID, nan, nan
    return _number(text[2:-1] if text.startswith('="') and text.endswith('"') else text)


def _number(text: str) -> tuple[int, float, float]:
    match = _DRESSED.fullmatch(text)
    bare = _POWER_OF_TEN.sub("e", match[1] + match[2]) if match else ""
    point = float(bare.translate(_FROM_POINT)) if _WITH_POINT.fullmatch(bare) else nan
    comma = float(bare.translate(_FROM_COMMA)) if _WITH_COMMA.fullmatch(bare) else nan
    return NUMBER if isfinite(point) or isfinite(comma) else TEXT, point, comma


@lru_cache(maxsize=1024)
def is_value(word: str) -> bool:
    return parse(word)[0] > TEXT
