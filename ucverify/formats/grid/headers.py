"""The headers under which authors list a case's data."""

import re
from functools import lru_cache

from ucverify.formats.grid.labels import axis_of, without_aside, words

_START = "(?:start(?:up)?|su)"
_COST = "(?:costs?|c)"
_TERM = "(?:fuel|cost)*{}(?:fuel|cost|term|coef|coeff|coefficient)*"
_POWER = "(?:p|pg|pi|power|output|poweroutput|gen|generation|capacity|cap|limit)"

# Each key's spellings, in lower case and without spaces or punctuation.
_UNIT_FIELDS = {
    "p_min": f"{_POWER}?min(?:imum)?(?:stable)?{_POWER}?|minload|msg|lowerlimit|ecomin",
    "p_max": f"{_POWER}?max(?:imum)?{_POWER}?|maxload|capacity|ratedpower|pnom|upperlimit|ecomax",
    "constant": _TERM.format("(?:constant|const|fixed|noload|standby)") + "|nlc|[ac]0",
    "linear": _TERM.format("(?:linear|lin)"),
    "marginal": "(?:marginal|variable|var|incremental)costs?",
    "quadratic": _TERM.format("(?:quadratic|quad)"),
    "first": "[ac]1",
    "second": "[ac]2",
    **{letter: _TERM.format(f"{letter}[ij]?") for letter in "abc"},
    **{name: f"(?:{name}|{letter})[ij]?" for name, letter in (("alpha", "\u03b1"), ("beta", "β"), ("gamma", "\u03b3"))},
    "min_up": "min(?:imum)?(?:up|on|run)(?:time)?|(?:time|t)?(?:up|on)(?:time)?min(?:imum)?|mut?[ij]?|ut|tu|tup|ton|"
    "uptime|tmin(?:up|on)",
    "min_down": "min(?:imum)?(?:down|dn|off)(?:time)?|(?:time|t)?(?:down|dn|off)(?:time)?min(?:imum)?|mdt?[ij]?|dt|td|"
    "tdown|tdn|toff|downtime|tmin(?:down|off)",
    "initial_hours": "(?:initial|init|ini|in)(?:status|state|st|stat|hours?|time|condition|s)|initial|init|ini|status|"
    "state|is|ih|t0|tini|tinit",
    "hot_cost": f"hot{_START}?{_COST}?|{_START}{_COST}?hot|hs?c|hcost|csh|such|suh|hsu|schot|chot",
    "cold_cost": f"cold{_START}?{_COST}?|{_START}{_COST}?cold|cs?c|ccost|succ|csu|sccold|ccold",
    "cold_hours": f"(?:cold|c){_START}?(?:hours?|hrs?|time)|cold{_START}?h|tcold|tc|cst|cshr?s|cshours?|chr",
    "start_cost": f"{_START}costs?|startup|suc|stc",
    "stop_cost": "(?:stop|shutdown|sd)costs?|sdc",
    "must_run": "mustrun",
    "initial_power": f"(?:initial|init|ini){_POWER}|{_POWER}(?:initial|init|ini|t?0)",
    "ramp_up": "rampup(?:limit|rate)?|upramp(?:rate)?|rur?|ur|rup",
    "ramp_down": "ramp(?:down|dn)(?:limit|rate)?|downramp(?:rate)?|rdr?|dr|rdn|rdown",
    "ramp": "ramp(?:limit|rate)?",
    "startup_limit": f"{_START}(?:limit|ramp|ramplimit|capability)|rampstartup(?:limit)?",
    "shutdown_limit": "(?:shutdown|sd)(?:limit|ramp|ramplimit|capability)|rampshutdown(?:limit)?",
}
_HOURLY_FIELDS = {
    "demand": "(?:hourly|system|total|power|forecast|p)?(?:demand|load|loaddemand)(?:forecast|profile)?|pdt?|"
    "last|bedarf|nachfrage|demanda|demande|charge|carga|负荷",
    "reserve": "(?:system|required)?(?:spinning|spin)?reserves?(?:requirement|req)?|sr",
    "reserve_fraction": "(?:spinning)?reserve(?:fraction|share|ratio|rate|percent|percentage|pct)",
}
_PATTERN = re.compile("|".join(f"(?P<{key}>{form})" for key, form in (_UNIT_FIELDS | _HOURLY_FIELDS).items()))
_REPEATED = re.compile(r"(mw|cost|startafter|startcost)([1-9][0-9]{0,3})")
_MEASURES = {"mw", "mwh", "h", "hr", "hrs", "hour", "hours", "usd", "eur", "per", "in"}
HOURLY = frozenset(_HOURLY_FIELDS)
RESERVES = HOURLY - {"demand"}


@lru_cache(maxsize=4096)
def field_of(header: str) -> str | None:
    """The key for a header: one of those above, a numbered one such as `mw 2`, "name" or "hour"."""
    if len(header) > 80:
        return None
    for text in dict.fromkeys((header, without_aside(header), header.partition("$")[0])):
        found = [word for at, word in enumerate(words(text)) if not at or word not in ("i", "j")]
        while found:
            if match := _PATTERN.fullmatch("".join(found)):
                in_mw = match.lastgroup == "initial_hours" and "mw" in words(header)
                return "initial_power" if in_mw else match.lastgroup
            if match := _REPEATED.fullmatch("".join(found)):
                return f"{match[1]} {match[2]}"
            if found[-2:] == ["mw", "2"]:
                found.pop()
            if found.pop() not in _MEASURES:
                break
    return {"units": "name", "hours": "hour"}.get(axis_of(header) or "", "name" if words(header) == ("no",) else None)


def describes_units(key: str | None) -> bool:
    return key is not None and key not in HOURLY and key not in ("name", "hour")
