"""What a row's or a column's label says: a unit, an hour, a quantity, or something else."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from typing import Literal, NamedTuple

from ucverify.formats.io.options import Quantity

Axis = Literal["hours", "units"]

_LONGEST = 200  # characters of a label that are looked at


def _word_set(text: str) -> frozenset[str]:
    return frozenset(text.split())


HOUR_WORDS = _word_set(
    "h hr hrs hour hours he hourending hourofday t time timestep timestamp datetime timeperiod period periods step "
    "interval slot snapshot snapshots stunde zeit heure hora horas ora uur saat godzina periode periodo час 时段 时间 "
    "時間 小时"
)
UNIT_WORDS = _word_set(
    "g u gen gens genco generator generators generatingunit thermalunit unit units plant name id block einheit "
    "kraftwerk unite unidad unidade unita блок 机组"
)
TOTAL_LABELS = _word_set("total totals sum")
_NUMBERING_WORDS = _word_set("no nr number id name index idx")  # as in `Unit no.`
_QUANTITY_WORDS: dict[Quantity, frozenset[str]] = {
    "status": _word_set("status state commitment commit committed on onoff ison online uc"),
    "mw": _word_set("mw mwh power output dispatch generation production pg leistung"),
}
_ANY_QUANTITY_WORD = _QUANTITY_WORDS["mw"] | _QUANTITY_WORDS["status"]
_QUANTITY_SYMBOLS: dict[str, Quantity] = {"u": "status", "x": "status", "p": "mw"}
_EXTRA_WORD = re.compile(
    r"\b(demand|load|pd|total|totals|sum|cost|costs|reserve|reserves|sr|price|lambda|fuel|startup|start up|loss|losses|"
    r"emissions?|mean|average|capacity|margin|balance|mismatch|notes?|comments?|remarks?|date|day|p ?max|p ?min|"
    r"initial|last|summe|gesamt|kosten|bedarf|demanda|demande|charge|carga|costo|coste|cout|custo|负荷|合计)\b"
)
_IN_BRACKETS = re.compile(r"[(\[](.*?)[)\]]")
_BLANK_NOT_BETWEEN_DIGITS = re.compile(r"(?<![0-9]) | (?![0-9])")
_FOREIGN_MEASURE = re.compile(
    r"\b[kg]wh?\b"  # kW, GWh
    r"|\bp\.u\b|[(\[] ?pu ?[)\]]|per.unit|%"  # shares
    r"|btu|\bgj\b"  # heat
    r"|\bk[$€£]|[$€£]k\b"  # thousands of money
    r"|[(\[/] ?min(ute)?s? ?[)\]]|/ ?\d* ?min\b|minutes"  # (min), MW/10 min
    r"|[(\[] ?days? ?[)\]]"
    r"|[x\xd7*] ?10|10 ?[-^\u2212]|\de[-+]?\d|thousand"  # scale factors
)


class Numbered(NamedTuple):
    """A label such as `Unit 3`. The stem of a bare number is empty."""

    stem: str
    number: int


@lru_cache(maxsize=4096)
def words(text: str) -> tuple[str, ...]:
    """Lower-case runs of letters and of digits, without accents: `fuelCost_2` gives fuel, cost, 2."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text[:_LONGEST])
    bare = "".join(letter for letter in unicodedata.normalize("NFKD", spaced) if not unicodedata.combining(letter))
    return tuple(re.findall(r"[0-9]+|[^\W0-9_]+", bare.casefold()))


def without_brackets(text: str) -> str:
    """`Pmax (MW)` gives `Pmax`, but `P(3)` keeps its number."""
    return _IN_BRACKETS.sub(lambda match: match[0] if match[1].isdecimal() else " ", text[:_LONGEST])


def axis_of(text: str) -> Axis | None:
    """What the text heads a list of: hours for `Hour` or `time (h)`, and units for `generator_id`."""
    found = words(without_brackets(text))
    if len(found) > 1 and found[-1] in _NUMBERING_WORDS:
        found = found[:-1]
    key = "".join(found)
    if key in HOUR_WORDS:
        return "hours"
    return "units" if key in UNIT_WORDS else None


def is_corner(text: str) -> bool:
    """Whether the text belongs in a table's top left corner, and so in a header row: `Hour`, or `Unit/Hour`."""
    if axis_of(text):
        return True
    found = words(without_brackets(text))
    return len(found) == 2 and {axis_of(word) for word in found} == {"hours", "units"}


def is_lettered(labels: Iterable[str]) -> bool:
    """Whether the labels run A, B, C and on, so that G and H among them mean no generator and no hour."""
    return set("ABCDEF") <= set(labels)


def quantity_of(text: str, *, symbols: bool = False) -> Quantity | None:
    """What a title or header says that the cells are. With `symbols`, u, x and p count too."""
    found = set(words(text))
    named = [quantity for quantity, known in _QUANTITY_WORDS.items() if found & known]
    if symbols and not named:
        named = [_QUANTITY_SYMBOLS[word] for word in found if word in _QUANTITY_SYMBOLS]
    return named[0] if len(named) == 1 else None


def without_quantity(text: str) -> str:
    """`G1 (MW)`, `status_G1` and `p[G1]` all give g1."""
    found = [word for word in words(text) if word not in _ANY_QUANTITY_WORD]
    if len(found) > 1 and found[0] in _QUANTITY_SYMBOLS and not found[1].isdecimal():
        del found[0]
    elif len(found) > 2 and found[-1] in _QUANTITY_SYMBOLS:
        del found[-1]
    return simplified(" ".join(found))


def simplified(text: str) -> str:
    """A name without case, punctuation and leading zeros. Numbers stay apart: 1_12 is not 11_2."""
    spaced = " ".join(word.lstrip("0") or "0" for word in words(text))
    return _BLANK_NOT_BETWEEN_DIGITS.sub("", spaced)


def numbered(text: str) -> Numbered | None:
    """The stem and the number of a label that has one number: unit and 3 for `Unit 3 (MW)`."""
    found = words(without_brackets(text).removesuffix(".0"))
    numbers = [word for word in found if word.isascii() and word.isdecimal()]
    if len(numbers) != 1 or text.startswith(("-", "\N{MINUS SIGN}")):
        return None
    (number,) = numbers
    return Numbered("".join(word for word in found if word != number), int(number))


def is_extra(text: str) -> bool:
    """Whether a label names something that tables list beside units or hours, such as demand or a total."""
    return bool(_EXTRA_WORD.search(" ".join(words(text)))) or "$" in text or text in ("Σ", "∑")


def foreign_measure(text: str) -> str | None:
    """A unit of measure or a scale factor other than MW, hours and money, if the label has one."""
    match = _FOREIGN_MEASURE.search(unicodedata.normalize("NFKC", text[:_LONGEST]).lower().replace("_", " "))
    return match[0].strip("()[] ") if match else None
