"""Small pieces of text that messages, tables and pages share."""

from collections.abc import Iterable, Sequence
from difflib import get_close_matches

_MOST_HOURS = 24


def counted(count: int, noun: str) -> str:
    """As in "1 unit" or "1,000 units"."""
    if count == 1:
        return f"1 {noun}"
    return f"{count:,} {noun}s"


def listed(names: Iterable[str], most: int = 6, width: int = 60) -> str:
    """The first `most` distinct names, each cut to `width`, and how many more there are."""
    shown = [_shortened(name, width) for name in dict.fromkeys(names)]
    text = ", ".join(shown[:most])
    if len(shown) > most:
        text += f" and {len(shown) - most:,} more"
    return text


def alternatives(names: Iterable[str]) -> str:
    """The distinct names, as in "JSON, CSV or XLSX"."""
    *others, last = dict.fromkeys(names)
    return f"{', '.join(others)} or {last}" if others else last


def all_of(parts: Iterable[str]) -> str:
    """As in "10, 20 and 40"."""
    *others, last = parts
    return f"{', '.join(others)} and {last}" if others else last


def hours_in_words(hours: Sequence[int], step: str = "hour") -> str:
    """As in "hour 3" or "hours 3, 4". A long list is cut short. `step` is the case's word for an hour."""
    numbers = ", ".join(map(str, hours[:_MOST_HOURS]))
    if len(hours) > _MOST_HOURS:
        numbers += ", ..."
    return f"{step} {numbers}" if len(hours) == 1 else f"{step}s {numbers}"


def not_checked(*of_each_case: Sequence[str]) -> list[str]:
    """A phrase that names every constraint that was left out, or none if there are none."""
    constraints = dict.fromkeys(constraint for constraints in of_each_case for constraint in constraints)
    return [f"NOT CHECKED: {', '.join(constraints)}"] if constraints else []


def near_miss(word: str, choices: Iterable[str]) -> str:
    """A sentence ending that suggests the closest choice, or nothing."""
    close = get_close_matches(word, list(choices), n=1)
    return f"; did you mean {close[0]!r}?" if close else ""


def printable(text: object) -> str:
    """The text with control characters, line ends and direction marks spelt out, so that it is safe to show."""
    return "".join(char if char.isprintable() else char.encode("unicode_escape").decode() for char in str(text))


def _shortened(name: str, width: int) -> str:
    return name if len(name) <= width else name[: width - 1] + "…"
