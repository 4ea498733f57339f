"""Bytes to text."""

import codecs
import re
import unicodedata
from collections.abc import Iterable

from ucverify.errors import InputError

_MARKS = (  # UTF-32's marks begin with UTF-16's, so they come first
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ("cp1252", "cp1250", "cp1251", "mac_roman", "gb18030", "cp932", "cp949", "big5", "cp850", "cp1253",
               "cp1254", "cp1256")  # fmt: skip
_SIGNS = "\u2013\u2014\u2015\u2212\uff0d\xa0²·\xd7€£"  # what tables hold beyond ASCII, apart from names
_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1c-\x1f]")
_SAMPLE = 1 << 16


def decode(data: bytes, encoding: str | None = None, names: Iterable[str] = ()) -> tuple[str, str | None]:
    """The text, and its code page if that had to be guessed. `names` are words that the text may hold."""
    guess = None
    known = encoding or _unicode_form(data)
    try:
        text = data.decode(known or "utf-8")
    except LookupError:
        raise InputError(f"there is no text encoding named {encoding!r}") from None
    except UnicodeError:
        if known:
            raise InputError(f"is not valid {known} text; is it truncated, or in another encoding?") from None
        guess = _code_page(data, names)
        text = data.decode(guess, errors="replace")
    text = text.lstrip("\ufeff").rstrip("\x1a")  # DOS ends a file with Ctrl-Z
    if _CONTROL.search(text, 0, _SAMPLE):
        raise InputError("is not text, JSON, XLSX, MAT or NPY: it holds binary data")
    return text, guess


def _unicode_form(data: bytes) -> str | None:
    for mark, name in _MARKS:
        if data.startswith(mark):
            return name
    even, odd = (data[start:_SAMPLE:2].count(0) for start in (0, 1))
    if max(even, odd) > min(len(data), _SAMPLE) / 4 > 4 * min(even, odd):  # UTF-16 without its mark
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _code_page(data: bytes, names: Iterable[str]) -> str:
    """Statistics say little about a page of digits, so first try for a page that gives expected characters."""
    first = re.search(rb"[\x80-\xff]", data)
    start = data.rfind(b"\n", 0, first.start() if first else 0) + 1
    sample = data[start : start + _SAMPLE]
    sample = sample[: sample.rfind(b"\n") + 1] if len(sample) == _SAMPLE and b"\n" in sample else sample
    expected = set(_SIGNS).union(*(unicodedata.normalize("NFC", name) for name in names))

    def share(page: str) -> float:
        letters = re.findall(r"[^\x00-\x7f]", sample.decode(page, errors="replace"))
        return sum(letter in expected for letter in letters) / max(len(letters), 1)

    likeliest = max((*_CODE_PAGES, "utf-8"), key=share)  # UTF-8 too, since one stray byte is enough to get here
    if share(likeliest) > 0.5:
        return likeliest
    if not re.search(r"[^\x00-\x7f]{3}|\ufffd", sample.decode("cp1252", errors="replace")):
        return "cp1252"  # single accents in Latin words
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=list(_CODE_PAGES)).best()
    return best.encoding if best else "cp1252"
