"""Which field an unknown header might stand for. This is only ever the ground for a question."""

import re
from difflib import get_close_matches
from functools import lru_cache
from typing import NamedTuple

from ucverify.formats.cases.fields import RAMPS
from ucverify.formats.grid.headers import field_of
from ucverify.formats.grid.labels import without_brackets, words


class _Likeness(NamedTuple):
    """Patterns for a header in lower case and without spaces or punctuation."""

    has: str
    lacks: str


_START = "start|^su(?:$|[0-9]|c|hot|fuel|ramp|lim)|arranq|anfahr|partida|demarr"
_STOP = "shut|(?<!cu)stop|^sd(?:$|c|ramp|lim)|abfahr|arret"
_UP = "up|(?<![it])on(?:time|h|min|$)|[nte]on$|run|mut|encend|(?<!des)ligad|betrieb"
_DOWN = "down|dn|dw|off(?!er)|mdt|apag|parad|deslig|stillst"
_MONEY = "cost|price|kost|custo|cout|usd|eur"
_RAMP = "ramp|gradient"
_CEILING = f"{_RAMP}|lim|cap|max|power"
_TIME = "time|hours|duration|tiempo|tempo|zeit|lag|delay"
_BEFORE = "(?<!m)ini|before|prev|histor|already|t0$"
_OTHER_QUANTITY = "^q|mvar|react|volt|^v(?:min|max)|reserv|^rsv|^reg|agc|stor|charg|emis|co2|eff"
_NO_LIMIT = f"{_OTHER_QUANTITY}|{_RAMP}|{_TIME}|{_MONEY}|{_START}|{_STOP}|{_UP}|{_DOWN}|mwh|heat"
_NO_TIME = f"{_OTHER_QUANTITY}|{_RAMP}|{_MONEY}|{_START}|{_STOP}|{_BEFORE}|max|group|must|su[0-9]"
_NO_RAMP = f"{_OTHER_QUANTITY}|{_MONEY}|{_START}|{_STOP}|{_TIME}|ramp(?:10|30|q)$"
_NO_SUM = f"{_RAMP}|{_TIME}|limit|cap|max|fast|quick|ups$|downs$|hrs?$|mins?$|date|year|type"
_NO_RUNNING_COST = f"{_START}|{_STOP}|hot|cold|warm|inv|capital|capex|reserv|^rsv|^reg|emis|co2|carbon|{_RAMP}"
_PER_MWH = f"{_MONEY}|marg|^lin(?!e$)|^(?:[mv]?c|b|beta|srmc)$|bid|offer|var"
_NO_LOAD = "no?load|fix|const|standby|idle|base|fij|^nl|^inter(?!est)"

# Beside the fields, there are the parts from which a fuel cost is made, the two halves of a history, and a
# start's time off.
_LIKENESS = {
    "p_max": _Likeness("max|cap(?!ex|ital)|rated|rating|nom|size|upper|installed|leistung|poten", f"{_NO_LIMIT}|min"),
    "p_min": _Likeness("min|lower|stable", f"{_NO_LIMIT}|nomin|max"),
    "min_up": _Likeness(_UP, f"{_NO_TIME}|{_DOWN}"),
    "min_down": _Likeness(_DOWN, _NO_TIME),
    "initial_hours": _Likeness(f"{_BEFORE}|stat(?:us|e)|estado|^[usvxy]0$", f"{_OTHER_QUANTITY}|power|mw|^p"),
    "initial_power": _Likeness(f"{_BEFORE}|^pg?0|mwinj", f"{_OTHER_QUANTITY}|{_TIME}|stat|^[ustv]"),
    "hours_on": _Likeness(f"(?=.*(?:{_BEFORE}|0$)).*(?:up|on)|^u0$|^(?:hours|hrs)on", f"{_DOWN}|condition"),
    "hours_off": _Likeness(f"(?=.*(?:{_BEFORE}|0$)).*(?:{_DOWN})|^s0$|^(?:hours|hrs)off", _MONEY),
    "start_cost": _Likeness(f"{_START}|^s[ct]?c?$|^c[su]t?$|stcost|costst|^[fv]sc$|hot|cold|warm", _NO_SUM),
    "hot_cost": _Likeness(f"hot|{_START}|caliente|quente|^hs", f"{_NO_SUM}|cold|warm"),
    "cold_cost": _Likeness(f"cold|{_START}|fri[ao]|kalt|^cs", f"{_NO_SUM}|hot|warm"),
    "cold_hours": _Likeness("cold|cool|^csh|^tc|fri[ao]|kalt", f"{_MONEY}|heat|fuel"),
    "time_off": _Likeness(f"{_TIME}|after", f"{_MONEY}|{_RAMP}"),
    "stop_cost": _Likeness(f"{_STOP}|costsd", _NO_SUM),
    "ramp_up": _Likeness(f"{_RAMP}|^r[ur]", f"{_NO_RAMP}|{_DOWN}|(?:rate|ramp)min$|run|^rul"),
    "ramp_down": _Likeness(f"{_RAMP}|^r[dr]", f"{_NO_RAMP}|up|(?:rate|ramp)max$"),
    "startup_limit": _Likeness(f"^sur?$|(?=.*(?:{_START})).*(?:{_CEILING})", f"{_MONEY}|{_TIME}|ups|ts$"),
    "shutdown_limit": _Likeness(f"^sdr?$|(?=.*(?:{_STOP})).*(?:{_CEILING})", f"{_MONEY}|{_TIME}"),
    "must_run": _Likeness("must|alwayson", _MONEY),
    "constant": _Likeness(f"{_NO_LOAD}|^(?:a|alpha)$", f"{_NO_RUNNING_COST}|yr|year|mva|kv"),
    "linear": _Likeness(_PER_MWH, f"{_NO_RUNNING_COST}|{_NO_LOAD}|quad|mvar"),
    "quadratic": _Likeness("quad|cuad|squar|^(?:c|gamma|q)$", _NO_RUNNING_COST),
    "heat_rate": _Likeness("heat|^i?hr|(?:btu|gj)(?:per)?[mk]wh", f"{_NO_RUNNING_COST}|{_NO_LOAD}|^hrs"),
    "efficiency": _Likeness("^eff(?:iciency)?$|^eta$|thermaleff", _MONEY),
    "fuel_price": _Likeness(f"fuel.*(?:{_MONEY})|(?:{_MONEY}).*(?:fuel|btu|gj)|^f[cp]$", _NO_RUNNING_COST),
    "upkeep": _Likeness("vom|var.*om|^om|oandm|maint.*cost", f"fix|yr|year|{_NO_RUNNING_COST}"),
}  # fmt: skip
_USUAL_SPELLINGS = {"pmax": "p_max", "pmin": "p_min", "minup": "min_up", "mindown": "min_down"}
_LIMIT_BESIDE = {"start_cost": "startup_limit", "stop_cost": "shutdown_limit"}
_SLIP = 0.75  # the least likeness of a misspelt header to the right one
_NEVER_A_FIELD = re.compile(
    r"\b(bus|node|zone|area|region|lat|latitude|lon|long|longitude|id|uid|index|unnamed|year|age|lifetime|owner|type|cluster|"
    r"co|kgco|nox|so|emissions?|carbon|outage|e?for|mttr|mttf|q(min|max)?|mvar|mva|kv|voltage|inertia|efficiency)\b"
)


@lru_cache(maxsize=4096)
def lookalikes(header: str) -> frozenset[str]:
    """The fields, and parts of fields, that the header reminds of."""
    spelling = "".join(words(without_brackets(header)))
    found = {
        name
        for name, like in _LIKENESS.items()
        if re.search(like.has, spelling) and not re.search(like.lacks, spelling)
    }
    if key := field_of(header):
        found.update(RAMPS if key == "ramp" else [key])
    if key in _LIMIT_BESIDE and "mw" in words(header) and "cost" not in spelling:  # as in Start-up (MW)
        found.add(_LIMIT_BESIDE[key])
    if not found:
        found.update(_USUAL_SPELLINGS[usual] for usual in get_close_matches(spelling, _USUAL_SPELLINGS, 1, _SLIP))
    return frozenset(found)


def is_something_else(header: str) -> bool:
    """Whether the header names data that we know, and do not model: a bus, an emission or an outage rate."""
    return bool(_NEVER_A_FIELD.search(" ".join(words(header)))) or field_of(header) == "name"
