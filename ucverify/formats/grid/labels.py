"""What a row's or a column's label says: a unit, an hour, a quantity, or something else."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from ucverify.formats.io.options import Quantity


def _set(text: str) -> frozenset[str]:
    return frozenset(text.split())


HOUR_WORDS = _set(
    "h hr hrs hour hours he hourending hourofday t time timestep timestamp datetime timeperiod period periods step "
    "interval slot snapshot snapshots stunde zeit heure hora horas ora uur saat godzina periode periodo час 时段 时间 "
    "時間 小时"
)
UNIT_WORDS = _set(
    "g u gen gens genco generator generators generatingunit thermalunit unit units plant name id block einheit "
    "kraftwerk unite unidad unidade unita блок 机组"
)
_QUANTITIES: dict[Quantity, frozenset[str]] = {
    "status": _set("status state commitment commit committed on onoff ison online uc"),
    "mw": _set("mw mwh power output dispatch generation production pg leistung"),
}
_SYMBOLS: dict[str, Quantity] = {"u": "status", "x": "status", "p": "mw"}
_EXTRA = re.compile(
    r"\b(demand|load|pd|total|totals|sum|cost|costs|reserve|reserves|sr|price|lambda|fuel|startup|start up|loss|losses|"
    r"emissions?|mean|average|capacity|margin|balance|mismatch|notes?|comments?|remarks?|date|day|p ?max|p ?min|"
    r"initial|last|summe|gesamt|kosten|bedarf|demanda|demande|charge|carga|costo|coste|cout|custo|负荷|合计)\b"
)
_ASIDE = re.compile(r"[(\[].*?[)\]]")
_FOREIGN = re.compile(
    r"\b[kg]wh?\b|\bp\.u\b|[(\[] ?pu ?[)\]]|per.unit|%|btu|\bgj\b|\bk[$€£]|[$€£]k\b|[(\[/] ?min(ute)?s? ?[)\]]|"
    r"/ ?\d* ?min\b|minutes|[(\[] ?days? ?[)\]]|[x\xd7*] ?10|10 ?[-^\u2212]|\de[-+]?\d|thousand"
)


@lru_cache(maxsize=4096)
def words(text: str) -> tuple[str, ...]:
    """Lower-case runs of letters and of digits, without accents: `fuelCost_2` gives fuel, cost, 2."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text[:200])
    bare = "".join(letter for letter in unicodedata.normalize("NFKD", spaced) if not unicodedata.combining(letter))
    return tuple(re.findall(r"[0-9]+|[^\W0-9_]+", bare.casefold()))


def without_aside(text: str) -> str:
    """`Pmax (MW)` gives `Pmax`, but `P(3)` keeps its number."""
    return _ASIDE.sub(lambda match: match[0] if match[0][1:-1].isdecimal() else " ", text[:200])


def axis_of(text: str) -> str | None:
    """ "hours" or "units", if the text heads a list of them: `Hour`, `time (h)`, `generator_id`."""
    found = words(without_aside(text))
    if len(found) > 1 and found[-1] in ("no", "nr", "number", "id", "name", "index", "idx"):
        found = found[:-1]
    key = "".join(found)
    return "hours" if key in HOUR_WORDS else "units" if key in UNIT_WORDS else None


def is_corner(text: str) -> bool:
    """Whether the text can only stand in a header row: `Hour`, or `Unit/Hour`."""
    found = words(without_aside(text))
    return bool(axis_of(text)) or (len(found) == 2 and {axis_of(word) for word in found} == {"hours", "units"})


def is_lettered(labels: Iterable[str]) -> bool:
    """Whether the labels run A, B, C and on, so that G and H among them mean no generator and no hour."""
    return {"A", "B", "C", "D", "E", "F"} <= set(labels)


def quantity_of(text: str, *, symbols: bool = False) -> Quantity | None:
    """What a title or header says that the cells are. With `symbols`, u and p count too."""
    found = set(words(text))
    named = [quantity for quantity, known in _QUANTITIES.items() if found & known]
    if symbols and not named:
        named = [_SYMBOLS[word] for word in found if word in _SYMBOLS]
    return named[0] if len(named) == 1 else None


def without_quantity(text: str) -> str:
    """`G1 (MW)`, `status_G1` and `p[G1]` all give g1."""
    known = _QUANTITIES["mw"] | _QUANTITIES["status"]
    found = [word for word in words(text) if word not in known]
    if len(found) > 1 and found[0] in _SYMBOLS and not found[1].isdecimal():
        del found[0]
    elif len(found) > 2 and found[-1] in _SYMBOLS:
        del found[-1]
    return simplified(" ".join(found))


def simplified(text: str) -> str:
    """A name without case, punctuation and leading zeros. Numbers stay apart: 1_12 is not 11_2."""
    return re.sub(r"(?<![0-9]) | (?![0-9])", "", " ".join(word.lstrip("0") or "0" for word in words(text)))


def numbered(text: str) -> tuple[str, int] | None:
    """`Unit 3 (MW)` gives ("unit", 3), and `3` gives ("", 3)."""
    found = words(without_aside(text).removesuffix(".0"))
    numbers = [word for word in found if word.isascii() and word.isdecimal()]
    if len(numbers) != 1 or text.startswith(("-", "\u2212")):
        return None
    return "".join(word for word in found if word != numbers[0]), int(numbers[0])


def is_extra(text: str) -> bool:
    """Whether a label names something that tables list beside units or hours, such as demand or a total."""
    return bool(_EXTRA.search(" ".join(words(text)))) or "$" in text or text in ("Σ", "∑")


def foreign_unit(text: str) -> str | None:
    """A unit of measure or a scale factor other than MW, hours and money, if the label has one."""
    match = _FOREIGN.search(unicodedata.normalize("NFKC", text[:200]).lower().replace("_", " "))
    return match[0].strip("()[] ") if match else None


def listed(names: Iterable[str], most: int = 6, width: int = 60) -> str:
    shown = [name if len(name) <= width else name[: width - 1] + "…" for name in dict.fromkeys(names)]
    return ", ".join(shown[:most]) + (f" and {len(shown) - most:,} more" if len(shown) > most else "")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
