"""Lists, counts and numbers as people write them."""

from collections.abc import Iterable

PLACE_WIDTH = 200  # a place such as `sheet Results A1:K25` is needed in full, to be picked
_LARGEST_WHOLE = 1e15  # spreadsheets would round a longer whole number


def listed(names: Iterable[str], most: int = 6, width: int = 60) -> str:
    """The first `most` distinct names, each cut to `width`, and how many more there are."""
    shown = [_shortened(name, width) for name in dict.fromkeys(names)]
    text = ", ".join(shown[:most])
    if len(shown) > most:
        text += f" and {len(shown) - most:,} more"
    return text


def _shortened(name: str, width: int) -> str:
    return name if len(name) <= width else name[: width - 1] + "…"


def alternatives(names: Iterable[str]) -> str:
    """The distinct names, as in "JSON, CSV or XLSX"."""
    *others, last = dict.fromkeys(names)
    return f"{', '.join(others)} or {last}" if others else last


def counted(count: int, noun: str) -> str:
    """As in "1 hour" and "8,760 hours"."""
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


def tidy(number: float) -> float | int:
    """455 for 455.0: the same value, without a needless decimal."""
    if number == int(number) and abs(number) < _LARGEST_WHOLE:
        return int(number)
    return number
