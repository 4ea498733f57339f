"""The parts of a page, as templates/page.html lays them out."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from ucverify.experiments.tables import Table
from ucverify.report.figures.drawing import Drawing

MOST_ROWS = 1000  # of a table of violations or of trials
_MOST_ROWS_UNFOLDED = 12


@dataclass(frozen=True)
class Entry:
    """A line of a record. `code` follows its text, in a type of fixed width."""

    name: str
    text: str
    code: str = ""


@dataclass(frozen=True)
class Section:
    """A heading, and what stands under it.

    Attributes:
        title: The heading.
        text: A sentence or two on how to read the section.
        items: Paragraphs under its text, each after a lead in bold.
        entries: A record, as a list of names and values.
        lines: Further lines, each a paragraph.
        table: Its table, if it has one.
        figures: Its figures, each under the stem of the file that it is saved in.
        footnotes: Lines under the table.
        folded: Whether it opens only on a click.
    """

    title: str
    text: str = ""
    table: Table | None = None
    figures: Mapping[str, Drawing] = field(default_factory=dict)
    footnotes: Sequence[str] = ()
    folded: bool = False
    lines: Sequence[str] = ()
    items: Mapping[str, str] = field(default_factory=dict)
    entries: Sequence[Entry] = ()


@dataclass(frozen=True, kw_only=True)
class Page:
    """All that a report says.

    Attributes:
        title: The heading of the page.
        verdict: The conclusion, in one sentence.
        good: Whether the verdict is shown in green, or in red.
        qualified: Whether a good verdict has a caveat, and so is shown in amber.
        facts: The main figures, each under its label.
        notes: Lines under the facts.
        opening: Sections that come before the facts.
        sections: The rest, in order.
    """

    title: str
    verdict: str
    good: bool
    qualified: bool = False
    facts: Mapping[str, str]
    notes: Sequence[str]
    opening: Sequence[Section] = ()
    sections: Sequence[Section]


def long_table(title: str, table: Table, text: str = "", rows: int | None = None) -> Section:
    """Folded unless it is short. Give its `rows` in all if `table` has only the first."""
    rows = rows or len(table.rows)
    shown = Table(table.columns, table.rows[:MOST_ROWS])
    return Section(title, f"{text} {note_if_cut(rows)}".strip(), shown, folded=rows > _MOST_ROWS_UNFOLDED)


def note_if_cut(rows: int) -> str:
    """What to say above a table that would have this many rows."""
    return f"The first {MOST_ROWS:,} of {rows:,}." if rows > MOST_ROWS else ""
