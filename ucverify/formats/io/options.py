"""What a user can say about a file where its content leaves a doubt, and how messages spell those options."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Literal, Protocol, TypeAlias, get_args

from ucverify.errors import InputError
from ucverify.formats.io.files import StrPath
from ucverify.spelling import option, require_choice, spelt

if TYPE_CHECKING:
    import pandas as pd
    from numpy.typing import ArrayLike


class PypsaNetwork(Protocol):
    """A `pypsa.Network`, for type checkers."""

    @property
    def snapshots(self) -> object: ...


class EgretModelData(Protocol):
    """An Egret `ModelData`, for type checkers."""

    def clone_in_service(self) -> object: ...


ToolObject: TypeAlias = PypsaNetwork | EgretModelData | Mapping[str, object]
SeriesSource: TypeAlias = "StrPath | ArrayLike | pd.DataFrame"
UnitData: TypeAlias = "pd.DataFrame | ArrayLike | Sequence[Mapping[str, object]] | Mapping[str, object]"
FieldExpressions = Mapping[str, str | float | None] | Sequence[str]
DecimalMark = Literal["point", "comma"]
Direction = Literal["down", "across"]
Quantity = Literal["mw", "status"]
QuadraticColumn = Literal["a", "c"]

TABLE_OPTIONS = ("sheet", "cell_range", "variable", "hours", "values")  # which say nothing of a document

_TAKE_NAMES = ("sheet", "variable")  # a name may hold blanks, so a shell needs it in quotation marks
_PLAIN_WORD = re.compile(r"[\w%,.:=+-]+")


@dataclass(frozen=True)
class Keywords:
    """The keywords of one Python function, each with its flag on the command line."""

    function: str
    flags: Mapping[str, str]
    proviso: str = ""  # what a Python caller must do before the function is of use

    def name(self, keyword: str) -> str:
        """An option that the user gave: `cell_range` or `--range`."""
        return option(keyword, flag=self.flags[keyword])

    def advice(self, keyword: str, *values: str) -> str:
        """An option that the user could give, with each of these values in turn.

        A Python caller may have come through `check` or `solve`, and so is told the function too.
        """
        return self._spelt([{keyword: value} for value in values or (None,)])

    def advice_on_all(self, settings: Mapping[str, object]) -> str:
        """Several options that the user could give together."""
        return self._spelt([settings])

    def _spelt(self, choices: Sequence[Mapping[str, object]]) -> str:
        python = " or ".join(map(self._call, choices)) + self.proviso
        return spelt(python=python, shell=" or ".join(map(self._command_line, choices)))

    def _call(self, settings: Mapping[str, object]) -> str:
        arguments = [f"{key}=..." if value is None else f"{key}={value!r}" for key, value in settings.items()]
        return f"{self.function}(..., {', '.join(arguments)})"

    def _command_line(self, settings: Mapping[str, object]) -> str:
        words = []
        for keyword, value in settings.items():
            words.append(self.flags[keyword])
            if value is not None and value is not True:
                needs_quotes = keyword in _TAKE_NAMES or not _PLAIN_WORD.fullmatch(str(value))
                words.append(repr(value) if needs_quotes else str(value))
        return " ".join(words)


CASE_KEYWORDS = Keywords(
    "load_case",
    {
        "demand": "--demand",
        "demand_range": "--demand-range",
        "reserve": "--reserve",
        "reserve_down": "--reserve-down",
        "ramp_rule": "--ramp-rule",
        "reserve_rule": "--reserve-rule",
        "starts": "--starts",
        "ignore": "--ignore",
        "fields": "--field",
        "columns": "--columns",
        "quadratic": "--quadratic",
        "tcold": "--tcold",
        "sheet": "--case-sheet",
        "cell_range": "--case-range",
        "variable": "--case-variable",
        "decimal": "--case-decimal",
        "encoding": "--case-encoding",
    },
)
SCHEDULE_KEYWORDS = Keywords(
    "load_schedule",
    {
        "case": "--case",
        "sheet": "--sheet",
        "cell_range": "--range",
        "variable": "--variable",
        "hours": "--hours",
        "values": "--values",
        "decimal": "--decimal",
        "encoding": "--encoding",
        "order": "--order",
        "scale": "--scale",
        "on_at_zero": "--on-at-zero",
    },
)
IN_MEMORY_KEYWORDS = replace(SCHEDULE_KEYWORDS, proviso=" on a copy saved as a file")


@dataclass(frozen=True, kw_only=True)
class ReadingOptions:
    """How to read one file. `load_schedule` describes the options that a user gives."""

    sheet: str | None = None
    cell_range: str | None = None
    variable: str | None = None
    hours: Direction | None = None
    values: Quantity | None = None
    decimal: DecimalMark | None = None
    encoding: str | None = None
    is_series: bool = False  # the file holds a demand or a reserve, which may be a single column
    keywords: Keywords = SCHEDULE_KEYWORDS

    def __post_init__(self) -> None:
        require_choice("hours", self.hours, get_args(Direction))
        require_choice("values", self.values, get_args(Quantity))
        require_choice("decimal", self.decimal, get_args(DecimalMark))

    @property
    def is_of_a_case(self) -> bool:
        return self.keywords is CASE_KEYWORDS

    def refuse(self, *keywords: str, because: str) -> None:
        """An option that cannot apply is an error: the user has another file in mind."""
        for keyword in keywords:
            if getattr(self, keyword) is not None:
                raise InputError(f"{self.keywords.name(keyword)} does not apply: {because}")


@dataclass(frozen=True, kw_only=True)
class Supplements:
    """What the user gives or says beside a case's own file. `load_case` describes each."""

    demand: "SeriesSource | None" = None
    demand_range: str | None = None
    reserve: "SeriesSource | float | None" = None
    reserve_down: "SeriesSource | float | None" = None
    fields: FieldExpressions | None = None
    columns: str | Sequence[str] | None = None
    quadratic: QuadraticColumn | None = None
    tcold: bool = False

    def __post_init__(self) -> None:
        require_choice("quadratic", self.quadratic, get_args(QuadraticColumn))


@dataclass(frozen=True)
class CaseRequest:
    """All the arguments of one call of `load_case`. `rules` are the keywords that change a case once it is read.

    `ignore` has the names in the keyword of that name, one by one.
    """

    source: object
    given: Supplements
    options: ReadingOptions
    rules: Mapping[str, object]
    ignore: tuple[str, ...] = ()
