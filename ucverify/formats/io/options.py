"""What a user can say about a file, where its content leaves a doubt."""

from dataclasses import dataclass
from typing import Literal

from ucverify.errors import InputError
from ucverify.formats.io.files import StrPath

Mark = Literal["point", "comma"]
Direction = Literal["down", "across"]
Quantity = Literal["mw", "status"]


@dataclass(frozen=True, kw_only=True)
class Options:
    sheet: str | None = None
    cell_range: str | None = None
    variable: str | None = None
    hours: Direction | None = None
    values: Quantity | None = None
    decimal: Mark | None = None
    encoding: str | None = None
    prefix: str = "--"  # how messages spell these options: a case's begin with --case-

    def __post_init__(self) -> None:
        choose("hours", self.hours, "down", "across")
        choose("values", self.values, "mw", "status")
        choose("decimal", self.decimal, "point", "comma")

    def refuse(self, why: str, *keys: str) -> None:
        """An option that cannot apply is an error: the user has another file in mind."""
        for key in keys:
            if getattr(self, key) is not None:
                raise InputError(f"{self.prefix}{key.removeprefix('cell_')} does not apply: {why}")


@dataclass(frozen=True, kw_only=True)
class Supplements:
    """What the user gives or says beside the unit table."""

    demand: StrPath | None = None
    demand_range: str | None = None
    reserve: StrPath | float | None = None
    quadratic: str | None = None
    tcold: bool = False


def choose(option: str, value: object, *choices: str) -> None:
    if value is not None and value not in choices:
        raise InputError(f"{option}: must be {' or '.join(map(repr, choices))}, not {value!r}")
