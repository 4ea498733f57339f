"""The unit table of a file in which no known headers show it."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ucverify.errors import InputError
from ucverify.formats.cases.fleet.blocks import SKIP, Block, Listing, find_blocks
from ucverify.formats.cases.fleet.joining import several_fleets
from ucverify.formats.cases.fleet.layouts import guess_columns
from ucverify.formats.cases.fleet.table import UnitTable, headers_meant_by
from ucverify.formats.cases.lookalikes import lookalikes
from ucverify.formats.cases.questions import Question, UnsettledError
from ucverify.formats.cases.usage import CellUsage
from ucverify.formats.grid.cells import Cells
from ucverify.formats.io.options import CASE_KEYWORDS
from ucverify.wording import counted, listed

_NAMED_AS_UNITS = re.compile("unit|gen|plant|thermal|fleet", re.IGNORECASE)
_FEWEST_FIELDS = 2


def column_names(columns: str | Sequence[str]) -> list[str]:
    names = columns if isinstance(columns, Iterable) and not isinstance(columns, str) else str(columns).split(",")
    return [str(name).strip() for name in names]


def table_with_columns(regions: list[Cells], columns: str | Sequence[str], usage: CellUsage) -> UnitTable:
    """The block that has a column, or else a row, for each of the user's names."""
    names = column_names(columns)
    option = CASE_KEYWORDS.name("columns")
    if not all(names):
        raise InputError(f"{option}: name {names.index('') + 1} is empty; write {SKIP} to skip a column")
    blocks = list(find_blocks(regions, usage))
    fitting = [block for block in blocks if any(_headers(listing, names) for listing in block.listings)]
    if not fitting:
        sizes = (f"{block.cells.place} has {_size(block.down.body)}" for block in blocks)
        raise InputError(f"{option} has {counted(len(names), 'name')}, but {listed(sizes, width=100) or 'no table'}")
    listings = [listing for listing in _the_only(fitting).listings if _headers(listing, names)]
    listing = max(listings, key=lambda listing: len(guess_columns(listing)))  # a square table could run either way
    return listing.as_table(_headers(listing, names), usage)


def table_with_unknown_headers(regions: list[Cells], mentioned: list[str], usage: CellUsage) -> UnitTable:
    """The block whose headers the user has `mentioned`, or that look like a unit table's. Or else a question."""
    blocks = [block for block in find_blocks(regions, usage) if max(block.down.body.shape) >= _FEWEST_FIELDS]
    merits = [max(_merit(listing, mentioned) for listing in block.listings) for block in blocks]
    best = max((merit.rank for merit in merits), default=0)
    if best:
        block = _the_only([block for block, merit in zip(blocks, merits, strict=True) if merit.rank == best])
        listing = max(block.listings, key=lambda listing: _merit(listing, mentioned))
        return listing.as_table(listing.headers, usage)
    if likely := [block for block in blocks if any(map(_has_guess, block.listings))]:
        raise UnsettledError(_ask_for_columns(_the_only(likely)))
    raise InputError(
        "holds no unit table: that needs headers such as Pmin, Pmax, a, b and c, or names for its columns in "
        + CASE_KEYWORDS.advice("columns")
    )


def _has_guess(listing: Listing) -> bool:
    """There must be room for a cost beside the limits."""
    return listing.body.width > _FEWEST_FIELDS and bool(guess_columns(listing))


def _size(body: Cells) -> str:
    return f"{counted(body.width, 'column')} and {counted(len(body), 'row')}"


def _headers(listing: Listing, names: list[str]) -> list[str]:
    """One for each column, or none if the names do not fit. A first column of text needs no name."""
    if listing.body.width == len(names):
        return names
    if listing.body.width == len(names) + 1 and listing.body[:, 0].is_text.all():
        return ["", *names]
    return []


class _Merit(NamedTuple):
    """How well headers suit a unit table. Its rank is 2 for looking like one, and 1 for being mentioned."""

    rank: int
    telling_headers: int


def _merit(listing: Listing, mentioned: list[str]) -> _Merit:
    named = sum(bool(headers_meant_by(written, listing.headers)) for written in mentioned)
    likenesses = [likeness for likeness in map(lookalikes, listing.headers) if likeness - {"name"}]
    looks_right = len(likenesses) >= _FEWEST_FIELDS and any("p_max" in likeness for likeness in likenesses)
    return _Merit(rank=2 * looks_right + bool(named), telling_headers=named + len(likenesses))


def _the_only(blocks: list[Block]) -> Block:
    """One that is named as units is preferred."""
    named = [block for block in blocks if _NAMED_AS_UNITS.search(block.cells.grid.name)]
    if len(named or blocks) > 1:
        raise several_fleets(sorted((block.cells for block in named or blocks), key=lambda cells: -cells.size))
    return (named or blocks)[0]


def _ask_for_columns(block: Block) -> Question:
    listing = max(block.listings, key=lambda listing: len(guess_columns(listing)) * _has_guess(listing))
    guess = guess_columns(listing)
    line = "column" if listing.direction == "down" else "row"
    own = [header if header and "," not in header else f"{line}{at}" for at, header in enumerate(listing.headers, 1)]
    names = [guess.get(index, name) for index, name in enumerate(own)]
    headers = f"its headers are not known ({listed(listing.headers)})" if any(listing.headers) else "has no headers"
    cause = f"{block.cells.place}: {headers}; name its {counted(len(names), line)} with {CASE_KEYWORDS.name('columns')}"
    return Question(cause, options={"columns": ",".join(names)})
