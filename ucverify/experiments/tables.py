"""A table of results, and its exports. Users' text stays text in each of them."""

import csv
import io
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

if TYPE_CHECKING:
    import pandas as pd

_FORMATS = {"count": "d", "printed": ",", "gap": ".4%", "seconds": ".2f", "chance": ".2g"}
_LATEX = {character: "\\" + character for character in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",  # after a row's \\, a bracket or a star would be read as its argument
    "*": "{*}",
}


@dataclass(frozen=True)
class Column:
    key: str
    title: str
    kind: Literal["text", "count", "money", "printed", "gap", "seconds", "chance"] = "text"

    def show(self, value: Any, decimals: int = 2) -> str:
        if value is None:
            return "" if self.kind == "text" else "-"
        if self.kind == "text":
            return printable(str(value))
        if self.kind == "money":
            return f"{value:,.{decimals}f}"
        return format(value, _FORMATS[self.kind])


@dataclass(frozen=True)
class Table:
    """CSV and frames have the keys and the full numbers; the other forms are for people.

    A row may have the key `decimals`, to show its sums of money with more than two.
    """

    columns: tuple[Column, ...]
    rows: tuple[Mapping[str, Any], ...]

    def cells(self) -> list[list[str]]:
        return [[column.show(row[column.key], row.get("decimals", 2)) for column in self.columns] for row in self.rows]

    def without(self, *keys: str) -> "Table":
        return Table(tuple(column for column in self.columns if column.key not in keys), self.rows)

    def to_frame(self) -> "pd.DataFrame":
        import pandas as pd

        frame = pd.DataFrame(list(self.rows), columns=[column.key for column in self.columns])
        return frame.astype({column.key: float for column in self.columns if column.kind not in ("text", "count")})

    def to_csv(self) -> str:
        text = io.StringIO()
        writer = csv.writer(text, lineterminator="\n")
        writer.writerow(_inert(column.key) for column in self.columns)
        writer.writerows([_inert(row[column.key]) for column in self.columns] for row in self.rows)
        return text.getvalue()

    def to_markdown(self) -> str:
        head, *body = self._escaped(_markdown)
        rule = ["---" if column.kind == "text" else "---:" for column in self.columns]
        return "".join(f"| {' | '.join(line)} |\n" for line in (head, rule, *body))

    def to_latex(self) -> str:
        """A `tabular` that needs no package."""
        head, *body = (" & ".join(line) + r" \\" for line in self._escaped(_latex))
        align = "".join("l" if column.kind == "text" else "r" for column in self.columns)
        lines = [rf"\begin{{tabular}}{{{align}}}", r"\hline", head, r"\hline", *body, r"\hline", r"\end{tabular}"]
        return "\n".join(lines) + "\n"

    def exports(self) -> dict[str, str]:
        """The text for each file extension."""
        return {"csv": self.to_csv(), "md": self.to_markdown(), "tex": self.to_latex()}

    def _escaped(self, escape: Callable[[str], str]) -> list[list[str]]:
        titles = [printable(column.title) for column in self.columns]
        return [list(map(escape, line)) for line in (titles, *self.cells())]


def printable(text: str) -> str:
    """Control characters, line ends and direction marks are spelt out."""
    return "".join(char if char.isprintable() else char.encode("unicode_escape").decode() for char in text)


def _inert(value: Any) -> Any:
    """A spreadsheet runs text that starts like a formula, unless an apostrophe comes first."""
    if not isinstance(value, str):
        return value
    text = printable(value)
    return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text


def _markdown(text: str) -> str:
    text = text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    return re.sub(r"[\\`*_\[\]|~$]", r"\\\g<0>", text)


def _latex(text: str) -> str:
    return "".join(_LATEX.get(character, character) for character in text)
