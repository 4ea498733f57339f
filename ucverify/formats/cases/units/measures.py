"""The unit of measure in a header, and the arithmetic that would turn it into MW, hours and money."""

import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

from ucverify.formats.cases.fields import LUMP_SUMS, RAMPS, dimension_of
from ucverify.formats.grid.labels import foreign_measure

FUEL_PRICE = "PRICE"
FACTOR = "FACTOR"

_KILOWATTS = re.compile("kw")
_GIGAWATTS = re.compile(r"\bgw")
_PERCENT = re.compile(r"%|percent|\bpct\b")
_PER_UNIT = re.compile(r"\bp\.?u\b|per.unit|fraction")
_PER_MINUTES = re.compile(r"(?:/|per|[mk]w|%|pu|\() ?(?P<minutes>[1-9]\d?)?[ -]?min(?:ute)?s?\b")
_MINUTES = re.compile(r"[(\[] ?min ?[)\]]|\bmin(?:ute)?s\b")
_DAYS = re.compile(r"\bdays?\b")
_HEAT = re.compile(r"btu|\bgj\b")
_BTU_PER_KWH = re.compile(r"\bbtu ?(?:/|per) ?kw")
_PER_CAPACITY = re.compile(r"(?:/|\bper) ?[mk]w\b")
_THOUSANDS = re.compile(r"\bk ?(?:[$€£]|usd|eur)|[$€£]k\b|thousand")
_MILLIONS = re.compile(r"\bm ?(?:[$€£]|usd|eur)|[$€£]m\b|million|\bmio\b")  # M$, $m, million, Mio
_POWER_OF_TEN = re.compile(r"(?:10 ?(?:\^|(?=-))|\b1e)\(?(?P<exponent>[-+]?\d{1,2})")
_JUST_HOURS = re.compile(r"(?<!per)[(\[ ](?:h|hrs?|hours?)[)\]]?$")
_JUST_MW = re.compile(r"(?<!per)[(\[ ]mw[)\]]?$")
_MONEY = re.compile(r"[$€£]|\b(?:usd|eur)\b")


class Conversion(NamedTuple):
    """A measure as a message names it, and what follows the column in an expression that undoes it."""

    measure: str
    arithmetic: str


def conversion_for(header: str, key: str, largest: float) -> Conversion | None:
    """None if the column can be taken as it is. `largest` is its largest value.

    The arithmetic may hold `FUEL_PRICE` or `FACTOR`, which the header cannot tell.
    """
    text = _plain(header)
    by_dimension = {"power": _of_power(text, key, largest), "hours": _of_hours(text), "money": _of_money(text, key)}
    steps = list(by_dimension.get(dimension_of(key) or "", ()))
    if scale := _POWER_OF_TEN.search(text):
        steps.append(Conversion("with a scale factor", f"* 1e{int(scale['exponent'])}"))
    if steps:
        measures, arithmetic = zip(*steps, strict=True)
        return Conversion(" and ".join(measures), " ".join(arithmetic))
    measure = foreign_measure(header)
    return Conversion(f"with {measure!r}", f"* {FACTOR}") if measure else None


def is_in_millions(header: str) -> bool:
    return bool(_MILLIONS.search(_plain(header)))


def contradicts(header: str, key: str) -> bool:
    """Whether the measure is that of another kind of field, as in `Start-up (MW)`, which is no cost."""
    text = _plain(header)
    if _MONEY.search(text.replace("$", "") if text.count("$") > 1 else text):  # two are LaTeX's
        return dimension_of(key) in ("power", "hours")
    if "/" in text:
        return False
    if _JUST_HOURS.search(text):
        return key in LUMP_SUMS and key != "constant"
    return bool(_JUST_MW.search(text)) and (key in LUMP_SUMS or dimension_of(key) == "hours")


def _plain(header: str) -> str:
    spaced = re.sub(r"(?<=[a-jl-z])(?=[A-Z])|_", " ", header[:200])  # between words, but not within kW
    return unicodedata.normalize("NFKC", spaced).lower().replace("\N{MINUS SIGN}", "-")


def _of_power(text: str, key: str, largest: float) -> Iterator[Conversion]:
    if _KILOWATTS.search(text):
        yield Conversion("in kW", "/ 1000")
    elif _GIGAWATTS.search(text):
        yield Conversion("in GW", "* 1000")
    elif _PERCENT.search(text) and key != "p_max":
        yield Conversion("in percent", "* [p_max] / 100" if largest > 1 else "* [p_max]")
    elif _PER_UNIT.search(text):
        yield Conversion("per unit", "* 100" if key == "p_max" else "* [p_max]")  # 100 MVA is the usual base
    if key in RAMPS and (step := _PER_MINUTES.search(text)):
        minutes = step["minutes"]
        yield Conversion(f"per {minutes} minutes", f"* 60 / {minutes}") if minutes else Conversion("per minute", "* 60")


def _of_hours(text: str) -> Iterator[Conversion]:
    if _MINUTES.search(text):
        yield Conversion("in minutes", "/ 60")
    elif _DAYS.search(text):
        yield Conversion("in days", "* 24")


def _of_money(text: str, key: str) -> Iterator[Conversion]:
    if _THOUSANDS.search(text):
        yield Conversion("in thousands", "* 1000")
    if _HEAT.search(text):
        yield Conversion("as heat", f"* {FUEL_PRICE}")
    if _BTU_PER_KWH.search(text):
        yield Conversion("per kWh", "/ 1000")
    elif key in LUMP_SUMS and _PER_CAPACITY.search(text):
        yield Conversion("per kW", "* [p_max] * 1000") if "kw" in text else Conversion("per MW", "* [p_max]")
    elif key in ("linear", "quadratic") and _KILOWATTS.search(text):
        yield Conversion("per kWh", "* 1000" if key == "linear" else "* 1e6")
