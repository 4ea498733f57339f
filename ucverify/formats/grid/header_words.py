"""A header as a set of ideas, so that their order and spelling do not matter: `Start-up HOT cost`, `c_start_hot`."""

import re
from typing import NamedTuple

from ucverify.formats.grid.labels import words

_WORDS_BY_IDEA = {
    "min": "min minimum minimal lower lb",
    "max": "max maximum maximal upper ub",
    "rated": "rated installed nameplate nominal existing",
    "power": "p pg power output prod production gen generation generating cap capacity level stable active",
    "limit": "limit limits lim bound capability",
    "up": "up tu upward on online run running",
    "down": "down td downward dn dw off offline",
    "time": "t time times duration period periods",
    "start": "start starting startup su",
    "stop": "stop shutdown sd",
    "hot": "hot",
    "cold": "cold",
    "cost": "c cost costs",
    "fuel": "fuel",
    "fixed": "fix fixed const constant noload",
    "variable": "var variable marginal incremental",
    "linear": "lin linear",
    "quadratic": "quad quadratic",
    "ramp": "ramp ramping",
    "rate": "rate",
    "initial": "ini init initial",
    "state": "state status",
    "hours": "h hr hrs hour hours",
    "": "of the in per unit generator coef coeff coefficient term mw mwh usd eur gbp",
}
# `cases.units.measures` must find these, so they count only as words of their own.
_OTHER_MEASURES = frozenset({"kw", "kwh", "gw", "pu", "pct", "percent", "percentage", "minutes", "days"})
_IDEA_OF = {word: idea for idea, listed in _WORDS_BY_IDEA.items() for word in listed.split()}
_COMPOUNDS = re.compile(r"\b(?:start up|shut down|no load|k wh?)\b")
_PER_MINUTE = re.compile(r"\b(mw|kw|per) (?:\d+ )?min(?:ute)?\b")
_LETTER_TERM = re.compile(r"(?:fuel|cost|coef|coeff|coefficient|term)+([abc])")
_LONGEST_FIRST = sorted(_IDEA_OF, key=len, reverse=True)
_JOINED_WORD = re.compile("|".join([*(word for word in _LONGEST_FIRST if len(word) > 1), "^[pt]"]))


class _Meaning(NamedTuple):
    """A header has the key if it has all the `needed` ideas, and no others but the `allowed`."""

    key: str
    needed: str
    allowed: str = ""

    def fits(self, ideas: set[str]) -> bool:
        needed = set(self.needed.split())
        return needed <= ideas <= needed.union(self.allowed.split())


_MEANINGS = (
    _Meaning("p_min", "min power", "limit"),
    _Meaning("p_max", "max power", "limit"),
    _Meaning("p_max", "rated power"),
    _Meaning("constant", "fixed cost", "fuel hours"),
    _Meaning("marginal", "variable cost", "fuel"),
    _Meaning("linear", "linear", "cost fuel"),
    _Meaning("quadratic", "quadratic", "cost fuel"),
    _Meaning("min_up", "min up", "time hours"),
    _Meaning("min_down", "min down", "time hours"),
    _Meaning("initial_hours", "initial state", "time hours"),
    _Meaning("initial_hours", "initial time", "hours"),
    _Meaning("initial_power", "initial power"),
    _Meaning("start_cost", "start cost"),
    _Meaning("hot_cost", "hot cost", "start"),
    _Meaning("cold_cost", "cold cost", "start"),
    _Meaning("cold_hours", "cold time", "start hours"),
    _Meaning("cold_hours", "cold hours", "start"),
    _Meaning("stop_cost", "stop cost"),
    _Meaning("ramp_up", "ramp up", "rate limit max power hours"),
    _Meaning("ramp_down", "ramp down", "rate limit max power hours"),
    _Meaning("ramp", "ramp", "rate limit power hours"),
    _Meaning("startup_limit", "start ramp", "rate limit max power hours"),
    _Meaning("startup_limit", "start limit", "max power"),
    _Meaning("shutdown_limit", "stop ramp", "rate limit max power hours"),
    _Meaning("shutdown_limit", "stop limit", "max power"),
)


def key_by_words(header: str) -> str | None:
    """The key of a header whose every word is known. One unknown word could change its meaning."""
    text = " ".join(words(header))
    if letter := _LETTER_TERM.fullmatch(text.replace(" ", "")):
        return letter[1]
    text = _COMPOUNDS.sub(lambda compound: compound[0].replace(" ", ""), text)
    if "ramp" in text:
        text = _PER_MINUTE.sub(r"\1", text)
    ideas: set[str] = set()
    for word in set(text.split()) - _OTHER_MEASURES:
        parts = [word] if word in _IDEA_OF else _JOINED_WORD.findall(word)  # as in maxprod
        if "".join(parts) != word:
            return None
        ideas.update(_IDEA_OF[part] for part in parts)
    return next((meaning.key for meaning in _MEANINGS if meaning.fits(ideas - {""})), None)
