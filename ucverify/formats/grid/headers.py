"""The headers under which authors list a case's data."""

import re
from functools import cache, lru_cache

from ucverify.formats.grid.header_words import key_by_words
from ucverify.formats.grid.labels import axis_of, without_brackets, words

SETTINGS = {"case name": "name", "ramp_rule": "ramp_rule", "reserve_rule": "reserve_rule"}
"""The labels of a case's fields that are words, each in a row with its value."""
_LONGEST_HEADER = 80

# Parts that several spellings share.
_START = "(?:start(?:up)?|su)"
_COST = "(?:costs?|c)"
_TERM = "(?:fuel|cost)*{}(?:fuel|cost|term|coef|coeff|coefficient)*"  # around the name of a term of the fuel curve
_POWER = "(?:p|pg|pi|power|output|poweroutput|gen|generation|capacity|cap|limit)"

# Each key's spellings, as a pattern for a header in lower case and without spaces or punctuation.
_UNIT_FIELDS = {
    "p_min": f"{_POWER}?min(?:imum)?(?:stable)?{_POWER}?|minload|msg|lowerlimit|ecomin",
    "p_max": f"{_POWER}?max(?:imum)?{_POWER}?|maxload|capacity|ratedpower|pnom|upperlimit|ecomax",
    "constant": _TERM.format("(?:constant|const|fixed|noload|standby)") + "|nlc|[ac]0",
    "linear": _TERM.format("(?:linear|lin)"),
    "marginal": "(?:marginal|variable|var|incremental)costs?",
    "quadratic": _TERM.format("(?:quadratic|quad)"),
    "first": "[ac]1",  # the first and second power of the output, if the constant is a0 or c0
    "second": "[ac]2",
    **{letter: _TERM.format(f"{letter}[ij]?") for letter in "abc"},
    "alpha": "(?:alpha|\u03b1)[ij]?",
    "beta": "(?:beta|\u03b2)[ij]?",
    "gamma": "(?:gamma|\u03b3)[ij]?",
    "min_up": "min(?:imum)?(?:up|on|run)(?:time)?|(?:time|t)?(?:up|on)(?:time)?min(?:imum)?|mut?[ij]?|ut|tu|tup|ton|"
    "uptime|tmin(?:up|on)",
    "min_down": "min(?:imum)?(?:down|dn|off)(?:time)?|(?:time|t)?(?:down|dn|off)(?:time)?min(?:imum)?|mdt?[ij]?|dt|td|"
    "tdown|tdn|toff|downtime|tmin(?:down|off)",
    "initial_hours": "(?:initial|init|ini|in)(?:status|state|st|stat|hours?|time|condition|s)|initial|init|ini|status|"
    "state|is|ih|t0|tini|tinit",
    "hot_cost": f"hot{_START}?{_COST}?|{_START}{_COST}?hot|hs?c|hcost|csh|such|suh|hsu|s?c?hot",
    "cold_cost": f"cold{_START}?{_COST}?|{_START}{_COST}?cold|cs?c|ccost|succ|csu|s?c?cold",
    "cold_hours": f"(?:cold|c){_START}?(?:hours?|hrs?|time)|cold{_START}?h|tcold|tc|cst|cshr?s|cshours?|chr",
    "start_cost": f"{_START}costs?|startup|suc|stc",
    "start_fixed": f"{_START}fixed{_COST}?|sigma[ij]?|\u03c3[ij]?",  # the three terms of an exponential start cost
    "start_cooling": f"{_START}?cooling{_COST}?|delta[ij]?|\u03b4[ij]?",
    "time_constant": f"{_START}?(?:cooling)?timeconstant|tau[ij]?|\u03c4[ij]?",
    "stop_cost": "(?:stop|shutdown|sd)costs?|sdc",
    "must_run": "mustrun",
    "initial_power": f"(?:initial|init|ini){_POWER}|{_POWER}(?:initial|init|ini|t?0)",
    "ramp_up": "rampup(?:limit|rate)?|upramp(?:rate)?|rur?|ur|rup",
    "ramp_down": "ramp(?:down|dn)(?:limit|rate)?|downramp(?:rate)?|rdr?|dr|rdn|rdown",
    "ramp": "ramp(?:limit|rate)?",  # both ways
    "startup_limit": f"{_START}(?:limit|ramp|ramplimit|capability)|rampstartup(?:limit)?",
    "shutdown_limit": "(?:shutdown|sd)(?:limit|ramp|ramplimit|capability)|rampshutdown(?:limit)?",
}
_HOURLY_FIELDS = {
    "demand": "(?:hourly|system|total|power|forecast|p)?(?:demand|load|loaddemand)(?:forecast|profile)?|pdt?|"
    "last|bedarf|nachfrage|demanda|demande|charge|carga|负荷",
    "reserve": "(?:system|required)?(?:spinning|spin)?reserves?(?:requirement|req)?|sr",
    "reserve_fraction": "(?:spinning)?reserve(?:fraction|share|ratio|rate|percent|percentage|pct)",
    "reserve_down": "(?:(?:spinning)?reserves?(?:down|downward|dn)|(?:down|downward|negative)(?:spinning)?reserves?)"
    "(?:requirement|req)?",
}
HOURLY_KEYS = frozenset(_HOURLY_FIELDS)
LETTER_KEYS = frozenset({"a", "b", "c", "alpha", "beta", "gamma"})
RESERVE_KEYS = frozenset({"reserve", "reserve_fraction"})

_NUMBERED_FIELD = re.compile(r"(?P<key>mw|cost|startafter|startcost)(?P<number>[1-9][0-9]{0,3})")
_MEASURE_WORDS = {"mw", "mwh", "h", "hr", "hrs", "hour", "hours", "usd", "eur", "per", "in"}
_SUBSCRIPTS = ("i", "j")


@lru_cache(maxsize=4096)
def field_of(header: str) -> str | None:
    """The key for a header: one of those above, a numbered one such as `mw 2`, "name" or "hour"."""
    if len(header) > _LONGEST_HEADER:
        return None
    key = _key_of(header) or key_by_words(header)
    if key is None and _shortened(header):
        key = key_by_spelling(header) or key_by_words(without_brackets(header))
    if key == "initial_hours" and "mw" in words(header):
        return "initial_power"
    if key:
        return key
    axis = axis_of(header)
    if axis == "hours":
        return "hour"
    return "name" if axis == "units" or words(header) == ("no",) else None


def key_by_spelling(header: str) -> str | None:
    """The key for one of the usual spellings, which is surer than one that is put together from words."""
    return next(filter(None, map(_key_of, (header, *_shortened(header)))), None)


def _shortened(header: str) -> list[str]:
    """Without what is in brackets, and without a measure of money, if it has those."""
    return [text for text in (without_brackets(header), header.partition("$")[0]) if text != header]


@cache
def _any_field() -> re.Pattern[str]:
    """Compiled late, since that takes a while and a schedule seldom needs it."""
    return re.compile("|".join(f"(?P<{key}>{form})" for key, form in (_UNIT_FIELDS | _HOURLY_FIELDS).items()))


def _key_of(text: str) -> str | None:
    """Units of measure are dropped from the end, one by one, until the rest is a known spelling."""
    found = [word for index, word in enumerate(words(text)) if index == 0 or word not in _SUBSCRIPTS]
    while found:
        spelling = "".join(found)
        if match := _any_field().fullmatch(spelling):
            return match.lastgroup
        if match := _NUMBERED_FIELD.fullmatch(spelling):
            return f"{match['key']} {match['number']}"
        if found[-2:] == ["mw", "2"]:
            found.pop()
        if found.pop() not in _MEASURE_WORDS:
            break
    return None


def describes_units(key: str | None) -> bool:
    """Whether the key is that of a unit's data, and not of its name or of an hourly series."""
    return key is not None and key not in HOURLY_KEYS and key not in ("name", "hour")
