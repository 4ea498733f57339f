"""Bytes to text."""

import codecs
import re
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

from ucverify.errors import InputError

_BYTE_ORDER_MARKS = {  # those of UTF-32 begin with those of UTF-16, so they come first
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_WESTERN = "cp1252"
_CODE_PAGES = (
    _WESTERN, "cp1250", "cp1251", "mac_roman", "gb18030", "cp932", "cp949", "big5", "cp850", "cp1253", "cp1254",
    "cp1256",
)  # fmt: skip
_SIGNS = "\u2013\u2014\u2015\u2212\uff0d\xa0²·\xd7€£"  # what tables hold beyond ASCII, apart from names
_CONTROL_CHARACTER = re.compile("[\x00-\x08\x0e-\x19\x1c-\x1f]")
_DOS_END_OF_FILE = "\x1a"
_SAMPLE_BYTES = 1 << 16


class BinaryDataError(InputError):
    """What should be text is not."""


class DecodedText(NamedTuple):
    text: str
    guessed_code_page: str | None


def decode(data: bytes, encoding: str | None = None, names: Iterable[str] = ()) -> DecodedText:
    """Decode by `encoding`, or else as Unicode, or else by a guess. `names` are words that the text may hold."""
    guess = None
    known = encoding or _wide_unicode_form(data)
    try:
        text = data.decode(known or "utf-8")
    except LookupError:
        raise InputError(f"there is no text encoding named {encoding!r}") from None
    except UnicodeError:
        if known:
            raise InputError(f"is not valid {known} text; is it truncated, or in another encoding?") from None
        guess = _guess_code_page(_sample_beyond_ascii(data), names)
        text = data.decode(guess, errors="replace")
    text = text.lstrip("\ufeff").rstrip(_DOS_END_OF_FILE)
    if _CONTROL_CHARACTER.search(text, 0, _SAMPLE_BYTES):
        raise BinaryDataError("is not text: it holds binary data")
    return DecodedText(text, guess)


def _wide_unicode_form(data: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    # Without its mark, UTF-16 shows by the zero in every other byte of ASCII text.
    sample = data[:_SAMPLE_BYTES]
    even_zeros = sample[0::2].count(0)
    odd_zeros = sample[1::2].count(0)
    if max(even_zeros, odd_zeros) > len(sample) / 4 > 4 * min(even_zeros, odd_zeros):
        return "utf-16-le" if odd_zeros > even_zeros else "utf-16-be"
    return None


def _sample_beyond_ascii(data: bytes) -> bytes:
    """Whole lines, from the first that is not ASCII."""
    first = re.search(rb"[\x80-\xff]", data)
    line_start = data.rfind(b"\n", 0, first.start() if first else 0) + 1
    sample = data[line_start : line_start + _SAMPLE_BYTES]
    if len(sample) == _SAMPLE_BYTES and b"\n" in sample:
        return sample[: sample.rfind(b"\n") + 1]
    return sample


def _guess_code_page(sample: bytes, names: Iterable[str]) -> str:
    """Statistics say little about a page of digits, so first try for a page that gives expected characters."""
    expected = set(_SIGNS).union(*(unicodedata.normalize("NFC", name) for name in names))

    def share_expected(page: str) -> float:
        letters = re.findall(r"[^\x00-\x7f]", sample.decode(page, errors="replace"))
        return sum(letter in expected for letter in letters) / max(len(letters), 1)

    likeliest = max((*_CODE_PAGES, "utf-8"), key=share_expected)  # one stray byte in UTF-8 is enough to get here
    if share_expected(likeliest) > 0.5:
        return likeliest
    if not re.search(r"[^\x00-\x7f]{3}|\ufffd", sample.decode(_WESTERN, errors="replace")):
        return _WESTERN  # single accents in Latin words
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=list(_CODE_PAGES)).best()
    return best.encoding if best else _WESTERN
